"""Adds what imported rows rely on: their machines, skills and shifts, and the plan's start."""

import re
from collections import Counter
from datetime import date, timedelta

from planner.imports.cells import default, moment_text
from planner.imports.effort import ANY_TRADE
from planner.imports.merge import ADDED, Change
from planner.imports.reading import Incoming, Reading, Record
from planner.workbook.cells import parse_time_of_day
from planner.workbook.faults import CellError, quoted, some
from planner.workbook.names import Names, name_key
from planner.workbook.table import Table, Workbook
from planner.workbook.times import Moment, parse_moment

_DATED = ("release", "due", "earliest_start")
_USUAL_HOURS = {
    "early|morning|früh": "06:00-14:00",
    "late|afternoon|evening|spät": "14:00-22:00",
    "nig|nacht": "22:00-06:00",
}


def plan_start(reading: Reading) -> date:
    try:
        return parse_moment(reading.workbook.setting("start")).wall.date()
    except CellError:
        return _new_start(reading).wall.date()


def _new_start(reading: Reading) -> Moment:
    why = "The workbook has no start yet, and dates and shifts need one."
    return default(
        reading, "start", "The plan starts on", str(reading.today), parse_moment, why, asks=True, group="once"
    )


def complete(reading: Reading, incoming: Incoming, workbook: Workbook) -> tuple[Workbook, list[Change]]:
    rows = [row for table in incoming.tables.values() for row in table]
    changes: list[Change] = []
    known = workbook.table("machines")
    machines = Names("machine", "machines", [*known.column("machine"), *known.column("group")])
    had = len(machines)
    in_use = _cells(workbook, "machine")
    for name in (row["machine"] for row in rows if row.get("machine") and row["machine"] in in_use):
        machines.add(name)
    if new := list(machines)[had:]:
        workbook = workbook.with_added("machines", ({"machine": name} for name in new))
        changes += [Change("machines", name, ADDED) for name in new]
    workbook = _with_skills(reading, workbook, changes)
    if "technicians" in incoming.tables:
        workbook = _with_shifts(reading, workbook, changes)
    dated = any(row.get(column) for row in rows for column in _DATED) or workbook.table("shifts").rows
    if dated and not workbook.setting("start"):
        workbook = workbook.with_setting("start", moment_text(_new_start(reading)))
        changes.append(Change("settings", "start", ADDED, workbook.setting("start")))
    if any(row.get("every") for row in rows) and not workbook.setting("end"):
        why, proposal = "Repeating PMs need an end, and the workbook has none.", plan_start(reading) + timedelta(27)
        end = default(reading, "end", "The plan ends on", str(proposal), parse_moment, why, asks=True, group="once")
        workbook = workbook.with_setting("end", moment_text(end))
        changes.append(Change("settings", "end", ADDED, moment_text(end)))
    return workbook, changes


def _cells(workbook: Workbook, column: str) -> set[str]:
    """What the work names after the merge. A machine or skill that the user has replaced is not brought back."""
    return {*workbook.table("tasks").column(column), *workbook.table("pm_windows").column(column)}


def _with_skills(reading: Reading, workbook: Workbook, changes: list[Change]) -> Workbook:
    matrix, people = workbook.table("skills"), workbook.table("technicians").column("technician")
    taken = Names("name", "", ["technician", *matrix.columns, *people])
    had = len(taken)
    crews = "\n".join(_cells(workbook, "crew"))
    for skill in (name for name in dict.fromkeys(reading.skills) if name in crews):
        taken.add(skill)
    new = list(taken)[had:]
    brought = [name for name in matrix.columns if name not in ("technician", *reading.workbook.table("skills").columns)]
    changes += [Change("skills", name, ADDED, "a skill") for name in (*brought, *new)]
    # An export may give a person as the trade. Once they are known, the skill that stood in for them goes.
    listed = set(map(name_key, people))
    kept = [name for name in matrix.columns if name_key(name) not in listed or any(matrix.column(name))]
    columns, rows = ["technician", *kept, *new], [{name: row[name] for name in kept} for row in matrix.records()]
    if ANY_TRADE in columns:
        listed = set(map(name_key, matrix.column("technician")))
        rows += [{"technician": person} for person in people if person and name_key(person) not in listed]
        rows = [row | {ANY_TRADE: row.get(ANY_TRADE) or "2"} for row in rows]
    needed = {name_key(skill) for skill in reading.skills}
    unheld = [one for one in columns if name_key(one) in needed and not any(row.get(one, "") >= "2" for row in rows)]
    if unheld:
        reading.notes.append(f"Nobody works alone in {some(unheld)} yet. Such work is left out until someone does.")
    return workbook.with_table("skills", Table.from_records(rows, columns)) if new or rows else workbook


def _with_shifts(reading: Reading, workbook: Workbook, changes: list[Change]) -> Workbook:
    """New people get a shift, since without one they would be planned around the clock."""
    before = reading.workbook.table("technicians")
    old_hands = set(map(name_key, before.column("technician")))
    usual = Counter(before.column("shift") or reading.workbook.table("shifts").column("shift") or ["Day"])
    shifts = Names("shift", "shifts", ["", *workbook.table("shifts").column("shift")])
    people, stretches = workbook.table("technicians").records(), []
    for person in people:
        if not person.get("shift") and name_key(person.get("technician", "")) not in old_hands:
            why = "Blank: they are always there."
            person["shift"] = default(
                reading, "shift", "Shift of new people", usual.most_common(1)[0][0], str.strip, why
            )
            reading.assumed[f"No shift: the default of {quoted(person['shift'] or 'always there')}"] += 1
        if (name := person.get("shift", "")) not in shifts:
            shifts.add(name)
            hours = next((hours for words, hours in _USUAL_HOURS.items() if re.match(words, name_key(name))), "")
            label, proposal = f"Hours of the new shift {quoted(name)}", f"Mon-Fri {hours or '08:00-16:00'}"
            why = "The file does not say. Breaks and rotations can be added afterwards."
            stretches.append({"shift": name} | default(reading, name, label, proposal, _stretch, why, True, "shifts"))
            changes.append(Change("shifts", name, ADDED, "{days} {start}-{end}".format(**stretches[-1])))
    workbook = workbook.with_records("technicians", people) if people else workbook
    return workbook.with_added("shifts", stretches) if stretches else workbook


def _stretch(text: str) -> Record:
    day = "(?:mon|tue|wed|thu|fri|sat|sun)"
    match = re.fullmatch(rf"({day}(?:(?:-| \+ ){day})*) +([\d:]+) ?- ?([\d:]+)", text.strip(), re.IGNORECASE)
    if not match:
        raise CellError(f"{quoted(text)} is not days and hours", "write it as Mon-Fri 08:00-16:00")
    start, end = ("{:02}:{:02}".format(*divmod(parse_time_of_day(time), 60)) for time in (match[2], match[3]))
    return {"days": match[1], "start": start, "end": end}
