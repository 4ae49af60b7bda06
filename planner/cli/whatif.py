"""`whatif`: sweep a lever, or all of them, and write the effects as CSV."""

import argparse
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from planner import questions
from planner.api import asked_of
from planner.cli.options import WORKBOOK_HELP, add_request_options, numbers, request_from
from planner.workbook import own_files
from planner.workbook.csv_files import csv_bytes
from planner.workbook.faults import refusal
from planner.workbook.files import read_workbook
from planner.workbook.outputs import OutputFile

SECONDS = 3.0


def add_to(commands: Any) -> None:
    """Add the command to the command line."""
    about = "sweep a lever, or all of them, and write the effects as CSV"
    more = "The time limit is for each scenario, and --workers of them are searched at once."
    parser = commands.add_parser("whatif", help=about, description=f"{about[0].upper()}{about[1:]}. {more}")
    parser.add_argument("workbook", metavar="WORKBOOK", help=WORKBOOK_HELP)
    parser.add_argument("--question", choices=questions.NAMES, help="default: the first that the workbook has work for")
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--lever", nargs="+", metavar=("LEVER", "NAME"), help="such as: technicians Electrical Early")
    kind.add_argument("--tornado", action="store_true", help="every lever, one step each way")
    kind.add_argument("--helps-most", action="store_true", help="rank single hires, trainings and the like")
    kind.add_argument("--list", action="store_true", help="print this workbook's levers")
    parser.add_argument(
        "--values", type=numbers, metavar="0,1,2", help="for --lever; write --values=-1,0,1 if negative"
    )
    parser.add_argument("--dask", metavar="ADDRESS", help="search on this Dask cluster instead of in local processes")
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="default: print it")
    add_request_options(parser)
    parser.set_defaults(run=run, time_limit=SECONDS)


def run(options: argparse.Namespace) -> int:
    """Weigh the scenarios, and return the exit status."""
    from planner.whatif.basis import basis_of
    from planner.whatif.executors import dask_cluster, local_processes
    from planner.whatif.weighing import LEAD_IN, Method, weigh
    from planner.whatif.wording import rate

    workbook = read_workbook(options.workbook)
    question = questions.question(options.question) if options.question else asked_of(workbook)[0]
    problem = question.read(workbook)
    if options.list:
        _list_levers(question.name, problem)
        return 0
    request = question.settled(problem, request_from(options))
    scenarios = _scenarios(options, question.name, problem, request.objectives)
    output = OutputFile(options.out, own_files.WHAT_IF, [options.workbook]) if options.out else None
    if output:
        output.check()
    method = Method(replace(request, workers=1), lead_in=LEAD_IN, chain=bool(options.lever))
    with dask_cluster(options.dask) if options.dask else local_processes(request.workers) as executor:
        print(f"Planning today's data, and then {len(scenarios)} scenario(s).", file=sys.stderr)
        front = question.solve(problem, request)
        basis = basis_of(question.name, workbook, front, front.balanced(), partial(question.plan_table, problem))
        *_, study = weigh(basis, scenarios, method, executor)
    content = csv_bytes(study.table(ranked=options.helps_most), for_excel=False)
    if text := rate(study):
        print(
            text.replace("your chosen plan's", "the given" if request.weights else "the balanced plan's"),
            file=sys.stderr,
        )
    if output:
        output.write(content)
        print(f"Wrote today's row and {len(scenarios)} more to {options.out}")
    else:
        print(*content.decode().splitlines(), sep="\n")
    return 0


def _scenarios(options: argparse.Namespace, question: str, problem: Any, objectives: tuple[str, ...]) -> list[Any]:
    from planner.whatif import surveys
    from planner.whatif.scenario import lever_named, target_of

    if options.lever:
        lever = lever_named(question, options.lever[0])
        target = target_of(lever, problem, options.lever[1:])
        amounts = options.values or surveys.spaced(lever.amounts(problem, target), lever.today(problem, target))
        return surveys.sweep(question, problem, lever.name, target, amounts)
    if options.values:
        raise refusal("--values belongs to one lever", "add --lever, or leave --values out")
    return surveys.tornado(question, problem, objectives) if options.tornado else surveys.remedies(question, problem)[0]


def _list_levers(question: str, problem: Any) -> None:
    from planner.whatif.surveys import levers_for

    for lever in levers_for(question, problem):
        print(
            f"{lever.name}: {lever.label}, {lever.text(lever.stops[0])} to {lever.text(lever.stops[-1])}. {lever.help}"
        )
        for picker in lever.pickers:
            options = picker.options(problem)
            print(f"    {picker.label}: {' | '.join(options[:12])}{' | ...' * (len(options) > 12)}")
