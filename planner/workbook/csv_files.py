"""CSV as people really save it, and CSV that a spreadsheet opens without running any of it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from planner.workbook.faults import Fault, InputError, refusal
from planner.workbook.grids import HEADER_SEARCH_ROWS, Grid, check_size
from planner.workbook.table import Table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_HARMLESS = re.compile(r"-|[+-]?\d+([.,]\d+)?([eE][+-]?\d+)?")
_DECIMAL = re.compile(r"-?\d+\.\d+")
_SAVE_AS_UTF8 = "save it as 'CSV UTF-8'"


def decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and a note if its code page had to be guessed."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    if not encoding and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise refusal("the file is damaged or is not text", _SAVE_AS_UTF8, name) from None
        encoding = _guess_code_page(name, data)
        return data.decode(encoding), f"{name}: read as code page {encoding}. If names look wrong, {_SAVE_AS_UTF8}."
    if "\0" in text:
        raise refusal("the file is not text", _SAVE_AS_UTF8, name)
    return text, ""


def _guess_code_page(name: str, data: bytes) -> str:
    import charset_normalizer

    # Detection is unsure on a few accents among ASCII, which is how Western European text looks.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[A-Za-z][\xa3\xa5\xb3\xb9\xbf]|\xa3[a-z]", data):
        return "cp1252"
    foreign = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", data[:1_000_000]))
    match = charset_normalizer.from_bytes(foreign, cp_isolation=["cp1250", "cp1251", "cp1252", "cp1253"]).best()
    if match is None or "\ufffd" in data.decode(match.encoding, "replace"):
        raise refusal("the file's code page cannot be told", _SAVE_AS_UTF8, name)
    return match.encoding


def parse_csv(name: str, text: str, score: Callable[[Sequence[str]], tuple[int, ...]]) -> Grid:
    """Split with the separator under which some early row gets the best `score` as a header."""
    separators = ",;\t|"
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        separators, text = declared[1], text[declared.end() :]

    def rows(separator: str, strict: bool) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)

    def best_header(separator: str) -> tuple[int, ...]:
        return max(map(score, islice(rows(separator, False), HEADER_SEARCH_ROWS)), default=())

    grid: Grid = []
    width = 0
    try:
        for row in rows(max(separators, key=best_header), True):
            grid.append([_unguard(cell) if cell.startswith("'") else cell for cell in row])
            width = max(width, len(row))
            check_size(name, len(grid) - 1, width)
    except csv.Error as error:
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
