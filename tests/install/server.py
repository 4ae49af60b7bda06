"""Starts the dashboard as a user does, by its command."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager

from tests.store.cases import ROOT, until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def served(folder, port, *options, command=(sys.executable, "-m", "planner"), path=ROOT):
    """Runs in `folder`, with its data in a folder below that."""
    log = folder / "server.log"
    environment = os.environ | {
        "PLANNER_DATA_DIR": str(folder / "data"),
        "PYTHONPATH": str(path),
        "PYTHONUNBUFFERED": "1",
    }
    arguments = [*command, "--no-browser", "--port", str(port), *options]
    with (
        log.open("wb") as out,
        subprocess.Popen(arguments, cwd=folder, env=environment, stdout=out, stderr=out) as server,
    ):
        try:
            until(lambda: b"URL:" in log.read_bytes() or server.poll() is not None)
            assert server.poll() is None, log.read_text()
            yield server
        finally:
            server.kill()
