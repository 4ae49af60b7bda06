"""Functions for the workers to import."""

import os
import subprocess
import sys
import time

import psutil


def hold(on_progress, should_stop):
    on_progress(os.getpid())
    while not should_stop():
        time.sleep(0.01)
    return "best so far"


def ignore_stop(on_progress, should_stop):
    with subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]) as child:
        on_progress([os.getpid(), child.pid])


def chatter(on_progress, should_stop):
    os.write(1, b"as a solver does\n")
    return os.getpid(), psutil.Process().nice()


def fail(error, on_progress, should_stop):
    raise error


def return_what_cannot_be_sent(on_progress, should_stop):
    return lambda: None
