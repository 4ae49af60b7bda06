"""A workbook as new files: CSV files, a zip of them, or an .xlsx."""

import io
import re
import zipfile
from collections.abc import Collection, Iterable

from planner.workbook.columns import Kind
from planner.workbook.csv_files import csv_bytes
from planner.workbook.excel_files import xlsx_bytes
from planner.workbook.names import heading_key
from planner.workbook.table import Workbook
from planner.workbook.tables import TABLES

_NUMERIC = (Kind.NUMBER, Kind.WHOLE, Kind.SHARE, Kind.DURATION, Kind.HOURS)


def file_name(text: str) -> str:
    """A user's name for something, made safe as a file name on any system."""
    name = re.sub(r"[^\w #()+-]+", "_", text).strip(" _-")[:80] or "unnamed"
    return f"_{name}" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", name) else name


def unused_title(name: str, taken: Collection[str]) -> str:
    """What to call a table's file or sheet. `taken` has the titles in use, case-folded."""
    title = file_name(name)
    while title.casefold() in taken or (name not in TABLES and heading_key(title) in TABLES):
        title += " (2)"  # a user's own table must not overwrite another, nor pass for a declared one
    return title


def csv_files(workbook: Workbook) -> list[tuple[str, bytes]]:
    """A file's name and content for each table."""
    files: dict[str, tuple[str, bytes]] = {}
    for name in sorted(workbook.tables, key=lambda name: name not in TABLES):
        title = unused_title(name, files)
        files[title.casefold()] = f"{title}.csv", csv_bytes(workbook.tables[name])
    return list(files.values())


def zip_bytes(files: Iterable[tuple[str, bytes]]) -> bytes:
    """A zip of these names and contents."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return out.getvalue()


def workbook_zip(workbook: Workbook) -> bytes:
    """A zip with a CSV file per table."""
    return zip_bytes(csv_files(workbook))


def workbook_xlsx(workbook: Workbook) -> bytes:
    """An .xlsx with a sheet per table."""
    return xlsx_bytes(workbook.tables, is_numeric)


def is_numeric(table: str, name: str) -> bool:
    """Whether a table's column is declared to hold numbers."""
    column = TABLES[table].by_name.get(name, TABLES[table].others) if table in TABLES else None
    return column is not None and column.kind in _NUMERIC
