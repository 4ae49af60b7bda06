"""Writes a workbook, or changes one in place, under the rule of `outputs.py`."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from planner.workbook.archives import members_of
from planner.workbook.csv_files import csv_bytes
from planner.workbook.faults import InputError, listed, quoted, refusal
from planner.workbook.in_place import StoredWorkbook, in_the_way, stored_workbook
from planner.workbook.names import heading_key
from planner.workbook.outputs import Location, OutputFile, same_file
from planner.workbook.own_files import FileKind, is_own_xlsx, sealed_xlsx
from planner.workbook.own_names import put_back
from planner.workbook.packing import csv_files, workbook_xlsx, workbook_zip
from planner.workbook.reading import workbook_from_bytes
from planner.workbook.replacing import check_folder_writable, check_writable, replace_files, unused_path
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES


def write_workbook(workbook: Workbook, path: Location) -> None:
    """Write a .zip or .xlsx if the path ends so, and otherwise a folder of CSV files.

    In a workbook that is already there, only the tables that differ are changed. Other files and sheets stay.
    """
    target = Path(path)
    kind = _kind_of(target)
    if _is_vacant(target) or (kind and OutputFile(target, kind).is_own()):
        replace_files(_new_files(workbook, target))
        return
    stored = stored_workbook(target)
    # A table left behind by an earlier workbook would be read back as part of this one.
    stale = [name for name, source in stored.sources.items() if source.spec and name not in workbook.tables]
    if stale and target.is_dir():
        raise refusal(f"{target} holds tables of another workbook ({', '.join(stale)})", "choose an empty folder")
    for name in stale:
        stored.remove(name)
    for name, table in workbook.tables.items():
        if stored.table(name) != table:
            stored.put(name, table)
    _save(stored, "change", keep_copy=False)


def check_updatable(path: Location) -> None:
    """Raises InputError if the workbook cannot be written to, as when Excel has it open."""
    target = Path(path)
    if target.is_file() or _kind_of(target):
        check_writable(target)
    else:
        check_folder_writable(target)


def update_workbook(
    path: Location, before: Workbook, after: Workbook, action: str = "change", keep_copy: bool = False
) -> list[str]:
    """Make the changes from `before`, as it was read from `path`, to `after`. Returns notes for the user.

    Both may have had the user's own names set aside, which keep their headings in the file.
    An .xlsx is first copied to NAME.before-ACTION.xlsx if a formula has to go, and with `keep_copy` in any case.
    Raises InputError, and then nothing has changed.
    """
    target = Path(path)
    if _is_vacant(target):
        replace_files(_new_files(after, target))
        return []
    stored = stored_workbook(target)
    own = stored.own_names()
    for name in (heading_key(own_name.table) for own_name in own if own_name.column is None):
        if before.tables.get(name) != after.tables.get(name):
            raise in_the_way(name, target)
    before, after = put_back(before, own), put_back(after, own)
    for name in {**before.tables, **after.tables}:
        if before.tables.get(name) == after.tables.get(name):
            continue
        if stored.table(name) != before.tables.get(name):
            raise refusal(f"the table {quoted(name)} of {target} has changed meanwhile", "run the command again")
        if name in after.tables:
            stored.put(name, after.tables[name])
        else:
            stored.remove(name)
    return _save(stored, action, keep_copy)


class WorkbookOutput:
    """A whole workbook that a command writes, in a new place or over one that the planner wrote."""

    def __init__(self, path: Location, inputs: Iterable[Location | None] = ()) -> None:
        self.path = Path(path)
        self.inputs = [source for source in inputs if source]

    def check(self) -> None:
        """Raises InputError if writing would harm a file, or cannot succeed."""
        if kind := _kind_of(self.path):
            OutputFile(self.path, kind, self.inputs).check()
            return
        if any(same_file(self.path, source) for source in self.inputs):
            raise refusal(f"{self.path} is part of this command's input", "write the output somewhere else")
        check_folder_writable(self.path)
        self._check_tables(TABLES)

    def write(self, workbook: Workbook) -> None:
        """Raises InputError as `check` does."""
        self.check()
        if self.path.is_dir():
            self._check_tables(workbook.tables, workbook)
        write_workbook(workbook, self.path)

    def _check_tables(self, names: Iterable[str], wanted: Workbook | None = None) -> None:
        if not self.path.is_dir():
            return
        stored = stored_workbook(self.path)
        for name in sorted(set(names) & set(stored.sources)):
            table = stored.table(name)
            if wanted is None or table != wanted.tables[name]:
                kind = FileKind("a table", partial(_is_written_table, table))
                OutputFile(self.path / stored.sources[name].place, kind, self.inputs).check()


def _is_written_table(table: Table | None, content: bytes) -> bool:
    return table is not None and content == csv_bytes(table)


def _tables_in(content: bytes) -> Workbook | None:
    try:
        return workbook_from_bytes("", content)
    except InputError:
        return None


def _is_own_zip(content: bytes) -> bool:
    workbook = _tables_in(content)
    return workbook is not None and members_of("", content) == dict(csv_files(workbook))


_KINDS = {
    ".zip": FileKind("a workbook", _is_own_zip),
    ".xlsx": FileKind("a workbook", lambda content: is_own_xlsx(content) and _tables_in(content) is not None),
}


def _kind_of(path: Path) -> FileKind | None:
    """None for a folder."""
    return None if path.is_dir() else _KINDS.get(path.suffix.lower())


def _is_vacant(path: Path) -> bool:
    if path.is_dir():
        return not any(path.iterdir())
    return not path.exists() or (_kind_of(path) is not None and not path.stat().st_size)


def _new_files(workbook: Workbook, path: Path) -> dict[Path, bytes]:
    if _kind_of(path) is None:
        check_folder_writable(path)
        path.mkdir(parents=True, exist_ok=True)
        return {path / name: content for name, content in csv_files(workbook)}
    if path.suffix.lower() == ".zip":
        return {path: workbook_zip(workbook)}
    return {path: sealed_xlsx(workbook_xlsx(workbook))}


def _save(stored: StoredWorkbook, action: str, keep_copy: bool) -> list[str]:
    files, path, notes = stored.changed_files(), stored.path, []
    if files and (stored.losses or (keep_copy and path.suffix.lower() == ".xlsx" and path.is_file())):
        copy = unused_path(path.with_name(f"{path.stem}.before-{action}{path.suffix}"))
        files = {copy: path.read_bytes(), **files}
        reason = f", as {listed(dict.fromkeys(stored.losses), 3)}" if stored.losses else ""
        notes.append(f"Kept the previous file as {copy}{reason}")
    replace_files(files)
    return notes
