"""Sets up a virtual environment in .venv if need be, then runs the planner in it. Needs nothing but Python.

python3 scripts/run.py              open the dashboard
python3 scripts/run.py test [...]   run the tests; anything further goes to pytest
python3 scripts/run.py setup        only install, the tools for development included
python3 scripts/run.py COMMAND ...  any command of the planner, such as: check data/production-small
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FOR_USE, FOR_DEVELOPMENT = ("requirements.txt",), ("requirements.txt", "requirements-dev.txt")
OLDEST_PYTHON = (3, 11)


def main(arguments: "list[str]") -> int:  # quoted, so that an old Python gets as far as the message below
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"The planner needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else "serve"
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    is_new = install(FOR_DEVELOPMENT if command in ("test", "setup") else FOR_USE)
    if command == "setup":
        return 0
    if command == "test":
        # Compiled once here, or each test worker would do it for itself.
        return run("planner", "compile") or run("pytest", "-n", "2", *arguments[1:], folder=ROOT)
    if is_new and (command == "serve" or command.startswith("-")):
        return run("planner", "compile") or run("planner", *arguments)
    return run("planner", *arguments)


def install(files: "tuple[str, ...]") -> bool:
    """Whether anything had to be installed. A set-up that was cut short is taken up again."""
    if not PYTHON.exists() or not (VENV / "created").exists():
        print(f"Creating {VENV}", flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            sys.exit("Could not create the virtual environment. On Debian or Ubuntu: sudo apt install python3-venv")
        (VENV / "created").touch()
    digests = {VENV / f"{name}.sha256": hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in files}
    if all(stamp.exists() and stamp.read_text() == digest for stamp, digest in digests.items()):
        return False
    print("Installing the libraries. This takes a few minutes, once.", flush=True)
    # Compiling every module of every library would double the wait; Python compiles those it needs.
    if run("pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r", str(ROOT / files[-1])):
        sys.exit("The libraries could not be installed. Check the network and the free space, then run this again.")
    for stamp, digest in digests.items():
        stamp.write_text(digest)
    return True


def run(module: str, *arguments: str, folder: "Path | None" = None) -> int:
    """Run a module in the environment. It decides what Ctrl+C means, and it is told when this process is to end."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [str(PYTHON), "-m", module, *arguments]
    with subprocess.Popen(command, cwd=folder, env={**os.environ, "PYTHONPATH": path}) as process:
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        return process.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
