"""What is asked of a planner, and what its checker says about a plan."""

import math
import os
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from itertools import takewhile


@dataclass(frozen=True)
class Goal:
    """`label` is the wish ("Finish early"), `measure` the figure ("Finish"), `unit` its unit ("h")."""

    name: str
    label: str
    measure: str
    unit: str
    help: str
    maximise: bool = False

    @property
    def sign(self) -> int:
        """Times this, lower is always better."""
        return -1 if self.maximise else 1

    @property
    def limit_words(self) -> str:
        """How a limit on this goal reads."""
        return "at least" if self.maximise else "at most"

    def text(self, value: float) -> str:
        """A value with its unit, to about three significant digits."""
        if self.unit == "share":
            return f"{value:.1%}"
        size = abs(value)
        decimals = 0 if size >= 1000 or not size else max(1, 2 - math.floor(math.log10(size)))
        number = f"{value:,.{min(decimals, 6)}f}"
        return f"{number.rstrip('0').rstrip('.') if decimals else number} {self.unit}".strip()


def default_workers() -> int:
    """The cores that a run uses unless told otherwise."""
    return min(os.cpu_count() or 1, 4)


@dataclass(frozen=True, kw_only=True)
class Request:
    """No `objectives` means the usual ones. `evaluations` replaces the clock, which makes a search repeatable."""

    objectives: tuple[str, ...] = ()
    weights: tuple[float, ...] | None = None
    engine: str = "auto"
    time_limit: float = 10.0
    evaluations: int | None = None
    seed: int = 0
    workers: int = field(default_factory=default_workers)
    front_method: str = "epsilon"
    limits: Mapping[str, float] = field(default_factory=dict, hash=False)  # by objective, the worst value wanted


@dataclass(frozen=True)
class Breach:
    """A broken rule: its one name, and what happened."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True)
class Report:
    """The checker's verdict. `figures` has every objective in its own unit; `left_out` counts work not planned."""

    breaches: tuple[Breach, ...]
    figures: Mapping[str, float]
    left_out: Mapping[str, float] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        """Whether the plan breaks no rule."""
        return not self.breaches


def ranks(left_out: Mapping[str, float], goals: Container[str]) -> dict[str, float]:
    """What comes before the goals: the counts of work left out, up to the first that is itself a goal."""
    return {name: round(left_out[name], 6) for name in takewhile(lambda name: name not in goals, left_out)}


class NoPlanError(Exception):
    """No plan exists, or none was found. The message says which, and why."""
