"""Why an order or a PM is left out."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from planner.schedule.explain.pin_reasons import PinReasons
from planner.schedule.explain.room import Room
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.problem import Job, Need, Plan, Problem
from planner.schedule.model.staffing import Rosters, can_fill, usable_modes
from planner.workbook.cells import hours_text

FULL = 0.5  # of a resource's hours in the order's window: below this it is not called full


def reasons(problem: Problem, plan: Plan) -> dict[int, str]:
    """By order, for each that is left out."""
    missing = [number for number, order in enumerate(problem.orders) if plan.jobs[order.jobs[0]] is None]
    explainer = _Explainer(problem, plan) if missing else None
    return {order: explainer.reason(order) for order in missing if explainer}


class _Explainer:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.calendars = Calendars(problem)
        self.rosters = Rosters(self.calendars)
        self.pins = PinReasons(plan, self.calendars, self.rosters)
        self._loads: dict[tuple[bool, tuple[int, ...], int, int], tuple[int, int]] = {}

    def reason(self, number: int) -> str:
        problem, order = self.problem, self.problem.orders[number]
        for job in order.jobs:
            if obstacle := self._obstacle(problem.jobs[job]):
                return obstacle + (f" (task {problem.jobs[job].task})" if len(order.jobs) > 1 else "")
        opens = max(problem.earliest(job) for job in order.jobs)
        closes = self.calendars.until if (latest := problem.latest(number)) is None else latest
        for other in order.after:
            if self.plan.jobs[problem.orders[other].jobs[0]] is None:
                return f"it waits for {problem.orders[other].name}, which is left out"
        if hindrance := self.pins.hindrance(number, closes):
            return hindrance
        if not self._fits_alone(number, opens, closes):
            return self._too_short(number, opens, closes)
        for other in order.after:
            ends = [one.end for job in problem.orders[other].jobs if (one := self.plan.jobs[job])]
            if not self._fits_alone(number, max(opens, *ends), closes):
                return f"no room after {problem.orders[other].name}, which it waits for and which ends too late"
        return self._no_room(number, opens, closes)

    def _obstacle(self, job: Job) -> str:
        """What keeps a job out of any plan, whenever it is."""
        modes = usable_modes(job)
        if any(not mode.duration for mode in modes):
            return ""
        for need, count in Counter(job.crew).items():
            if not need.options:
                return f"nobody holds the skill {need.text}"
            if len(need.options) < count:
                return f"it needs {count} x {need.text}, and only {len(need.options)} can do that"
        for need, count in Counter(job.machines).items():
            if len(need.options) < count:
                return f"it needs {count} x {need.text}, and there are only {len(need.options)}"
        if not modes:
            kind = "people" if can_fill([need.options for need in job.machines]) else "machines"
            return f"there are too few different {kind} for all that it asks for"
        calendars = [(mode, calendar) for mode in modes for calendar in self.rosters.calendars(job, mode)]
        if not calendars:
            has_machine = job.machines or any(mode.machine is not None for mode in modes)
            return "the crew and the machine share no shift" if has_machine else "the crew's members share no shift"
        if job.split is False and all(mode.duration > calendar.longest_day for mode, calendar in calendars):
            day = hours_text(max(calendar.longest_day for _, calendar in calendars))
            return f"it may not split, and is longer than the longest working day of {day} h"
        return ""

    def _fits_alone(self, number: int, opens: int, closes: int) -> bool:
        ends: dict[int, int] = {}
        for one in self.problem.orders[number].jobs:
            job = self.problem.jobs[one]
            ready = max([opens, *(ends[other] for other in job.after)])
            ends[one] = min(self._ends(job, ready), default=closes + 1)
        return max(ends.values()) <= closes

    def _ends(self, job: Job, ready: int) -> Iterator[int]:
        for mode in usable_modes(job):
            if not mode.duration:
                yield ready
            for calendar in self.rosters.calendars(job, mode) if mode.duration else ():
                if span := calendar.first_fit(ready, mode.duration, job.split):
                    yield span[1]

    def _too_short(self, number: int, opens: int, closes: int) -> str:
        order, when = self.problem.orders[number], self.problem.clock.label
        if closes <= opens and closes != self.problem.end:
            return f"its {'window closes' if order.is_pm else 'deadline is'} at {when(closes)}, before it can start"
        if closes <= opens:
            return f"it is not released before the plan ends at {when(closes)}"
        return f"the window from {when(opens)} to {when(closes)} is shorter than the job, in working hours"

    def _no_room(self, number: int, opens: int, closes: int) -> str:
        loads = []
        for job in (self.problem.jobs[one] for one in self.problem.orders[number].jobs):
            for is_crew, need in self._needs(job):
                booked, present = self._load(is_crew, need.options, opens, closes)
                loads.append((booked / present if present else 2.0, need.text, is_crew))
        share, name, is_crew = max(loads, default=(0.0, "", False))
        before = (job for other in self.problem.orders[number].after for job in self.problem.orders[other].jobs)
        ready = max([opens, *(one.end for job in before if (one := self.plan.jobs[job]))])
        if share < FULL and self._room.holds(number, ready, closes):
            return "there is room for it: it is left out in favour of another goal, or the search had too little time"
        if not loads:
            return "no room before the plan's end"
        if share > 1:
            return f"no room: {name} is not there between {self.problem.clock.label(opens)} and its end"
        if is_crew and self.problem.has_learning and share < FULL:
            return f"no room: nobody is free for {name} while at the level that it needs"
        if share < FULL:
            return (
                f"no room: {name} ({share:.0%} booked) and the rest that it needs are not free together for long enough"
            )
        return f"no room: {name} is full ({share:.0%} booked in the time that it has)"

    def _needs(self, job: Job) -> Iterator[tuple[bool, Need]]:
        yield from ((True, need) for need in job.crew)
        yield from ((False, need) for need in job.machines)
        people = {mode.technician for mode in job.modes} | set(job.pin.technicians if job.pin else ())
        machines = {mode.machine for mode in job.modes}
        for is_crew, added, known in (
            (True, people, self.problem.technicians),
            (False, machines, self.problem.machines),
        ):
            if options := tuple(sorted(one for one in added if one is not None)):
                yield is_crew, Need(" | ".join(known[one].name for one in options[:4]), options)

    def _load(self, is_crew: bool, options: tuple[int, ...], opens: int, closes: int) -> tuple[int, int]:
        """Minutes booked, and minutes on shift and not away."""
        key = is_crew, options, opens, closes
        if key not in self._loads:
            booked = present = 0
            for one in options:
                calendar = self.calendars.of([one]) if is_crew else self.calendars.of([], [one])
                away = self.problem.technicians[one].away if is_crew else ()
                own = calendar.worked_by(closes) - calendar.worked_by(opens)
                own -= sum(
                    max(0, calendar.worked_by(min(b, closes)) - calendar.worked_by(max(a, opens))) for a, b in away
                )
                middles, sums = self._bookings.get((is_crew, one), ([], [0]))
                booked += min(own, sums[bisect_left(middles, closes)] - sums[bisect_left(middles, opens)])
                present += own
            self._loads[key] = booked, present
        return self._loads[key]

    @cached_property
    def _room(self) -> Room:
        return Room(self.plan, self.calendars, self.rosters)

    @cached_property
    def _bookings(self) -> dict[tuple[bool, int], tuple[list[int], list[int]]]:
        """Per resource, the middle of each of its jobs, and the running sum of their on-shift minutes."""
        held: dict[tuple[bool, int], list[tuple[int, int]]] = {}
        for one in filter(None, self.plan.jobs):
            for key in [*((True, person) for person in one.people), *((False, machine) for machine in one.machines)]:
                calendar = self.calendars.of([key[1]]) if key[0] else self.calendars.of([], [key[1]])
                minutes = calendar.worked_by(one.end) - calendar.worked_by(one.start)
                held.setdefault(key, []).append(((one.start + one.end) // 2, minutes))
        return {
            key: ([middle for middle, _ in sorted(jobs)], list(accumulate((m for _, m in sorted(jobs)), initial=0)))
            for key, jobs in held.items()
        }
