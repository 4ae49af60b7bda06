"""Puts files in place, all of them or none."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from planner.workbook.faults import refusal


def check_writable(path: Path) -> None:
    """Raises InputError unless a file can be written here. Changes nothing."""
    if path.is_dir():
        raise refusal(f"{path} is a folder", "give the name of a file")
    if path.exists():
        try:
            path.open("r+b").close()
        except OSError as error:
            remedy = "close it if it is open in Excel or another program, and see that it is not read-only"
            raise refusal(f"cannot change {path}: {error.strerror}", remedy) from None
    check_folder_writable(path.absolute().parent)


def check_folder_writable(folder: Path) -> None:
    """Raises InputError unless files can be made in this folder, which need not exist yet."""
    nearest = next((place for place in (folder, *folder.absolute().parents) if place.exists()), folder)
    if nearest.is_file():
        raise refusal(f"{nearest} is a file, not a folder", "choose another folder")
    try:
        # Not tempfile: on Windows it tries name after name for hours in a folder that it may not write to.
        probe = _draft_in(nearest)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise refusal(f"cannot write in {nearest}: {error.strerror}", "choose another folder") from None


def replace_files(contents: Mapping[Path, bytes | None]) -> None:
    """Write each file, or for None remove it. After a full disk or a locked file, all are as they were."""
    for path in contents:
        check_writable(path)
    # A link stays a link: what it points at is replaced.
    written = {Path(os.path.realpath(path)): content for path, content in contents.items() if content is not None}
    removed = [path for path, content in contents.items() if content is None]
    drafts = {path: _draft_in(path.parent) for path in written}
    undo: dict[Path, bytes | None] = {}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(written[path])
            if path.exists():
                shutil.copymode(path, draft)
        for path in (*written, *removed):
            previous = path.read_bytes() if path.exists() else None
            if path in drafts:
                drafts[path].replace(path)
            else:
                path.unlink(missing_ok=True)
            undo[path] = previous
    except BaseException:
        _put_back(undo)
        raise
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _draft_in(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex[:12]}.draft"


def _put_back(previous: Mapping[Path, bytes | None]) -> None:
    for path, content in previous.items():
        if content is None:
            path.unlink(missing_ok=True)
        else:
            path.write_bytes(content)


def unused_path(path: Path) -> Path:
    """The path itself if nothing is there, or else the first free one of NAME-2, NAME-3 and so on."""
    candidate, count = path, 1
    while os.path.lexists(candidate):
        count += 1
        candidate = path.with_stem(f"{path.stem}-{count}")
    return candidate
