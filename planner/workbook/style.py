"""Reads a cell as its column's kind, in the style of its table."""

from typing import Any

from planner.workbook import cells
from planner.workbook.columns import Column, Kind, TableSpec
from planner.workbook.faults import CellError, quoted
from planner.workbook.table import Table
from planner.workbook.times import Clock, decide_day_first, parse_moment

_DATES = (Kind.OPENS, Kind.CLOSES, Kind.DATE)
_NUMBERS = (Kind.NUMBER, Kind.WHOLE, Kind.SHARE, Kind.DURATION, Kind.HOURS, Kind.OPENS, Kind.CLOSES)
_NUMBER_PARSERS = {Kind.SHARE: cells.parse_share, Kind.HOURS: cells.parse_hours}


class Style:
    """What a table's cells reveal about how its numbers and dates are written."""

    def __init__(self, table: Table, spec: TableSpec) -> None:
        def cells_of(kinds: tuple[Kind, ...]) -> set[str]:
            declared = ((name, spec.by_name.get(name, spec.others)) for name in table.columns)
            return {cell for name, column in declared if column and column.kind in kinds for cell in table.column(name)}

        self.comma = cells.uses_decimal_comma(cells_of(_NUMBERS))
        self.day_first = decide_day_first(cells_of(_DATES))
        self.parsed: dict[tuple[str, str], Any] = {}

    def parse(self, column: Column, text: str, clock: Clock) -> Any:
        """Raises CellError."""
        comma = self.comma
        match column.kind:
            case Kind.DURATION:
                return cells.parse_duration(text, comma)
            case Kind.OPENS | Kind.CLOSES:
                return clock.parse(text, column.kind is Kind.CLOSES, self.day_first, comma)
            case Kind.DATE:
                return parse_moment(text, self.day_first)
            case Kind.TIME_OF_DAY:
                return cells.parse_time_of_day(text)
            case Kind.FLAG:
                return cells.parse_flag(text)
            case Kind.CHOICE:
                return cells.parse_choice(text, column.choices)
            case Kind.INTERVAL:
                return cells.parse_interval(text)
        number = _NUMBER_PARSERS.get(column.kind, cells.parse_number)(text, comma)
        if column.low is not None and number < column.low:
            raise CellError(f"{quoted(text)} is too low", f"write {column.low:g} or more")
        if column.high is not None and number > column.high:
            raise CellError(f"{quoted(text)} is too high", f"write {column.high:g} or less")
        if column.kind is Kind.WHOLE and not number.is_integer():
            raise CellError(f"{quoted(text)} is not a whole number", "round it")
        return int(number) if column.kind is Kind.WHOLE else number
