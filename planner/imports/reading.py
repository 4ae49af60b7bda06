"""One reading of an export: which column means what, which rows are data, and what was skipped or assumed."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from planner.imports.choices import Choices
from planner.imports.fields import Field, squeezed
from planner.imports.sheet import Sheet
from planner.workbook.faults import CellError, quoted, refusal, some
from planner.workbook.names import closest, name_key
from planner.workbook.table import Workbook

Record = dict[str, str]
MOST_VALUES = 300
_TOTAL = re.compile(r"(grand |sub-? ?)?totals?\b.*|.* totals?:?|(sum|summe|gesamt|average|count):?|\*+", re.IGNORECASE)
_FIGURE = re.compile(r"[\d\W]*(h|hrs?|min)?", re.IGNORECASE)
_SECTION, _REMARK, _DATA = "machine names", "remarks", "work"


@dataclass(frozen=True)
class Line:
    """A row of the export: `cells` by heading, and `line["due"]` by meaning."""

    number: int
    cells: Record
    fields: Record

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")


@dataclass(frozen=True)
class Skipped:
    """`reason` is shared by many rows; `detail` is about this one. `faulty` ones can be mended."""

    line: int
    name: str
    reason: str
    detail: str = ""
    faulty: bool = False


@dataclass
class Incoming:
    """Rows for the workbook's tables. Rows are named as (table, name, ...)."""

    tables: dict[str, list[Record]] = field(default_factory=dict)
    finished: list[tuple[str, ...]] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # in the file, though skipped: not to be taken for gone


class Reading:
    def __init__(self, name: str, sheet: Sheet, choices: Choices, workbook: Workbook, today: date) -> None:
        self.name = name
        self.sheet = sheet
        self.choices = choices
        self.workbook = workbook
        self.today = today
        self.headings: Record = {}
        self.skipped: list[Skipped] = []
        self.assumed: Counter[str] = Counter()
        self.notes: list[str] = []
        self.skills: list[str] = []

    def map_columns(self, fields: Iterable[Field], needed: Collection[str] = (), guess: bool = True) -> None:
        table = self.sheet.table
        filled = {heading: any(table.column(heading)) for heading in table.columns}
        listed = list(fields)
        spare = [heading for heading in table.columns if not any(squeezed(heading) in one.ranks for one in listed)]
        for one in listed:
            free = [heading for heading in table.columns if heading not in self.headings.values()]
            fitting = [heading for heading in free if squeezed(heading) in one.ranks]
            fitting.sort(key=lambda heading: (not filled[heading], one.ranks[squeezed(heading)]))
            proposal, why, asks = "", "", one.name in needed
            if fitting:
                others = [quoted(heading) for heading in fitting[1:] if filled[heading]]
                proposal, why, asks = fitting[0], f"Also possible: {', '.join(others)}." if others else "", False
            elif alike := [h for h in spare if guess and h in free and filled[h] and _resembles(h, one)]:
                proposal, why, asks = alike[0], "The heading only resembles a known one.", True
            elif asks:
                why = "No heading says so."
            options = ["", *table.columns]
            if heading := self.choices.choose("columns", one.name, one.label, proposal, options, why, asks):
                self.headings[one.name] = heading

    def lines(self, sections: bool = False) -> list[Line]:
        """The rows that hold data. With `sections`, a name alone in its row may be the machine of those below."""
        table = self.sheet.table
        lines, section, lone = [], "", ""
        roomy = len(table.columns) > 2 and any(sum(map(bool, row)) > 1 for row in table.rows)
        for number, row, cells in zip(table.lines, table.rows, table.records(), strict=True):
            filled = [cell for cell in row if cell]
            line = Line(number, cells, {name: cells[heading] for name, heading in self.headings.items()})
            if len(filled) > 1 and all(
                cell in ("", heading, heading.rpartition(" (")[0]) for heading, cell in cells.items()
            ):
                self.skip(line, "", "the headings again")
            elif _is_total(filled):
                self.skip(line, filled[0], "a total")
            elif re.fullmatch(r"[-=_ ]+", "".join(filled)):
                self.skip(line, "", "a ruled line")
            elif sections and roomy and len(set(filled)) == 1 and (lone := lone or self._lone(filled[0])) != _DATA:
                section = filled[0] if lone == _SECTION else ""
                self.skip(line, filled[0], "names the machine of the rows below" if section else "a remark")
            else:
                if section and not line["machine"]:
                    line.fields["machine"] = section
                lines.append(line)
        return lines

    def _lone(self, example: str) -> str:
        table = self.sheet.table
        machines = table.column(self.headings.get("machine", ""))
        named = any(machine and sum(map(bool, row)) > 1 for machine, row in zip(machines, table.rows, strict=True))
        proposal = _REMARK if named or table.rows[-1].count(example) else _SECTION
        label, why = "Rows with a single cell are", f"Such as {quoted(example)}."
        return self.choices.choose("formats", "lone_cells", label, proposal, (_SECTION, _REMARK, _DATA), why, asks=True)

    def fill_down(self, lines: list[Line], name: str, along: Iterable[str] = (), asks: bool = True) -> None:
        """Let a blank in column `name` mean "as above", and then blanks in the columns `along` too."""
        blanks = [(above, line) for above, line in pairwise(lines) if not line[name]]
        if name not in self.headings or not any(above[name] for above, _ in blanks):
            return
        label, why = f"A blank {quoted(self.headings[name])} means", f"{len(blanks)} row(s) have none."
        if (
            self.choices.choose("formats", f"blank_{name}", label, "as above", ("as above", "none"), why, asks)
            != "none"
        ):
            for above, line in blanks:
                line.fields.update({one: line[one] or above[one] for one in (name, *along)})

    def values(self, name: str, cells: Iterable[str]) -> list[str]:
        """The different values of a column that should have few."""
        found = {name_key(cell): cell for cell in reversed(list(cells)) if cell}
        if len(found) > MOST_VALUES:
            problem = f"{quoted(self.headings.get(name, name))} has over {MOST_VALUES} different values"
            raise refusal(problem, f"choose another column for {name}, or none", self.name)
        return [found[key] for key in sorted(found)]

    def note_left_out(self, headings: list[str]) -> None:
        if headings:
            self.notes.append(f"Columns left out: {some(headings)}.")

    def skip(self, line: Line, name: str, reason: str, detail: str = "") -> None:
        self.skipped.append(Skipped(line.number, name, reason, detail))

    def fault(self, line: Line, name: str, error: CellError) -> None:
        detail = f"{error.problem}; {error.remedy}"
        self.skipped.append(Skipped(line.number, name, "cannot be read", detail, faulty=True))


def _resembles(heading: str, field: Field) -> bool:
    return len(squeezed(heading)) > 4 and closest(squeezed(heading), field.ranks, 0.88) is not None


def _is_total(filled: list[str]) -> bool:
    words = [cell for cell in filled if not _FIGURE.fullmatch(cell) or cell.startswith("*")]
    return len(words) == 1 and _TOTAL.fullmatch(words[0]) is not None and (words[0] == filled[0] or " " not in words[0])
