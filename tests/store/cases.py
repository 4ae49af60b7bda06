"""Tiny workbooks and fronts, and waiting on other processes."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from planner.pareto.front import Front, Point
from planner.pareto.goals import Goal
from planner.store import StoredPlan
from planner.workbook.table import Table, Workbook

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 300  # seconds; only a failing test waits this long


def table(text):
    return Table(("name",), ((text,),))


def book(**cells):
    return Workbook({name: table(text) for name, text in cells.items()})


def front(*costs):
    points = tuple(Point(StoredPlan.of(table(str(cost))), {"cost": cost}) for cost in costs)
    return Front((Goal("cost", "Lower cost", "Cost", "", ""),), points)


def count(store, name):
    with store.database.reading() as connection:
        return connection.execute(f"SELECT count(*) FROM {name}").fetchone()[0]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def python(code, folder):
    """Another process on the store in `folder`. It is killed at the end."""
    environment = os.environ | {"PLANNER_DATA_DIR": str(folder), "PYTHONPATH": str(ROOT)}
    with subprocess.Popen([sys.executable, "-uc", code], env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()
