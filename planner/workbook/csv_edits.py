"""Changes a table inside a user's CSV file, keeping its title lines, headings, separator, encoding and formulas."""

import codecs
import csv
import io
import re

from planner.workbook.columns import TableSpec
from planner.workbook.csv_files import csv_bytes, parse_csv
from planner.workbook.encodings import decode
from planner.workbook.faults import InputError
from planner.workbook.grids import Grid, header_score
from planner.workbook.table import Table
from planner.workbook.table_edits import RowEdit, TableEdit, reads_as, table_edit

_SEPARATORS = ",;\t|"


def csv_grid(name: str, data: bytes, spec: TableSpec | None) -> tuple[Grid, str]:
    """A CSV file's cells, and a note on what had to be assumed to read them."""
    text, note = decode(name, data)
    return parse_csv(name, text, lambda row: (header_score(row, spec)[0], len(row))), note


def edited_csv(name: str, data: bytes, spec: TableSpec | None, old: Table, new: Table) -> bytes:
    """The file `data`, from which `old` was read, holding `new`. It is written afresh if its layout cannot be kept."""
    if data == csv_bytes(old):
        return csv_bytes(new)
    text = decode(name, data)[0]
    grid = csv_grid(name, data, spec)[0]
    edit = table_edit(grid, old, new)
    line_end = "\n" if "\n" in text and "\r\n" not in text else "\r\n"
    declared = re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text)
    opening = declared[0] if declared else ""
    for separator in declared[1] if declared else _SEPARATORS:
        typed = _typed_rows(text[len(opening) :], separator)
        if len(typed) != len(grid) or not all(map(_same_cells, typed, grid)):
            continue
        out = io.StringIO()
        csv.writer(out, delimiter=separator, lineterminator=line_end).writerows(_edited_rows(typed, edit))
        for encoding in (_encoding_of(data, text), "utf-8-sig"):
            try:
                edited = (opening + out.getvalue()).encode(encoding)
                if reads_as(name, csv_grid(name, edited, spec)[0], spec, new):
                    return edited
            except (UnicodeEncodeError, InputError):
                continue
    return csv_bytes(new)


def _typed_rows(text: str, separator: str) -> Grid:
    try:
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def _same_cells(typed: list[str], read: list[str]) -> bool:
    """Reading drops blank cells at the end, and the apostrophe that keeps a spreadsheet from running a cell."""
    return [cell.lstrip("'") for cell in typed if cell] == [cell.lstrip("'") for cell in read if cell]


def _edited_rows(typed: Grid, edit: TableEdit) -> Grid:
    width = max(edit.headings, default=-1) + 1

    def edited(row: RowEdit) -> list[str]:
        cells = list(typed[row.source - 1]) if row.source and row.source <= len(typed) else []
        cells += [""] * (width - len(cells))
        for position, text in zip(row.cells, _guarded(list(row.cells.values())), strict=True):
            cells[position] = text
        return [cell for position, cell in enumerate(cells) if position not in edit.dropped]

    lines = dict(enumerate(typed, 1)) | {row.line: edited(row) for row in (edit.header, *edit.rows)}
    emptied = set(edit.emptied)
    return [cells for line, cells in sorted(lines.items()) if line not in emptied]


def _guarded(texts: list[str]) -> list[str]:
    """New cells as the planner writes them, so that a spreadsheet runs none."""
    written = csv_bytes(Table(tuple(texts)), for_excel=False).decode()
    return next(csv.reader(io.StringIO(written, newline="")))


def _encoding_of(data: bytes, text: str) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data.isascii():
        return "ascii"  # with a first accent it becomes UTF-8 with the mark that Excel needs
    encodings = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253")
    return next((encoding for encoding in encodings if text.encode(encoding, "replace") == data), "utf-8-sig")
