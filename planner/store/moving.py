"""Brings data from where an earlier release kept it to today's data folder. The old files stay as they are."""

import filecmp
import logging
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from planner.paths import data_folder, earlier_data_folders
from planner.store.backup import copy_database, is_damaged
from planner.store.database import FILE_NAME, Database
from planner.store.errors import StoreError
from planner.store.revisions import Revisions
from planner.store.workspaces import Workspaces

_log = logging.getLogger(__name__)
_moving = threading.Lock()


def settled_data_folder() -> Path:
    """The data folder, into which any earlier data has been copied by now. Raises StoreError."""
    folder = data_folder()
    with _moving:
        if not (folder / FILE_NAME).exists() and (earlier := _earlier_databases()):
            try:
                _bring(earlier, folder)
            except OSError as error:
                problem = f"Cannot copy your workspaces from {earlier[0].parent} to {folder}: {error.strerror}."
                raise StoreError(f"{problem} Check the free space, or set PLANNER_DATA_DIR.") from error
    return folder


def _earlier_databases() -> list[Path]:
    """The most recently used first. A Store Python sees its own twice, under two paths."""
    found: list[Path] = []
    for path in (folder / FILE_NAME for folder in earlier_data_folders()):
        if not path.is_file() or any(filecmp.cmp(path, other, shallow=False) for other in found):
            continue
        if is_damaged(path):
            _log.warning("%s is damaged, so its workspaces were not brought over.", path)
        else:
            found.append(path)
    return sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)


def _bring(earlier: list[Path], folder: Path) -> None:
    """The latest database comes whole. Any other is kept as a backup, and its workspaces are added as they stand."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        draft = Path(scratch) / FILE_NAME
        copy_database(earlier[0], draft)
        workspaces = Workspaces(Database(draft))
        for number, path in enumerate(earlier[1:], 1):
            backup = folder / f"from-another-python-{number}.db"
            if not backup.exists():
                copy_database(path, Path(scratch) / backup.name)
                (Path(scratch) / backup.name).rename(backup)
            other = Database(backup)
            for workspace in Workspaces(other).all():
                workspaces.create(workspace.name, Revisions(other).current(workspace.id).workbook)
        with suppress(FileExistsError):  # another process was quicker; on Windows, renaming never replaces
            draft.rename(folder / FILE_NAME)
    _log.warning("Your workspaces were copied from %s to %s.", ", ".join(str(path.parent) for path in earlier), folder)
