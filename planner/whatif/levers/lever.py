"""What a lever is: some things to pick, a slider, and an edit of the workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.workbook.names import name_key
from planner.workbook.table import Workbook

ALL = "(all)"
Target = tuple[str, ...]  # one option of each picker
Edit = Callable[[Workbook, Any, Target, float], Workbook]


@dataclass(frozen=True)
class Picker:
    label: str
    options: Callable[[Any], Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Lever:
    """The functions take the question's problem. `stops` are the slider's; any amount between them may be asked for."""

    name: str
    label: str
    help: str
    stops: tuple[float, ...]
    step: float  # of a tornado chart
    unit: str  # a format for the amount
    apply: Edit
    pickers: tuple[Picker, ...] = ()
    whole: bool = False
    loosens: int = 0  # 1 if more of it only loosens the rules, -1 if less does
    zero: str = "as today"
    today: Callable[[Any, Target], float] = lambda problem, target: 0.0  # the amount that changes nothing
    least: Callable[[Any, Target], float] = lambda problem, target: -np.inf
    telling: Callable[[Any], Sequence[Target]] | None = None  # the targets that a tornado chart tries
    remedies: Callable[[Any], Sequence[tuple[Target, float]]] = lambda problem: ()  # the most promising first

    def fits(self, problem: Any) -> bool:
        return all(picker.options(problem) for picker in self.pickers)

    def targets(self, problem: Any) -> Sequence[Target]:
        first = tuple(picker.options(problem)[0] for picker in self.pickers)
        return (self.telling and self.telling(problem)) or [first]

    def amounts(self, problem: Any, target: Target) -> list[float]:
        least = self.least(problem, target)
        return sorted({float(stop) for stop in self.stops if stop >= least} | {self.today(problem, target)})

    def text(self, amount: float) -> str:
        return self.unit.format(amount) if amount else self.zero


def steps(low: float, high: float, step: float) -> tuple[float, ...]:
    return tuple(np.arange(low, high + step / 2, step).round(6).tolist())


def all_or(label: str, names: Callable[[Any], Sequence[str]]) -> Picker:
    return Picker(label, lambda problem: [ALL, *found] if (found := names(problem)) else [])


def is_meant(picked: str, name: str) -> bool:
    return picked == ALL or name_key(picked) == name_key(name)
