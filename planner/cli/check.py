"""`check`: validate a workbook, or any plan against it."""

import argparse
import sys
from pathlib import Path
from typing import Any

from planner import questions
from planner.cli.options import WORKBOOK_HELP
from planner.pareto.question import Question
from planner.workbook.faults import Fault, InputError
from planner.workbook.files import read_bytes, read_workbook, table_from_bytes
from planner.workbook.table import Table, Workbook, cell_text

BROKEN_RULES = 1


def add_to(commands: Any) -> None:
    parser = commands.add_parser("check", help="validate a workbook, or a plan against it")
    parser.add_argument("workbook", metavar="WORKBOOK", help=WORKBOOK_HELP)
    parser.add_argument("plan", metavar="PLAN.csv", nargs="?", type=Path, help="a plan, as CSV or .xlsx")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    workbook = read_workbook(options.workbook)
    asked = questions.questions_of(workbook) or [questions.question("schedule")]
    return _check_plan(workbook, asked, options.plan) if options.plan else _check_workbook(workbook, asked)


def _check_workbook(workbook: Workbook, asked: list[Question[Any, Any]]) -> int:
    faults: list[Fault] = []
    notes: list[str] = []
    for question in asked:
        try:
            notes += question.notes(question.read(workbook))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(dict.fromkeys(faults))
    for note in dict.fromkeys(notes):
        print(f"Note: {note}", file=sys.stderr)
    print(f"The workbook is valid for: {', '.join(question.name for question in asked)}")
    return 0


def _check_plan(workbook: Workbook, asked: list[Question[Any, Any]], path: Path) -> int:
    question, table = _plan_for(asked, path)
    problem = question.read(workbook)
    report = question.check(problem, question.read_plan(problem, table))
    if not report.valid:
        print(f"The plan breaks {len(report.breaches)} rule(s):", *report.breaches, sep="\n")
        return BROKEN_RULES
    print("The plan keeps every rule.")
    for name, value in {**report.figures, **report.left_out}.items():
        print(name, cell_text(round(float(value), 6)))
    return 0


def _plan_for(asked: list[Question[Any, Any]], path: Path) -> tuple[Question[Any, Any], Table]:
    """A plan's columns tell which question it answers."""
    data = read_bytes(path)
    tables = [(question, table_from_bytes(path.name, data, question.plan_spec)) for question in asked]
    return min(tables, key=lambda pair: len(set(pair[0].plan_spec.required) - set(pair[1].columns)))
