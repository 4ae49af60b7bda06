"""What a planner does with a spreadsheet: PMs first, then order by order, each task into the earliest gap."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from planner.schedule.model.calendars import Calendar, Calendars
from planner.schedule.model.problem import Job, Leave, Mode, Need, Order, Placement, Plan, Problem
from planner.schedule.model.shifts import Span
from planner.schedule.model.staffing import Rosters, matching, places

Places = list[tuple[int, ...]]


def _due(order: Order) -> float:
    return math.inf if order.due is None else order.due


RULES: dict[str, Callable[[Order], tuple[float, float]]] = {
    "priority rule": lambda order: (order.priority, _due(order)),
    "due date rule": lambda order: (_due(order), order.priority),
}


def can_dispatch(problem: Problem) -> bool:
    forgets_for_ever = problem.end is None and any(person.forgetting_rate for person in problem.technicians)
    return not forgets_for_ever and not any(job.pin for job in problem.jobs)


def _without_learning(problem: Problem) -> Problem:
    """Only those are asked who have the level today, and cannot lose it within the horizon."""

    def has_level(one: int, skill: int, level: float) -> bool:
        person = problem.technicians[one]
        return person.levels[skill] - person.forgetting_rate * (problem.end or 0) / 60 >= level

    @cache
    def sure(need: Need) -> Need:
        able = (one for one in need.options if one in need.named or any(has_level(one, *pair) for pair in need.skills))
        return replace(need, options=tuple(able))

    return replace(problem, jobs=tuple(replace(job, crew=tuple(map(sure, job.crew))) for job in problem.jobs))


def dispatch(problem: Problem, rule: str) -> Plan:
    """Floating absences are taken as early as they can be. No wish is granted, and nobody is trained."""
    board, orders = _Board(_without_learning(problem) if problem.has_learning else problem), problem.orders
    leaves = tuple(board.take_leave(leave) if leave.wish is None else None for leave in problem.leaves)
    pms = sorted((one for one, order in enumerate(orders) if order.is_pm), key=lambda one: problem.latest(one) or 0)
    work = sorted(
        (one for one, order in enumerate(orders) if not order.is_pm), key=lambda one: RULES[rule](orders[one])
    )
    waiting = [*pms, *work][::-1]
    while waiting:
        if first := [one for one in orders[waiting[-1]].after if one not in board.ends]:
            waiting += first
        elif (order := waiting.pop()) not in board.ends:
            board.add_order(order)
    return Plan(tuple(map(board.placed.get, range(len(problem.jobs)))), leaves)


def _pick(wanted: Places, busy: Sequence[list[Span]], span: Span) -> tuple[tuple[int, ...], float]:
    """Who fills each place, and the span's start. Or nobody, and the next start that is worth a try."""
    start, end = span

    def free_from(one: int) -> int:
        at = bisect_left(busy[one], (end, end))
        return max(start, busy[one][at - 1][1]) if at else start

    free = {one: free_from(one) for one in set().union(*wanted)}
    if (soonest := max((min(map(free.__getitem__, place)) for place in wanted), default=start)) > start:
        return (), soonest
    taken = matching([[one for one in place if free[one] == start] for place in wanted])
    if len(taken) == len(wanted):
        return tuple(sorted(taken, key=taken.__getitem__)), start
    return (), min((time for time in free.values() if time > start), default=math.inf)


class _Board:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.calendars = Calendars(problem)
        self.rosters = Rosters(self.calendars)
        self.people = [list(person.away) for person in problem.technicians]
        self.machines: list[list[Span]] = [[] for _ in problem.machines]
        self.placed: dict[int, Placement] = {}
        self.ends: dict[int, float] = {}  # infinite for an order that is left out
        # Per kind of job, the starts at which its crew was busy, and the next worth a try. It only saves looking again.
        self.busy_until: dict[object, dict[float, float]] = defaultdict(dict)
        self.noted: list[tuple[dict[float, float], float]] = []  # during this order, so untrue if it is taken out

    def take_leave(self, leave: Leave) -> Span | None:
        job = Job(0, "", "", (Mode(leave.duration or 0, technician=leave.technician),), (), (), split=True)
        if placement := self._earliest(job, max(leave.opens, self.problem.now), leave.closes):
            self._hold(placement)
        return (placement.start, placement.end) if placement else None

    def add_order(self, number: int) -> None:
        problem, order, latest = self.problem, self.problem.orders[number], self.problem.latest(number)
        ready = max((self.ends[other] for other in order.after), default=0)
        self.ends[number], own = math.inf, dict[int, Placement]()
        self.noted.clear()
        for job in order.jobs:
            opens = max(ready, problem.earliest(job), *(own[other].end for other in problem.jobs[job].after))
            if not (placement := self._earliest(problem.jobs[job], opens, math.inf if latest is None else latest)):
                for undone in own.values():
                    for diary in self._diaries(undone):
                        diary.remove((undone.start, undone.end))
                for known, start in self.noted if own else ():
                    known.pop(start, None)
                return
            self._hold(placement)
            own[job] = placement
        self.placed |= own
        self.ends[number] = max((one.end for one in own.values()), default=ready)

    def _diaries(self, placement: Placement) -> Iterator[list[Span]]:
        yield from (self.people[one] for one in placement.technicians)
        yield from (self.machines[one] for one in placement.machines)

    def _hold(self, placement: Placement) -> None:
        for diary in self._diaries(placement):
            insort(diary, (placement.start, placement.end))

    def _earliest(self, job: Job, opens: float, closes: float) -> Placement | None:
        """Of all modes and shifts, the gap in which the job ends first."""
        if opens == math.inf or opens > closes:
            return None
        if any(not mode.duration for mode in job.modes):
            return Placement(int(opens), int(opens))
        best = None
        for mode in job.modes:
            for calendar in self.rosters.calendars(job, mode):
                best = self._gap(job, mode, calendar, opens, best.end - 1 if best else closes) or best
        return best

    def _gap(self, job: Job, mode: Mode, calendar: Calendar, start: float, closes: float) -> Placement | None:
        problem, on = self.problem, {None, *calendar.shifts}
        kit, crew = (
            [tuple(one for one in place if known[one].shift in on) for place in wanted]
            for wanted, known in (
                (places(job.machines, mode.machine), problem.machines),
                (places(job.crew, mode.technician), problem.technicians),
            )
        )
        known = self.busy_until[calendar, job.crew, mode.technician, mode.duration, job.split]
        while (start := self._skip(known, start)) < closes:
            span = calendar.first_fit(int(start), mode.duration, job.split)
            if not span or span[1] > closes:
                break
            people, later = _pick(crew, self.people, span)
            if later > start:
                known[start] = later
                self.noted.append((known, start))
                continue
            machines, start = _pick(kit, self.machines, span)
            if start == span[0]:
                # Those picked may share more hours than this calendar has, and then it is not theirs.
                end = self.calendars.of(people, machines).finish(span[0], mode.duration, job.split)
                return None if end is None else Placement(span[0], end, machines, people)
        return None

    def _skip(self, known: dict[float, float], start: float) -> float:
        later = start
        while later in known:
            later = known[later]
        if later > start:
            known[start] = later
            self.noted.append((known, start))
        return later
