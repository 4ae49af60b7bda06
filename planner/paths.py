"""Where the dashboard's files, the user's data and the compiled code live."""

import os
import sys
from pathlib import Path

import platformdirs

APP_NAME = "maintenance-planner"


def app_folder() -> Path:
    """The folder with app.py, pages/ and data/: inside the package once installed, above it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "_app"
    return installed if installed.is_dir() else package.parent


def is_windows() -> bool:
    """Whether this is Windows."""
    return sys.platform == "win32"


def data_folder() -> Path:
    """The folder of the database.

    On Windows it is outside AppData. The Microsoft Store's Python redirects AppData into its own package, where the
    next version of Python would not look, and which uninstalling deletes.
    """
    if chosen := os.environ.get("PLANNER_DATA_DIR"):
        return Path(chosen)
    if is_windows():
        return Path.home() / f".{APP_NAME}"
    return Path(platformdirs.user_data_dir(APP_NAME, appauthor=False))


def earlier_data_folders() -> list[Path]:
    """Where the first release may have kept its data on Windows: in AppData, or in any Store Python's copy of it."""
    if os.environ.get("PLANNER_DATA_DIR") or not is_windows():
        return []
    local = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    return [*sorted(local.glob(f"Packages/PythonSoftwareFoundation.*/LocalCache/Local/{APP_NAME}")), local / APP_NAME]


def cache_folder() -> Path:
    """The folder of the compiled code, which is safe to lose."""
    return Path(os.environ.get("PLANNER_CACHE_DIR") or platformdirs.user_cache_dir(APP_NAME, appauthor=False))
