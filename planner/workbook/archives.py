"""Opens and changes zip files, which .xlsx files are too, within the size limits."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from planner.workbook import limits
from planner.workbook.faults import refusal

DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def open_zip(name: str, data: bytes) -> zipfile.ZipFile:
    """Raises InputError if it is damaged or too large."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*DAMAGED, ValueError):
        raise refusal("the file is damaged or is not a zip or .xlsx file", "save it again", name) from None
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise refusal(f"it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB", "remove what is not needed", name)
    return archive


def members_of(name: str, data: bytes) -> dict[str, bytes]:
    """Every file in a zip, by its name there. Raises InputError."""
    archive = open_zip(name, data)
    try:
        return {member: archive.read(member) for member in archive.namelist()}
    except (*DAMAGED, ValueError):
        raise refusal("the zip is damaged or has a password", "zip the folder again", name) from None


def with_members(data: bytes, changes: Mapping[str, bytes | None]) -> bytes:
    """The zip with these members added, replaced or (for None) removed. The others keep their content and dates."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        new.comment = old.comment
        for member in old.infolist():
            if member.filename not in changes:
                new.writestr(member, old.read(member))
            elif (content := changes[member.filename]) is not None:
                new.writestr(member.filename, content)
        for name, content in changes.items():
            if content is not None and name not in old.namelist():
                new.writestr(name, content)
    return out.getvalue()
