"""Explains the error that the solvers give on a Windows without Microsoft's C++ runtime."""

import re

from planner.paths import is_windows

ADVICE = (
    "A library that the planner needs could not be loaded. Most likely this computer lacks Microsoft's C++ runtime. "
    "Install the latest 'Microsoft Visual C++ Redistributable' for x64 from Microsoft's website, then start again."
)
# As Python, ctypes and llvmlite say it. These words are English in every language of Windows.
_NOT_LOADED = re.compile(r"DLL load failed|or one of its dependencies|llvmlite\.dll|\[WinError (126|1114)\]")


def runtime_advice(error: BaseException) -> str:
    """What to tell the user if this error means that a compiled library did not load, and otherwise nothing."""
    if is_windows() and isinstance(error, ImportError | OSError) and _NOT_LOADED.search(str(error)):
        return f"{ADVICE} ({str(error).strip().splitlines()[0]})"
    return ""
