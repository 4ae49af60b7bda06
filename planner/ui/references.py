"""Which cells name things of other tables: what a pick list offers, and where a name is mentioned."""

from collections import Counter
from dataclasses import dataclass

from planner.schedule.edits.names import GROUP, ORDER, PM, SHIFT, SKILL, SPARE, names_in
from planner.schedule.edits.shifts import unused_usual_shifts
from planner.schedule.reading.roster import OFF
from planner.workbook.columns import Column, Kind
from planner.workbook.names import name_key
from planner.workbook.table import Workbook
from planner.workbook.tables import TABLES
from planner.workbook.tables.common import MACHINE, TECHNICIAN

_PLANS = ("pins", "published", "first_published", "work_history")
_CREWS = ("tasks.crew", "pm_windows.crew")
_HOLDS = ("tasks.machine", "pm_windows.machine")
_TAKES = ("tasks.spares", "pm_windows.spares")
_PLANNED_PEOPLE = tuple(f"{table}.technicians" for table in _PLANS)
_PLANNED_MACHINES = tuple(f"{table}.machines" for table in _PLANS)
_PLANNED_ORDERS = tuple(f"{table}.order" for table in _PLANS)
TRAINEES = ("published.trainees", "first_published.trainees")  # such as `Bob (Hydraulics)`
PM_SERIES = ("pm_progress.pm", "pm_history.pm")
# Cells that name things without declaring it, because they hold a list or may name one of several kinds.
# `calendar_events` keeps a person's old name, under which their old events are cancelled.
_MENTIONS = {
    TECHNICIAN: (*_CREWS, *_PLANNED_PEOPLE, *TRAINEES, "routings.operator"),
    SKILL: (*_CREWS, *TRAINEES, "training.skill", "certificates.skill", "work_history.skills", "routings.operator"),
    MACHINE: (*_HOLDS, *_PLANNED_MACHINES),
    GROUP: _HOLDS,
    SHIFT: ("roster.shift",),
    SPARE: _TAKES,
    ORDER: ("tasks.order", "durations.order", *_PLANNED_ORDERS, "orders.after"),
    PM: (*_PLANNED_ORDERS, *PM_SERIES, "pm_windows.includes"),
    "places.place": ("visits.site", "teams.centre", "team_services.site", "travel.centre", "travel.site"),
}
LISTS = (
    *_CREWS,
    *_HOLDS,
    *_TAKES,
    *_PLANNED_PEOPLE,
    *_PLANNED_MACHINES,
    "orders.after",
    "pm_windows.includes",
    "work_history.skills",
)


@dataclass(frozen=True)
class PickList:
    """With `several`, the cell is a list joined by ` + `, and may also hold entries that were typed."""

    options: tuple[str, ...]
    several: bool = False


def shift_choices(workbook: Workbook) -> list[str]:
    """The workbook's shifts and then, given dates, the usual ones, which are added when somebody is put on them."""
    usual = unused_usual_shifts(workbook) if workbook.setting("start") else []
    return [*names_in(workbook, SHIFT), *(shift.name for shift in usual)]


def pick_list(workbook: Workbook, table: str, column: Column) -> PickList | None:
    """What the editor offers in a column; None where the user just types."""
    place = f"{table}.{column.name}"
    if place == "technicians.shift":
        return PickList(tuple(shift_choices(workbook)))
    if place == "roster.shift":
        return PickList((*names_in(workbook, SHIFT), OFF))
    if column.names.partition(".")[0] == table:
        return None  # a list that changed with each row typed would make the grid open anew and lose the cursor
    if column.names:
        return PickList(tuple(names_in(workbook, column.names)))
    if column.kind in (Kind.CHOICE, Kind.FLAG):
        return PickList(column.choices or ("yes", "no"))
    if place in _CREWS:
        forms = _in_forms(names_in(workbook, SKILL), "{}", "2 x {}", "3 x {}", "{}>=3")
        return PickList((*forms, *names_in(workbook, TECHNICIAN)), several=True)
    if place in _HOLDS:
        sizes = Counter(map(name_key, workbook.table("machines").column("group")))
        groups = names_in(workbook, GROUP)
        large = [group for group in groups if sizes[name_key(group)] > 1]
        forms = _in_forms(large, "2 x {}", "each {}") if table == "pm_windows" else _in_forms(large, "2 x {}")
        return PickList((*names_in(workbook, MACHINE), *groups, *forms), several=True)
    if place in _TAKES:
        return PickList(_in_forms(names_in(workbook, SPARE), "{}", "2 x {}"), several=True)
    kinds = [kind for kind in (SKILL, TECHNICIAN, MACHINE) if place in _MENTIONS[kind] and place not in TRAINEES]
    options = tuple(name for kind in kinds for name in names_in(workbook, kind))
    return PickList(options, several=place in LISTS) if kinds else None


def _in_forms(names: list[str], *forms: str) -> tuple[str, ...]:
    return tuple(form.format(name) for form in forms for name in names)


def mentions(place: str) -> list[str]:
    """Every other `table.column` that can name what is defined in `place`."""
    declared = [
        f"{spec.name}.{column.name}" for spec in TABLES.values() for column in spec.columns if column.names == place
    ]
    return [other for other in dict.fromkeys([*declared, *_MENTIONS.get(place, ())]) if other != place]
