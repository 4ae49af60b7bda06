"""When each machine stands still in a plan, and what that costs (rules 13 and 14)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from planner.schedule.checking.worktime import Span, joined, total, within, without
from planner.schedule.model.problem import Order, Plan, Problem


@dataclass(frozen=True)
class Stop:
    """An unbroken time in which a machine stands still, for jobs on it or on its parts.

    `costly_minutes` lie outside `stopped` windows. In `waits` no such job is under way: it is only locked out.
    """

    machine: int
    start: int
    end: int
    jobs: tuple[int, ...]
    costly_minutes: int
    cost: float
    waits: tuple[Span, ...] = ()


class Stoppages:
    """The stops of one plan."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self._upward = [self._with_lines(machine) for machine in range(len(problem.machines))]
        self._held: dict[int, list[tuple[int, int, int]]] = defaultdict(list)  # per machine: start, end, job
        for job, placement in enumerate(plan.jobs):
            if placement and placement.start < placement.end and problem.jobs[job].needs_stop:
                for machine in placement.machines:
                    for stopped in self._upward[machine]:
                        self._held[stopped].append((placement.start, placement.end, job))
        spans = {machine: [(start, end) for start, end, _ in held] for machine, held in self._held.items()}
        for order in problem.orders:
            if order.locked_out and len(order.jobs) > 1:
                for machine, span in self._lock_outs(order):
                    for stopped in self._upward[machine]:
                        spans.setdefault(stopped, []).append(span)
        self.spans = {machine: joined(spans[machine]) for machine in sorted(spans)}

    def _with_lines(self, machine: int) -> list[int]:
        found = [machine]
        while (line := self.problem.machines[found[-1]].part_of) is not None:
            found.append(line)
        return found

    def _lock_outs(self, order: Order) -> Iterator[tuple[int, Span]]:
        named: dict[int, list[Span]] = defaultdict(list)
        for job in order.jobs:
            placement = self.plan.jobs[job]
            if placement and placement.start < placement.end and self.problem.jobs[job].needs_stop:
                for machine in self.problem.jobs[job].named_machines:
                    named[machine].append((placement.start, placement.end))
        for machine in named:
            spans = [span for part, own in named.items() if machine in self._upward[part] for span in own]
            yield machine, (min(start for start, _ in spans), max(end for _, end in spans))

    def standing_anyway(self, machine: int) -> list[Span]:
        """The `stopped` windows of the machine and of all that it is part of."""
        windows = [window for line in self._upward[machine] for window in self.problem.machines[line].windows]
        return joined((window.start, window.end) for window in windows if window.stopped)

    def _price(self, machine: int, spans: list[Span], anyway: list[Span]) -> tuple[int, float]:
        """The costly minutes and the cost of some of a machine's stops."""
        minutes, restarts = total(spans), len(spans)
        if anyway:
            minutes = total(without(spans, anyway))
            restarts = sum(not within(anyway, start - 1, end + 1) for start, end in spans)
        rates = self.problem.machines[machine]
        return minutes, rates.downtime_cost * minutes / 60 + rates.stop_cost * restarts

    @cached_property
    def cost(self) -> float:
        """The goal `downtime`."""
        costs = (self._price(machine, spans, self.standing_anyway(machine))[1] for machine, spans in self.spans.items())
        return float(sum(costs))

    @cached_property
    def stops(self) -> dict[int, list[Stop]]:
        """Each machine's stops in order, for those that have any."""
        found: dict[int, list[Stop]] = {}
        for machine, spans in self.spans.items():
            anyway, held = self.standing_anyway(machine), sorted(self._held[machine], reverse=True)
            found[machine] = []
            for start, end in spans:
                inside = []
                while held and held[-1][0] < end:
                    inside.append(held.pop())
                jobs = tuple(dict.fromkeys(job for _, _, job in inside))
                waits = without([(start, end)], joined((begins, ends) for begins, ends, _ in inside))
                minutes, cost = self._price(machine, [(start, end)], anyway)
                found[machine].append(Stop(machine, start, end, jobs, minutes, cost, tuple(waits)))
        return found
