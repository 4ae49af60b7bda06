"""One job's variables for its mode, and for who and what it holds."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from planner.schedule.exact.program import NEVER, LinearExpr, Program, total
from planner.schedule.exact.time_grid import TimeGrid
from planner.schedule.model.calendars import Calendar
from planner.schedule.model.problem import Mode, Need
from planner.workbook.skills import TRAINER

Resource = tuple[bool, int]  # whether it is a person, and its number
Seats = dict[Need, dict[int, LinearExpr]]


@dataclass(frozen=True)
class Use:
    """A resource on a job. `durations` are those that the job can then have, and `work` is the one it has, or 0."""

    taken: LinearExpr
    durations: frozenset[int]
    work: LinearExpr | None  # None where that is not linear in the choices


class Choices:
    """Durations are in the grid's units."""

    def __init__(self, program: Program, grid: TimeGrid, number: int, planned: LinearExpr) -> None:
        self.program, self.grid, self.number, self.planned = program, grid, number, planned
        self.job = job = grid.problem.jobs[number]
        modes = grid.windows.modes[number]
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

    def _units(self, mode: Mode) -> int:
        return mode.duration // self.grid.unit

    def _seats(self, needs: Sequence[Need], kind: str) -> Seats:
        seats: Seats = {}
        for need, count in Counter(needs).items():
            flags = self.program.some_of(len(need.options), count, self.working, f"{kind}_{self.number}")
            seats[need] = dict(zip(need.options, flags, strict=True))
        return seats

    def _trainees(self) -> dict[tuple[int, int], LinearExpr]:
        problem = self.grid.problem
        trainers: dict[int, list[LinearExpr]] = defaultdict(list)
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
        if not {"training", "idle"}.isdisjoint(self.grid.goals):
            return True
        return self.job.split is None and any(
            len(own.days) > 1 and wider.longest_day < mode.duration <= own.longest_day
            for mode in self._real
            for own in self.grid.rosters.calendars(self.job, mode)
            for wider in self._joined([own], people)
        )

    def _joined(self, calendars: Sequence[Calendar], trainees: Sequence[int]) -> list[Calendar]:
        """The calendars, and what becomes of them with any of the trainees."""
        found = dict.fromkeys(calendars)
        for shift in dict.fromkeys(self.grid.problem.technicians[one].shift for one in trainees):
            wider = [self.grid.calendars.of_shifts([*own.shifts, shift]) for own in found]
            found |= dict.fromkeys(one for one in wider if one.spans)
            self.program.watch(len(found))
        return list(found)

    def _uses(self) -> dict[Resource, Use]:
        seated: dict[Resource, list[LinearExpr]] = defaultdict(list)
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

    def taken(self, resource: Resource) -> LinearExpr:
        return self.uses[resource].taken if resource in self.uses else NEVER

    def on_crew(self, person: int) -> LinearExpr:
        return self.taken((True, person)) - total(flag for pair, flag in self.trainees.items() if pair[0] == person)
