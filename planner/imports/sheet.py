"""Finds the table in an export: under titles and legends, with merged or repeated headings, or lying on its side."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from planner.imports.choices import Choices
from planner.imports.fields import is_known, squeezed
from planner.imports.marks import is_mark
from planner.workbook.csv_files import parse_csv
from planner.workbook.encodings import decode
from planner.workbook.excel_files import read_sheets
from planner.workbook.faults import refusal
from planner.workbook.files import check_file_size
from planner.workbook.grids import HEADER_SEARCH_ROWS, Grid
from planner.workbook.names import name_key
from planner.workbook.table import Table

AUTOMATIC = "automatic"
_ACROSS, _DOWN = "across the top", "down the side"
_LEGEND = re.compile(r"=|:$|^(legend|key)\b|^\S ?[-:] \w", re.IGNORECASE)


@dataclass(frozen=True)
class Export:
    """A file's sheets. A CSV file has one."""

    name: str
    grids: dict[str, Grid]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """The table that was found. In one that lay on its side, `table.lines` counts the file's columns."""

    table: Table
    line_word: str


def read_export(name: str, data: bytes) -> Export:
    check_file_size(name, len(data))
    if data.startswith(b"PK\x03\x04"):
        grids, note = read_sheets(name, data), ""
    else:
        text, note = decode(name, data)
        grids = {name: parse_csv(name, text, lambda row: (_known(row), len(row)))}
    stripped = {title: [[cell.strip() for cell in row] for row in grid] for title, grid in grids.items()}
    filled = {title: grid for title, grid in stripped.items() if any(map(any, grid))}
    if not filled:
        raise refusal("the file is empty", "export the list again, as CSV or .xlsx", name)
    return Export(name, filled, (note,) if note else ())


def find_sheet(export: Export, choices: Choices) -> Sheet:
    grid = export.grids[_choose_sheet(export, choices)]
    side = [[row[column] if column < len(row) else "" for row in grid[:500]] for column in range(2)]
    lies = _DOWN if max(map(_known, side)) > max(3, _most_known(grid) + 1) else _ACROSS
    options = (AUTOMATIC, _ACROSS, _DOWN)
    chosen = choices.choose("layout", "headings", "Headings run", AUTOMATIC, options, f"Found {lies}.")
    word = "row"
    if (lies if chosen == AUTOMATIC else chosen) == _DOWN:
        grid, word = [list(column) for column in zip_longest(*grid, fillvalue="")], "column"
    first, last = _find_header(grid)
    tops = range(1, min(len(grid), HEADER_SEARCH_ROWS) + 1)
    options_by_row = [AUTOMATIC, *map(str, tops), *(f"{top}-{top + 1}" for top in tops[:-1])]
    found = f"Found in {word} {first + 1}." if first == last else f"Found in {word}s {first + 1} and {last + 1}."
    chosen = choices.choose("layout", "header", f"Headings are in {word}", AUTOMATIC, options_by_row, found)
    if chosen != AUTOMATIC:
        first, last = int(chosen.split("-")[0]) - 1, int(chosen.split("-")[-1]) - 1
    body = [(line, row) for line, row in enumerate(grid, 1) if line > last + 1 and any(row)]
    header = grid[first] if first == last else _joined(grid[first], grid[last])
    width = max([len(header), *(len(row) for _, row in body)])
    rows = tuple((*row, *[""] * (width - len(row))) for _, row in body)
    return Sheet(Table(_unique([*header, *[""] * (width - len(header))]), rows, tuple(n for n, _ in body)), word)


def _choose_sheet(export: Export, choices: Choices) -> str:
    scores = {title: (min(3, _most_known(grid)), len(grid)) for title, grid in export.grids.items()}
    best = max(scores, key=lambda title: scores[title])
    if len(scores) == 1:
        return best
    rivals = sum(known == scores[best][0] for known, _ in scores.values()) > 1
    why = f"The file has {len(scores)} sheets, and one is imported at a time."
    return choices.choose("layout", "sheet", "Sheet to import", best, list(scores), why, asks=rivals)


def _known(row: Sequence[str]) -> int:
    return len({squeezed(cell) for cell in row if is_known(cell)})


def _most_known(grid: Grid) -> int:
    return max(map(_known, grid[:HEADER_SEARCH_ROWS]))


def _words(row: Sequence[str]) -> int:
    """How many cells could be headings."""
    return sum(bool(cell) and not _LEGEND.search(cell) and not is_mark(cell) for cell in row)


def _find_header(grid: Grid) -> tuple[int, int]:
    """The first and last of its one or two rows, from 0."""
    top = grid[:HEADER_SEARCH_ROWS]
    widest = max(map(_words, top))
    wide = [number for number, row in enumerate(top) if _words(row) * 2 > widest] or [0]
    best = max(range(len(top)), key=lambda n: (_known(top[n]) if _known(top[n]) > 2 or n in wide else -1, -n))
    if _known(top[best]) < 2:
        best = next((n for n in wide if n <= best and _words(top[n]) >= _words(top[best])), best)
    for upper in (best, best - 1):
        if 0 <= upper < len(grid) - 1 and _are_one_header(grid[upper], grid[upper + 1], upper == best):
            return upper, upper + 1
    return best, best


def _are_one_header(upper: Sequence[str], lower: Sequence[str], upper_is_surer: bool) -> bool:
    """A merged cell leaves blanks: beside it in the upper row, or below it in the lower."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if sum(map(bool, upper)) < 2 or not any(below and not above for above, below in pairs):
        return False
    if any(_LEGEND.search(cell) for cell in upper) or any(re.fullmatch(r"[\d\W]+|[xXoO]", cell) for cell in lower):
        return False
    merged_down = next((is_known(above) and not below for above, below in pairs if above or below), False)
    if upper_is_surer and not _known(lower) and not any(map(is_mark, lower)) and not pairs[0][0] + pairs[0][1]:
        return _words(lower) > _words(upper)
    return merged_down or _known(_joined(upper, lower)) > max(_known(upper), _known(lower))


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    repeated = Counter(map(name_key, lower))
    headings, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        both = f"{group} {below}".strip()
        headings.append(above if not below else both if is_known(both) or repeated[name_key(below)] > 1 else below)
    return headings


def _unique(header: Sequence[str]) -> tuple[str, ...]:
    headings: dict[str, str] = {}
    for position, cell in enumerate(header, 1):
        base = heading = " ".join(cell.split()) or f"(column {position})"
        copy = 1
        while name_key(heading) in headings:
            copy += 1
            heading = f"{base} ({copy})"
        headings[name_key(heading)] = heading
    return tuple(headings.values())
