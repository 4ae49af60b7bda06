"""Hands a program to OR-Tools CP-SAT."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from planner.pareto.exact import Outcome, Status
from planner.pareto.front import Vector
from planner.pareto.goals import Request
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.program import Interval, LinearExpr, total
from planner.schedule.model.problem import Plan

_STATUSES = {cp_model.OPTIMAL: Status.PROVED, cp_model.FEASIBLE: Status.FOUND, cp_model.INFEASIBLE: Status.INFEASIBLE}
_POLL = 0.02  # seconds


class CpSat:
    """An ExactModel whose goals move in steps of 1. `on_plan` is told of better plans as they are found."""

    def __init__(
        self,
        formulation: Formulation,
        goals: Sequence[LinearExpr],
        request: Request,
        should_stop: Callable[[], bool],
        on_plan: Callable[[Callable[[], Plan]], None],
    ) -> None:
        self.steps = (1.0,) * len(goals)
        self._formulation, self._goals, self._request = formulation, goals, request
        self._should_stop, self._on_plan = should_stop, on_plan
        self._program = program = formulation.program
        self._model: Any = cp_model.CpModel()
        self._variables = [self._model.new_int_var(low, high, "") for low, high in program.ranges]
        self._intervals: dict[Interval, Any] = {}
        for count, (expression, low, high, when) in enumerate(program.rules):
            self._limit(self._model, expression, [(max(low, cp_model.INT_MIN), high)], when)
            if not count % 256:
                program.watch(0)
        for expression, ranges, literal in program.choices:
            self._limit(self._model, expression, ranges, [literal] if literal.terms else [])
        for holds in program.no_overlap:
            self._model.add_no_overlap([self._interval(hold) for hold in holds])
            program.watch(0)
        for holds, demands, capacity in program.capacities:
            self._model.add_cumulative([self._interval(hold) for hold in holds], demands, capacity)

    def _linear(self, expression: LinearExpr) -> Any:
        variables = [self._variables[one] for one in expression.terms]
        return cp_model.LinearExpr.weighted_sum(variables, list(expression.terms.values())) + expression.constant

    def _literal(self, literal: LinearExpr) -> Any:
        if not literal.terms:
            return bool(literal.constant)
        flag = self._variables[next(iter(literal.terms))]
        return flag.Not() if literal.constant else flag

    def _limit(
        self, model: Any, expression: LinearExpr, ranges: Sequence[tuple[float, float]], when: Sequence[LinearExpr]
    ) -> None:
        domain = cp_model.Domain.from_intervals([[int(low), int(high)] for low, high in ranges])
        rule = model.add_linear_expression_in_domain(self._linear(expression), domain)
        if when:
            rule.only_enforce_if([self._literal(literal) for literal in when])

    def _interval(self, hold: Interval) -> Any:
        if hold not in self._intervals:
            start, size, end = map(self._linear, (hold.start, hold.size, hold.end))
            self._intervals[hold] = self._model.new_optional_interval_var(
                start, size, end, self._literal(hold.taken), ""
            )
        return self._intervals[hold]

    def minimise(self, weights: Vector, caps: Vector, seconds: float, start: Plan | None) -> Outcome[Plan]:
        end, model = time.monotonic() + seconds, self._model.clone()
        for goal, cap in zip(self._goals, caps, strict=True):
            if cap < math.inf:
                self._limit(model, goal, [(cp_model.INT_MIN // 2, math.floor(cap))], ())
        scale = self._aim(model, weights)
        if start is not None:
            self._hint(model, self._formulation.encode(start), end)
        solver = self._solver(end)
        status = _STATUSES.get(self._solve(solver, model, _Reporter(self._report)), Status.UNKNOWN)
        if status not in (Status.PROVED, Status.FOUND):
            return Outcome(status)
        plan = self._formulation.decode(list(solver.response_proto.solution).__getitem__)
        return Outcome(status, plan, solver.best_objective_bound * scale)

    def _aim(self, model: Any, weights: Vector) -> float:
        """Returns the worth of one unit of the solver's objective."""
        least = min(weight for weight in weights if weight)
        ratios = [weight / least for weight in weights]
        if all(abs(ratio - round(ratio)) < 1e-12 * ratio and ratio < 1e6 for ratio in ratios if ratio):
            model.minimize(self._linear(total(goal * round(r) for goal, r in zip(self._goals, ratios, strict=True))))
        else:
            model.minimize(cp_model.LinearExpr.weighted_sum([self._linear(goal) for goal in self._goals], ratios))
        return least

    def _hint(self, model: Any, known: dict[int, int], end: float) -> None:
        """The solver makes full use only of a hint for every variable, so a first quick solve fills in the rest."""
        hint = model.proto.solution_hint
        hint.vars.extend(list(known))
        hint.values.extend(list(known.values()))
        solver = self._solver(time.monotonic() + (end - time.monotonic()) / 4)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        if self._solve(solver, model, None) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            model.clear_hints()
            model.proto.solution_hint.vars.extend(list(range(len(model.proto.variables))))
            model.proto.solution_hint.values.extend(list(solver.response_proto.solution))

    def _solver(self, end: float) -> Any:
        solver = cp_model.CpSolver()
        options = solver.parameters
        options.max_time_in_seconds = max(0.001, end - time.monotonic())
        options.num_workers, options.random_seed = self._request.workers, self._request.seed % 2**31
        options.absolute_gap_limit, options.catch_sigint_signal = 0, False
        if self._formulation.queues.flags:
            options.cut_level = 0  # the queues' sums do that work, and cuts on top make a proof three times slower
        return solver

    def _solve(self, solver: Any, model: Any, reporter: "_Reporter | None") -> Any:
        done = threading.Event()

        def watch() -> None:
            while not done.wait(_POLL):
                if self._should_stop():
                    solver.stop_search()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            status = solver.solve(model, reporter)
        finally:
            done.set()
            watcher.join()
        if status == cp_model.MODEL_INVALID:
            raise OverflowError(model.validate())
        return status

    def _report(self, solution: Any) -> None:
        self._on_plan(lambda: self._formulation.decode(list(solution.response_proto.solution).__getitem__))


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[Any], None]) -> None:
        super().__init__()
        self._report = report

    def on_solution_callback(self) -> None:
        self._report(self)
