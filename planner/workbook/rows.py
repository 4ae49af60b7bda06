"""Reads declared columns into values, and collects every fault instead of stopping at the first."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from planner.workbook import cells
from planner.workbook.columns import Column, Kind, TableSpec
from planner.workbook.faults import CellError, Fault, InputError, quoted
from planner.workbook.grids import is_total
from planner.workbook.names import Names, closest, heading_key
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import SETTINGS, TABLES
from planner.workbook.times import Clock, decide_day_first, parse_moment

T = TypeVar("T")
_DATES = (Kind.OPENS, Kind.CLOSES, Kind.DATE)
_NUMBERS = (Kind.NUMBER, Kind.WHOLE, Kind.SHARE, Kind.DURATION, Kind.HOURS, Kind.OPENS, Kind.CLOSES)
_NUMBER_PARSERS = {Kind.SHARE: cells.parse_share, Kind.HOURS: cells.parse_hours}


class Reader:
    """One reading of a workbook. Set `clock` before reading times; call `finish` before using what was read."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.clock = Clock()
        self.faults: list[Fault] = []
        self.notes: list[str] = list(workbook.notes)
        self._rows: dict[str, list[Row]] = {}
        for name in workbook.tables:
            if name not in TABLES and (guess := closest(name, set(TABLES) - set(workbook.tables), 0.8)):
                self.notes.append(f"The table {quoted(name)} is not used; did you mean '{guess}'?")

    def rows(self, name: str) -> list["Row"]:
        """A table's rows that are not blank. None, and a fault, if it lacks a required column."""
        if name not in self._rows:
            self._rows[name] = self.rows_of(self.workbook.table(name), TABLES[name])
        return self._rows[name]

    def rows_of(self, table: Table, spec: TableSpec) -> list["Row"]:
        """The same for a table from outside the workbook, such as a plan."""
        filled = [(table.line(i), row) for i, row in enumerate(table.rows) if "".join(row).strip()]
        if not filled and len(table.columns) > 1 and not any(name in spec.by_name for name in table.columns):
            remedy = f"put the headings above it ({', '.join(spec.required)}), or delete it"
            self.faults.append(Fault(spec.name, None, "", "its only row has none of the table's headings", remedy))
        if not filled or not self._has_columns(table, spec):
            return []
        style = _Style(table, spec)
        rows = [Row(self, spec, style, line, dict(zip(table.columns, row, strict=True))) for line, row in filled]
        if len(rows) > 2 and is_total(filled[-1][1]):
            rows.pop().fault("", "the last row looks like a total", "delete it or, if it is data, move it up")
        return rows

    def _has_columns(self, table: Table, spec: TableSpec) -> bool:
        unknown = [name for name in table.columns if name not in spec.by_name]
        for column in spec.columns:
            if column.name in table.columns:
                continue
            guess = closest(column.name, unknown, 0.82)
            if column.required:
                remedy = f"rename {quoted(guess)}" if guess else "add it to the header row"
                self.faults.append(Fault(spec.name, None, column.name, "the column is missing", remedy))
            elif guess:
                self.notes.append(f"{spec.name}: the column {quoted(guess)} is not used; did you mean '{column.name}'?")
        return all(name in table.columns for name in spec.required)

    @cached_property
    def settings(self) -> "Row":
        """All settings as one row, with a column per setting."""
        found: dict[str, Row] = {}
        for row in self.rows("settings"):
            name = heading_key(row.text("setting"))
            if name in found:
                row.fault("setting", f"{quoted(name)} is also set in row {found[name].line}", "keep one of the two")
            elif name in SETTINGS:
                found[name] = row
            elif guess := closest(name, SETTINGS, 0.8):
                row.fault("setting", f"no setting {quoted(name)}", f"did you mean '{guess}'?")
            else:
                self.notes.append(f"settings: {quoted(name)} is not a setting, and is not used.")
        return _Settings(self, found)

    def finish(self) -> None:
        if self.faults:
            order = {name: position for position, name in enumerate(TABLES)}
            raise InputError(sorted(dict.fromkeys(self.faults), key=lambda f: (order.get(f.table, -1), f.row or 0)))


class _Style:
    """What a table's cells reveal about how its numbers and dates are written."""

    def __init__(self, table: Table, spec: TableSpec) -> None:
        def cells_of(kinds: tuple[Kind, ...]) -> set[str]:
            declared = ((name, spec.by_name.get(name, spec.others)) for name in table.columns)
            return {cell for name, column in declared if column and column.kind in kinds for cell in table.column(name)}

        self.comma = cells.uses_decimal_comma(cells_of(_NUMBERS))
        self.day_first = decide_day_first(cells_of(_DATES))
        self.parsed: dict[tuple[str, str], Any] = {}


class Row:
    """`row["due"]` is the cell's value, of the declared kind. It is None if blank with no default, or faulty."""

    def __init__(self, reader: Reader, spec: TableSpec, style: _Style, line: int, texts: dict[str, str]) -> None:
        self.reader = reader
        self.spec = spec
        self.line = line
        self.texts = texts
        self._style = style

    def text(self, column: str) -> str:
        return self.texts.get(column, "").strip()

    def __getitem__(self, name: str) -> Any:
        column = self.spec.by_name.get(name) or self.spec.others
        if column is None:
            raise KeyError(name)
        text = self.text(name) or column.default
        if not text:
            if column.required:
                self.fault(name, "the cell is blank", "fill it in, or delete the row")
            return None
        if column.kind is Kind.TEXT:
            return text
        known = self._style.parsed
        if known.get((name, text)) is None:
            known[name, text] = self.attempt(name, lambda: self._parse(column, text))
        return known[name, text]

    def _parse(self, column: Column, text: str) -> Any:
        comma = self._style.comma
        match column.kind:
            case Kind.DURATION:
                return cells.parse_duration(text, comma)
            case Kind.OPENS | Kind.CLOSES:
                return self.reader.clock.parse(text, column.kind is Kind.CLOSES, self._style.day_first, comma)
            case Kind.DATE:
                return parse_moment(text, self._style.day_first)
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

    def attempt(self, column: str, parse: Callable[[], T]) -> T | None:
        """Run a parser, recording its CellError against this row and column."""
        try:
            return parse()
        except CellError as error:
            self.fault(column, error.problem, error.remedy)
            return None

    def find(self, column: str, names: Names) -> int | None:
        """The number of the known name in this cell."""
        name = self[column]
        return None if name is None else self.attempt(column, lambda: names.find(name))

    def define(self, column: str, names: Names) -> int | None:
        """Add this cell's name, which must be new."""
        name = self[column]
        if name is not None and name in names:
            self.fault(column, f"{quoted(name)} is listed twice", "rename or delete one of the rows")
            return None
        return None if name is None else names.add(name)

    def extras(self) -> dict[str, str]:
        """The user's own columns, which travel to the exports."""
        return {name: text for name, text in self.texts.items() if name not in self.spec.by_name}

    def fault(self, column: str, problem: str, remedy: str) -> None:
        label = self.text(self.spec.columns[0].name)[:40]
        self.reader.faults.append(Fault(self.spec.name, self.line, column, problem, remedy, label))


class _Settings(Row):
    def __init__(self, reader: Reader, rows: dict[str, Row]) -> None:
        spec = TableSpec("settings", "", tuple(SETTINGS.values()))
        texts = {name: row.text("value") for name, row in rows.items()}
        super().__init__(reader, spec, _Style(Table.from_records([texts]), spec), 0, texts)
        self._lines = {name: row.line for name, row in rows.items()}

    def fault(self, column: str, problem: str, remedy: str) -> None:
        line = self._lines.get(column)
        self.reader.faults.append(Fault("settings", line, "value" if line else column, problem, remedy, column))
