"""CSV downloads that open cleanly in Excel, whatever its regional settings."""

import re
from collections.abc import Callable, Collection

import streamlit as st

from planner.workbook.columns import Kind, TableSpec
from planner.workbook.csv_files import csv_bytes
from planner.workbook.files import file_name
from planner.workbook.table import Table

_SEMICOLONS = "csv_semicolons"
_NAMES = re.compile(r"order|task|pm|machines?|technicians?|description|name")


def semicolon_option() -> bool:
    """The switch that every CSV download follows. At most once on a page."""
    return st.toggle(
        "Semicolons and decimal commas",
        key=_SEMICOLONS,
        persist_state="session",
        help="For an Excel that writes one and a half as 1,5.",
    )


def numeric_columns(table: Table, spec: TableSpec | None) -> Collection[str]:
    """Where a decimal comma belongs. Never in names: task 1.10 is not a number."""
    if spec:
        return [column.name for column in spec.columns if column.kind is not Kind.TEXT]
    return [name for name in table.columns if not _NAMES.fullmatch(name)]


def csv_button(label: str, name: str, make: Callable[[], Table], spec: TableSpec | None = None) -> None:
    """The table is made only on a click. `name` is the file's, without `.csv`; `spec` tells numbers from names."""
    semicolons = st.session_state.get(_SEMICOLONS, False)

    def content() -> bytes:
        table = make()
        return csv_bytes(table, decimal_comma_in=numeric_columns(table, spec) if semicolons else None)

    st.download_button(
        label, content, f"{file_name(name)}.csv", "text/csv", on_click="ignore", icon=":material/download:"
    )
