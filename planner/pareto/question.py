"""The face that every planning question offers, so that runs, pages and the command line are written once."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any, Generic, TypeVar

from planner.pareto.context import SolveContext
from planner.pareto.front import Front, PlanT
from planner.pareto.goals import Goal, NoPlanError, Report, Request
from planner.workbook.columns import TableSpec
from planner.workbook.faults import quoted, refusal
from planner.workbook.names import closest, name_key
from planner.workbook.table import Table, Workbook

ProblemT = TypeVar("ProblemT")
FRONT_METHODS = ("epsilon", "weighted")
FINISHING_SECONDS = 0.3


@dataclass(frozen=True)
class Solver:
    """A question's `solve` module. It is slow to load and not needed to read or check, so it is imported on use."""

    module: str

    def run_engines(self, problem: Any, context: SolveContext[Any], earlier: Sequence[Any]) -> None:
        import_module(self.module).run_engines(problem, context, earlier)

    def warm_up(self) -> None:
        import_module(self.module).warm_up()


@dataclass(frozen=True, kw_only=True)
class Question(Generic[ProblemT, PlanT]):
    name: str
    title: str
    work_tables: tuple[str, ...]  # it is asked of a workbook in which one of these has rows
    other_tables: tuple[str, ...]  # whatever else it reads
    goals: Mapping[str, Goal]
    engines: tuple[str, ...]
    plan_spec: TableSpec
    read: Callable[[Workbook], ProblemT]  # raises InputError
    notes: Callable[[ProblemT], Sequence[str]]
    usual_goals: Callable[[ProblemT], tuple[str, ...]]
    check: Callable[[ProblemT, PlanT], Report]
    plan_table: Callable[[ProblemT, PlanT], Table]
    read_plan: Callable[[ProblemT, Table], PlanT]  # raises InputError
    run_engines: Callable[[ProblemT, SolveContext[PlanT], Sequence[PlanT]], None]  # given earlier plans, valid or not
    warm_up: Callable[[], None]  # compiles its kernels, or loads them from the cache
    front_figures: tuple[str, ...] = ()  # the columns of front.csv, where they are not just the chosen goals
    # A last touch to a plan, which leaves the figures of the named goals as they are.
    finish: Callable[[ProblemT, PlanT, Sequence[str]], PlanT] | None = None

    def is_asked(self, workbook: Workbook) -> bool:
        return not all(workbook.table(name).is_blank for name in self.work_tables)

    def solve(
        self,
        problem: ProblemT,
        request: Request,
        *,
        start_from: Sequence[PlanT] = (),
        on_progress: Callable[[Front[PlanT]], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> Front[PlanT]:
        """The best checked plans found. The one-off compile does not count against the time limit."""
        request = self.settled(problem, request)
        self.warm_up()
        goals = [self.goals[name] for name in request.objectives]
        context = SolveContext(request, goals, partial(self.check, problem), on_progress, should_stop)
        context.adopt(start_from)
        context.publish()
        self.run_engines(problem, context, start_from)
        if not context.entries:
            raise NoPlanError("No plan was found in the time allowed. Allow more time, or loosen a limit.")
        return self._finished(problem, request, context.front())

    def _finished(self, problem: ProblemT, request: Request, front: Front[PlanT]) -> Front[PlanT]:
        """The balanced plan first, and then as wide a spread of the others as can be checked again in the time."""
        if self.finish is None:
            return front
        points, deadline = list(front.points), time.monotonic() + FINISHING_SECONDS
        for position in front.by_interest():
            plan = self.finish(problem, points[position].plan, request.objectives)
            if plan is not points[position].plan and (report := self.check(problem, plan)).valid:
                points[position] = replace(points[position], plan=plan, figures=report.figures)
            if request.evaluations is None and time.monotonic() > deadline:
                break
        return replace(front, points=tuple(points))

    def settled(self, problem: ProblemT, request: Request) -> Request:
        """The request with its defaults filled in. Raises InputError if it cannot be meant."""
        names = tuple(map(name_key, request.objectives)) or self.usual_goals(problem)
        for name in names:
            if name not in self.goals:
                guess = closest(name, self.goals)
                remedy = f"did you mean '{guess}'?" if guess else f"choose from {', '.join(self.goals)}"
                raise refusal(f"no objective {quoted(name)}", remedy)
        if len(names) > 3 or len(set(names)) < len(names):
            raise refusal("too many objectives, or one of them twice", "choose one to three different ones")
        if (weights := request.weights) is not None:
            if len(weights) != len(names):
                raise refusal(f"{len(weights)} weights for {', '.join(names)}", "give one weight per objective")
            if not all(0 <= weight < math.inf for weight in weights) or not any(weights):
                raise refusal("the weights cannot be used", "give numbers of 0 or more, at least one above 0")
        if request.engine not in self.engines:
            raise refusal(f"no engine {quoted(request.engine)} for {self.name}", f"use {', '.join(self.engines)}")
        if request.front_method not in FRONT_METHODS:
            raise refusal(f"no front method {quoted(request.front_method)}", f"use {' or '.join(FRONT_METHODS)}")
        if not 0 < request.time_limit < math.inf or (request.evaluations is not None and request.evaluations < 1):
            raise refusal("the search is given no time", "give a time limit, and any evaluations, above 0")
        if request.seed < 0 or not 1 <= request.workers <= 64:
            raise refusal("the seed or the workers are out of range", "give a seed of 0 or more, and 1 to 64 workers")
        return replace(request, objectives=names)

    def front_table(self, front: Front[PlanT]) -> Table:
        names = self.front_figures or tuple(goal.name for goal in front.goals)
        return Table.from_records(
            {
                "plan": number,
                **{name: round(float(point.figures[name]), 9) for name in names},
                "proven": "yes" if point.proven else "no",
            }
            for number, point in enumerate(front.points, 1)
        )
