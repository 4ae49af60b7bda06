"""Which cells name things of other tables: what a pick list offers, and what must follow a new name."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from planner.workbook.columns import Column, Kind
from planner.workbook.names import name_key, split_list
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES
from planner.workbook.tables.common import MACHINE, TECHNICIAN

SKILL, ORDER, GROUP = "skills.*", "orders.order", "machines.group"
_CREWS = ("tasks.crew", "pm_windows.crew")
_HOLDS = ("tasks.machine", "pm_windows.machine")
# Cells that name things without declaring it, because they hold a list or may name one of several kinds.
_MENTIONS = {
    TECHNICIAN: (*_CREWS, "pins.technicians", "published.technicians", "routings.operator"),
    SKILL: (*_CREWS, "training.skill", "routings.operator"),
    MACHINE: (*_HOLDS, "pins.machines", "published.machines"),
    GROUP: _HOLDS,
    ORDER: ("tasks.order", "durations.order", "pins.order", "published.order", "orders.after"),
    "pm_windows.pm": ("pins.order", "published.order"),
}
_ENTRY = re.compile(r"(\s*(?:\d+ ?x )?)(.*?)(\s*(?:>=.*)?)", re.DOTALL)


@dataclass(frozen=True)
class PickList:
    """With `several`, the cell is a list joined by ` + `, and may also hold entries that were typed."""

    options: tuple[str, ...]
    several: bool = False


def distinct(names: Iterable[str]) -> list[str]:
    firsts: dict[str, str] = {}
    for name in names:
        firsts.setdefault(name_key(name), name.strip())
    return [name for name in firsts.values() if name]


def names_in(workbook: Workbook, place: str) -> list[str]:
    """The names in a `table.column`, or the skills."""
    if place == SKILL:
        return [name for name in workbook.table("skills").columns if name != "technician"]
    table, column = place.split(".")
    return distinct(workbook.table(table).column(column))


def pick_list(workbook: Workbook, table: str, column: Column) -> PickList | None:
    """What the editor offers in a column; None where the user just types."""
    place = f"{table}.{column.name}"
    if column.names and column.names != place:
        return PickList(tuple(names_in(workbook, column.names)))
    if column.kind in (Kind.CHOICE, Kind.FLAG):
        return PickList(column.choices or ("yes", "no"))
    if place in _CREWS:
        skills = names_in(workbook, SKILL)
        forms = [form.format(skill) for form in ("{}", "2 x {}", "3 x {}", "{}>=3") for skill in skills]
        return PickList((*forms, *names_in(workbook, TECHNICIAN)), several=True)
    if place in _HOLDS:
        sizes = Counter(map(name_key, workbook.table("machines").column("group")))
        groups = names_in(workbook, GROUP)
        pairs = [f"2 x {group}" for group in groups if sizes[name_key(group)] > 1]
        return PickList((*names_in(workbook, MACHINE), *groups, *pairs), several=True)
    kinds = [kind for kind in (SKILL, TECHNICIAN, MACHINE) if place in _MENTIONS[kind]]
    options = tuple(name for kind in kinds for name in names_in(workbook, kind))
    return PickList(options, several=column.name in ("technicians", "machines")) if kinds else None


def renames(before: Table, after: Table, column: str) -> dict[str, str]:
    """New names by the keys of the old, for two versions of the same rows. Merging or splitting is no renaming."""
    old, new = before.column(column), after.column(column)
    if old == new:
        return {}
    old_keys, new_keys = set(map(name_key, old)), set(map(name_key, new))
    pairs = {(name_key(a), b.strip()) for a, b in zip(old, new, strict=True) if a.strip()}
    targets = Counter(key for key, _ in pairs)
    return {a: b for a, b in pairs if b and targets[a] == 1 and a not in new_keys and name_key(b) not in old_keys}


def mentions(place: str) -> list[str]:
    """Every other `table.column` that can name what is defined in `place`."""
    declared = [f"{spec.name}.{one.name}" for spec in TABLES.values() for one in spec.columns if one.names == place]
    return [other for other in (*declared, *_MENTIONS.get(place, ())) if other != place]


def with_renames(workbook: Workbook, place: str, new_names: Mapping[str, str]) -> Workbook:
    """Carry new names into every cell that mentions the old ones."""
    known = {name_key(name) for kind in (TECHNICIAN, SKILL, MACHINE, GROUP, ORDER) for name in names_in(workbook, kind)}

    def is_known(text: str) -> bool:
        return name_key(text) in known or name_key(text) in new_names

    def renamed(cell: str, separators: tuple[str, ...]) -> str:
        if is_known(cell) or not any(key in name_key(cell) for key in new_names):
            return new_names.get(name_key(cell), cell)
        if separators and all(piece.strip() for piece in cell.split(separators[0])):
            entries = split_list(cell, separators[0], is_known)
            new = [renamed(entry, separators[1:]) for entry in entries]
            return cell if new == entries else separators[0].join(new)
        parts = _ENTRY.fullmatch(cell)
        return f"{parts[1]}{new_names.get(name_key(parts[2]), parts[2])}{parts[3]}" if parts else cell

    for other in mentions(place):
        name, column = other.split(".")
        cells = workbook.table(name).column(column)
        is_list = other in (*_CREWS, *_HOLDS) or column in ("technicians", "machines", "after")
        new = [renamed(c, (" + ", " | ")) if is_list else new_names.get(name_key(c), c) for c in cells]
        if new != cells:
            rows = zip(workbook.table(name).records(), new, strict=True)
            workbook = workbook.with_records(name, (row | {column: cell} for row, cell in rows))
    return workbook


def with_consequences(workbook: Workbook, name: str, before: Table, same_rows: bool) -> Workbook:
    """What follows from editing a table: new names are carried along, and a deleted person leaves the skill matrix."""
    after = workbook.table(name)
    for column in after.columns if same_rows else ():
        if mentions(place := f"{name}.{column}") and (new_names := renames(before, after, column)):
            workbook = with_renames(workbook, place, new_names)
    if name == "technicians" and len(after.rows) < len(before.rows):
        gone = set(map(name_key, before.column("technician"))) - set(map(name_key, after.column("technician")))
        rows = workbook.table("skills").records()
        if len(kept := [row for row in rows if name_key(row.get("technician", "")) not in gone]) < len(rows):
            workbook = workbook.with_records("skills", kept)
    return workbook
