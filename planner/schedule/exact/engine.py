"""Runs an exact engine: first what ranks before the goals, then the goals."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from planner.pareto.context import SolveContext
from planner.pareto.exact import ExactModel, Outcome, Status, solve_exactly
from planner.pareto.front import Vector
from planner.schedule.bounds.lower_bounds import Bounds
from planner.schedule.exact import support
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.objectives import Objectives
from planner.schedule.exact.program import Program, TooLargeError
from planner.schedule.exact.time_grid import TimeGrid
from planner.schedule.explain.reasons import reasons
from planner.schedule.model.problem import Plan, Problem
from planner.workbook.faults import Fault, InputError

PROMISES = "promises_broken"
_REPORT_EVERY = 0.25  # seconds
_RANK_SHARE = 0.7  # of the time that is left, for each rank


def run_exact(
    bounds: Bounds, context: SolveContext[Plan], engine: str, seconds: float | None = None, ends_only: bool = False
) -> Status:
    """Goes on from the plans in `effort`, which may be none. `ends_only` asks of a front just each goal's best.

    Raises InputError for pins that cannot hold, and TooLargeError if the model cannot be built in time.
    """
    end = context.elapsed() + min(context.remaining(), math.inf if seconds is None else seconds)
    entries = context.entries
    if "backlog" not in bounds.goals and (not entries or entries[0].rank == bounds.rank):
        model = ScheduleModel(bounds, context, engine, end, whole_work=True)
        status = solve_exactly(model, context, model.left(), ends_only)
        if context.entries or not model.is_infeasible:
            return status
    model = ScheduleModel(bounds, context, engine, end, whole_work=False)
    return solve_exactly(model, context, model.left(), ends_only) if model.settle_ranks() else Status.UNKNOWN


class ScheduleModel:
    """An ExactModel of the request's goals. It passes on a proof or a bound only if nothing has voided it."""

    def __init__(self, bounds: Bounds, context: SolveContext[Plan], engine: str, end: float, whole_work: bool) -> None:
        self._bounds, self._context, self._engine, self._end = bounds, context, engine, end
        best = next(iter(context.entries), None)
        grid = TimeGrid(bounds, whole_work, context.weights, best)
        ranks = list(bounds.ranks)
        self._ranks = [] if whole_work else ranks if best else [PROMISES, *ranks]
        formulation = Formulation(grid, Program(self._watch), may_fail=PROMISES in self._ranks)
        self._measures = [Objectives(formulation).named(name) for name in (*self._ranks, *bounds.goals)]
        self._held: list[float] = []  # the caps on the ranks that are settled
        self._reported = -math.inf
        self._solver = self._translate(formulation)
        self.steps = tuple(one.step for one in self._measures[len(self._ranks) :])
        self.is_infeasible = False
        doubts = {
            "the horizon is open; set end in settings": not grid.is_whole,
            "the crews can be made up from too many mixes of shifts": grid.rosters.cut_short,
            "weights, rates or hours had to be rounded": not all(one.exact for one in self._measures),
        }
        self._is_sound = not any(doubts.values())
        for doubt in filter(doubts.__getitem__, doubts):
            if context.request.engine == engine:
                context.note(f"The engine {engine} cannot prove these plans best, because {doubt}.")

    def left(self) -> float:
        return 0.0 if self._context.stopped() else max(0.0, self._end - self._context.elapsed())

    def _watch(self, size: int) -> None:
        if not self.left() or size > 5 * support.LARGEST[self._engine]:
            raise TooLargeError

    def _translate(self, formulation: Formulation) -> ExactModel[Plan]:
        goals, context = [one.steps for one in self._measures], self._context
        if self._engine == "milp":
            from planner.schedule.exact.milp import Milp

            return Milp(formulation).solver(goals, context.stopped, self._report)
        from planner.schedule.exact.cpsat import CpSat

        return CpSat(formulation, goals, context.request, context.stopped, self._report)

    def _report(self, plan: Callable[[], Plan]) -> None:
        context = self._context
        if context.elapsed() - self._reported > _REPORT_EVERY and (self._held or PROMISES not in self._ranks):
            context.adopt([plan()])
            context.publish()
            self._reported = context.elapsed()

    def settle_ranks(self) -> bool:
        """Make each rank as good as it can be, and hold it there. False if no valid plan was found."""
        context, first = self._context, int(PROMISES in self._ranks)
        for position, name in enumerate(self._ranks):
            best, own = next(iter(context.entries), None), self._measures[position]
            lowest = self._bounds.rank[position - first] if name != PROMISES else 0.0
            if not best or best.rank[: position - first + 1] != self._bounds.rank[: position - first + 1]:
                unit = tuple(float(place == position) for place in range(len(self._measures)))
                caps = (*self._held, *(math.inf,) * (len(unit) - position))
                outcome = self._solver.minimise(
                    unit, caps, self.left() * _RANK_SHARE, best.point.plan if best else None
                )
                if (
                    outcome.plan is not None
                    and name == PROMISES
                    and (faults := _faults(self._bounds.problem, outcome.plan))
                ):
                    if outcome.status is Status.PROVED and self._is_sound:
                        raise InputError(faults)
                elif outcome.plan is not None:
                    context.offer(outcome.plan)
                if not context.entries:
                    return False
                lowest = 0.0 if name == PROMISES else context.entries[0].rank[position - first]
                self._is_sound &= outcome.status is Status.PROVED or name == PROMISES
            self._held.append(round(lowest / own.step) + 0.5)
        if self._is_sound:
            context.floor(context.entries[0].rank, self._floor(context.entries[0].rank))
        return True

    def _floor(self, rank: Vector) -> Vector:
        if rank == self._bounds.rank:
            return self._bounds.values
        # With work left out, only the bounds that hold for any part of the work remain.
        pairs = zip(self._bounds.goals, self._bounds.values, strict=True)
        return tuple(value if goal in ("training", "wishes") else 0.0 for goal, value in pairs)

    def minimise(self, weights: Vector, caps: Vector, seconds: float, start: Plan | None) -> Outcome[Plan]:
        scaled = np.multiply(weights, self.steps)
        least = float(scaled[scaled > 0].min())
        all_weights = (0.0,) * len(self._ranks) + tuple(map(float, scaled / least))
        all_caps = (*self._held, *(cap / step for cap, step in zip(caps, self.steps, strict=True)))
        outcome = self._solver.minimise(all_weights, all_caps, min(seconds, self.left()), start)
        self.is_infeasible |= outcome.status is Status.INFEASIBLE
        if not self._is_sound:
            status = Status.FOUND if outcome.plan is not None else Status.UNKNOWN
            return Outcome(status, outcome.plan)
        bound = outcome.bound
        if math.isfinite(bound) and all(weight.is_integer() for weight in all_weights):
            bound = math.ceil(bound - 1e-6 * max(1.0, abs(bound)))
        return Outcome(outcome.status, outcome.plan, bound * least)


def _faults(problem: Problem, plan: Plan) -> Sequence[Fault]:
    """The pinned starts and the floating absences that a plan has had to leave out."""
    faults, why = [], reasons(problem, plan)
    for number, (job, placement) in enumerate(zip(problem.jobs, plan.jobs, strict=True)):
        if placement is None and job.pin and job.pin.start is not None and not job.pin.frozen:
            when = problem.clock.label(job.pin.start)
            text = f"no plan can start it at {when} and finish its order: {why[job.order]}"
            faults.append(
                Fault("pins", job.pin.row, "start", text, "move the pin, or remove it", problem.label(number))
            )
    for leave, span in zip(problem.leaves, plan.leaves, strict=True):
        if span is None and leave.wish is None:
            text = "it does not fit beside this person's other floating absences"
            faults.append(Fault("absences", leave.row, "duration", text, "widen its interval", leave.name))
    return faults
