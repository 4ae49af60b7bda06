"""`compile`: compile the search now, so that the first plan does not wait for it."""

import argparse
import sys
import time
from collections.abc import Callable
from typing import Any

from planner import questions


def add_to(commands: Any) -> None:
    """Add the command to the command line."""
    parser = commands.add_parser("compile", help="compile the search now, instead of at the first plan")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Load every question's kernels, and return the exit status."""
    from planner.runs import Pool

    began, pool = time.monotonic(), Pool(len(questions.NAMES))
    print("Compiling the search. The first time, this takes a minute or two.", flush=True)
    try:
        tasks = {name: pool.submit(_nothing, client=name, question=name) for name in questions.NAMES}
        for task in tasks.values():
            while not task.wait(0.5):  # on Windows, Ctrl+C does not break an endless wait
                pass
    finally:
        pool.close()
    if failures := [f"{name}: {task.message}" for name, task in tasks.items() if task.message]:
        print(*failures, sep="\n", file=sys.stderr)
        return 1
    print(f"Ready after {time.monotonic() - began:.0f} s.")
    return 0


def _nothing(on_progress: Callable[[Any], None], should_stop: Callable[[], bool]) -> None:
    """A worker loads a task's question before the task, and that is all that is wanted."""
