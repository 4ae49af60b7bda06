"""The rules of the work schedule, as a program."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

from planner.schedule.bounds.resource_pools import pools
from planner.schedule.exact.choices import Resource
from planner.schedule.exact.jobs import JobModel
from planner.schedule.exact.leaves import time_off
from planner.schedule.exact.program import ALWAYS, NEVER, Interval, LinearExpr, Program
from planner.schedule.exact.queues import Queues
from planner.schedule.exact.time_grid import TimeGrid
from planner.schedule.model.problem import Plan

_MOST_QUEUED = 3_000  # pairs of jobs; beyond this their sums slow a solver more than they help it


class Formulation:
    """With `may_fail`, pinned work and floating absences may be left out, to find out which of them cannot hold."""

    def __init__(self, grid: TimeGrid, program: Program, may_fail: bool = False) -> None:
        self.grid, self.program, self.problem, self.windows = grid, program, grid.problem, grid.windows
        self.planned = [NEVER] * len(self.problem.orders)
        for order in self.windows.possible:
            self.planned[order] = ALWAYS if grid.whole_work else program.flag(f"planned_{order}")
        for job in self.problem.jobs if not may_fail else ():
            if job.pin and job.pin.start is not None and not job.pin.frozen:
                program.equal(self.planned[job.order], ALWAYS)
        self.tails = self.windows.tails(across_orders=grid.whole_work)
        self.jobs = {job: self._job(job, closes) for job, closes in self._latest_ends().items()}
        self.leaves = time_off(program, grid, may_fail)
        self.users: dict[Resource, list[JobModel]] = defaultdict(list)
        for model in self.jobs.values():
            for resource in model.uses:
                self.users[resource].append(model)
        self._sequence()
        self._one_thing_at_a_time()
        self._capacities()
        self.queues = Queues(program, self.waits_for)
        sure = {one: [job for job in jobs if job.taken(one).is_always(1)] for one, jobs in self.users.items()}
        is_small = sum(len(jobs) ** 2 for jobs in sure.values()) <= _MOST_QUEUED
        self.queued = sure if is_small and "idle" in grid.goals else {}
        for resource, jobs in self.queued.items():
            if not (resource[0] and self.problem.technicians[resource[1]].idle_weight):  # or else `idle` does it
                self.queues.line_up(jobs)

    def _latest_ends(self) -> dict[int, int]:
        problem, latest, closes = self.problem, dict[int, int](), dict(self.grid.closes)
        for number in reversed(self.windows.possible):
            order = problem.orders[number]
            latest |= dict.fromkeys(order.jobs, closes[number])
            for job in reversed(order.jobs):
                for other in problem.jobs[job].after:
                    latest[other] = min(latest[other], latest[job] - self.windows.shortest[job])
            begun = min(latest[job] - self.windows.shortest[job] for job in order.jobs)
            for other in order.after if self.grid.whole_work else ():
                closes[other] = min(closes[other], begun)
        return {job: latest[job] for job in self.windows.soonest}

    def _job(self, job: int, closes: int) -> JobModel:
        planned = self.planned[self.problem.jobs[job].order]
        return JobModel(self.program, self.grid, job, planned, (self.windows.soonest[job][0], closes))

    def last_jobs(self, order: int) -> list[JobModel]:
        jobs = self.problem.orders[order].jobs
        waited_for = {other for job in jobs for other in self.problem.jobs[job].after}
        return [self.jobs[job] for job in jobs if job not in waited_for]

    def _links(self) -> Iterator[tuple[JobModel, JobModel]]:
        """(earlier, later), with all the links into a job before any out of it."""
        last = {order: self.last_jobs(order) for order in self.windows.possible}
        for model in self.jobs.values():
            outer = (one for order in self.problem.orders[model.job.order].after for one in last[order])
            yield from ((other, model) for other in [self.jobs[job] for job in model.job.after] or outer)

    def _sequence(self) -> None:
        for earlier, later in self._links():
            self.program.at_most(earlier.end, later.start, later.planned)
            self.program.at_most(later.planned, earlier.planned)

    @cached_property
    def _ancestors(self) -> dict[int, int]:
        bits = dict.fromkeys(self.jobs, 0)
        for earlier, later in self._links():
            bits[later.number] |= bits[earlier.number] | 1 << earlier.number
        return bits

    def waits_for(self, one: int, other: int) -> bool:
        """Of two holds' owners."""
        return min(one, other) >= 0 and bool(self._ancestors[one] >> other & 1)

    def _one_thing_at_a_time(self) -> None:
        unit, fixed = self.grid.unit, len(self.leaves)
        leaves: dict[Resource, list[Interval]] = defaultdict(list)
        for leave, hold in zip(self.problem.leaves, self.leaves, strict=True):
            leaves[True, leave.technician].append(hold)
        for resource in dict.fromkeys([*self.users, *leaves]):
            jobs, away = [model.hold(resource) for model in self.users.get(resource, ())], []
            for start, end in self.problem.technicians[resource[1]].away if resource[0] else ():
                fixed += 1
                away.append(
                    Interval(
                        -fixed,
                        LinearExpr(start // unit),
                        LinearExpr((end - start) // unit),
                        LinearExpr(end // unit),
                        ALWAYS,
                    )
                )
            # Time off may overlap a fixed absence, so the two are kept from the jobs separately.
            lists = [[*jobs, *others] for others in (away, leaves.get(resource, [])) if others] or [jobs]
            self.program.no_overlap += [holds for holds in lists if len(holds) > 1]

    def _capacities(self) -> None:
        holds = {job: model.hold() for job, model in self.jobs.items()}
        for pool in pools(self.windows):
            if 1 < len(pool.members) < sum(pool.demands.values()):
                demands = list(pool.demands.values())
                self.program.capacities.append(([holds[job] for job in pool.demands], demands, len(pool.members)))

    def decode(self, values: Callable[[int], int]) -> Plan:
        def value(expression: LinearExpr) -> int:
            return expression.value(values)

        placed = {job: model.placement(value) for job, model in self.jobs.items() if value(model.planned)}
        unit = self.grid.unit
        leaves = ((value(one.start) * unit, value(one.end) * unit) if value(one.taken) else None for one in self.leaves)
        return Plan(tuple(map(placed.get, range(len(self.problem.jobs)))), tuple(leaves))

    def encode(self, plan: Plan) -> dict[int, int]:
        """The values of the variables that a plan settles at first sight; a solver can work out the rest."""
        known: list[tuple[LinearExpr, int]] = []
        for job, model in self.jobs.items():
            placement = plan.jobs[job]
            known += [(model.planned, placement is not None), *(model.values(placement) if placement else ())]
        for hold, span in zip(self.leaves, plan.leaves, strict=True):
            known.append((hold.taken, span is not None))
        found = {next(iter(one.terms)): int(value) - one.constant for one, value in known if len(one.terms) == 1}
        return {one: x for one, x in found.items() if self.program.ranges[one][0] <= x <= self.program.ranges[one][1]}
