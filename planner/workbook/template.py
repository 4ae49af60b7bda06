"""A blank workbook to fill in."""

import io

from planner.workbook.columns import Column, Kind
from planner.workbook.files import workbook_xlsx
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import SETTINGS, TABLES, imports, weekly

_WRITTEN_BY_THE_PLANNER = (*weekly.WRITTEN_BY_THE_PLANNER, *(spec.name for spec in imports.TABLES))
_ROWS_WITH_LISTS = 5_000


def template_workbook() -> Workbook:
    """Every table that a user fills in, with its header, and every setting with a blank value."""
    tables = {name: Table(tuple(spec.by_name)) for name, spec in TABLES.items() if name not in _WRITTEN_BY_THE_PLANNER}
    return Workbook(tables).with_records("settings", ({"setting": name} for name in SETTINGS))


def template_xlsx() -> bytes:
    """The same as an .xlsx, with help on each heading, drop-down lists, and text columns that keep `0010`."""
    import openpyxl
    from openpyxl.comments import Comment
    from openpyxl.styles import PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    book = openpyxl.load_workbook(io.BytesIO(workbook_xlsx(template_workbook())))
    for sheet in book.worksheets:
        spec = TABLES[sheet.title]
        for heading, column in zip(sheet[1], spec.columns, strict=True):
            letter, width = heading.column_letter, sheet.column_dimensions[heading.column_letter].width
            further = f"\nAdd a column for {spec.others.name.strip('()')}: {spec.others.help}" if spec.others else ""
            heading.comment = Comment(_help(column) + further, "", height=130, width=300)
            sheet.column_dimensions[letter].width = max(18, width)
            if column.required:
                heading.fill = PatternFill("solid", fgColor="DDEBF7")
            if column.kind is Kind.TEXT and spec.name != "settings":
                sheet.column_dimensions[letter].number_format = "@"
            if choices := ("yes", "no") if column.kind is Kind.FLAG else column.choices:
                listed = DataValidation(type="list", formula1=f'"{",".join(choices)}"', allow_blank=True)
                listed.add(f"{letter}2:{letter}{_ROWS_WITH_LISTS}")
                sheet.add_data_validation(listed)
    for (name,) in book["settings"].iter_rows(min_row=2, max_col=1):
        name.comment = Comment(_help(SETTINGS[name.value]), "", height=130, width=300)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _help(column: Column) -> str:
    text = column.help.replace("`", "")
    if column.required:
        return f"{text}\nRequired."
    return f"{text}\nBlank: {column.default}." if column.default else text
