"""What an Excel sheet shows besides its cells' text: merged and struck-out cells, and hidden rows."""

import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from xml.parsers.expat import ExpatError

from planner.workbook.archives import open_zip
from planner.workbook.grids import Grid

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row r="(\d{1,7})"[^<>]* hidden="(?:1|true)"')
_STRIKE = re.compile(rb'<(?:\w+:)?strike\b(?! val="(?:0|false)")')


@dataclass(frozen=True)
class SheetLook:
    """Rows count from 1 and columns from 0."""

    merged_with_above: frozenset[tuple[int, int]] = frozenset()
    hidden_rows: frozenset[int] = frozenset()
    struck_out: frozenset[tuple[int, int]] = frozenset()


def sheet_looks(name: str, data: bytes, grids: dict[str, Grid]) -> dict[str, SheetLook]:
    """The look of each of these sheets. Empty for a file whose parts are not where Excel puts them."""
    from planner.workbook.excel_edits import ExcelFile

    archive = open_zip(name, data)
    try:
        book = ExcelFile(name, data)
        parts = {title: archive.read(book.sheet_part(title)) for title in grids}
        has_strikes = "xl/styles.xml" in archive.namelist() and _STRIKE.search(archive.read("xl/styles.xml"))
        struck = _struck_out(data, grids) if has_strikes else {}
    except (LookupError, StopIteration, ValueError, ExpatError):
        return {}
    return {
        title: SheetLook(
            frozenset(_merged(part, len(grids[title]))),
            frozenset(map(int, _HIDDEN.findall(part))),
            struck.get(title, frozenset()),
        )
        for title, part in parts.items()
    }


def _merged(part: bytes, rows: int) -> Iterable[tuple[int, int]]:
    from openpyxl.utils.cell import column_index_from_string

    for letters, first, last in _MERGED.findall(part):
        column = column_index_from_string(letters.decode()) - 1
        yield from ((row, column) for row in range(int(first) + 1, min(int(last), rows) + 1))


def _struck_out(data: bytes, grids: dict[str, Grid]) -> dict[str, frozenset[tuple[int, int]]]:
    import openpyxl

    struck = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that are not read anyway
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for title, grid in grids.items():
            rows = book[title].iter_rows(min_row=1, max_row=len(grid), min_col=1, max_col=max(map(len, grid)))
            cells = (cell for row in rows for cell in row if cell.value is not None and cell.font.strike)
            struck[title] = frozenset((cell.row, cell.column - 1) for cell in cells)
    return struck
