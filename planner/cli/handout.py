"""`handout`: a checked work schedule as CSV, Excel, daily sheets and calendars."""

import argparse
import sys
from pathlib import Path
from typing import Any

from planner import questions
from planner.cli.check import BROKEN_RULES
from planner.cli.options import WORKBOOK_HELP, plan_from
from planner.workbook.files import read_workbook

FORMATS = ("csv", "xlsx", "pdf", "ics")


def add_to(commands: Any) -> None:
    parser = commands.add_parser("handout", help="write a work schedule as Excel, daily sheets and calendars")
    parser.add_argument("workbook", metavar="WORKBOOK", help=WORKBOOK_HELP)
    parser.add_argument("plan", metavar="PLAN.csv", type=Path, help="a plan, as CSV or .xlsx")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument("--formats", nargs="+", choices=FORMATS, help="default: all that the plan allows")
    parser.add_argument("--semicolons", action="store_true", help="CSV with semicolons and decimal commas")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from planner.schedule.checking import replay
    from planner.schedule.handouts import calendars, sheets, spreadsheets

    question = questions.question("schedule")
    problem = question.read(read_workbook(options.workbook))
    plan = plan_from(options.plan, question, problem)
    if breaches := question.check(problem, plan).breaches:
        print(f"Nothing is written, as the plan breaks {len(breaches)} rule(s):", *breaches, sep="\n", file=sys.stderr)
        return BROKEN_RULES
    ledger = replay(problem, plan)
    makers = {
        "csv": lambda: [("schedule.csv", spreadsheets.plan_csv(ledger, options.semicolons))],
        "xlsx": lambda: [("schedule.xlsx", spreadsheets.plan_xlsx(ledger))],
        "pdf": lambda: [("daily-sheets.pdf", sheets.daily_sheets(ledger))],
        "ics": lambda: [(f"calendars/{name}", content) for name, content in calendars.calendar_files(ledger)],
    }
    formats = options.formats or [name for name in FORMATS if name != "ics" or problem.clock.start]
    for name, content in [file for kind in formats for file in makers[kind]()]:
        target = options.out / name
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
        print(target)
    return 0
