"""`handout`: a checked work schedule as CSV, Excel, daily sheets and calendars."""

import argparse
import sys
from pathlib import Path
from typing import Any

from planner import questions
from planner.cli.check import BROKEN_RULES
from planner.cli.options import WORKBOOK_HELP, plan_from
from planner.workbook import own_files
from planner.workbook.files import read_workbook
from planner.workbook.outputs import OutputFolder

# For each format, the names that its files have, and how to know an earlier run's.
FILE_KINDS = {
    "csv": ("schedule.csv", own_files.PLAN),
    "xlsx": ("schedule.xlsx", own_files.SCHEDULE_XLSX),
    "pdf": ("daily-sheets.pdf", own_files.PDF),
    "ics": ("calendars/*.ics", own_files.CALENDAR),
}
FORMATS = tuple(FILE_KINDS)


def add_to(commands: Any) -> None:
    """Add the command to the command line."""
    parser = commands.add_parser("handout", help="write a work schedule as Excel, daily sheets and calendars")
    parser.add_argument("workbook", metavar="WORKBOOK", help=WORKBOOK_HELP)
    parser.add_argument("plan", metavar="PLAN.csv", type=Path, help="a plan, as CSV or .xlsx")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument("--formats", nargs="+", choices=FORMATS, help="default: all that the plan allows")
    parser.add_argument("--semicolons", action="store_true", help="CSV with semicolons and decimal commas")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Check the plan, write the hand-outs, and return the exit status."""
    from planner.schedule.checking import replay
    from planner.schedule.handouts import calendars, sheets, spreadsheets

    question = questions.question("schedule")
    workbook = read_workbook(options.workbook)
    problem = question.read(workbook)
    plan = plan_from(options.plan, question, problem)
    if breaches := question.check(problem, plan).breaches:
        print(f"Nothing is written, as the plan breaks {len(breaches)} rule(s):", *breaches, sep="\n", file=sys.stderr)
        return BROKEN_RULES
    ledger = replay(problem, plan)
    makers = {
        "csv": lambda: [("schedule.csv", spreadsheets.plan_csv(ledger, options.semicolons))],
        "xlsx": lambda: [("schedule.xlsx", spreadsheets.plan_xlsx(ledger))],
        "pdf": lambda: [("daily-sheets.pdf", sheets.daily_sheets(ledger))],
        "ics": lambda: [
            (f"calendars/{name}", content) for name, content in calendars.calendar_files(ledger, workbook=workbook)
        ],
    }
    formats = options.formats or [name for name in FORMATS if name != "ics" or problem.clock.start]
    output = OutputFolder(options.out, dict(FILE_KINDS[name] for name in formats), [options.workbook, options.plan])
    output.check(name for name in output.kinds if "*" not in name)
    files = dict(file for name in formats for file in makers[name]())
    removed = output.write(files)
    for name in files:
        print(options.out / name)
    for path in removed:
        print(f"Removed {path}, which belonged to an earlier plan.", file=sys.stderr)
    return 0
