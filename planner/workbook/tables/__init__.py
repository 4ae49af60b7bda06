"""Every table and setting of a workbook, declared once."""

from planner.workbook.tables import common, imports, production, schedule, service, weekly

_GROUPS = (common, schedule, weekly, production, service, imports)

TABLES = {spec.name: spec for group in _GROUPS for spec in group.TABLES}
SETTINGS = {setting.name: setting for group in _GROUPS for setting in group.SETTINGS}
