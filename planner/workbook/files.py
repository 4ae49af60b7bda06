"""Reads and writes a workbook as a folder of CSV files, a zip of them, or an .xlsx."""

import io
import os
import re
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path, PurePosixPath

from planner.workbook import limits
from planner.workbook.archives import DAMAGED, open_zip
from planner.workbook.columns import Kind, TableSpec
from planner.workbook.csv_files import csv_bytes, parse_csv
from planner.workbook.encodings import decode
from planner.workbook.excel_files import read_sheets, xlsx_bytes
from planner.workbook.faults import Fault, InputError, quoted, refusal
from planner.workbook.grids import Grid, check_total, header_score, to_table
from planner.workbook.names import heading_key
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES

_NUMERIC = (Kind.NUMBER, Kind.WHOLE, Kind.SHARE, Kind.DURATION, Kind.HOURS)
_Source = Callable[[TableSpec | None], tuple[Grid, str]]  # gives a grid, and a note on what was assumed


def read_workbook(path: str | os.PathLike[str]) -> Workbook:
    """Read a folder of `<table>.csv`, a zip of one, or an .xlsx. Raises InputError."""
    source = Path(path)
    if not source.is_dir():
        return workbook_from_bytes(source.name, read_bytes(source))
    files = (file for file in sorted(source.iterdir()) if _is_table_file(PurePosixPath(file.name)) and file.is_file())
    return _assemble(source.name, [(file.stem, partial(_file_grid, file)) for file in files])


def workbook_from_bytes(name: str, data: bytes) -> Workbook:
    """Read an uploaded zip or .xlsx."""
    check_file_size(name, len(data))
    if not data.startswith(b"PK"):
        remedy = "give a folder of CSV files, a zip of one, or an .xlsx without a password"
        raise refusal("this is not a workbook", remedy, name)
    archive = open_zip(name, data)
    if "xl/workbook.xml" in archive.namelist():
        sheets = read_sheets(name, data)
        return _assemble(name, [(title, partial(_sheet_grid, grid)) for title, grid in sheets.items()])
    members = {member: PurePosixPath(member.replace("\\", "/")) for member in archive.namelist()}
    try:
        files = [(path.stem, archive.read(member)) for member, path in members.items() if _is_table_file(path)]
    except (*DAMAGED, ValueError):
        raise refusal("the zip is damaged or has a password", "zip the folder again", name) from None
    return _assemble(name, [(stem, partial(_csv_grid, stem, content)) for stem, content in files])


def table_from_bytes(name: str, data: bytes, spec: TableSpec) -> Table:
    """Read one table, such as a plan, from CSV or from the sheet of an .xlsx that fits `spec` best."""
    check_file_size(name, len(data))
    if not data.startswith(b"PK\x03\x04"):
        return to_table(spec.name, _csv_grid(name, data, spec)[0], spec)
    grids = read_sheets(name, data).values()
    best = max(grids, key=lambda grid: max((header_score(row, spec) for row in grid[:30]), default=(0, 0)), default=[])
    return to_table(spec.name, best, spec)


def read_bytes(path: Path) -> bytes:
    try:
        check_file_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise refusal(f"cannot read {path}: {error.strerror}", "check the path") from None


def check_file_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise refusal(f"the file is larger than {limits.FILE_BYTES // 10**6} MB", "remove what is not needed", name)


def _is_table_file(path: PurePosixPath) -> bool:
    return path.suffix.lower() == ".csv" and not path.name.startswith((".", "~$")) and "__MACOSX" not in path.parts


def _sheet_grid(grid: Grid, spec: TableSpec | None) -> tuple[Grid, str]:
    return grid, ""


def _file_grid(file: Path, spec: TableSpec | None) -> tuple[Grid, str]:
    return _csv_grid(file.stem, read_bytes(file), spec)


def _csv_grid(name: str, data: bytes, spec: TableSpec | None) -> tuple[Grid, str]:
    text, note = decode(name, data)
    return parse_csv(name, text, lambda row: (header_score(row, spec)[0], len(row))), note


def _assemble(origin: str, sources: list[tuple[str, _Source]]) -> Workbook:
    if not any(heading_key(title) in TABLES for title, _ in sources):
        remedy = "name its files or sheets after the tables, such as tasks and technicians"
        raise refusal("it has none of a workbook's tables", remedy, origin)
    if len(sources) > limits.TABLES:
        raise refusal(f"it has more than {limits.TABLES} tables", "remove what is not needed", origin)
    tables: dict[str, Table] = {}
    faults: list[Fault] = []
    notes = []
    for title, source in sources:
        name = heading_key(title) if heading_key(title) in TABLES else title
        if name in tables:
            faults.append(Fault(name, None, "", f"{quoted(origin)} has this table twice", "keep one of the two"))
        try:
            grid, note = source(TABLES.get(name))
            tables[name] = to_table(name, grid, TABLES.get(name))
            notes.append(note)
        except InputError as error:
            faults += error.faults
        check_total(origin, sum(len(table.rows) * len(table.columns) for table in tables.values()))
    if faults:
        raise InputError(faults)
    return Workbook(tables, tuple(filter(None, notes)))


def file_name(text: str) -> str:
    """A user's name for something, made safe as a file name on any system."""
    name = re.sub(r"[^\w #()+-]+", "_", text).strip(" _-")[:80] or "unnamed"
    return f"_{name}" if re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", name) else name


def _csv_files(workbook: Workbook) -> list[tuple[str, bytes]]:
    files: dict[str, tuple[str, bytes]] = {}
    for name in sorted(workbook.tables, key=lambda name: name not in TABLES):
        stem = file_name(name)
        while stem.casefold() in files or (name not in TABLES and heading_key(stem) in TABLES):
            stem += " (2)"  # a user's own table must not overwrite another, nor pass for a declared one
        files[stem.casefold()] = f"{stem}.csv", csv_bytes(workbook.tables[name])
    return list(files.values())


def zip_bytes(files: Iterable[tuple[str, bytes]]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return out.getvalue()


def workbook_zip(workbook: Workbook) -> bytes:
    return zip_bytes(_csv_files(workbook))


def workbook_xlsx(workbook: Workbook) -> bytes:
    def is_numeric(table: str, name: str) -> bool:
        column = TABLES[table].by_name.get(name, TABLES[table].others) if table in TABLES else None
        return column is not None and column.kind in _NUMERIC

    return xlsx_bytes(workbook.tables, is_numeric)


def write_workbook(workbook: Workbook, path: str | os.PathLike[str]) -> None:
    """Write a .zip or .xlsx if the path ends so, and otherwise a folder of CSV files."""
    target = Path(path)
    pack = {".zip": workbook_zip, ".xlsx": workbook_xlsx}.get(target.suffix.lower())
    (target.parent if pack else target).mkdir(parents=True, exist_ok=True)
    if pack:
        _replace_files({target: pack(workbook)})
        return
    # A table left in the folder by an earlier workbook would be read back as part of this one.
    stale = [name for name in TABLES if name not in workbook.tables and (target / f"{name}.csv").exists()]
    if stale:
        raise refusal(f"{target} holds tables of another workbook ({', '.join(stale)})", "choose an empty folder")
    _replace_files({target / name: content for name, content in _csv_files(workbook)})


def _replace_files(contents: dict[Path, bytes]) -> None:
    """All are written beside their places first, so that a full disk leaves the old ones whole."""
    drafts = {path: path.with_name(f".{path.name}.draft") for path in contents}
    try:
        for path, draft in drafts.items():
            draft.write_bytes(contents[path])
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
