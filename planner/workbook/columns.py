"""How a column is declared. Reading, the editors, the blank template and the reference all follow the declarations."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property


class Kind(Enum):
    """What a column's cells hold."""

    TEXT = "text"
    NUMBER = "number"
    WHOLE = "whole number"
    SHARE = "share"
    DURATION = "duration"
    HOURS = "duration, not rounded to minutes"
    OPENS = "time"
    CLOSES = "time; a bare date closes the day"
    DATE = "date"
    TIME_OF_DAY = "time of day"
    FLAG = "yes or no"
    CHOICE = "choice"
    INTERVAL = "interval"


@dataclass(frozen=True)
class Column:
    """`default` is the text that a blank cell stands for. `names` is the `table.column` that the cell refers to."""

    name: str
    help: str
    kind: Kind = Kind.TEXT
    required: bool = False
    default: str = ""
    low: float | None = 0
    high: float | None = None
    choices: tuple[str, ...] = ()
    names: str = ""


@dataclass(frozen=True)
class TableSpec:
    """`others` describes every further column, where those carry data (a column per skill)."""

    name: str
    help: str
    columns: tuple[Column, ...]
    others: Column | None = None

    @cached_property
    def by_name(self) -> dict[str, Column]:
        """The columns, by their headings."""
        return {column.name: column for column in self.columns}

    @property
    def required(self) -> list[str]:
        """The headings that the table must have."""
        return [column.name for column in self.columns if column.required]
