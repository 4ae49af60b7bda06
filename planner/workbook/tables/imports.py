"""What importing remembers. It lives in the workbook, so it is undone, copied and downloaded with the data."""

from planner.workbook.columns import Column, TableSpec

_SOURCE = Column("source", "The kind of export, named after its first file.", required=True)

SETTINGS: tuple[Column, ...] = ()
TABLES = (
    TableSpec(
        "imported",
        "Each row as it was last imported, which tells your edits from the export's changes. Importing writes it.",
        (
            _SOURCE,
            Column("table", "The table that the row went to.", required=True),
            Column("cells", "The row, as JSON.", required=True),
        ),
    ),
    TableSpec(
        "import_mappings",
        "How each kind of export is read. Importing writes it.",
        (
            _SOURCE,
            Column("group", "The kind of choice, such as columns or priorities.", required=True),
            Column("key", "What the choice is about.", required=True),
            Column("value", "What was chosen."),
        ),
    ),
    TableSpec(
        "written_back",
        "The cells that were written back to an export, so that importing it changes nothing. Writing back writes it.",
        (
            _SOURCE,
            Column("row", "The key of the export's row.", required=True),
            Column("column", "The export's heading.", required=True),
            Column("written", "What was written."),
            Column("before", "What the cell held before."),
        ),
    ),
)
