"""CSV as people really save it, and CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from planner.workbook import limits
from planner.workbook.faults import Fault, InputError, refusal
from planner.workbook.grids import HEADER_SEARCH_ROWS, Grid, check_size
from planner.workbook.table import Table

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")
_DECIMAL = re.compile(r"-?\d+\.\d+")
_WEB_PAGE = re.compile(r"\s*(<(!doctype|html|table|\?xml|meta)\b|mime-version:)", re.IGNORECASE)
_LONG_LINE = re.compile(rf"(?:\A|[\r\n])[^\r\n]{{{limits.LINE_CHARACTERS + 1}}}")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def parse_csv(name: str, text: str, score: Callable[[Sequence[str]], tuple[int, ...]]) -> Grid:
    """Split with the separator under which some early row gets the best `score` as a header."""
    if _WEB_PAGE.match(text):
        raise refusal(
            "this is a web page or XML, whatever its name says", "open it in Excel and save it as .xlsx", name
        )
    if _LONG_LINE.search(text):  # splitting it would take many times its size in memory
        raise refusal(
            f"a line is longer than the limit of {limits.LINE_CHARACTERS:,} characters",
            "check that this is a table",
            name,
        )
    if fenced := re.fullmatch(r"\s*```\w*([\r\n].*[\r\n])```\s*", text, re.DOTALL):
        text = fenced[1]
    separators = ",;\t|"
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        separators, text = declared[1], text[declared.end() :]

    def rows(separator: str, strict: bool) -> Iterator[list[str]]:
        lines = (line[0] for line in _LINE.finditer(text))
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    def best_header(separator: str) -> tuple[int, ...]:
        return max(map(score, islice(rows(separator, False), HEADER_SEARCH_ROWS)), default=())

    grid: Grid = []
    width = 0
    try:
        for row in rows(max(separators, key=best_header), True):
            # A spreadsheet also saves the empty rows and columns that were once formatted.
            while row and not row[-1]:
                row.pop()
            grid.append([_unguard(cell) if cell.startswith("'") else cell for cell in row])
            width = max(width, len(row))
            if row or len(grid) > limits.SHEET_ROWS:
                check_size(name, len(grid) - 1, width)
    except csv.Error as error:
        if "field limit" in str(error):
            error = csv.Error(f"a cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters")
        remedy = "close or double the stray quotation mark, or save the file again from a spreadsheet"
        raise InputError([Fault(name, len(grid) + 1, "", f"the row is not valid CSV ({error})", remedy)]) from None
    return grid


def _guard(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell) else cell


def _unguard(cell: str) -> str:
    return cell[1:] if _guard(cell[1:]) == cell else cell


def csv_bytes(table: Table, for_excel: bool = True, decimal_comma_in: Collection[str] | None = None) -> bytes:
    """UTF-8 CSV. Text that a spreadsheet would run gets a leading apostrophe, which reading removes again.

    `for_excel` adds the byte-order mark that Excel needs to see UTF-8. With `decimal_comma_in`, the separator is a
    semicolon and numbers in those columns get a decimal comma.
    """
    out = io.StringIO()
    writer = csv.writer(out, delimiter="," if decimal_comma_in is None else ";", quoting=csv.QUOTE_MINIMAL)
    numeric = [name in (decimal_comma_in or ()) for name in table.columns]
    writer.writerow(map(_guard, table.columns))
    for row in table.rows:
        pairs = zip(row, numeric, strict=True)
        writer.writerow(c.replace(".", ",") if number and _DECIMAL.fullmatch(c) else _guard(c) for c, number in pairs)
    return out.getvalue().encode("utf-8-sig" if for_excel else "utf-8")
