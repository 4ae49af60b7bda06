"""A plan played through: when each job really advances, who fills which place, and what each person's day holds."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from planner.schedule.checking.levels import ROUNDING, Practice
from planner.schedule.checking.worktime import common, total, within, without
from planner.schedule.model.problem import Job, Mode, Need, Placement, Plan, Problem
from planner.schedule.model.shifts import Shift, Span, merged
from planner.workbook.skills import TRAINER


@dataclass(slots=True)
class Work:
    """A placed job. `mode` is the one its resources fit, with the right duration if one has it; None if none fits."""

    placement: Placement
    shifts: frozenset[Shift]
    segments: list[Span]  # the gaps between them are its pauses
    minutes: int
    mode: Mode | None = None
    skills: tuple[tuple[int, int], ...] = ()  # (technician, skill) of each who fills a skill's place
    trainers: tuple[tuple[int, int], ...] = ()  # those of them who have a trainee
    trainee_levels: tuple[float, ...] = ()
    fits_machines: bool = True


@dataclass(frozen=True)
class Day:
    """A technician's time in the plan."""

    jobs: list[int]
    worked: int
    away: list[Span]  # absences of every kind
    idle: list[Span]


class Ledger:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.last_end = max((one.end for one in plan.jobs if one), default=0)
        self.horizon = self.last_end if problem.end is None else problem.end
        self._until = max([self.last_end, self.horizon, *(span[1] for span in plan.leaves if span)])
        self._spans: dict[Shift | None, list[Span]] = {None: [(0, self._until)]}
        self.practice: dict[tuple[int, int], Practice] = {}
        self.work: dict[int, Work] = {}  # by job, in the order of their starts
        for _, _, job, placement in sorted((one.start, one.end, job, one) for job, one in enumerate(plan.jobs) if one):
            self.work[job] = self._play(problem.jobs[job], placement)

    def on_shift(self, shift: Shift | None, start: int, end: int) -> list[Span]:
        if shift and shift not in self._spans:
            self._spans[shift] = shift.spans(self._until)
        return within(self._spans[shift], start, end)

    def practice_of(self, person: int, skill: int) -> Practice:
        if (person, skill) not in self.practice:
            self.practice[person, skill] = Practice(self.problem.technicians[person], skill)
        return self.practice[person, skill]

    def _level(self, person: int, skill: int, minute: int) -> float:
        if not self.problem.has_learning:
            return self.problem.technicians[person].levels[skill] + ROUNDING
        return self.practice_of(person, skill).level_at(minute) + ROUNDING

    def _play(self, job: Job, placement: Placement) -> Work:
        start, end, problem = placement.start, placement.end, self.problem
        held = [problem.technicians[one].shift for one in placement.people]
        shifts = frozenset(filter(None, held + [problem.machines[one].shift for one in placement.machines]))
        segments = [(start, end)] if start < end else []
        for shift in shifts:
            segments = common(segments, self.on_shift(shift, start, end))
        work = Work(placement, shifts, segments, total(segments))
        self._cast(job, work)
        if placement.trainees:
            work.trainee_levels = tuple(self._level(person, skill, start) for person, skill in placement.trainees)
            able = [(person, skill) for person, skill in work.skills if self._level(person, skill, start) >= TRAINER]
            for _, wanted in placement.trainees:
                work.trainers += tuple([one for one in able if one[1] == wanted and one not in work.trainers][:1])
        if problem.has_learning:
            for person, skill in (*work.skills, *placement.trainees):
                self.practice_of(person, skill).work(segments)
        return work

    def _cast(self, job: Job, work: Work) -> None:
        placement = work.placement
        if placement.start == placement.end and any(not mode.duration for mode in job.modes):
            work.mode = Mode(0)
            return
        work.fits_machines = False
        held = [mode for mode in job.modes if mode.machine is None or mode.machine in placement.machines]
        last = placement.technicians[-1:]  # where the one from `durations` is listed
        held.sort(key=lambda mode: (mode.duration != work.minutes, mode.technician not in last))
        for mode in held:
            machines = _less(placement.machines, mode.machine)
            if _assign([[one for one in machines if one in need.options] for need in job.machines], machines) is None:
                continue
            work.fits_machines = True
            if mode.technician is not None and mode.technician not in placement.technicians:
                continue
            people = _less(placement.technicians, mode.technician)
            crew = self._crew(job.crew, people, placement.start)
            if crew is not None:
                pairs = zip(crew, job.crew, strict=True)
                work.skills = tuple((one, need.practises[one][0]) for one, need in pairs if one in need.practises)
                work.mode = mode
                return

    def _crew(self, needs: Sequence[Need], people: list[int], minute: int) -> list[int] | None:
        def qualifies(person: int, need: Need) -> bool:
            return person in need.named or any(self._level(person, s, minute) >= level for s, level in need.skills)

        if len(people) == len(needs) and all(map(qualifies, people, needs)):
            return people
        return _assign([[one for one in people if qualifies(one, need)] for need in needs], people)

    @cached_property
    def order_ends(self) -> dict[int, int]:
        """Of the orders and PMs that are planned whole."""
        placed = [[self.plan.jobs[job] for job in order.jobs] for order in self.problem.orders]
        return {order: max(one.end for one in jobs if one) for order, jobs in enumerate(placed) if all(jobs)}

    @cached_property
    def days(self) -> list[Day]:
        jobs: list[list[int]] = [[] for _ in self.problem.technicians]
        away = [list(person.away) for person in self.problem.technicians]
        for job, work in self.work.items():
            for person in work.placement.people if work.segments else ():
                jobs[person].append(job)
        for leave, span in zip(self.problem.leaves, self.plan.leaves, strict=True):
            away[leave.technician] += [span] if span else []
        return [self._day(person, jobs[person], merged(away[person])) for person in range(len(jobs))]

    def _day(self, person: int, jobs: list[int], away: list[Span]) -> Day:
        if not jobs:
            return Day(jobs, 0, away, [])
        busy = [segment for job in jobs for segment in self.work[job].segments]
        present = self.on_shift(self.problem.technicians[person].shift, busy[0][0], busy[-1][1])
        return Day(jobs, total(busy), away, without(present, merged(busy + away)))


def _less(held: Sequence[int], one: int | None) -> list[int]:
    rest = list(held)
    if one is not None:
        rest.remove(one)
    return rest


def _assign(options: Sequence[Collection[int]], held: list[int]) -> list[int] | None:
    """Each of `held` in a place of its own: as listed if that fits, or else in any order that does."""
    if len(options) != len(held):
        return None
    if all(one in place for one, place in zip(held, options, strict=True)):
        return held
    seated: dict[int, int] = {}

    def seat(one: int, tried: set[int]) -> bool:
        for place, allowed in enumerate(options):
            if one in allowed and place not in tried:
                tried.add(place)
                if place not in seated or seat(seated[place], tried):
                    seated[place] = one
                    return True
        return False

    return [seated[place] for place in sorted(seated)] if all(seat(one, set()) for one in held) else None


def replay(problem: Problem, plan: Plan) -> Ledger:
    return Ledger(problem, plan)
