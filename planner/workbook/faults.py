"""What is wrong with the input, said so that the user can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """`row` counts as a spreadsheet does, the header being row 1. `label` names the row, such as its order."""

    table: str
    row: int | None
    column: str
    problem: str
    remedy: str = ""
    label: str = ""

    @property
    def advice(self) -> str:
        """The problem and its remedy, without the place."""
        return f"{self.problem}; {self.remedy}" if self.remedy else self.problem

    def __str__(self) -> str:
        row = "" if self.row is None else f"row {self.row}" + (f" ({self.label})" if self.label else "")
        place = ", ".join(part for part in (self.table, row, self.column and f"column {self.column}") if part)
        return f"{place}: {self.advice}" if place else self.advice


class InputError(ValueError):
    """A workbook, plan file or request is faulty. `faults` lists everything found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class CellError(ValueError):
    """One cell cannot be read. Whoever knows the cell's place turns this into a Fault."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy


def refusal(problem: str, remedy: str, table: str = "") -> InputError:
    """An error that belongs to no single cell."""
    return InputError([Fault(table, None, "", problem, remedy)])


def quoted(text: str) -> str:
    """A user's text in quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def listed(things: Iterable[object], most: int = 8) -> str:
    """Such as "a, b and 3 more"."""
    names = list(map(str, things))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def some(names: Iterable[str], most: int = 8) -> str:
    """The same, in quotes."""
    return listed(map(quoted, names), most)
