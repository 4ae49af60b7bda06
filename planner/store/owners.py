"""Which process answers for a run. If it is gone, the run was interrupted, whatever the database last heard."""

import os
from functools import cache

import psutil

CLOCK_DRIFT_SECONDS = 2


@cache
def _name(pid: int) -> str:
    return f"{pid} {psutil.Process(pid).create_time()}"  # the start time tells it from a later process with that pid


def this_process() -> str:
    """The name under which this process owns its runs."""
    return _name(os.getpid())


def is_alive(owner: str) -> bool:
    """Whether the process of this name is still running."""
    if owner == this_process():
        return True
    pid, started = owner.split()
    try:
        process = psutil.Process(int(pid))
        same = process.pid != os.getpid() and abs(process.create_time() - float(started)) < CLOCK_DRIFT_SECONDS
        return same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
