"""Replays plans with sampled work times, and compares the three ways to plan for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planner.pareto.front import Front, scaled
from planner.pareto.goals import NoPlanError, Request
from planner.service.check import SLACK, replay
from planner.service.problem import Ability, Plan, Problem
from planner.service.question import QUESTION
from planner.workbook.tables.service import APPROACHES

RUNS = 2000


@dataclass(frozen=True)
class Simulation:
    """Cost and deviation leave out a robust plan's penalties, which nobody pays. Cost does not depend on work times."""

    confidence: float | None
    cost: float
    planned_deviation: float
    deviation: float  # the mean over all runs
    drift: float  # the mean distance of a run's deviation from the planned one
    overrun_share: float  # of the periods in which a team works
    any_overrun: float  # the share of runs in which some period overruns
    overtime: float  # the mean hours past periods' ends, in all
    overruns: Mapping[tuple[str, int], float]  # the share of runs, by team and period


def work_hours(ability: Ability, luck: np.ndarray) -> np.ndarray:
    """Turns numbers in [0, 1) into work times whose density has the trapezoid's shape."""
    rise, flat, fall = np.diff(ability[1:])
    area = luck * (rise / 2 + flat + fall / 2)
    rising = ability.shortest + np.sqrt(2 * rise * area)
    falling = ability.longest - np.sqrt(2 * fall * (1 - luck) * (rise / 2 + flat + fall / 2))
    return np.select([area < rise / 2, area <= rise / 2 + flat], [rising, ability.usual + area - rise / 2], falling)


def simulate(problem: Problem, plan: Plan, runs: int = RUNS, seed: int = 0) -> Simulation:
    """For a valid plan. A team keeps its order, and sets out as planned or, if later, once it is back.

    A visit has the same luck in every plan, so plans are compared on the same runs.
    """
    ledger, length, late = replay(problem, plan), problem.period_hours, problem.lateness_weight
    deviation, overtime, overruns = np.zeros(runs), np.zeros(runs), {}
    for slot, outings in ledger.rounds.items():
        back = end = np.zeros(runs)
        for outing in outings:
            call, visit, ability, trip = outing
            luck = np.random.default_rng([seed, problem.visit_numbers[call.key]]).random(runs)
            end = np.maximum(back, outing.leaves) + trip.hours + work_hours(ability, luck)
            back = end + trip.hours
            if call.period > visit.due:
                deviation += visit.weight * late * (call.period - visit.due - 1 + end / length)
            elif call.period < visit.due:
                deviation += visit.weight * (1 - late) * np.maximum(0, visit.due - call.period - end / length)
        over = end > length + SLACK
        overtime += np.where(over, end - length, 0)
        overruns[slot] = float(over.mean())
    return Simulation(
        {"fixed": problem.confidence, "robust": plan.confidence}.get(problem.uncertainty),
        sum(ledger.costs.values()),
        ledger.deviation,
        float(deviation.mean()),
        float(np.abs(deviation - ledger.deviation).mean()),
        float(np.mean(list(overruns.values()))),
        float((overtime > 0).mean()),
        float(overtime.mean()),
        overruns,
    )


def lean_of(front: Front[Any], position: int) -> float:
    """Where a plan lies on its front, from 0 for the cheapest to 1 for the most punctual."""
    if len(front.goals) < 2:
        return float(front.goals[0].name == "deviation")
    cost, deviation = scaled([(point.figures["cost"], point.figures["deviation"]) for point in front.points])[position]
    return float(1 + cost - deviation) / 2


def compare(
    problem: Problem,
    request: Request,
    lean: float = 0.5,
    runs: int = RUNS,
    given: Plan | None = None,
    on_progress: Callable[[str], object] = str,
    should_stop: Callable[[], bool] = bool,
) -> dict[str, Simulation | NoPlanError]:
    """Plans by each approach, and simulates the plan nearest to `lean`. A `given` plan stands for the problem's own."""
    results: dict[str, Simulation | NoPlanError] = {}
    for approach in APPROACHES:
        if should_stop():
            break
        on_progress(f"Approach {len(results) + 1} of {len(APPROACHES)}: {approach}")
        variant, plan = replace(problem, uncertainty=approach), given
        if plan is None or approach != problem.uncertainty:
            try:
                front = QUESTION.solve(variant, request, start_from=[given] if given else [], should_stop=should_stop)
            except NoPlanError as error:
                results[approach] = error
                continue
            plan = front.points[min(range(len(front.points)), key=lambda n: abs(lean_of(front, n) - lean))].plan
        results[approach] = simulate(variant, plan, runs, request.seed)
    return results
