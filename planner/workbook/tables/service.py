"""The tables of the service question."""

from planner.workbook.columns import Column, TableSpec

SETTINGS: tuple[Column, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
