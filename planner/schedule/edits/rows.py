"""Adding rows to a workbook's tables."""

from collections.abc import Iterable, Mapping

from planner.workbook.table import Workbook
from planner.workbook.tables import TABLES

Record = Mapping[str, object]


def with_rows(workbook: Workbook, table: str, rows: Iterable[Record]) -> Workbook:
    """Adds rows at the end of a declared table. A blank cell adds no column, unless the column is required."""
    required = TABLES[table].required
    filled = [{name: cell for name, cell in row.items() if cell not in ("", None) or name in required} for row in rows]
    return workbook.with_added(table, filled) if filled else workbook
