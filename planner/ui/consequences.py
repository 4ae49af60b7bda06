"""What an edit does to other tables: a new name is carried along, and a deleted thing takes its rows with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from planner.schedule.edits.names import ENTRY, GROUP, ORDER, PM, SHIFT, SKILL, SPARE, keys_in
from planner.schedule.edits.shifts import with_usual_shifts
from planner.ui.references import LISTS, PM_SERIES, TRAINEES, mentions
from planner.ui.sheet import JOIN, Edited
from planner.workbook.names import name_key, split_list
from planner.workbook.table import Workbook
from planner.workbook.tables.common import MACHINE, TECHNICIAN

# Rows that mean nothing without the thing. Tasks that were left behind would even go on being planned.
# Work that asks for a deleted person, machine, skill or spare stays, and becomes a fault that names it.
_BELONGINGS = {
    TECHNICIAN: tuple(
        f"{table}.technician" for table in ("skills", "absences", "roster", "certificates", "training", "capacity")
    ),
    MACHINE: ("machine_windows.machine", "readings.machine"),
    SHIFT: ("roster.shift", "closures.shift"),
    SKILL: ("certificates.skill", "training.skill"),
    ORDER: ("tasks.order", "durations.order", "pins.order", "published.order"),
    PM: ("pm_progress.pm",),
}
# Names that stand in several rows, and so are renamed a row at a time.
_OF_SEVERAL_ROWS = (SHIFT, SPARE, GROUP)
_TRAINEE = re.compile(r"(.*) \((.*)\)", re.DOTALL)
_PM_JOB = re.compile(r"(?P<pm>.*?)(?: \((?P<machine>[^()]*)\))?(?P<occurrence>#(?:\d+|overdue))?", re.DOTALL)
_PM_JOBS = (*PM_SERIES, "pins.order", "published.order", "first_published.order", "work_history.order")


def with_consequences(workbook: Workbook, name: str, before: Edited, after: Edited) -> Workbook:
    """`workbook` already holds `after`. Only a single changed cell is a renaming: a pasted list is other things."""
    if name == "technicians" and workbook.setting("start"):
        chosen = set(after.table.column("shift")) - set(before.table.column("shift"))
        workbook = with_usual_shifts(workbook, chosen)
    for column in before.table.columns:
        place = f"{name}.{column}"
        if not mentions(place) or not before.origins:
            continue
        old, new = _by_row(before, column), _by_row(after, column)
        old_keys, new_keys = set(map(name_key, old.values())), set(map(name_key, new.values()))
        gone = old_keys - new_keys - {""}
        if old.keys() == new.keys():
            changes = [(old[row], new[row].strip()) for row in old if old[row] != new[row]]
            taken = {""} if place in _OF_SEVERAL_ROWS else old_keys | {""}
            if len(changes) == 1 and gone and name_key(changes[0][1]) not in taken:
                workbook = with_new_name(workbook, place, *changes[0])
        else:
            fewer_new = after.origins.count(None) < before.origins.count(None)
            deleted = {name_key(cell) for row, cell in old.items() if (row not in new if row >= 0 else fewer_new)}
            workbook = without_belongings(workbook, place, gone & deleted)
    return workbook


def _by_row(edited: Edited, column: str) -> dict[int, str]:
    """Cells by their row's origin; new rows count down from -1."""
    fresh = count(-1, -1)
    cells = zip(edited.origins, edited.table.column(column), strict=True)
    return {next(fresh) if origin is None else origin: cell for origin, cell in cells}


def without_belongings(workbook: Workbook, place: str, keys: set[str]) -> Workbook:
    """Drops what belonged to things deleted from `place`. `keys` are their names, as `name_key` gives them."""
    if not keys:
        return workbook
    for other in _BELONGINGS.get(place, ()):
        name, column = other.split(".")
        workbook = workbook.without_named(name, column, keys)
    if place == MACHINE:  # its parts now stand alone
        workbook = _with_cells(workbook, "machines.part_of", lambda cell: "" if name_key(cell) in keys else cell)
    if place == TECHNICIAN:
        pins = workbook.table("pins").records()
        kept = [row for row in pins if not _is_booking_of(row, keys)]
        workbook = workbook.with_records("pins", kept) if kept != pins else workbook
    return workbook


def _is_booking_of(pin: dict[str, str], people: set[str]) -> bool:
    return name_key(pin.get("kind", "")) == "extra" and name_key(pin.get("technicians", "")) in people


def _with_cells(workbook: Workbook, place: str, change: Callable[[str], str]) -> Workbook:
    name, column = place.split(".")
    cells = workbook.table(name).column(column)
    changed = list(map(change, cells))
    if changed == cells:
        return workbook
    rows = zip(workbook.table(name).records(), changed, strict=True)
    return workbook.with_records(name, (row | {column: cell} for row, cell in rows))


def with_new_name(workbook: Workbook, place: str, old: str, new: str) -> Workbook:
    """Carry a new name into every cell that mentions the old one, which was defined in `place`."""
    known = keys_in(workbook, TECHNICIAN, SKILL, MACHINE, GROUP, ORDER, SPARE, PM)
    renaming = _Renaming(place, name_key(old), new, known | {name_key(old)})
    for other in mentions(place):
        if other in TRAINEES:
            workbook = _with_cells(workbook, other, renaming.in_trainees)
        else:
            workbook = _with_cells(workbook, other, renaming.in_list if other in LISTS else renaming.whole)
    if place in (PM, MACHINE):
        for other in _PM_JOBS:
            workbook = _with_cells(workbook, other, renaming.in_pm_job)
    return workbook


@dataclass(frozen=True)
class _Renaming:
    """Replaces one name in cells of each form. `known` names are never taken apart."""

    place: str
    old_key: str
    new: str
    known: set[str]

    def is_known(self, text: str) -> bool:
        return name_key(text) in self.known

    def whole(self, cell: str) -> str:
        return self.new if name_key(cell) == self.old_key else cell

    def in_list(self, cell: str, separators: tuple[str, ...] = (JOIN, " | ")) -> str:
        if self.is_known(cell) or self.old_key not in name_key(cell):
            return self.whole(cell)
        if separators and all(piece.strip() for piece in cell.replace("\xa0", " ").split(separators[0])):
            entries = split_list(cell, separators[0], self.is_known)
            renamed = [self.in_list(entry, separators[1:]) for entry in entries]
            return cell if renamed == entries else separators[0].join(renamed)
        parts = ENTRY.fullmatch(cell)
        return parts[1] + self.whole(parts[2]) + parts[3] if parts else cell

    def in_trainees(self, cell: str) -> str:
        entries = []
        for entry in cell.split(JOIN):
            parts = _TRAINEE.fullmatch(entry)
            entries.append(f"{self.whole(parts[1])} ({self.whole(parts[2])})" if parts else entry)
        return JOIN.join(entries)

    def in_pm_job(self, cell: str) -> str:
        """In such as `Belts#2`, or `Belts (Fan 3)#2` for a PM of each machine in a group."""
        parts = _PM_JOB.fullmatch(cell)
        if not parts or self.is_known(cell):
            return cell
        series, occurrence = cell.removesuffix(parts["occurrence"] or ""), parts["occurrence"] or ""
        if self.is_known(series) or parts["machine"] is None:
            return self.whole(series) + occurrence if self.place == PM else cell
        if self.place == PM:
            return f"{self.whole(parts['pm'])} ({parts['machine']}){occurrence}"
        return f"{parts['pm']} ({self.whole(parts['machine'])}){occurrence}"
