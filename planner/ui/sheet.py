"""A table as an editor first showed it, and what the editor's running list of edits makes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from planner.workbook.columns import TableSpec
from planner.workbook.table import Table, cell_text

JOIN = " + "
Edits = Mapping[str, Any]  # Streamlit's edited_rows, added_rows and deleted_rows, with columns known by `field`


def field(position: int) -> str:
    """The editor's name for a column. The user's own headings could clash with Streamlit's."""
    return f"c{position}"


@dataclass(frozen=True)
class Edited:
    """`origins` gives each row's position in the sheet's base, or None if the row is new."""

    table: Table
    origins: tuple[int | None, ...]


@dataclass(frozen=True)
class Sheet:
    """`shown` holds the positions of the rows that pass the filter."""

    spec: TableSpec
    base: Table
    shown: Sequence[int]

    @property
    def columns(self) -> list[str]:
        """Every declared column, whether or not the table has it yet, and then the user's own."""
        return list(dict.fromkeys([*self.spec.by_name, *self.base.columns]))

    def edited(self, edits: Edits) -> Edited:
        """Hidden rows stay as they are. New rows follow the last one shown; blank ones are not kept."""
        names = {field(position): name for position, name in enumerate(self.columns)}

        def typed(cells: Mapping[str, object]) -> dict[str, str]:
            return {names[key]: _text(value) for key, value in cells.items() if key in names}

        changed = {self.shown[int(row)]: typed(cells) for row, cells in edits.get("edited_rows", {}).items()}
        deleted = {self.shown[row] for row in edits.get("deleted_rows", ())}
        added = [cells for cells in map(typed, edits.get("added_rows", ())) if any(cells.values())]
        filled = {name for cells in (*changed.values(), *added) for name, text in cells.items() if text}
        wanted = filled | set(self.spec.required) if filled else set()
        columns = (*self.base.columns, *(n for n in self.columns if n in wanted and n not in self.base.columns))
        padding = ("",) * (len(columns) - len(self.base.columns))

        def row_of(old: tuple[str, ...], cells: Mapping[str, str] | None) -> tuple[str, ...]:
            return tuple(cells.get(name, text) for name, text in zip(columns, old, strict=True)) if cells else old

        rows: list[tuple[int | None, tuple[str, ...]]] = [
            (position, row_of(row + padding, changed.get(position)))
            for position, row in enumerate(self.base.rows)
            if position not in deleted
        ]
        place = self.shown[-1] + 1 - len(deleted) if self.shown else len(rows)
        rows[place:place] = [(None, row_of(("",) * len(columns), cells)) for cells in added]
        return Edited(Table(columns, tuple(row for _, row in rows)), tuple(origin for origin, _ in rows))


def _text(value: object) -> str:
    return JOIN.join(map(str, value)) if isinstance(value, list) else cell_text(value)
