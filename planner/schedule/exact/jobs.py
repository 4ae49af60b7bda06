"""One job's variables for when it runs, and for how long."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from planner.schedule.exact.choices import Choices, Resource, Seats
from planner.schedule.exact.program import Interval, LinearExpr, Program, total
from planner.schedule.exact.time_grid import TimeGrid, starts_by_length
from planner.schedule.model.problem import Mode, Need, Placement
from planner.schedule.model.shifts import Shift, Span


class JobModel(Choices):
    """`window` is in minutes, and all else in the grid's units."""

    def __init__(self, program: Program, grid: TimeGrid, number: int, planned: LinearExpr, window: Span) -> None:
        super().__init__(program, grid, number, planned)
        unit, pin = grid.unit, self.job.pin
        ways = list(self._ways(window))
        lengths = [length for length, _, _ in ways] or [0]
        firsts = [min(low for low, _ in starts) for _, starts, _ in ways] or [window[0] // unit]
        lasts = [max(high for _, high in starts) for _, starts, _ in ways] or firsts
        pinned = pin and pin.start is not None
        self.start = program.number(min(firsts), min(firsts) if pinned else max(lasts), f"start_{number}")
        self.elapsed = total(chosen * length for length, _, chosen in ways)  # 0 if it is left out
        self.length = program.number(min(lengths), max(lengths), f"length_{number}", derived=True)
        self.end = self.start + self.length
        if self.length.terms:
            program.equal(self.length, self.elapsed, self.planned)
            ends = [[time + length for time, length in zip(times, lengths, strict=True)] for times in (firsts, lasts)]
            self.end = program.number(min(ends[0]), max(ends[1]), f"end_{number}", derived=True)
            program.equal(self.end, self.start + self.length)
        for _, starts, chosen in ways:
            program.among(self.start, starts, chosen)

    def _ways(self, window: Span) -> Iterator[tuple[int, list[Span], LinearExpr]]:
        """Each length that the job can have, with the starts that give it and whether it is chosen."""
        shifts: dict[Shift, list[LinearExpr]] = defaultdict(list)
        for (is_person, one), use in self.uses.items():
            if shift := (self.grid.problem.technicians if is_person else self.grid.problem.machines)[one].shift:
                shifts[shift].append(use.taken)
        runs_on: dict[Shift, list[LinearExpr]] = defaultdict(list)
        self.pauses = False
        for duration in sorted({mode.duration for mode in self.modes}):
            modes = [mode for mode in self.modes if mode.duration == duration]
            ways = list(self._timings(modes, window))
            wanted = [self.modes[mode] for mode in modes]
            if len(ways) == 1:
                whole = len(modes) == len(self.modes)
                flags = [self.planned if whole else self.program.literal(wanted, f"takes_{self.number}")]
            else:
                flags = [self.program.flag(f"timing_{self.number}") for _ in ways]
                self.program.equal(total(flags), total(wanted))
            for (own, length, starts), flag in zip(ways, flags, strict=True):
                self.pauses |= length * self.grid.unit != duration
                for shift in own:
                    runs_on[shift].append(flag)
                yield length, starts, flag
        for shift, held in shifts.items():  # a calendar is that of exactly the shifts of what the job holds
            included = total(runs_on[shift])
            self.program.at_most(included, total(held))
            for taken in held:
                self.program.at_most(taken, included)

    def _timings(self, modes: list[Mode], window: Span) -> Iterator[tuple[frozenset[Shift], int, list[Span]]]:
        grid, duration, pinned = self.grid, modes[0].duration, self.job.pin.start if self.job.pin else None
        found: list[tuple[frozenset[Shift], dict[int, list[Span]]]] = []
        if not duration and window[0] <= window[1]:
            found.append((frozenset(), {0: [(window[0] // grid.unit, window[1] // grid.unit)]}))
        staffed = [one for mode in modes if duration for one in grid.rosters.calendars(self.job, mode)]
        for calendar in self._joined(staffed, [person for person, _ in self.trainees]):
            pause = math.inf if calendar.may_split(duration, self.job.split) else grid.problem.max_break
            found.append((calendar.shifts, starts_by_length(calendar.spans, duration, pause, window, grid.unit)))
        for shifts, lengths in found:
            for length, starts in lengths.items():
                if pinned is None:
                    yield shifts, length, starts
                elif any(low <= pinned // grid.unit <= high for low, high in starts):
                    yield shifts, length, [(pinned // grid.unit,) * 2]

    def hold(self, resource: Resource | None = None) -> Interval:
        """The time for which a resource is held. With none, the job's own."""
        use = self.uses[resource] if resource else None
        if use and not self.pauses and (sizes := (min(use.durations), max(use.durations))) != self._sizes():
            size = self.program.number(*sizes, f"size_{self.number}", derived=True)
            self.program.equal(size, self.length, use.taken)
            return Interval(self.number, self.start, size, self.end if size.terms else self.start + size, use.taken)
        return Interval(self.number, self.start, self.length, self.end, use.taken if use else self.working)

    def _sizes(self) -> Span:
        return self.program.range(self.length)

    def worked(self, resource: Resource) -> LinearExpr:
        use = self.uses[resource]
        if use.work is not None:
            return use.work
        return self.program.product(use.taken, self.work, min(use.durations), max(use.durations), "worked")

    def held_for(self, resource: Resource) -> LinearExpr:
        """With pauses."""
        if not self.pauses:
            return self.worked(resource)
        taken = self.uses[resource].taken
        return (
            self.elapsed if taken is self.working else self.program.product(taken, self.length, *self._sizes(), "held")
        )

    def placement(self, value: Callable[[LinearExpr], int]) -> Placement:
        start, end = value(self.start) * self.grid.unit, value(self.end) * self.grid.unit
        mode = next(mode for mode, chosen in self.modes.items() if value(chosen))
        if not mode.duration:
            return Placement(start, end)

        def filled(needs: Sequence[Need], seats: Seats, added: int | None) -> tuple[int, ...]:
            chosen = {need: iter([one for one, flag in flags.items() if value(flag)]) for need, flags in seats.items()}
            return (*(next(chosen[need]) for need in needs), *([] if added is None else [added]))

        machines = filled(self.job.machines, self.machines, mode.machine)
        trainees = tuple(pair for pair, flag in self.trainees.items() if value(flag))
        return Placement(start, end, machines, filled(self.job.crew, self.crew, mode.technician), trainees)

    def values(self, placement: Placement) -> Iterator[tuple[LinearExpr, int]]:
        """What a placement settles. Seats and the mode follow from who is held."""
        yield self.start, placement.start // self.grid.unit
        yield self.end, placement.end // self.grid.unit
        yield from ((flag, pair in placement.trainees) for pair, flag in self.trainees.items())
        for (is_person, one), use in self.uses.items():
            yield (
                use.taken,
                placement.start < placement.end and one in (placement.people if is_person else placement.machines),
            )
