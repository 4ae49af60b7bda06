"""The tables of the production question."""

from planner.workbook.columns import Column, TableSpec

SETTINGS: tuple[Column, ...] = ()
TABLES: tuple[TableSpec, ...] = ()
