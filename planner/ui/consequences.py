"""What an edit does to other tables: a new name is carried along, and a deleted thing takes its rows with it."""

import re
from itertools import count

from planner.ui.references import GROUP, LISTS, ORDER, SKILL, mentions, names_in
from planner.ui.sheet import Edited
from planner.workbook.names import name_key, split_list
from planner.workbook.table import Workbook
from planner.workbook.tables.common import MACHINE, TECHNICIAN

# Rows that mean nothing without the thing. Tasks that were left behind would even go on being planned.
_BELONGINGS = {
    TECHNICIAN: ("skills.technician", "absences.technician", "training.technician", "capacity.technician"),
    ORDER: ("tasks.order", "durations.order", "pins.order", "published.order"),
}
_ENTRY = re.compile(r"(\s*(?:\d+ ?x )?)(.*?)(\s*(?:>=.*)?)", re.DOTALL)


def with_consequences(workbook: Workbook, name: str, before: Edited, after: Edited) -> Workbook:
    """`workbook` already holds `after`. Only a single changed cell is a renaming: a pasted list is other things."""
    for column in before.table.columns:
        place = f"{name}.{column}"
        if not mentions(place) or not before.origins:
            continue
        old, new = _by_row(before, column), _by_row(after, column)
        old_keys, new_keys = set(map(name_key, old.values())), set(map(name_key, new.values()))
        gone = old_keys - new_keys - {""}
        if old.keys() == new.keys():
            changes = [(old[row], new[row].strip()) for row in old if old[row] != new[row]]
            if len(changes) == 1 and gone and name_key(changes[0][1]) not in old_keys | {""}:
                workbook = with_new_name(workbook, place, *changes[0])
        else:
            fewer_new = after.origins.count(None) < before.origins.count(None)
            deleted = {name_key(cell) for row, cell in old.items() if (row not in new if row >= 0 else fewer_new)}
            workbook = _without_belongings(workbook, place, gone & deleted)
    return workbook


def _by_row(edited: Edited, column: str) -> dict[int, str]:
    """Cells by their row's origin; new rows count down from -1."""
    fresh = count(-1, -1)
    cells = zip(edited.origins, edited.table.column(column), strict=True)
    return {next(fresh) if origin is None else origin: cell for origin, cell in cells}


def _without_belongings(workbook: Workbook, place: str, keys: set[str]) -> Workbook:
    for other in _BELONGINGS.get(place, ()) if keys else ():
        name, column = other.split(".")
        workbook = workbook.without_named(name, column, keys)
    return workbook


def with_new_name(workbook: Workbook, place: str, old: str, new: str) -> Workbook:
    """Carry a new name into every cell that mentions the old one, which was defined in `place`."""
    key, kinds = name_key(old), (TECHNICIAN, SKILL, MACHINE, GROUP, ORDER)
    known = {key, *(name_key(name) for kind in kinds for name in names_in(workbook, kind))}

    def is_known(text: str) -> bool:
        return name_key(text) in known

    def whole(cell: str) -> str:
        return new if name_key(cell) == key else cell

    def in_list(cell: str, separators: tuple[str, ...] = (" + ", " | ")) -> str:
        if is_known(cell) or key not in name_key(cell):
            return whole(cell)
        if separators and all(piece.strip() for piece in cell.replace("\xa0", " ").split(separators[0])):
            entries = split_list(cell, separators[0], is_known)
            renamed = [in_list(entry, separators[1:]) for entry in entries]
            return cell if renamed == entries else separators[0].join(renamed)
        parts = _ENTRY.fullmatch(cell)
        return parts[1] + whole(parts[2]) + parts[3] if parts else cell

    for other in mentions(place):
        name, column = other.split(".")
        cells = workbook.table(name).column(column)
        changed = [in_list(cell) if other in LISTS else whole(cell) for cell in cells]
        if changed != cells:
            rows = zip(workbook.table(name).records(), changed, strict=True)
            workbook = workbook.with_records(name, (row | {column: cell} for row, cell in rows))
    return workbook
