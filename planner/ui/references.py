"""Which cells name things of other tables: what a pick list offers, and where a name is mentioned."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from planner.workbook.columns import Column, Kind
from planner.workbook.names import name_key
from planner.workbook.table import Workbook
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
    "places.place": ("visits.site", "teams.centre", "team_services.site", "travel.centre", "travel.site"),
}
LISTS = (
    *_CREWS,
    *_HOLDS,
    "orders.after",
    *(f"{t}.{c}" for t in ("pins", "published") for c in ("technicians", "machines")),
)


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
    return PickList(options, several=place in LISTS) if kinds else None


def mentions(place: str) -> list[str]:
    """Every other `table.column` that can name what is defined in `place`."""
    declared = [f"{spec.name}.{one.name}" for spec in TABLES.values() for one in spec.columns if one.names == place]
    return [other for other in (*declared, *_MENTIONS.get(place, ())) if other != place]
