"""From the order of each team's visits to the best times for them, and so to a plan."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planner.service.options import FUZZ, Options
from planner.service.problem import Call, Plan

Round = Sequence[int]  # the options that one team does in one period, in order


class Option(NamedTuple):
    """A row of the options table, which is slow to read one field at a time."""

    visit: int
    team: int
    period: int
    slot: int
    site_period: int
    site_service: int
    cost: float
    base: float
    slope: float
    release: float
    travel: float
    hours: float
    spread: float


def rows_of(options: Options, numbers: Round) -> list[Option]:
    """The rows of these options."""
    return list(map(Option._make, options.table[list(numbers)].tolist()))


def best_ends(line: Sequence[Option], period_hours: float, confidence: float) -> list[float] | None:
    """When each visit's work should end for the least deviation, or None if they do not fit.

    The team's waiting only adds up along the round. A visit waits as little as its release allows, unless the visits
    up to it would together gain from waiting as long as the next one does.
    """
    busy = wait = slopes = steepest = 0.0
    marks = []
    for option in line:
        wait = max(wait, option.release - busy)
        end = busy + option.travel + option.hours + confidence * option.spread
        busy, slopes = end + option.travel, slopes + option.slope
        marks.append((end, wait, slopes >= steepest - 1e-15))
        steepest = max(steepest, slopes)
    spare = period_hours - marks[-1][0]
    if wait > spare + FUZZ:
        return None
    ends, wait = [], max(wait, spare)
    for end, least, hurries in reversed(marks):
        wait = least if hurries else wait
        ends.append(end + wait)
    return ends[::-1]


def deviation(line: Sequence[Option], period_hours: float, confidence: float) -> float:
    """Infinite if the visits do not fit."""
    ends = best_ends(line, period_hours, confidence)
    return (
        math.inf
        if ends is None
        else sum(option.base + option.slope * end for option, end in zip(line, ends, strict=True))
    )


def highest_confidence(lines: Iterable[Sequence[Option]], period_hours: float) -> float:
    """The highest at which every round still fits its period."""
    highest = 1.0
    for line in lines:
        hours, spread = -line[-1].travel, 0.0
        for option in reversed(line):
            hours, spread = hours + 2 * option.travel + option.hours, spread + option.spread
            if spread:
                highest = min(highest, (period_hours - option.release - hours) / spread)
    return highest


def best_confidence(options: Options, lines: Sequence[Sequence[Option]], confidence: float) -> float:
    """The highest that the rounds allow, unless it costs deviation."""
    length = options.problem.period_hours
    highest = max(options.least_confidence, math.floor(highest_confidence(lines, length) * 1e12) / 1e12)
    confidence = min(highest, max(options.least_confidence, round(confidence, 12)))
    at_highest, as_given = (
        options.penalties(level)[1] + sum(deviation(line, length, level) for line in lines)
        for level in (highest, confidence)
    )
    return highest if at_highest <= as_given + 1e-10 else confidence


def plan_of(options: Options, rounds: Iterable[Round], confidence: float) -> Plan | None:
    """None if a round does not fit its period."""
    problem, teams = options.problem, list(options.problem.teams)
    lines = [rows_of(options, numbers) for numbers in rounds if len(numbers)]
    confidence = best_confidence(options, lines, confidence) if problem.is_robust else 0.0
    calls = []
    for line in lines:
        if (ends := best_ends(line, problem.period_hours, confidence)) is None:
            return None
        for option, end in zip(line, ends, strict=True):
            start = max(0.0, round(end - option.hours - confidence * option.spread, 9))
            calls.append(
                Call(option.period, teams[option.team], start, round(end, 9), *problem.visits[option.visit].key)
            )
    return Plan(tuple(sorted(calls)), confidence if problem.is_robust else None)


def rounds_of(options: Options, plan: Plan) -> list[list[int]]:
    """As much of any plan as still has options."""
    problem, slots = options.problem, options.table["slot"]
    teams = {name: number for number, name in enumerate(problem.teams)}
    rounds: dict[int, list[int]] = {}
    seen = set()
    for call in sorted(plan.calls):
        visit = problem.visit_numbers.get(call.key)
        if visit is None or visit in seen or call.team not in teams or not 1 <= call.period <= problem.periods:
            continue
        slot, low = teams[call.team] * problem.periods + call.period - 1, int(options.first[visit])
        own = slots[low : options.first[visit + 1]].tolist()
        if slot in own:
            seen.add(visit)
            rounds.setdefault(slot, []).append(low + own.index(slot))
    return list(rounds.values())
