"""When shifts, closures and machine windows let a PM be done at all, whatever else is planned."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache

from planner.schedule.model.availability import Availability
from planner.schedule.model.calendars import Calendar
from planner.schedule.model.problem import SHORTEST_LEG, Job, Machine, Need, Problem, Technician
from planner.schedule.model.spans import Span, merged, minus, working_days
from planner.schedule.model.staffing import can_fill
from planner.schedule.model.stops import no_stop_time
from planner.workbook.times import DAY

_SATURDAY = 5
_MOST_TRIED = 2_000  # choices of hours for one job's places. Past that it counts as having no room, so it is planned.


class Room:
    """Answers for a `plant`, which is a problem with its people and machines but no work yet.

    Only regular hours count: a PM does not wait for overtime that may never be booked. Absences play no part.
    """

    def __init__(self, plant: Problem) -> None:
        self.plant = plant
        self._people = [Availability(person.availability.hours) for person in plant.technicians]
        self._answers: dict[tuple[object, ...], bool] = {}
        self._works_on = cache(_works_on)

    def has_room(self, job: Job, start: int, end: int) -> bool:
        """Whether some crew and machines can do the job between two minutes."""
        duration = job.modes[0].duration
        key = job.crew, job.machines, duration, job.split, job.needs_stop, job.handover, start, end
        if key not in self._answers:
            self._answers[key] = self._has_room(job, duration, start, end) if duration else True
        return self._answers[key]

    def _has_room(self, job: Job, duration: int, start: int, end: int) -> bool:
        blocked = {option: self._blocked(job, option, end) for need in job.machines for option in need.options}
        in_legs: dict[tuple[Span, ...], list[Span]] = {}
        for hours, machines in self._choices(job):
            calendar = Calendar(hours, end, self.plant.max_break, self.plant.split_horizon)
            free = minus([(start, end)], merged(span for machine in machines for span in blocked[machine]))
            for opens, closes in free:
                fit = calendar.first_fit(opens, duration, job.split)
                if fit and fit[1] <= closes:
                    return True
            in_legs.setdefault(tuple(free), []).extend(calendar.spans)
        return job.handover and any(
            self._fits_in_legs(job, merged(hours), span) for free, hours in in_legs.items() for span in free
        )

    def _blocked(self, job: Job, machine: int, until: int) -> list[Span]:
        return no_stop_time(self.plant, machine, until) if job.needs_stop else []

    def _fits_in_legs(self, job: Job, hours: list[Span], free: Span) -> bool:
        clipped = ((max(start, free[0]), min(end, free[1])) for start, end in hours)
        spans = [(start, end) for start, end in clipped if end - start >= SHORTEST_LEG]
        runs = working_days(spans, self.plant.max_break) if job.split is False else [spans]
        return any(sum(end - start for start, end in run) >= job.modes[0].duration for run in runs)

    def _choices(self, job: Job) -> Iterator[tuple[frozenset[Availability], tuple[int, ...]]]:
        """Sets of hours whose people can make up the crew, each with machines for the job."""
        crews: dict[frozenset[Availability], None] = {frozenset(): None}
        for need in job.crew:
            offered = dict.fromkeys(self._people[person] for person in need.options)
            grown = dict.fromkeys(known | {hours} for known in crews for hours in offered)
            crews = dict.fromkeys(sorted(grown, key=len)[:_MOST_TRIED])
        kits: list[tuple[int, ...]] = [()]
        for need in job.machines:
            kits = [(*kit, machine) for kit in kits for machine in need.options if machine not in kit][:_MOST_TRIED]
        tried = 0
        for crew in crews:
            if not can_fill([[person for person in need.options if self._people[person] in crew] for need in job.crew]):
                continue
            for kit in kits[: _MOST_TRIED - tried]:
                tried += 1
                yield crew | {self.plant.machines[machine].availability for machine in kit}, kit

    def is_working_day(self, job: Job, day: date) -> bool:
        """Whether someone for each place of the job begins a working day then.

        A job whose places have no shifts follows the plant's people, and without any shifts Monday to Friday.
        """
        machines = [machine.availability for machine in self.plant.machines]
        places = [_on_shifts(need, self._people) for need in job.crew]
        places += [_on_shifts(need, machines) for need in job.machines]
        places = [place for place in places if place] or [frozenset(filter(_has_regular_hours, self._people))]
        if not places[0]:
            return day.weekday() < _SATURDAY
        return all(any(self._works_on(hours, day) for hours in place) for place in places)

    def night_around(self, job: Job, midnight: int) -> Span | None:
        """A working day that runs through this midnight, if all who can fill some place of the job work nights."""
        for need in job.crew:
            nights = [self._working_day_around(self._people[person], midnight) for person in need.options]
            if nights and all(nights):
                return nights[0]
        return None

    def _working_day_around(self, hours: Availability, minute: int) -> Span | None:
        runs = working_days(hours.regular(minute + DAY), self.plant.max_break)
        days = ((run[0][0], run[-1][1]) for run in runs)
        return next(((start, end) for start, end in days if start < minute < end < start + DAY), None)


def working_days_of(machine: Machine, people: Iterable[Technician]) -> Callable[[date], bool]:
    """Says whether a date is a working day, as for a PM that asks for this machine alone."""
    everyone = frozenset(filter(_has_regular_hours, (Availability(person.availability.hours) for person in people)))
    shifts = {machine.availability} if _has_regular_hours(machine.availability) else everyone
    return lambda day: any(_works_on(hours, day) for hours in shifts) if shifts else day.weekday() < _SATURDAY


def _works_on(own: Availability, day: date) -> bool:
    assert own.hours is not None
    working_day = own.hours.working_day(day)
    return bool(working_day.regular) and not working_day.is_cancelled


def _on_shifts(need: Need, everyone: Sequence[Availability]) -> frozenset[Availability]:
    return frozenset(filter(_has_regular_hours, (everyone[option] for option in need.options)))


def _has_regular_hours(own: Availability) -> bool:
    shifts = own.hours.shifts if own.hours else ()
    return any(stretch.pay_factor is None for shift in shifts for stretch in shift.stretches)
