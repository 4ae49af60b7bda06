"""Finds the workbooks of a folder, and decides from their data what is asked of each."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from planner.pareto.front import Vector
from planner.schedule.model.goals import GOALS
from planner.schedule.model.problem import Problem
from planner.schedule.question import QUESTION
from planner.workbook.skills import AUTONOMOUS, TRAINEE


@dataclass(frozen=True)
class Known:
    """The best results on record. `front` is minimised, in `goals`."""

    best: Mapping[str, float] = field(default_factory=dict)
    goals: tuple[str, ...] = ()
    front: tuple[Vector, ...] = ()


@dataclass(frozen=True)
class Ask:
    kind: str
    goals: tuple[str, ...]
    seconds: float


def _rows(file: Path) -> list[dict[str, str]]:
    if not file.is_file():
        return []
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def _listed(folder: Path) -> dict[str, dict[str, float]]:
    file = folder / "best_known.csv"
    try:
        return {
            row["workbook"]: {goal: float(text) for goal in ("makespan", "cost") if (text := row.get(f"best_{goal}"))}
            for row in _rows(file)
        }
    except (KeyError, ValueError) as error:
        raise SystemExit(
            f"{file} needs a column workbook, and numbers in best_makespan and best_cost: {error}"
        ) from None


def _known(best: Mapping[str, float], front_file: Path) -> Known:
    rows = _rows(front_file)
    if not rows or not set(rows[0]) <= set(GOALS):  # another question's front
        return Known(best)
    front = tuple(tuple(GOALS[goal].sign * float(text) for goal, text in row.items()) for row in rows)
    return Known(best, tuple(rows[0]), front)


def find_workbooks(folder: Path) -> dict[str, tuple[Path, Known]]:
    """By name: those that best_known.csv lists, in its order, and then the others."""
    paths = {file.parent for table in QUESTION.work_tables for file in folder.rglob(f"{table}.csv")}
    paths |= {file for ending in ("xlsx", "zip") for file in folder.rglob(f"*.{ending}")}
    found = {
        (path if path.is_dir() else path.with_suffix("")).relative_to(folder).as_posix(): path for path in sorted(paths)
    }
    listed = _listed(folder)
    if missing := [name for name in listed if name not in found]:
        raise SystemExit(f"best_known.csv lists workbooks that are not in {folder}: {', '.join(missing)}")
    return {
        name: (found[name], _known(listed.get(name, {}), folder / "expected" / f"{name}-front.csv"))
        for name in dict.fromkeys([*listed, *found])
    }


def ask_of(problem: Problem, known: Known) -> Ask:
    jobs = len(problem.jobs)
    if known.front:
        return Ask("known front", known.goals, 5 if jobs <= 30 else 10)
    if "cost" in known.best:
        return Ask("cost front", ("makespan", "cost"), 30 if "makespan" in known.best else 10)
    if not known.best:
        if any(order.due is not None for order in problem.orders):
            return Ask("plant", ("tardiness",), 60 if jobs > 10_000 else 30 if jobs > 1_500 else 10)
        levels = (problem.technicians[person].levels[skill] for person, skill in problem.trainable)
        if not problem.has_learning and any(TRAINEE <= level < AUTONOMOUS for level in levels):
            return Ask("training front", ("makespan", "training"), 10)
    return Ask("makespan", ("makespan",), 10)
