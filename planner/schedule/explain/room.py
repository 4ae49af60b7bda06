"""Whether a plan, as it stands, has room for an order that it leaves out."""

from collections import defaultdict
from dataclasses import replace

from planner.schedule.model.calendars import Calendar, Calendars
from planner.schedule.model.problem import Job, Mode, Need, Plan
from planner.schedule.model.shifts import Span
from planner.schedule.model.staffing import Rosters, can_fill, places, usable_modes

MOST_TRIES = 12  # starts per job, mode and calendar


class Room:
    """A quick look, which may miss room that there is."""

    def __init__(self, plan: Plan, calendars: Calendars, rosters: Rosters) -> None:
        self.problem, self.rosters = calendars.problem, rosters
        self._taken: dict[tuple[bool, int], list[Span]] = defaultdict(list)
        for number, person in enumerate(self.problem.technicians):
            self._taken[True, number] += person.away
        for leave, span in zip(self.problem.leaves, plan.leaves, strict=True):
            self._taken[True, leave.technician] += [span] if span else []
        for one in filter(None, plan.jobs):
            for key in [*((True, person) for person in one.people), *((False, machine) for machine in one.machines)]:
                self._taken[key].append((one.start, one.end))

    def holds(self, order: int, opens: int, closes: int) -> bool:
        """With its tasks one after another, so that they cannot be in each other's way."""
        jobs, ready = [self.problem.jobs[one] for one in self.problem.orders[order].jobs], opens
        if any(job.pin for job in jobs):
            return False
        for job in jobs:
            if not all(mode.duration for mode in job.modes):
                continue
            crew = tuple(self._surely_able(need, closes) for need in job.crew)
            ends = [
                self._end(replace(job, crew=crew), mode, calendar, ready)
                for mode in usable_modes(job)
                for calendar in self.rosters.calendars(job, mode)
            ]
            ready = min((end for end in ends if end is not None), default=closes + 1)
            if ready > closes:
                return False
        return True

    def _surely_able(self, need: Need, until: int) -> Need:
        """Without those who would have to learn first, or may have forgotten by then."""

        def is_able(number: int) -> bool:
            person = self.problem.technicians[number]
            lost = person.forgetting_rate * until / 60
            return number in need.named or any(person.levels[skill] - lost >= level for skill, level in need.skills)

        return replace(need, options=tuple(filter(is_able, need.options))) if self.problem.has_learning else need

    def _end(self, job: Job, mode: Mode, calendar: Calendar, ready: int) -> int | None:
        sides = (
            (True, places(job.crew, mode.technician), self.problem.technicians),
            (False, places(job.machines, mode.machine), self.problem.machines),
        )
        for _ in range(MOST_TRIES):
            if (span := calendar.first_fit(ready, mode.duration, job.split)) is None:
                return None
            for is_crew, side, known in sides:
                able = {one for place in side for one in place if known[one].shift in (None, *calendar.shifts)}
                clashes = {
                    one: [b for a, b in self._taken[is_crew, one] if a < span[1] and span[0] < b] for one in able
                }
                if not can_fill([[one for one in place if one in able and not clashes[one]] for place in side]):
                    ready = min((max(ends) for ends in clashes.values() if ends), default=span[1])
                    break
            else:
                return span[1]
        return None
