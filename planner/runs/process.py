"""The server's handle on one worker process.

It is a plain subprocess: multiprocessing would run `__main__` again in the worker, and under Streamlit that is a page.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path
from typing import Any

import psutil

import planner


class Message(Enum):
    """What the server and a worker say to each other."""

    # To the worker.
    LOAD = auto()
    CALL = auto()
    STOP = auto()
    # From it.
    COMPILING = auto()
    PROGRESS = auto()
    ENDED = auto()


class WorkerLostError(Exception):
    """The worker process has ended, or its messages cannot be read."""


class WorkerProcess:
    """A running worker, and the pipes to and from it."""

    def __init__(self) -> None:
        paths = dict.fromkeys([str(Path(planner.__file__).parent.parent), *filter(None, sys.path)])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "planner.runs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
            process_group=0,  # where the system has groups
        )
        self._sending = threading.Lock()

    def is_alive(self) -> bool:
        """Whether the process is still running."""
        return self._process.poll() is None

    def send(self, kind: Message, content: Any = None) -> None:
        """If the worker is gone, `receive` says so."""
        assert self._process.stdin
        with self._sending, suppress(OSError, ValueError):
            self._process.stdin.write(pickle.dumps((kind, content)))
            self._process.stdin.flush()

    def receive(self) -> tuple[Message, Any]:
        """Wait for its next message. Raises WorkerLostError."""
        assert self._process.stdout
        try:
            kind, content = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            raise WorkerLostError from error
        return kind, content

    def kill(self) -> None:
        """End it and its children, and wait until it has ended."""
        if self.is_alive():
            end_children(self._process.pid)
            self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Kill it, and release its pipes."""
        self.kill()
        if sys.platform != "win32":
            with suppress(OSError):  # the children of a worker that died can only be found by their group
                os.killpg(self._process.pid, signal.SIGKILL)
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()


def end_children(pid: int) -> None:
    """A task may have started processes of its own."""
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
