"""Opens zip files, which .xlsx files are too, within the size limits."""

import io
import zipfile
import zlib

from planner.workbook import limits
from planner.workbook.faults import refusal

DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def open_zip(name: str, data: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*DAMAGED, ValueError):
        raise refusal("the file is damaged or is not a zip or .xlsx file", "save it again", name) from None
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise refusal(f"it unpacks to over {limits.UNPACKED_BYTES // 10**6} MB", "remove what is not needed", name)
    return archive
