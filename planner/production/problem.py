"""The production problem and a plan for it. Everything is numbered from 0; fuzzy inputs are already their means."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from planner.production.timetable import Timetable

SLACK = 1e-7  # hours by which a limit may be missed through rounding
UNIT_SLACK = 1e-5  # the same for units of demand


@dataclass(frozen=True)
class Part:
    """Something that is made, with its demand and the costs of having too much or too little of it."""

    name: str
    demand: tuple[float, ...]  # by period
    holding_cost: float
    initial_stock: float
    shortage_cost: float | None  # None: demand must be met


@dataclass(frozen=True)
class Wear:
    """How a machine ages, and what a PM costs and brings."""

    failure_rate: float
    doubling_hours: float
    age_hours: float
    pm_cost: float
    pm_effect: float
    pm_gap: int = 0  # the fewest shifts between two PMs


@dataclass(frozen=True)
class Machine:
    """A machine. Without `wear` it never fails, and gets no PM."""

    name: str
    wear: Wear | None


@dataclass(frozen=True)
class Operator:
    """A person who runs machines."""

    name: str
    capacity: tuple[float, ...]  # hours by period, at most those of all its shifts


@dataclass(frozen=True)
class Routing:
    """No two routings of a part on a machine share an operator, so a plan's row names exactly routing."""

    part: int
    machine: int
    operators: tuple[int, ...]
    unit_hours: float
    setup_hours: float
    unit_cost: float
    shift_cost: float
    extras: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Problem:
    """Everything that a production plan is made from."""

    periods: int
    shifts: int
    shift_hours: float
    parts: tuple[Part, ...]
    machines: tuple[Machine, ...]
    operators: tuple[Operator, ...]
    routings: tuple[Routing, ...]
    factors: tuple[tuple[float, ...], ...]  # by period, then shift
    notes: tuple[str, ...] = ()
    currency: str = ""
    timetable: Timetable | None = None  # None: periods have no dates

    @property
    def slots(self) -> int:
        """The shifts of the whole plan. Slot = period x shifts + shift."""
        return self.periods * self.shifts

    def period_name(self, period: int) -> str:
        """Its first day, such as "Mon 8 Mar", or else such as "period 7"."""
        if not self.timetable:
            return f"period {period + 1}"
        start = self.timetable.period_starts(self.periods)[period]
        return f"{start:%a} {start.day} {start:%b}"

    def shift_name(self, period: int, shift: int) -> str:
        """Such as "Mon 8 Mar, 14:00 to 22:00", or else "period 7, shift 2"."""
        if not self.timetable:
            return f"period {period + 1}, shift {shift + 1}"
        start, end = self.timetable.shift_span(self.timetable.period_starts(self.periods)[period], shift)
        return f"{start:%a} {start.day} {start:%b}, {start:%H:%M} to {end:%H:%M}"

    @cached_property
    def routing_numbers(self) -> dict[tuple[str, str, str], int]:
        """By the names of part, machine and operator."""
        return {
            (self.parts[routing.part].name, self.machines[routing.machine].name, self.operators[person].name): number
            for number, routing in enumerate(self.routings)
            for person in routing.operators
        }

    @cached_property
    def machine_numbers(self) -> dict[str, int]:
        """By name."""
        return {machine.name: number for number, machine in enumerate(self.machines)}

    @cached_property
    def operator_numbers(self) -> dict[str, int]:
        """By name."""
        return {operator.name: number for number, operator in enumerate(self.operators)}


@dataclass(frozen=True, order=True)
class Activity:
    """A busy machine shift: a run, or a PM if it has no part.

    It holds names, so a plan can be checked against an edited workbook.
    """

    period: int
    shift: int
    machine: str
    part: str = ""
    quantity: float = 0
    operator: str = ""

    @property
    def is_pm(self) -> bool:
        """Whether the machine is stopped for maintenance."""
        return not self.part


Plan = tuple[Activity, ...]
