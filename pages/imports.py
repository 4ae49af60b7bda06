"""Import: a work-order list, a PM list or a skill matrix, as another system or a spreadsheet wrote it."""

from planner.ui.frame import page
from planner.ui.imports.flow import import_flow

with page("Import", "Bring in work orders, PMs or a skill matrix as they are.") as session:
    import_flow(session)
