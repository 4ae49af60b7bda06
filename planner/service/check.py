"""The checker: replays a plan against the rules, one visit at a time. It shares no arithmetic with the engines."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from planner.pareto.goals import Breach, Report
from planner.service.problem import LEAST_CONFIDENCE, Ability, Call, Plan, Problem, Trip, Visit

SLACK = 0.002  # hours, so that a plan whose times were rounded to three decimals still passes


class Outing(NamedTuple):
    """A call with what the workbook says about it."""

    call: Call
    visit: Visit
    ability: Ability
    trip: Trip

    @property
    def leaves(self) -> float:
        """The hour at which the team leaves its centre."""
        return self.call.start - self.trip.hours

    @property
    def returns(self) -> float:
        """The hour at which it is back."""
        return self.call.end + self.trip.hours


@dataclass(frozen=True)
class Ledger:
    """`rounds` holds each team's outings in a period, in order. The penalties are 0 unless the plan is robust."""

    rounds: dict[tuple[str, int], list[Outing]]
    costs: dict[str, float]
    deviation: float
    cost_penalty: float
    deviation_penalty: float
    breaches: tuple[Breach, ...]

    @property
    def outings(self) -> list[Outing]:
        """Those of all rounds."""
        return [outing for outings in self.rounds.values() for outing in outings]


def check(problem: Problem, plan: Plan) -> Report:
    """The plan's broken rules and its figures."""
    ledger = replay(problem, plan)
    cost, deviation = sum(ledger.costs.values()) + ledger.cost_penalty, ledger.deviation + ledger.deviation_penalty
    # Rounded, so that noise in the last digits never passes for a trade-off.
    figures = {"cost": round(cost, 6), "deviation": round(deviation, 8)}
    moves = [abs(call.period - call.due) for call in plan.calls if call.period != call.due]
    return Report(ledger.breaches, {**figures, "visits_moved": len(moves), "periods_moved": sum(moves)})


def replay(problem: Problem, plan: Plan) -> Ledger:
    """Follow a plan visit by visit."""
    breaches = [*_coverage(problem, plan), *_limits(problem, plan)]
    confidence = problem.confidence
    if problem.is_robust:
        confidence = LEAST_CONFIDENCE if plan.confidence is None else plan.confidence
        if plan.confidence is None or not LEAST_CONFIDENCE <= confidence <= 1:
            breaches.append(Breach("confidence", "a robust plan needs a confidence from 0.5 to 1"))
    rounds: dict[tuple[str, int], list[Outing]] = defaultdict(list)
    costs, deviation = {"services": 0.0, "travel": 0.0, "moves": 0.0}, 0.0
    for call in plan.calls:
        if call.key not in problem.visit_numbers:
            continue
        visit = problem.visits[problem.visit_numbers[call.key]]
        ability, trip = problem.ability(call.team, call.service, call.site), problem.trip(call.team, call.site)
        if ability is None:
            breaches.append(Breach("ability", f"{call.team} cannot do {visit}"))
        elif trip is None:
            breaches.append(Breach("reach", f"{call.team} cannot reach {call.site}"))
        else:
            outing = Outing(call, visit, ability, trip)
            rounds[call.team, call.period].append(outing)
            breaches += _on_its_own(problem, outing, confidence)
            costs["services"] += ability.cost
            costs["travel"] += trip.cost
            costs["moves"] += visit.move_cost if call.period != visit.due else 0
            deviation += deviation_of(problem, visit, call.period, call.end)
    for outings in rounds.values():
        outings.sort(key=lambda outing: outing.leaves + outing.returns)
        breaches += _clashes(outings)
    uncovered = 0.0
    if problem.is_robust:
        uncovered = (1 - confidence) * sum(ability.longest - ability.high for ability in problem.abilities.values())
    penalties = problem.cost_penalty * uncovered, problem.deviation_penalty * uncovered
    return Ledger(dict(rounds), costs, deviation, *penalties, tuple(breaches))


def deviation_of(problem: Problem, visit: Visit, period: int, end: float) -> float:
    """The weighted time early or late of a visit whose work ends at hour `end` of a period."""
    late = period - visit.due - 1 + end / problem.period_hours if period > visit.due else 0
    early = max(0, visit.due - period - end / problem.period_hours) if period < visit.due else 0
    return visit.weight * (problem.lateness_weight * late + (1 - problem.lateness_weight) * early)


def _coverage(problem: Problem, plan: Plan) -> Iterator[Breach]:
    times = Counter(call.key for call in plan.calls)
    for visit in problem.visits:
        if (count := times.pop(visit.key, 0)) != 1:
            yield Breach("every_visit", f"{visit} is " + (f"planned {count} times" if count else "not planned"))
    for key in times:
        yield Breach("every_visit", f"{Visit(*key)} is not in visits")


def _limits(problem: Problem, plan: Plan) -> Iterator[Breach]:
    for (site, service, period), count in Counter((c.site, c.service, c.period) for c in plan.calls).items():
        if count > 1:
            yield Breach("once_a_period", f"{site} gets {service} {count} times in period {period}")
    for (site, period), count in Counter((call.site, call.period) for call in plan.calls).items():
        if count > (most := problem.max_visits_per_site):
            yield Breach("max_visits_per_site", f"{site} gets {count} visits in period {period}, more than {most}")
    for (team, period), count in Counter((call.team, call.period) for call in plan.calls).items():
        if count > (most := problem.max_visits_per_team):
            yield Breach("max_visits_per_team", f"{team} makes {count} visits in period {period}, more than {most}")


def _on_its_own(problem: Problem, outing: Outing, confidence: float) -> Iterator[Breach]:
    call, visit, ability, _ = outing
    if not 1 <= call.period <= problem.periods:
        yield Breach("horizon", f"{visit} is in period {call.period}, outside 1 to {problem.periods}")
    if abs(call.period - visit.due) > visit.max_shift:
        yield Breach("max_shift", f"{visit} is in period {call.period}, but may move by only {visit.max_shift}")
    if problem.uncertainty == "nominal":
        hours = (ability.shortest + 2 * ability.usual + 2 * ability.high + ability.longest) / 6
    else:
        hours = confidence * ability.longest + (1 - confidence) * ability.high
    if abs(call.end - call.start - hours) > SLACK:
        yield Breach("work_time", f"{visit} is given {call.end - call.start:g} h, but takes {call.team} {hours:g} h")
    if outing.leaves < visit.release - SLACK:
        yield Breach("release", f"{call.team} leaves for {visit} at hour {outing.leaves:g}, before {visit.release:g}")
    if call.end > problem.period_hours + SLACK:
        yield Breach("period_hours", f"{visit} ends at hour {call.end:g}, after {problem.period_hours:g}")


def _clashes(outings: list[Outing]) -> Iterator[Breach]:
    for first, second in pairwise(outings):
        if second.leaves < first.returns - SLACK:
            leaving = f"{second.call.team} leaves for {second.visit} at hour {second.leaves:g}"
            back = f"is not back from {first.call.site} until {first.returns:g}"
            yield Breach("team_clash", f"in period {second.call.period}, {leaving}, but {back}")
