"""The ways to do each job: its modes, on each calendar that its people can share, with and without trainees."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from planner.schedule.model.calendars import Calendar, Calendars
from planner.schedule.model.problem import Job, Mode, Need, Problem
from planner.schedule.model.staffing import Rosters, can_fill
from planner.workbook.faults import refusal
from planner.workbook.skills import AUTONOMOUS, TRAINEE, TRAINER

MOST_SEATINGS = 4  # of a pin's people among a job's places
MOST_RIVAL_NEEDS = 62  # the bits of a whole number
Needs = tuple[Need, ...]
NeedRow = tuple[int, int, int, int]


@dataclass(frozen=True, slots=True)
class Way:
    """`places` says for each slot which place it fills: among the machines first, then the crew, then the trainees."""

    mode: Mode
    calendar: Calendar
    machines: int = 0
    trainees: int = 0
    places: tuple[int, ...] = ()


class Ways:
    """Collects the rows of the kernels' ways, needs and options. Jobs that ask for the same share them."""

    def __init__(self, problem: Problem, with_trainees: bool) -> None:
        self.problem = problem
        self.calendars = Calendars(problem)
        self.numbers: dict[Calendar, int] = {self.calendars.of(()): 0}
        self.ways: list[Way] = []
        self.way_rows: list[tuple[int, ...]] = []
        self.need_rows: list[NeedRow] = []
        resources = len(problem.technicians) + len(problem.machines)
        self.option_rows = [(resource, -1, 0, 0, 0.0, math.inf) for resource in range(resources)]
        self._rosters = Rosters(self.calendars)
        self._with_trainees = with_trainees and bool(problem.trainable)
        self._ranges: dict[tuple[object, ...], tuple[int, int]] = {}
        self._sides: dict[tuple[object, ...], tuple[list[NeedRow], list[int]] | None] = {}
        self._needs: dict[tuple[object, ...], Need] = {}
        self._trainee_needs: set[Need] = set()
        self._machines_have_shifts = any(machine.shift for machine in problem.machines)

    def number_of(self, calendar: Calendar) -> int:
        return self.numbers.setdefault(calendar, len(self.numbers))

    def of_job(self, job: Job) -> tuple[int, int]:
        people, machines = (job.pin.technicians, job.pin.machines) if job.pin else ((), ())
        key = job.crew, job.machines, job.modes, job.split, people, machines
        if key not in self._ranges:
            first = len(self.ways)
            for mode in sorted(job.modes, key=lambda mode: mode.duration):
                if not mode.duration:
                    self._add(Way(mode, self.calendars.of(())), [], False)
                    continue
                for kit in self._seatings(self._plus(job.machines, mode.machine), machines):
                    for crew in self._seatings(self._plus(job.crew, mode.technician), people):
                        for trained in self._trainings(crew):
                            self._add_calendars(job, mode, kit, trained, len(trained) - len(crew))
            self._ranges[key] = first, len(self.ways)
        return self._ranges[key]

    def of_leave(self, person: int, duration: int, in_working_hours: bool) -> tuple[int, int]:
        calendar = self.calendars.of([person] if in_working_hours else [])
        self._add(Way(Mode(duration), calendar, places=(0,)), [(1, person, person + 1, 1)], True)
        return len(self.ways) - 1, len(self.ways)

    def _add(self, way: Way, needs: list[NeedRow], splits: bool) -> None:
        span = len(self.need_rows), len(self.need_rows) + len(needs)
        timing = way.mode.duration, self.number_of(way.calendar), splits, len(way.calendar.shifts)
        self.way_rows.append((*timing, *span, len(way.places), way.trainees))
        self.need_rows += needs
        self.ways.append(way)

    def _add_calendars(self, job: Job, mode: Mode, kit: Needs, crew: Needs, trainees: int) -> None:
        asked = Job(0, "", "", (), kit if self._machines_have_shifts else (), crew)
        for calendar in self._rosters.calendars(asked, Mode(0)):
            splits = calendar.may_split(mode.duration, job.split)
            held = self._side(kit, calendar if self._machines_have_shifts else None, False)
            people = self._side(crew, calendar, True)
            if held and people and (splits or mode.duration <= calendar.longest_day + 60):  # a clock change adds 60
                places = (*held[1], *(len(kit) + place for place in people[1]))
                self._add(Way(mode, calendar, len(kit), trainees, places), held[0] + people[0], splits)

    def _narrowed(self, need: Need | None, one: int) -> Need:
        """A place that only this one can fill."""
        if (need, one) not in self._needs:
            self._needs[need, one] = replace(need, options=(one,)) if need else Need("", (one,))
        return self._needs[need, one]

    def _plus(self, needs: Needs, added: int | None) -> Needs:
        return needs if added is None else (*needs, self._narrowed(None, added))

    def _seatings(self, needs: Needs, pinned: Sequence[int]) -> list[Needs]:
        def seat(needs: Needs, rest: Sequence[int]) -> Iterator[Needs]:
            if not can_fill([need.options for need in needs], rest):
                return
            if not rest:
                yield needs
                return
            for need in dict.fromkeys(needs):
                if rest[0] in need.options:
                    at = needs.index(need)
                    yield from seat((*needs[:at], self._narrowed(need, rest[0]), *needs[at + 1 :]), rest[1:])

        return list(islice(seat(needs, pinned), MOST_SEATINGS)) if pinned else [needs]

    def _trainings(self, crew: Needs) -> list[Needs]:
        """The crew alone; with a trainee beside one member; and with a trainee beside each of its first few."""
        crews, full = [crew], crew
        for at, need in enumerate(crew if self._with_trainees else ()):
            if not (pair := self._pair(need)):
                continue
            if crew.index(need) == at:
                crews.append((*crew[:at], pair[0], *crew[at + 1 :], pair[1]))
            fuller = (*full[:at], pair[0], *full[at + 1 :], pair[1])
            if can_fill([need.options for need in fuller]):
                crews.append(full := fuller)
        return list(dict.fromkeys(crews))

    def _pair(self, need: Need) -> tuple[Need, Need] | None:
        """The places of a trainer and of a trainee, in the skill that a place asks for."""
        if len(need.skills) != 1:
            return None
        (skill, level), people = need.skills[0], self.problem.technicians
        if (need, "trainer") not in self._needs:
            able = (one for one in need.options if one in need.practises)
            trainers = [one for one in able if people[one].levels[skill] >= TRAINER or people[one].learning_rate]
            practises = dict.fromkeys(trainers, (skill, max(level, TRAINER)))
            self._needs[need, "trainer"] = Need("", tuple(trainers), practises=practises)
        if (skill, "trainee") not in self._needs:
            trainees = sorted(one for one, aimed in self.problem.trainable if aimed == skill)
            self._needs[skill, "trainee"] = Need(
                "", tuple(trainees), practises=dict.fromkeys(trainees, (skill, TRAINEE))
            )
            self._trainee_needs.add(self._needs[skill, "trainee"])
        pair = self._needs[need, "trainer"], self._needs[skill, "trainee"]
        return pair if pair[0].options and pair[1].options else None

    def _side(self, needs: Needs, calendar: Calendar | None, is_crew: bool) -> tuple[list[NeedRow], list[int]] | None:
        """The need rows of a crew or of a job's machines, and the place that each slot fills."""
        if (needs, calendar, is_crew) not in self._sides:
            known = self.problem.technicians if is_crew else self.problem.machines
            shifts = {None, *(calendar.shifts if calendar else ())}
            options = {need: [one for one in need.options if known[one].shift in shifts] for need in needs}
            taken = {ones[0] for ones in options.values() if len(ones) == 1}
            options = {
                n: ones if len(ones) == 1 else [o for o in ones if o not in taken] for n, ones in options.items()
            }
            rows: list[NeedRow] = []
            places: list[int] = []
            for rivals in _rival_groups(options):
                for need in rivals:
                    first = len(self.option_rows)
                    self.option_rows += [self._option(need, one, is_crew) for one in options[need]]
                    rows.append((needs.count(need), first, len(self.option_rows), need is rivals[-1]))
                    places += [at for at, other in enumerate(needs) if other is need]
            self._sides[needs, calendar, is_crew] = (rows, places) if can_fill([options[n] for n in needs]) else None
        return self._sides[needs, calendar, is_crew]

    def _option(self, need: Need, one: int, is_crew: bool) -> tuple[int, int, int, int, float, float]:
        if one not in need.practises:
            return one + (0 if is_crew else len(self.problem.technicians)), -1, 0, 0, 0.0, math.inf
        (skill, low), person, is_trainee = (
            need.practises[one],
            self.problem.technicians[one],
            need in self._trainee_needs,
        )
        may_be_low = person.levels[skill] < low or (person.forgetting_rate and low > TRAINEE)
        may_be_high = is_trainee and (person.learning_rate or person.levels[skill] >= AUTONOMOUS)
        return one, skill, is_trainee, bool(may_be_low or may_be_high), low, AUTONOMOUS if is_trainee else math.inf


def _rival_groups(options: dict[Need, list[int]]) -> list[list[Need]]:
    """Needs that have a candidate in common, directly or through others. The narrowest come first."""
    groups: list[tuple[set[int], list[Need]]] = []
    for need, ones in options.items():
        joined = [group for group in groups if not group[0].isdisjoint(ones)]
        groups = [group for group in groups if group[0].isdisjoint(ones)]
        groups.append((set(ones).union(*(group[0] for group in joined)), [*(n for g in joined for n in g[1]), need]))
    if any(len(needs) > MOST_RIVAL_NEEDS for _, needs in groups):
        raise refusal(f"a job has over {MOST_RIVAL_NEEDS} different entries that overlap", "split the job", "tasks")
    return [sorted(needs, key=lambda n: len(options[n])) for _, needs in sorted(groups, key=lambda g: len(g[0]))]
