"""The one rule for every command that writes files.

A command replaces or removes only what the planner itself wrote, known by its content, and never one of its own
inputs. Otherwise it refuses, with the reason, and changes nothing. Call `check` before any long work; `write` checks
again. A workbook that is changed in place follows the same rule table by table: see `files.update_workbook`.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePosixPath

from planner.workbook import own_files
from planner.workbook.csv_files import csv_bytes
from planner.workbook.faults import refusal
from planner.workbook.names import heading_key
from planner.workbook.own_files import FileKind
from planner.workbook.replacing import check_folder_writable, check_writable, replace_files
from planner.workbook.table import Table
from planner.workbook.tables import TABLES

Location = str | os.PathLike[str]
USUAL_FRONT = 50  # plans; a file in the way of a longer front is found only when that is written


def same_file(first: Location, second: Location) -> bool:
    """Whether both lead to the same file or folder, under any spelling or link."""
    try:
        return os.path.samefile(first, second)
    except OSError:
        return False


class OutputFile:
    """A file that a command writes. `inputs` are the files and workbook folders that the command reads."""

    def __init__(self, path: Location, kind: FileKind, inputs: Iterable[Location | None] = ()) -> None:
        self.path = Path(path)
        self.kind = kind
        self.inputs = [source for source in inputs if source]

    def check(self) -> None:
        """Raises InputError if writing would harm a file, or cannot succeed."""
        if self.is_input():
            raise refusal(f"{self.path} is part of this command's input", "write the output somewhere else")
        if self.path.is_file() and self.path.stat().st_size and not self.is_own():
            problem = f"{self.path} is in the way, and is not {self.kind.what} as the planner wrote it"
            raise refusal(problem, "move or rename it, or write the output somewhere else")
        check_writable(self.path)

    def write(self, content: bytes) -> None:
        """Raises InputError as `check` does."""
        self.check()
        replace_files({self.path: self.kind.marked(content)})

    def is_input(self) -> bool:
        """Whether it is an input, or would be read as a table of a workbook folder that is one."""
        is_table = self.path.suffix.lower() == ".csv" and heading_key(self.path.stem) in TABLES
        places = [self.path, self.path.parent] if is_table else [self.path]
        return any(same_file(place, source) for place in places for source in self.inputs)

    def is_own(self) -> bool:
        """Whether a file is there that the planner wrote."""
        try:
            return self.path.is_file() and self.kind.recognises(self.path.read_bytes())
        except OSError:
            return False


class OutputFolder:
    """A folder that a command writes files into. `kinds` gives the kind of file for each pattern of names."""

    def __init__(self, folder: Location, kinds: Mapping[str, FileKind], inputs: Iterable[Location | None] = ()) -> None:
        self.folder = Path(folder)
        self.kinds = kinds
        self.inputs = list(inputs)

    def check(self, names: Iterable[str] = ()) -> None:
        """Raises InputError if files of these names cannot be written without harm."""
        check_folder_writable(self.folder)
        for name in names:
            self._file(name).check()

    def write(self, contents: Mapping[str, bytes]) -> list[Path]:
        """Write the files, and remove what an earlier run left that would pass for part of this one. Returns those."""
        self.check(contents)
        files = {self.folder / name: self._file(name).kind.marked(content) for name, content in contents.items()}
        # Where the file system ignores case, a leftover may be a new file under another spelling.
        written = {str(path).casefold(): path for path in files}
        leftovers = [
            file.path
            for file in map(self._file, self._earlier_names())
            if not same_file(file.path, written.get(str(file.path).casefold(), ""))
            and file.is_own()
            and not file.is_input()
        ]
        replace_files({**files, **dict.fromkeys(leftovers)})
        return leftovers

    def _earlier_names(self) -> list[str]:
        paths = (path for pattern in self.kinds for path in sorted(self.folder.glob(pattern)))
        return [path.relative_to(self.folder).as_posix() for path in paths]

    def _file(self, name: str) -> OutputFile:
        kind = next(kind for pattern, kind in self.kinds.items() if PurePosixPath(name.lower()).match(pattern))
        return OutputFile(self.folder / name, kind, self.inputs)


class FrontFolder:
    """The folder for front.csv and plan-<n>.csv."""

    def __init__(self, folder: Location, inputs: Iterable[Location | None] = ()) -> None:
        self._output = _ListedPlans(folder, {"front.csv": own_files.FRONT, "plan-*.csv": own_files.PLAN}, inputs)

    def check(self, one_plan: bool = False) -> None:
        """Raises InputError if a file is in the way of the plans that the search may find."""
        self._output.check(["front.csv", *_plan_names(1 if one_plan else USUAL_FRONT)])

    def write_front(self, front: Table, plans: Sequence[Table]) -> None:
        """Write them, and remove the further plans of an earlier, larger front."""
        tables = {**dict(zip(_plan_names(len(plans)), plans, strict=True)), "front.csv": front}
        self._output.write({name: csv_bytes(table, for_excel=False) for name, table in tables.items()})


class _ListedPlans(OutputFolder):
    """Only plans that the earlier front.csv lists are leftovers. A copy kept as plan-2027.csv is the user's."""

    def _earlier_names(self) -> list[str]:
        front = self.folder / "front.csv"
        rows = own_files.written_rows(front.read_bytes()) if front.is_file() else None
        return _plan_names(len(rows) - 1) if rows else []


def _plan_names(count: int) -> list[str]:
    return [f"plan-{number}.csv" for number in range(1, count + 1)]
