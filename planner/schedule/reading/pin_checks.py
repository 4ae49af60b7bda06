"""Names the pins that cannot hold, and freezes the published jobs that still can."""

from collections import defaultdict
from dataclasses import replace

from planner.schedule.model.calendars import Calendar, Calendars
from planner.schedule.model.precedence import in_sequence
from planner.schedule.model.problem import Job, Mode, Pin, Problem
from planner.schedule.model.shifts import Span
from planner.schedule.model.staffing import Rosters, certain, usable_modes
from planner.workbook.faults import Fault, InputError, quoted

_MOVE = "move the pin, or remove it"


def settle_pins(problem: Problem, frozen_until: int | None) -> Problem:
    """Raises InputError. What only a search can find out, such as too few free people, is left to the engines."""
    if frozen_until is None and not any(job.pin for job in problem.jobs):
        return problem
    board = _Board(problem)
    faults = []
    for number, job in enumerate(problem.jobs):
        if job.pin and (objection := board.take(number, job)):
            faults.append(Fault("pins", job.pin.row, *objection, label=problem.label(number)))
    for number, job in enumerate(problem.jobs):
        if job.pin and (other := board.unfinished(number)) is not None:
            problem_text = f"it waits for {quoted(problem.label(other))}, which is pinned to end later"
            faults.append(Fault("pins", job.pin.row, "start", problem_text, _MOVE, problem.label(number)))
    if faults:
        raise InputError(faults)
    if frozen_until is not None:
        board.freeze(frozen_until)
    return replace(problem, jobs=tuple(board.jobs))


class _Board:
    """The pinned jobs so far, each for the least time that it can take."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.jobs = list(problem.jobs)
        self.calendars = Calendars(problem)
        self.rosters = Rosters(self.calendars)
        self.spans: dict[int, Span] = {}
        self.held: dict[tuple[bool, int], list[int]] = defaultdict(list)

    def take(self, number: int, job: Job) -> tuple[str, str, str] | None:
        """Put a pinned job on the board, or say why not, as (column, problem, remedy)."""
        problem, pin = self.problem, job.pin
        assert pin is not None
        modes = usable_modes(job)
        if not modes and usable_modes(replace(job, pin=None)):
            column = "machines" if usable_modes(replace(job, pin=replace(pin, machines=()))) else "technicians"
            return column, f"the job has no place for these {column}", "pin ones that fit what it asks for"
        if not modes and pin.start is not None:
            return "start", "there are too few people or machines that fit what it asks for", "remove the pin"
        if pin.start is None:
            self.jobs[number] = job
            return None
        people, machines = certain(job, modes)
        duration, start, ways = min(mode.duration for mode in modes), pin.start, self._ways(job, modes)
        if pin.started and duration:
            fits = (calendar.first_fit(start, minutes, job.split) for minutes, calendar in ways)
            start = min((fit[0] for fit in fits if fit), default=start)
        when, latest = problem.clock.label(start), problem.latest(job.order)
        if start < problem.earliest(number):
            return "start", f"{when} is before its release, its window or the plan's start", _MOVE
        # A blank `split` is given the benefit of the doubt, as a trainee's shorter day can turn it into yes.
        ends = (calendar.finish(start, minutes, job.split is not False) for minutes, calendar in ways)
        end = min(filter(None, ends), default=None) if duration else start
        if latest is not None and (end or start + duration) > latest:
            return "start", f"from {when} it ends after its deadline, its window or the plan's end", _MOVE
        if end is None:
            if all(calendar.next_on(start) != start for _, calendar in ways):
                what = "crew" if job.crew or any(mode.technician is not None for mode in modes) else "machine"
                along = " along with its machines" if what == "crew" and (job.machines or machines) else ""
                return "start", f"no {what} that can do it is on shift{along} at {when}", _MOVE
            if job.split is False:
                return "start", f"from {when} it runs past the end of the working day, and may not split", _MOVE
            return "start", f"from {when} its people and machines have too few hours on shift to finish it", _MOVE
        keys = [*((True, one) for one in people), *((False, one) for one in machines)] if duration else []
        if clash := self._clash(keys, start, end):
            return clash
        self.spans[number] = start, end
        for key in keys:
            self.held[key].append(number)
        self.jobs[number] = replace(job, pin=replace(pin, start=start))
        return None

    def _ways(self, job: Job, modes: list[Mode]) -> list[tuple[int, Calendar]]:
        """Each duration with each calendar that the job can run on, or with a wider one if there are too many."""
        if not (job.pin and job.pin.frozen):  # which has all its people and machines already
            ways = [(mode.duration, calendar) for mode in modes for calendar in self.rosters.calendars(job, mode)]
            if not self.rosters.cut_short:
                return ways
        return [(min(mode.duration for mode in modes), self.calendars.of(*certain(job, modes)))]

    def _clash(self, keys: list[tuple[bool, int]], start: int, end: int) -> tuple[str, str, str] | None:
        for is_person, one in keys:
            column = "technicians" if is_person else "machines"
            name = quoted((self.problem.technicians if is_person else self.problem.machines)[one].name)
            for away in self.problem.technicians[one].away if is_person else ():
                if away[0] < end and start < away[1]:
                    return column, f"{name} is absent from {self.problem.clock.label(away[0])}", _MOVE
            for other in self.held[is_person, one]:
                if self.spans[other][0] < end and start < self.spans[other][1]:
                    return column, f"{name} is pinned to {quoted(self.problem.label(other))} at the same time", _MOVE
        return None

    def _before(self, number: int) -> list[int]:
        job = self.problem.jobs[number]
        orders = self.problem.orders
        return [*job.after, *(one for order in orders[job.order].after for one in orders[order].jobs)]

    def unfinished(self, number: int) -> int | None:
        """A pinned job that this one waits for, and that ends after this one's pinned start."""
        pinned = (one for one in self._before(number) if one in self.spans and number in self.spans)
        return next((one for one in pinned if self.spans[one][1] > self.spans[number][0]), None)

    def freeze(self, until: int) -> None:
        """A job stays only if all that it waits for stays too."""
        problem = self.problem
        for order in in_sequence({number: order.after for number, order in enumerate(problem.orders)}):
            for number in problem.orders[order].jobs:
                job, was = problem.jobs[number], problem.jobs[number].published
                if job.pin or not was or was.start is None or not problem.now <= was.start < until:
                    continue
                ready = all(one in self.spans and self.spans[one][1] <= was.start for one in self._before(number))
                if ready and -1 not in (*was.technicians, *was.machines):
                    frozen = replace(job, pin=Pin(was.start, was.technicians, was.machines, frozen=True))
                    if self._runs_as_published(frozen):
                        self.take(number, frozen)

    def _runs_as_published(self, job: Job) -> bool:
        was = job.published
        assert was is not None and was.start is not None
        calendar = self.calendars.of(was.technicians, was.machines)
        ends = (
            calendar.finish(was.start, m.duration, job.split) if m.duration else was.start for m in usable_modes(job)
        )
        return any(end is not None and was.end in (None, end) for end in ends)
