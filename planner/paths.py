"""Where the dashboard's files, the user's data and the compiled code live."""

import os
from pathlib import Path

import platformdirs

APP_NAME = "maintenance-planner"


def app_folder() -> Path:
    """The folder with app.py, pages/ and data/: inside the package once installed, above it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "_app"
    return installed if installed.is_dir() else package.parent


def data_folder() -> Path:
    return Path(os.environ.get("PLANNER_DATA_DIR") or platformdirs.user_data_dir(APP_NAME, appauthor=False))


def cache_folder() -> Path:
    return Path(os.environ.get("PLANNER_CACHE_DIR") or platformdirs.user_cache_dir(APP_NAME, appauthor=False))
