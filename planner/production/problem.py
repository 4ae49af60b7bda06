"""The production problem and a plan for it. Everything is numbered from 0; fuzzy inputs are already their means."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

SLACK = 1e-7  # hours by which a limit may be missed through rounding
UNIT_SLACK = 1e-5  # the same for units of demand


@dataclass(frozen=True)
class Part:
    name: str
    demand: tuple[float, ...]  # by period
    holding_cost: float
    initial_stock: float
    shortage_cost: float | None  # None: demand must be met


@dataclass(frozen=True)
class Wear:
    failure_rate: float
    doubling_hours: float
    age_hours: float
    pm_cost: float
    pm_effect: float


@dataclass(frozen=True)
class Machine:
    name: str
    wear: Wear | None


@dataclass(frozen=True)
class Operator:
    name: str
    capacity: tuple[float, ...]  # hours by period, at most those of all its shifts


@dataclass(frozen=True)
class Routing:
    """No two routings of a part on a machine share an operator, so a plan's row names exactly one."""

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
    periods: int
    shifts: int
    shift_hours: float
    parts: tuple[Part, ...]
    machines: tuple[Machine, ...]
    operators: tuple[Operator, ...]
    routings: tuple[Routing, ...]
    factors: tuple[tuple[float, ...], ...]  # by period, then shift
    notes: tuple[str, ...] = ()

    @property
    def slots(self) -> int:
        """The shifts of the whole plan. Slot = period x shifts + shift."""
        return self.periods * self.shifts

    @cached_property
    def routing_numbers(self) -> dict[tuple[str, str, str], int]:
        """By the names of part, machine and operator."""
        return {
            (self.parts[one.part].name, self.machines[one.machine].name, self.operators[person].name): number
            for number, one in enumerate(self.routings)
            for person in one.operators
        }

    @cached_property
    def machine_numbers(self) -> dict[str, int]:
        return {machine.name: number for number, machine in enumerate(self.machines)}

    @cached_property
    def operator_numbers(self) -> dict[str, int]:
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
        return not self.part


Plan = tuple[Activity, ...]
