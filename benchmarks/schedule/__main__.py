"""Measures the work schedule on plants and against the best known results, and prints Markdown tables.

python -m benchmarks.schedule [FOLDER] [--families NAME ...] [--only TEXT ...] [--seeds 3] [--seconds S] [--peer]

A family is a subfolder of FOLDER. Its workbooks are listed in FOLDER/best_known.csv, with best_makespan, best_tardiness
or best_working_hours, and perhaps best_cost. The families `plant`, `training` and `example` are measured as
`studies.py` says, and plants that FOLDER lacks are generated. The family `fronts` is every workbook NAME with a file
expected/NAME-front.csv. Values are medians over the seeds, and a gap above 0 means that we are worse. Every solver has
2 workers, and every plan is checked from its table. The exit status is 1 if one of our own runs gave no valid plan.
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.options import positive
from benchmarks.schedule import pyjobshop_peer
from benchmarks.schedule.families import measure_families
from benchmarks.schedule.records import read_fronts, read_records
from benchmarks.schedule.studies import front_study, measure_studies, plant_studies
from benchmarks.schedule.trials import Effort


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.schedule", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--families", nargs="+", default=[], metavar="NAME", help="default: all")
    parser.add_argument("--only", nargs="+", default=[], metavar="TEXT", help="workbooks with one of these in the name")
    parser.add_argument("--seeds", type=positive(int), default=3)
    parser.add_argument("--seconds", type=positive(float), help="in place of each workbook's own limit")
    parser.add_argument("--peer", action="store_true", help="also run PyJobShop, CP-SAT or spreadsheet rules, once")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Plants come first."""
    parser = _parser()
    options = parser.parse_args(arguments)
    folder, effort = options.folder, Effort(options.seeds, options.seconds, options.peer)
    if folder and not folder.is_dir():
        parser.error(f"there is no folder {folder}")
    records, fronts = (read_records(folder), read_fronts(folder)) if folder else ([], [])
    studies = [*plant_studies(folder), *map(front_study, fronts)]
    families = dict.fromkeys([*(study.family for study in studies), *(record.family for record in records)])
    if unknown := [name for name in options.families if name not in families]:
        parser.error(f"no family {', '.join(unknown)}; choose from {', '.join(families)}")

    def is_wanted(family: str, name: str) -> bool:
        return family in (options.families or families) and any(text in name for text in options.only or [""])

    studies = [study for study in studies if is_wanted(study.family, study.name)]
    records = [record for record in records if is_wanted(record.family, record.name)]
    if not studies and not records:
        parser.error("no workbook was found; check the folder and --only")
    if records and effort.with_peer and not pyjobshop_peer.is_installed():
        print("CP-SAT stands in for PyJobShop. To get that: pip install -r requirements-bench.txt")
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = [*measure_studies(studies, effort, Path(scratch)), *measure_families(records, effort)]
    return int(not all(outcome.plans for outcome in outcomes))


if __name__ == "__main__":
    raise SystemExit(main())
