"""A work schedule's problem and plan. Times are whole minutes after the start; things are referred to by position."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from planner.pareto.goals import Breach
from planner.schedule.model.shifts import Shift, Span
from planner.workbook.times import Clock


@dataclass(frozen=True)
class Technician:
    name: str
    shift: Shift | None  # None: always there
    hourly_rate: float
    idle_weight: float
    learning_rate: float
    forgetting_rate: float
    levels: tuple[float, ...]  # per skill, at the start
    away: tuple[Span, ...]  # fixed absences, merged and in order


@dataclass(frozen=True)
class Machine:
    name: str
    group: str
    shift: Shift | None
    downtime_cost: float


@dataclass(frozen=True, eq=False)
class Need:
    """One place to fill, in a crew or among a job's machines. `2 x Cranes` is the same Need twice.

    `options` is everyone, or every machine, that can fill it at some time. Of a crew's place, `named` may always;
    the others must reach one of `skills`, as (skill, level). `practises` is the (skill, level) each of those works in.
    """

    text: str
    options: tuple[int, ...]
    named: frozenset[int] = frozenset()
    skills: tuple[tuple[int, float], ...] = ()
    practises: Mapping[int, tuple[int, float]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Mode:
    """A row of `durations`. A job without such rows has one mode, which adds nothing."""

    duration: int
    machine: int | None = None
    technician: int | None = None


@dataclass(frozen=True)
class Pin:
    """The job's people and machines include these. A job with a pinned start may not be left out.

    A `frozen` pin comes from the published plan and not from the manager: it may be left out, as the last resort.
    `started` work has already been given its remaining duration, and waits for nothing.
    """

    start: int | None
    technicians: tuple[int, ...] = ()
    machines: tuple[int, ...] = ()
    started: bool = False
    frozen: bool = False
    row: int | None = None


@dataclass(frozen=True, slots=True)
class Published:
    """Where the published plan has a job. Names that no longer exist are -1."""

    start: int | None
    end: int | None
    technicians: tuple[int, ...]
    machines: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Job:
    """A task or a PM occurrence. `after` holds jobs of the same order."""

    order: int
    task: str  # blank for a PM
    description: str
    modes: tuple[Mode, ...]
    machines: tuple[Need, ...]
    crew: tuple[Need, ...]
    after: tuple[int, ...] = ()
    split: bool | None = None
    duration_low: int | None = None
    duration_high: int | None = None
    pin: Pin | None = None
    published: Published | None = None
    extras: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Order:
    """A work order, or one occurrence of a PM, whose window is `release` to `deadline`.

    `jobs` come in an order in which they can be done. `after` omits orders that the others in it already wait for.
    """

    name: str
    jobs: tuple[int, ...]
    description: str = ""
    priority: int = 3
    weight: float = 1.0
    release: int = 0
    due: int | None = None
    deadline: int | None = None
    after: tuple[int, ...] = ()
    pm: str = ""  # the name of its row in `pm_windows`; blank for a work order
    extras: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_pm(self) -> bool:
        return bool(self.pm)


@dataclass(frozen=True)
class Leave:
    """A floating absence, of `duration` working minutes, or one alternative of a wish, which takes all its interval."""

    technician: int
    name: str
    opens: int
    closes: int
    duration: int | None = None
    wish: int | None = None  # alternatives share this number
    rank: int = 1
    row: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Work that is done is in `done`, as (kind, order, task), and nowhere else."""

    name: str
    clock: Clock
    end: int | None
    now: int
    max_break: int
    skills: tuple[str, ...]
    technicians: tuple[Technician, ...]
    machines: tuple[Machine, ...]
    orders: tuple[Order, ...]
    jobs: tuple[Job, ...]
    leaves: tuple[Leave, ...] = ()
    trainable: frozenset[tuple[int, int]] = frozenset()  # the (technician, skill) pairs that training may aim at
    done: tuple[tuple[str, str, str], ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def has_learning(self) -> bool:
        return any(person.learning_rate or person.forgetting_rate for person in self.technicians)

    @cached_property
    def wishes(self) -> int:
        return len({leave.wish for leave in self.leaves} - {None})

    def label(self, job: int) -> str:
        """A job's name in messages."""
        order, task = self.orders[self.jobs[job].order].name, self.jobs[job].task
        return f"{order} / {task}" if task else order

    def earliest(self, job: int) -> int:
        """No sooner than this, whatever else is planned. A pin may lie before `now`, and started work anywhere."""
        pin, release = self.jobs[job].pin, self.orders[self.jobs[job].order].release
        if pin and pin.start is not None:
            return 0 if pin.started else max(release, 0)
        return max(release, self.now)

    def latest(self, order: int) -> int | None:
        """When an order must have ended."""
        return min((end for end in (self.orders[order].deadline, self.end) if end is not None), default=None)


@dataclass(frozen=True, slots=True)
class Placement:
    """Machines and technicians come in the order of the job's needs, then the mode's. A milestone holds none."""

    start: int
    end: int
    machines: tuple[int, ...] = ()
    technicians: tuple[int, ...] = ()
    trainees: tuple[tuple[int, int], ...] = ()  # (technician, skill)

    @property
    def people(self) -> tuple[int, ...]:
        return (*self.technicians, *(person for person, _ in self.trainees)) if self.trainees else self.technicians


@dataclass(frozen=True)
class Plan:
    """One entry per job and per leave of the problem; None if left out or not granted.

    `flaws` are rules that the plan's file broke before it became a plan, such as a job with two rows.
    """

    jobs: tuple[Placement | None, ...]
    leaves: tuple[Span | None, ...] = ()
    flaws: tuple[Breach, ...] = ()
