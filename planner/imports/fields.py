"""What a column of an export can mean, and the headings under which maintenance systems write it."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from planner.workbook.names import name_key

ORDERS, PMS, MATRIX = "work orders", "PM list", "skill matrix"
_UNIT_SUFFIX = re.compile(r"\(\D*\)|\[\D*\]|\bin (hours|minutes|seconds|days)\b")


@lru_cache(maxsize=4096)
def squeezed(heading: str) -> str:
    """`Oper./Act.` gives `operact`, and `Estimated Time (in minutes)` gives `estimatedtime`."""
    return re.sub(r"[\W_]+", "", _UNIT_SUFFIX.sub("", name_key(heading[:100])))


@dataclass(frozen=True)
class Field:
    """`headings` are separated by commas, the likeliest first."""

    name: str
    label: str
    headings: str

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {squeezed(heading): rank for rank, heading in enumerate(self.headings.split(","))}


_MACHINE = Field(
    "machine",
    "Machine",
    "machine, machine name, equipment name, asset name, equipment, assetnum, asset, asset id, equipment id,"
    "asset number, equipment number, equipment no, machine id, maschine",
)
_LOCATION = Field(
    "location",
    "Location, where the machine is blank",
    "functional loc, functional location, functlocation, func loc, location, location name, techn platz",
)
_EFFORT = (
    Field(
        "skill",
        "Skill or trade",
        "oper workcenter, oper work centre, work center, work centre, work ctr, main work center, main work centre,"
        "main workctr, mn wk ctr, craft, trade, skill, discipline, maintenance team, arbeitsplatz",
    ),
    Field("level", "Level of skill needed", "skilllevel"),
    Field("crew_size", "Crew size", "crew size, persons required, number, quantity, persons, people, anzahl"),
    Field(
        "duration",
        "Duration",
        "normal duration, estdur, duration, estimated duration, est duration, estimated hours, est hours,"
        "estimated time, est time, duration hours, duration minutes, duration min, hours, minutes, dauer",
    ),
    Field("duration_unit", "Unit of the duration", "norm duratn un, duration unit, normal duration unit"),
    Field(
        "labour",
        "Labour hours (all people together)",
        "work, estlabhrs, laborhrs, labour hours, labor hours, man hours, estimated labor hours, arbeit",
    ),
    Field("labour_unit", "Unit of the labour", "unit for work, work unit, unit of work"),
)
_RELEASE = Field(
    "release",
    "Earliest start",
    "release, start no earlier than, sneconstraint, basic start date, bas start date, earl start date, target start,"
    "targstartdate, earliest start, earliest start date, start date, planned start, planned start date,"
    "scheduled date, eckstarttermin",
)
_DUE = Field(
    "due",
    "Due date",
    "due, due date, next due date, next due, nextdate, basic fin date, basic finish date, lat finish date,"
    "target finish, targcompdate, latest end, latest finish, finish date, required by, deadline, eckendtermin",
)
_STATUS = Field("status", "Status", "system status, status, wo status, maintenance status, stage, state, systemstatus")
_PERSON = Field(
    "technician",
    "Person",
    "technician, technician name, employee name, full name, name, employee, person, team member, worker, operator,"
    "staff, last name, surname, mitarbeiter, laborcode",
)

FIELDS = {
    ORDERS: (
        Field(
            "order",
            "Order number",
            "order, wonum, work order, wo id, wo, wo no, wo number, work order id, work order number, work order no,"
            "order number, order no, order id, auftrag, id",
        ),
        Field(
            "task", "Task number", "oper act, activity, operation, operation no, taskid, task no, step, task, vorgang"
        ),
        Field(
            "description",
            "Description",
            "title, work order title, description, wo description, order description, subjects, subject, summary,"
            "short text, kurztext, maintenance task",
        ),
        Field("task_text", "Description of the task", "opr short text, operation short text, task description"),
        _MACHINE,
        _LOCATION,
        *_EFFORT,
        Field("priority", "Priority", "priority, wopriority, work priority, prio, urgency, priorität"),
        _RELEASE,
        Field(
            "release_time",
            "Time of the earliest start",
            "basic start time, bas start time, earl start time, start time",
        ),
        _DUE,
        Field("due_time", "Time it is due", "due time, basic fin time, latest fin time, lat finish time, finish time"),
        _STATUS,
        Field("user_status", "Second status", "user status, anwenderstatus"),
        Field(
            "finished",
            "Finished on (such rows are skipped)",
            "act finish date, actual finish date, actfinish, actual finish, completed on, date completed, close date",
        ),
    ),
    PMS: (
        Field("pm", "PM number", "pm, pmnum, pm number, pm no, pm id, maintenance item, maintenance plan, id"),
        Field(
            "description",
            "Description",
            "pm name, maintenance task, description, task, task description, title, subjects, subject, activity, name",
        ),
        _MACHINE,
        _LOCATION,
        *_EFFORT,
        Field("every", "Interval", "every, frequency, periodicity, repeat every, interval, cycle, recurrence, freq"),
        Field("every_unit", "Unit of the interval", "frequnit, recurrence type, frequency unit, repeat unit, unit"),
        _RELEASE,
        _DUE,
        Field("last_done", "Last done", "last done, lastcompdate, last completion date, last completed, last service"),
        _STATUS,
    ),
    MATRIX: (
        _PERSON,
        Field("first_name", "First name, if apart", "first name, given name, vorname"),
        Field("skill", "Skill", "skill, skills, skill name, competency, competence, qualification, craft, trade"),
        Field("level", "Level", "level, skill level, proficiency, rating, grade"),
        Field("shift", "Shift", "shift, schicht"),
        Field("hourly_rate", "Hourly rate", "hourly rate, rate, pay rate"),
    ),
}
_KNOWN = {heading for fields in FIELDS.values() for field in fields for heading in field.ranks}


def is_known(heading: str) -> bool:
    return squeezed(heading) in _KNOWN
