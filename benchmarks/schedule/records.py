"""Reads the best known results that come with a folder of workbooks."""

import csv
from dataclasses import dataclass
from pathlib import Path

from planner.pareto.front import Vector
from planner.schedule.model.goals import GOALS

MEASURES = ("tardiness", "working_hours", "makespan")  # a record is for the first of these that has a value


@dataclass(frozen=True)
class Record:
    """A row of best_known.csv. With a `best_cost`, the front of time against cost is asked for."""

    name: str
    path: Path
    measure: str
    best: float | None
    best_cost: float | None = None

    @property
    def family(self) -> str:
        """The folder that holds the workbook."""
        return self.name.partition("/")[0]

    @property
    def goals(self) -> tuple[str, ...]:
        """What is minimised. The fewest working hours are those of the shortest makespan."""
        first = "makespan" if self.measure == "working_hours" else self.measure
        return (first,) if self.best_cost is None else (first, "cost")


@dataclass(frozen=True)
class KnownFront:
    """The best known front of a workbook, minimised."""

    path: Path
    goals: tuple[str, ...]
    vectors: tuple[Vector, ...]


def _rows(file: Path) -> list[dict[str, str]]:
    if not file.is_file():
        return []
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def _record(folder: Path, row: dict[str, str]) -> Record:
    bests = {name: float(text) for name in (*MEASURES, "cost") if (text := row.get(f"best_{name}"))}
    measure = next((name for name in MEASURES if name in bests), "makespan")
    return Record(row["workbook"], folder / row["workbook"], measure, bests.get(measure), bests.get("cost"))


def read_records(folder: Path) -> list[Record]:
    """The rows of best_known.csv, if there is one."""
    file = folder / "best_known.csv"
    try:
        records = [_record(folder, row) for row in _rows(file)]
    except (KeyError, ValueError) as error:
        raise SystemExit(f"{file} needs a column workbook, and numbers in its columns best_...: {error}") from None
    if missing := [record.name for record in records if not record.path.exists()]:
        raise SystemExit(f"best_known.csv lists workbooks that are not in {folder}: {', '.join(missing)}")
    return records


def read_fronts(folder: Path) -> list[KnownFront]:
    """Those in expected/NAME-front.csv, less any of another question."""
    fronts = []
    for file in sorted(folder.glob("expected/*-front.csv")):
        if (rows := _rows(file)) and set(rows[0]) <= set(GOALS):
            vectors = tuple(tuple(GOALS[goal].sign * float(text) for goal, text in row.items()) for row in rows)
            fronts.append(KnownFront(folder / file.name.removesuffix("-front.csv"), tuple(rows[0]), vectors))
    return fronts
