"""Values that no plan can beat, from workloads and critical paths alone. Goals are minimised here."""

import heapq
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property

from planner.pareto.front import Vector
from planner.pareto.goals import ranks
from planner.schedule.bounds.resource_pools import Pool, pools
from planner.schedule.bounds.time_windows import TimeWindows, time_unit
from planner.schedule.checking.figures import labour_hours, left_out
from planner.schedule.model.problem import Need
from planner.schedule.model.staffing import matching, places


class Bounds:
    """They hold for plans of the best conceivable `rank`: with all that is possible planned.

    Where backlog is a goal, that means only the PMs. Each goal has a method of its name.
    """

    def __init__(self, windows: TimeWindows, goals: Sequence[str]) -> None:
        self.windows, self.problem, self.goals = windows, windows.problem, tuple(goals)
        orders = self.problem.orders
        sure = [order for order in windows.possible if orders[order].is_pm or "backlog" not in goals]
        self._jobs = [job for order in sure for job in orders[order].jobs]
        self._ends = {order: windows.possible[order] for order in sure if not orders[order].is_pm}
        self._left_out = left_out(self.problem, windows.possible)
        self.ranks = ranks(self._left_out, goals)
        self.rank: Vector = tuple(self.ranks.values())
        self.values: Vector = tuple(getattr(self, goal)() for goal in goals)

    @cached_property
    def pools(self) -> list[Pool]:
        return list(pools(self.windows))

    def _loads(self, pool: Pool) -> Counter[int]:
        """By order, the minutes that it needs of the pool."""
        loads: Counter[int] = Counter()
        for job, demand in pool.demands.items():
            loads[self.problem.jobs[job].order] += demand * self.windows.shortest[job]
        return loads

    def _hours_of(self, pool: Pool, opens: int) -> Callable[[int], int]:
        """The pool's minutes on shift and not away, from `opens` to a given minute."""
        of = self.windows.calendars.of
        calendars = Counter(of([one]) if pool.is_crew else of([], [one]) for one in pool.members)
        away = [
            (of([one]), span) for one in pool.members if pool.is_crew for span in self.problem.technicians[one].away
        ]
        return lambda closes: (
            sum(count * (own.worked_by(closes) - own.worked_by(opens)) for own, count in calendars.items())
            - sum(max(0, own.worked_by(min(b, closes)) - own.worked_by(max(a, opens))) for own, (a, b) in away)
        )

    def makespan(self) -> float:
        if not self._ends:
            return 0.0
        windows, best = self.windows, float(max(self._ends.values()))
        tails, until = windows.tails(across_orders=True), windows.calendars.until
        for pool in self.pools:
            own = ((job, count) for job, count in pool.demands.items() if self.problem.jobs[job].order in self._ends)
            work = sorted((windows.soonest[job][0], count * windows.shortest[job], tails[job]) for job, count in own)
            if work:
                opens, load = work[0][0], sum(minutes for _, minutes, _ in work)
                done = opens + bisect_left(range(opens, until), load, key=self._hours_of(pool, opens))
                best = max(best, done + min(tail for *_, tail in work), _one_machine(work, len(pool.members)))
        unit = time_unit(windows.calendars, ())
        return math.ceil(best / unit - 1e-9) * unit / 60

    def completion(self) -> float:
        """Each order at its soonest, plus the queueing in pools that have no order in common."""
        weights = {order: self.problem.orders[order].weight for order in self._ends}
        queues = []
        for pool in self.pools:
            loads = {order: load for order, load in self._loads(pool).items() if weights.get(order)}
            clock, delay = float(min((self.windows.soonest[job][0] for job in pool.demands), default=0)), 0.0
            for order in sorted(loads, key=lambda order: loads[order] / weights[order]):  # Smith's rule
                clock += loads[order] / len(pool.members)
                delay += weights[order] * (clock - self._ends[order])
            queues.append((delay, set(loads)))
        total = sum(weights[order] * end for order, end in self._ends.items())
        counted: set[int] = set()
        for delay, orders in sorted(queues, key=lambda queue: -queue[0]):
            if delay > 0 and not orders & counted:
                total, counted = total + delay, counted | orders
        return total / 60

    def tardiness(self) -> float:
        ends = ((self.problem.orders[order], end) for order, end in self._ends.items())
        return sum(order.weight * max(0, end - order.due) for order, end in ends if order.due is not None) / 60

    def cost(self) -> float:
        return self._cheapest(True, [person.hourly_rate for person in self.problem.technicians])

    def downtime(self) -> float:
        return self._cheapest(False, [machine.downtime_cost for machine in self.problem.machines])

    def _cheapest(self, is_crew: bool, rates: Sequence[float]) -> float:
        @cache
        def rate(needs: tuple[Need, ...], added: int | None) -> float:
            """Taking the cheapest first, as long as each can still be given a place, gives the cheapest of all."""
            options = [set(sorted(one, key=rates.__getitem__)[: len(needs) + 1]) for one in places(needs, added)]
            ranked = sorted(set().union(*options), key=rates.__getitem__)
            seats = matching([[place for place, fit in enumerate(options) if one in fit] for one in ranked])
            return sum(rates[ranked[position]] for position in seats.values())

        total = 0.0
        for number in self._jobs:
            job = self.problem.jobs[number]
            total += min(
                mode.duration * (rate(job.crew, mode.technician) if is_crew else rate(job.machines, mode.machine))
                for mode in self.windows.modes[number]
            )
        return total / 60

    def idle(self) -> float:
        return 0.0

    def training(self) -> float:
        people, taught = self.problem.technicians, {skill for _, skill in self.problem.trainable}
        most = 0
        for number in self.windows.soonest:
            crew = self.problem.jobs[number].crew
            trainers = sum(any(skill in taught for skill, _ in need.skills) for need in crew)
            most += max(mode.duration for mode in self.windows.modes[number]) * min(trainers, len(people) - len(crew))
        return -max(most, 0) / 60

    def wishes(self) -> float:
        ranks = sorted((-leave.rank, leave.wish) for leave in self.problem.leaves if leave.wish is not None)
        return sum(100 / rank for rank in {wish: rank for rank, wish in ranks}.values()) / (self.problem.wishes or 1)

    def balance(self) -> float:
        problem, sure = self.problem, {self.problem.jobs[job].order for job in self._jobs}
        hours = [60] * len(problem.technicians)
        if any(person.shift for person in problem.technicians):
            if problem.end is None:
                return 0.0
            hours = [self.windows.calendars.of([one]).worked_by(problem.end) for one in range(len(hours))]
        shares = [0.0]
        for pool in (pool for pool in self.pools if pool.is_crew):
            load = sum(minutes for order, minutes in self._loads(pool).items() if order in sure)
            shares.append(load / (sum(hours[one] for one in pool.members) or math.inf))
        return max(shares)

    def backlog(self) -> float:
        """What is impossible, and the cheapest way to shed the overload of the fullest pool."""
        problem, losses = self.problem, [0.0]
        for pool in self.pools if problem.end is not None else ():
            loads = self._loads(pool)
            excess, loss = loads.total() - self._hours_of(pool, 0)(problem.end or 0), 0.0
            orders = [order for order in loads if not problem.orders[order].is_pm] if excess > 0 else []
            for price, load in sorted((self._worth(order) / loads[order], loads[order]) for order in orders):
                loss, excess = loss + price * min(load, excess), max(0, excess - load)
            losses.append(loss)
        return self._left_out["backlog"] + max(losses)

    def _worth(self, number: int) -> float:
        order = self.problem.orders[number]
        return order.weight * sum(labour_hours(self.problem.jobs[job]) for job in order.jobs)

    def changes(self) -> float:
        count, sure = 0, set(self._jobs)
        for number, job in enumerate(self.problem.jobs):
            if (was := job.published) and was.start is None:
                count += number in sure
            elif was and was.start is not None:
                count += -1 in was.technicians or was.start < self.windows.soonest.get(number, (math.inf,))[0]
        return float(count)


def _one_machine(work: list[tuple[int, int, int]], speed: int) -> float:
    """Jackson's preemptive schedule of (head, minutes, tail), sorted by head, on one machine `speed` times as fast."""
    waiting: list[tuple[int, float]] = []
    clock = best = 0.0
    for head, minutes, tail in [*work, (2**62, 0, 0)]:
        while waiting and clock < head:
            minus_tail, left = heapq.heappop(waiting)
            if clock + left > head:
                heapq.heappush(waiting, (minus_tail, clock + left - head))
                break
            clock += left
            best = max(best, clock - minus_tail)
        clock = head
        heapq.heappush(waiting, (-tail, minutes / speed))
    return best
