"""Import: lists as another system or a spreadsheet wrote them, and the plan written back into them."""

from planner.ui.frame import page
from planner.ui.imports.flow import import_flow

with page("Import", "Bring in your lists as they are, and write the plan back.") as session:
    import_flow(session)
