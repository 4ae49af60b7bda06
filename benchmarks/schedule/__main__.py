"""Measures the work schedule against the best known results and against peers, and prints Markdown tables.

python -m benchmarks.schedule [FOLDER] [--only TEXT ...] [--seeds 3] [--peer-seeds 1] [--seconds S] [--out FILE.csv]

FOLDER holds workbooks, and may have a best_known.csv (workbook, best_makespan, best_cost) and expected/NAME-front.csv.
Without it, the examples and four generated plants are run. Values are medians over the seeds, and a gap above 0 means
that we are worse. Every solver has 2 workers and a process of its own, and every plan is checked from its table.
The exit status is 1 if one of our own runs gave no valid plan.
"""

import argparse
import csv
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean, median

from benchmarks.markdown import number, percent, print_heading, print_row
from benchmarks.options import positive
from benchmarks.schedule import pyjobshop_peer
from benchmarks.schedule.cases import Ask, Known, ask_of, find_workbooks
from benchmarks.schedule.plants import PLANTS, generate
from benchmarks.schedule.rules import RULES, can_dispatch
from benchmarks.schedule.scores import Score, plant_rank, scores
from benchmarks.schedule.trials import CPSAT, OURS, PYJOBSHOP, WORKERS, Outcome, run_trial
from planner.pareto.goals import Request
from planner.paths import app_folder
from planner.schedule.model.problem import Problem
from planner.schedule.question import QUESTION
from planner.workbook.faults import InputError
from planner.workbook.files import read_workbook, write_workbook

BEHIND_PERCENT = 1
COLUMNS = (
    *("workbook", "jobs", "limit", "measure", "found", "best known", "gap", "peer", "peer found", "gap to peer"),
    *("seconds", "peer seconds", "each seed", "notes"),
)


def peers_of(problem: Problem, ask: Ask) -> list[str]:
    if ask.kind == "plant" and can_dispatch(problem):
        return list(RULES)
    if ask.kind == "makespan" and pyjobshop_peer.is_installed() and pyjobshop_peer.can_express(problem):
        return [PYJOBSHOP]
    return [CPSAT]


def _trials(solver: str, path: Path, ask: Ask, options: argparse.Namespace) -> list[Outcome]:
    seeds = options.seeds if solver == OURS else 1 if solver in RULES else options.peer_seeds
    goals = ask.goals[:1] if solver != OURS and ask.kind == "cost front" else ask.goals
    seconds = options.seconds or ask.seconds
    requests = (Request(objectives=goals, time_limit=seconds, seed=seed, workers=WORKERS) for seed in range(seeds))
    return [run_trial(solver, path, request) for request in requests]


def _seconds(outcomes: Sequence[Outcome]) -> str:
    taken = [one.seconds for one in outcomes if one.seconds is not None]
    return f"{median(taken):.1f}" if taken else ""


def _notes(solver: str, outcomes: Sequence[Outcome], ask: Ask) -> Iterator[str]:
    for one in outcomes:
        if one.trouble:
            yield f"{solver}: {one.trouble}"
        elif ask.kind != "plant" and one.plans[0]["left_out"]:
            yield f"{solver}: left work out"


def _record(cells: Sequence[object], out: Path | None) -> None:
    print_row(*cells)
    if out:
        with out.open("a", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([cells] if stream.tell() else [COLUMNS, cells])


def run_workbook(name: str, path: Path, known: Known, options: argparse.Namespace) -> tuple[str, list[Score], bool]:
    """Prints its rows. Returns its kind, its scores, and whether each of our runs gave a plan."""
    try:
        problem = QUESTION.read(read_workbook(path))
    except InputError as error:
        _record([name, *[""] * (len(COLUMNS) - 2), f"not read: {error}"], options.out)
        return "", [], False
    ask = ask_of(problem, known)
    ours = _trials(OURS, path, ask, options)
    rivals = {one: _trials(one, path, ask, options) for one in ([] if options.no_peers else peers_of(problem, ask))}
    peer = min(rivals, key=lambda one: plant_rank(rivals[one]), default="")
    peers = rivals.get(peer, [])
    notes = [note for solver, outcomes in {OURS: ours, **rivals}.items() for note in _notes(solver, outcomes, ask)]
    found = list(scores(ask, known, ours, peers))
    for score in found:
        own = score.measure, number(score.value), number(score.best), percent(score.gap_to(score.best))
        other = peer if score.peer_values else "", number(score.peer), percent(score.gap_to_peer)
        times = _seconds(ours), _seconds(peers) if score.peer_values else ""
        more = "; ".join(map(number, score.values)), "; ".join(dict.fromkeys(notes))
        _record(
            [name, len(problem.jobs), f"{options.seconds or ask.seconds:g}", *own, *other, *times, *more], options.out
        )
    return ask.kind, found, all(one.plans for one in ours)


def print_summary(groups: dict[tuple[str, str], list[Score]]) -> None:
    behind = f"behind the peer by over {BEHIND_PERCENT}%"
    print_heading(
        "asked", "measure", "with a best known", "mean gap", "worst gap", "with a peer", behind, "peer found none"
    )
    for (kind, measure), group in groups.items():
        gaps = [gap for one in group if (gap := one.gap_to(one.best)) is not None]
        to_peer = [one.gap_to_peer for one in group if one.peer_values and one.is_comparable]
        if gaps or to_peer:
            spread = (percent(mean(gaps)), percent(max(gaps))) if gaps else ("", "")
            losses = sum(gap is not None and gap > BEHIND_PERCENT for gap in to_peer)
            print_row(kind, measure, len(gaps), *spread, len(to_peer), losses, to_peer.count(None))


def _workbooks(folder: Path | None, only: Sequence[str], scratch: Path) -> dict[str, tuple[Path, Known]]:
    def is_wanted(name: str) -> bool:
        return not only or any(text in name for text in only)

    found = find_workbooks(folder or app_folder() / "data")
    for name, shape in ({} if folder else PLANTS).items():
        if is_wanted(f"generated/{name}"):
            write_workbook(generate(shape, seed=0), scratch / name)
            found[f"generated/{name}"] = scratch / name, Known()
    return {name: one for name, one in found.items() if is_wanted(name)}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.schedule", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", default=[], metavar="TEXT", help="workbooks with one of these in the name")
    parser.add_argument("--seeds", type=positive(int), default=3)
    parser.add_argument("--peer-seeds", type=positive(int), default=1)
    parser.add_argument("--seconds", type=positive(float), help="in place of each workbook's own limit")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="rows are added to it as they come")
    options = parser.parse_args(arguments)
    if options.out and not options.out.parent.is_dir():
        parser.error(f"there is no folder {options.out.parent}")
    groups, failed = defaultdict[tuple[str, str], list[Score]](list), False
    with tempfile.TemporaryDirectory() as scratch:
        if not (workbooks := _workbooks(options.folder, options.only, Path(scratch))):
            parser.error("no workbook was found; check the folder and --only")
        if not options.no_peers and not pyjobshop_peer.is_installed():
            print("CP-SAT stands in for PyJobShop. To get that: pip install -r requirements-bench.txt")
        print_heading(*COLUMNS)
        for name, (path, known) in workbooks.items():
            kind, found, is_sound = run_workbook(name, path, known, options)
            failed |= not is_sound
            for score in found:
                groups[kind, score.measure].append(score)
    print_summary(groups)
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
