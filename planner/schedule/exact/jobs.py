"""One job's variables: its mode, who and what it holds, and when it runs."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from planner.schedule.calendars import Calendar
from planner.schedule.exact.frame import Frame, starts_by_length
from planner.schedule.exact.program import NEVER, Hold, Program, Sum, total
from planner.schedule.problem import Mode, Need, Placement
from planner.schedule.shifts import Shift, Span
from planner.workbook.skills import TRAINER

Resource = tuple[bool, int]  # whether it is a person, and its number
Seats = dict[Need, dict[int, Sum]]


@dataclass(frozen=True)
class Use:
    """A resource on a job. `durations` are those that the job can then have, and `work` is the one it has, or 0."""

    taken: Sum
    durations: frozenset[int]
    work: Sum | None  # None where that is not linear in the choices


class JobModel:
    """`window` is in minutes, and all else in the frame's units."""

    def __init__(self, program: Program, frame: Frame, number: int, planned: Sum, window: Span) -> None:
        self.program, self.frame, self.number, self.planned = program, frame, number, planned
        self.job = job = frame.problem.jobs[number]
        modes = frame.outlook.modes[number]
        self.modes = dict(zip(modes, program.some_of(len(modes), 1, planned, f"mode_{number}"), strict=True))
        self.work = total(chosen * self._units(mode) for mode, chosen in self.modes.items())
        self._real = {mode: chosen for mode, chosen in self.modes.items() if mode.duration}
        all_real = len(self._real) == len(modes)
        self.working = planned if all_real else program.literal([*self._real.values()], f"working_{number}")
        self.crew, self.machines = self._seats(job.crew, "person"), self._seats(job.machines, "machine")
        self.trainees = self._trainees()
        self.uses = self._uses()
        for is_person, pinned in ((True, job.pin.technicians), (False, job.pin.machines)) if job.pin else ():
            for one in pinned:
                program.equal(self.on_crew(one) if is_person else self.taken((False, one)), self.working)
        self._time(window)

    def _units(self, mode: Mode) -> int:
        return mode.duration // self.frame.unit

    def _seats(self, needs: Sequence[Need], kind: str) -> Seats:
        seats: Seats = {}
        for need, count in Counter(needs).items():
            flags = self.program.some_of(len(need.options), count, self.working, f"{kind}_{self.number}")
            seats[need] = dict(zip(need.options, flags, strict=True))
        return seats

    def _trainees(self) -> dict[tuple[int, int], Sum]:
        problem = self.frame.problem
        trainers: dict[int, list[Sum]] = defaultdict(list)
        for need, seats in self.crew.items() if problem.trainable else ():
            for person, (skill, _) in need.practises.items():
                if problem.technicians[person].levels[skill] >= TRAINER:
                    trainers[skill].append(seats[person])
        pairs = sorted(pair for pair in problem.trainable if pair[1] in trainers) if trainers else []
        if not pairs or not self._trainees_can_help([person for person, _ in pairs]):
            return {}
        flags = {pair: self.program.flag(f"trainee_{self.number}") for pair in pairs}
        for skill, able in trainers.items():
            self.program.at_most(total(flag for pair, flag in flags.items() if pair[1] == skill), total(able))
        return flags

    def _trainees_can_help(self, people: Sequence[int]) -> bool:
        """They train, they fill their own waiting, and their shifts can turn a blank `split` into yes."""
        if not {"training", "idle"}.isdisjoint(self.frame.goals):
            return True
        return self.job.split is None and any(
            len(own.days) > 1 and wider.longest_day < mode.duration <= own.longest_day
            for mode in self._real
            for own in self.frame.rosters.calendars(self.job, mode)
            for wider in self._joined([own], people)
        )

    def _joined(self, calendars: Sequence[Calendar], trainees: Sequence[int]) -> list[Calendar]:
        """The calendars, and what becomes of them with any of the trainees."""
        found = dict.fromkeys(calendars)
        for shift in dict.fromkeys(self.frame.problem.technicians[one].shift for one in trainees):
            wider = [self.frame.calendars.of_shifts([*own.shifts, shift]) for own in found]
            found |= dict.fromkeys(one for one in wider if one.spans)
            self.program.watch(len(found))
        return list(found)

    def _uses(self) -> dict[Resource, Use]:
        seated: dict[Resource, list[Sum]] = defaultdict(list)
        added: dict[Resource, list[Mode]] = defaultdict(list)
        for is_person, seats in ((True, self.crew), (False, self.machines)):
            for one, flag in (pair for flags in seats.values() for pair in flags.items()):
                seated[is_person, one].append(flag)
        for (person, _), flag in self.trainees.items():
            seated[True, person].append(flag)
        for mode in self._real:
            for is_person, extra in ((True, mode.technician), (False, mode.machine)):
                if extra is not None:
                    added[is_person, extra].append(mode)
        uses = {}
        for resource in dict.fromkeys([*seated, *added]) if self._real else ():
            flags, modes = seated.get(resource, []), added.get(resource, [])
            taken = self.program.literal([*flags, *(self.modes[mode] for mode in modes)], f"holds_{self.number}")
            work = None if flags else total(self.modes[mode] * self._units(mode) for mode in modes)
            durations = frozenset(map(self._units, self._real if flags else modes))
            uses[resource] = Use(taken, durations, self.work if taken is self.working else work)
        return uses

    def taken(self, resource: Resource) -> Sum:
        return self.uses[resource].taken if resource in self.uses else NEVER

    def on_crew(self, person: int) -> Sum:
        return self.taken((True, person)) - total(flag for pair, flag in self.trainees.items() if pair[0] == person)

    def _time(self, window: Span) -> None:
        program, unit, number, pin = self.program, self.frame.unit, self.number, self.job.pin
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

    def _ways(self, window: Span) -> Iterator[tuple[int, list[Span], Sum]]:
        """Each length that the job can have, with the starts that give it and whether it is chosen."""
        shifts: dict[Shift, list[Sum]] = defaultdict(list)
        for (is_person, one), use in self.uses.items():
            if shift := (self.frame.problem.technicians if is_person else self.frame.problem.machines)[one].shift:
                shifts[shift].append(use.taken)
        runs_on: dict[Shift, list[Sum]] = defaultdict(list)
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
                self.pauses |= length * self.frame.unit != duration
                for shift in own:
                    runs_on[shift].append(flag)
                yield length, starts, flag
        for shift, held in shifts.items():  # a calendar is that of exactly the shifts of what the job holds
            included = total(runs_on[shift])
            self.program.at_most(included, total(held))
            for taken in held:
                self.program.at_most(taken, included)

    def _timings(self, modes: list[Mode], window: Span) -> Iterator[tuple[frozenset[Shift], int, list[Span]]]:
        frame, duration, pinned = self.frame, modes[0].duration, self.job.pin.start if self.job.pin else None
        found: list[tuple[frozenset[Shift], dict[int, list[Span]]]] = []
        if not duration and window[0] <= window[1]:
            found.append((frozenset(), {0: [(window[0] // frame.unit, window[1] // frame.unit)]}))
        staffed = [one for mode in modes if duration for one in frame.rosters.calendars(self.job, mode)]
        for calendar in self._joined(staffed, [person for person, _ in self.trainees]):
            pause = math.inf if calendar.may_split(duration, self.job.split) else frame.problem.max_break
            found.append((calendar.shifts, starts_by_length(calendar.spans, duration, pause, window, frame.unit)))
        for shifts, lengths in found:
            for length, starts in lengths.items():
                if pinned is None:
                    yield shifts, length, starts
                elif any(low <= pinned // frame.unit <= high for low, high in starts):
                    yield shifts, length, [(pinned // frame.unit,) * 2]

    def hold(self, resource: Resource | None = None) -> Hold:
        """The time for which a resource is held. With none, the job's own."""
        use = self.uses[resource] if resource else None
        if use and not self.pauses and (sizes := (min(use.durations), max(use.durations))) != self._sizes():
            size = self.program.number(*sizes, f"size_{self.number}", derived=True)
            self.program.equal(size, self.length, use.taken)
            return Hold(self.number, self.start, size, self.end if size.terms else self.start + size, use.taken)
        return Hold(self.number, self.start, self.length, self.end, use.taken if use else self.working)

    def _sizes(self) -> Span:
        return self.program.range(self.length)

    def worked(self, resource: Resource) -> Sum:
        use = self.uses[resource]
        if use.work is not None:
            return use.work
        return self.program.product(use.taken, self.work, min(use.durations), max(use.durations), "worked")

    def held_for(self, resource: Resource) -> Sum:
        """With pauses."""
        if not self.pauses:
            return self.worked(resource)
        taken = self.uses[resource].taken
        return (
            self.elapsed if taken is self.working else self.program.product(taken, self.length, *self._sizes(), "held")
        )

    def placement(self, value: Callable[[Sum], int]) -> Placement:
        start, end = value(self.start) * self.frame.unit, value(self.end) * self.frame.unit
        mode = next(mode for mode, chosen in self.modes.items() if value(chosen))
        if not mode.duration:
            return Placement(start, end)

        def filled(needs: Sequence[Need], seats: Seats, added: int | None) -> tuple[int, ...]:
            chosen = {need: iter([one for one, flag in flags.items() if value(flag)]) for need, flags in seats.items()}
            return (*(next(chosen[need]) for need in needs), *([] if added is None else [added]))

        machines = filled(self.job.machines, self.machines, mode.machine)
        trainees = tuple(pair for pair, flag in self.trainees.items() if value(flag))
        return Placement(start, end, machines, filled(self.job.crew, self.crew, mode.technician), trainees)

    def values(self, placement: Placement) -> Iterator[tuple[Sum, int]]:
        """What a placement settles. Seats and the mode follow from who is held."""
        yield self.start, placement.start // self.frame.unit
        yield self.end, placement.end // self.frame.unit
        yield from ((flag, pair in placement.trainees) for pair, flag in self.trainees.items())
        for (is_person, one), use in self.uses.items():
            yield (
                use.taken,
                placement.start < placement.end and one in (placement.people if is_person else placement.machines),
            )
