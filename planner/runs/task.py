"""One piece of work for a worker, as the server sees it."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from planner.store import Status
from planner.workbook.faults import Fault


class Phase(StrEnum):
    """What a task is doing, in words for the user."""

    WAITING = "Waiting for a free worker"
    LOADING = "Starting"
    COMPILING = "Compiling for the first time, which takes a minute or so and happens only once"
    WORKING = "Working"
    STOPPING = "Stopping"
    OVER = "Done"


@dataclass(frozen=True)
class Ending:
    """How a task ended, and with what result or faults."""

    status: Status
    result: Any = None
    message: str = ""
    faults: tuple[Fault, ...] = ()


class Task:
    """`progress` is the last value the function reported, and `result` what it returned, even if it was stopped.

    `message` says why it failed or was interrupted, and `faults` lists what was wrong with the input.
    """

    def __init__(
        self,
        call: bytes,
        client: Hashable,
        question: str | None,
        on_stop: Callable[["Task"], None],
        on_end: Callable[[Ending], None] | None,
    ) -> None:
        self.call = call
        self.client = client
        self.question = question
        self.status = Status.QUEUED
        self.phase = Phase.WAITING
        self.ahead = 0  # tasks that will start before this one
        self.progress: Any = None
        self.result: Any = None
        self.message = ""
        self.faults: tuple[Fault, ...] = ()
        self._on_stop = on_stop
        self._on_end = on_end
        self._ending = threading.Lock()
        self._over = threading.Event()

    @property
    def activity(self) -> str:
        """What it is doing, for the user."""
        if not self.status.active:
            return Phase.OVER.value
        return f"{self.phase} ({self.ahead} ahead)" if self.phase is Phase.WAITING and self.ahead else self.phase.value

    def stop(self) -> None:
        """Ask it to end with what it has. Returns at once."""
        self._on_stop(self)

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it ended within that time."""
        return self._over.wait(seconds)

    def end(self, ending: Ending) -> None:
        """For the pool. The first ending counts."""
        if not self._ending.acquire(blocking=False):
            return
        try:
            if self._on_end:
                self._on_end(ending)
        finally:
            self.call, self.result, self.message, self.faults = b"", ending.result, ending.message, ending.faults
            self.status, self.phase = ending.status, Phase.OVER
            self._over.set()
