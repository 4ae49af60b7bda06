"""The tables that change from week to week: PM series, pins and the published plan."""

from planner.workbook.columns import Column, Kind, TableSpec
from planner.workbook.tables.schedule import CREW, DESCRIPTION, KIND, SPLIT

_JOB = (
    Column("order", "The order, or a PM's name.", required=True),
    Column("task", "The task. Blank for a PM."),
)

SETTINGS: tuple[Column, ...] = ()

TABLES = (
    TableSpec(
        "pm_windows",
        "Preventive maintenance. The planner picks when, wholly inside the window.",
        (
            Column("pm", "The PM's name.", required=True),
            DESCRIPTION,
            Column("machine", "What it holds.", required=True),
            Column("earliest_start", "When the window opens.", Kind.OPENS, required=True),
            Column("latest_end", "When it closes.", Kind.CLOSES, required=True),
            Column("duration", "How long it takes.", Kind.DURATION, required=True),
            CREW,
            SPLIT,
            Column("every", "Repeats the window: `10 days`, `2 weeks`, `3 months`, `1 year`.", Kind.INTERVAL),
            Column(
                "repeat_from",
                "Whether the next due date counts from the calendar or from `last_done`.",
                Kind.CHOICE,
                default="calendar",
                choices=("calendar", "completion"),
            ),
            Column("last_done", "When it was last done.", Kind.OPENS),
        ),
    ),
    TableSpec(
        "pins",
        "Where the manager overrules the planner, and what is already started or done.",
        (
            *_JOB,
            Column("start", "When it must start.", Kind.OPENS),
            Column("technicians", "People who must be in its crew, joined by ` + `."),
            Column("machines", "Machines that it must hold, joined by ` + `."),
            Column("status", "How far it is.", Kind.CHOICE, default="pinned", choices=("pinned", "started", "done")),
            Column("remaining", "Hours still to do on started work. Blank: all of them.", Kind.DURATION),
        ),
    ),
    TableSpec(
        "published",
        "The plan that was handed out, which `changes` compares with. Publishing writes it.",
        (
            *_JOB,
            Column("start", "When it starts. Blank: it was left out.", Kind.OPENS),
            Column("end", "When it ends.", Kind.OPENS),
            Column("technicians", "Its crew."),
            Column("machines", "Its machines."),
            Column("trainees", "Its trainees."),
            KIND,
        ),
    ),
)
