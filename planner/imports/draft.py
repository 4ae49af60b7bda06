"""Works out an import without changing anything: the new workbook, and all that the user should know about it."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from planner.imports import memory
from planner.imports.choices import Choice, Choices, Mapping, mapping_of, overlaid
from planner.imports.fields import FIELDS, MATRIX, ORDERS, PMS, squeezed
from planner.imports.intervals import interval_columns
from planner.imports.matrix import mark_columns, read_matrix
from planner.imports.merge import Change, Merge
from planner.imports.orders import read_orders
from planner.imports.pms import read_pms
from planner.imports.reading import Reading, Skipped
from planner.imports.sheet import Export, find_sheet
from planner.imports.spelling import respell
from planner.imports.surroundings import complete
from planner.workbook.faults import Fault, InputError, refusal
from planner.workbook.grids import check_size
from planner.workbook.table import Table, Workbook

_READERS = {ORDERS: read_orders, PMS: read_pms, MATRIX: read_matrix}


@dataclass(frozen=True)
class Draft:
    """Save `workbook` only when `is_ready`. Until then it shows what the proposals would give."""

    workbook: Workbook
    kind: str
    found: Table
    line_word: str
    choices: tuple[Choice, ...]
    mapping: Mapping
    remembered_from: str
    skipped: tuple[Skipped, ...]
    notes: tuple[str, ...]
    tables: dict[str, Table] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    faults: tuple[Fault, ...] = ()

    @property
    def questions(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.is_open]

    @property
    def is_ready(self) -> bool:
        return not self.questions and not self.faults

    def skipped_by_reason(self) -> dict[str, int]:
        return dict(Counter(row.reason for row in self.skipped).most_common())


def draft_import(
    export: Export, workbook: Workbook, answers: Mapping | None = None, today: date | None = None
) -> Draft:
    """`answers` overrule both the proposals and the mapping that the workbook remembers for this kind of export."""
    source, remembered = _recall(export, workbook, answers or {})
    mapping = overlaid(remembered, answers or {})
    choices = Choices(mapping)
    sheet = find_sheet(export, choices)
    kind = _choose_kind(sheet.table, choices)
    reading = Reading(export.name, sheet, choices, workbook, today or date.today())
    tables: dict[str, Table] = {}
    changes: list[Change] = []
    faults: tuple[Fault, ...] = ()
    try:
        incoming = _READERS[kind](reading)
        respell(workbook, incoming)
        tables = {name: Table.from_records(rows) for name, rows in incoming.tables.items()}
        merge = Merge(reading, incoming, source)
        workbook, added = complete(reading, incoming, merge.workbook)
        changes = merge.changes + added
        if not changes and not any(incoming.tables.values()):
            reasons = ", ".join(dict.fromkeys(row.reason for row in reading.skipped))
            problem = f"every row is skipped ({reasons})" if reasons else "it has no rows to import"
            raise refusal(problem, "check the layout, the columns and the statuses", export.name)
        for name, table in workbook.tables.items():
            check_size(name, len(table.rows), len(table.columns))
    except InputError as error:
        faults = error.faults
    # A column that was not found this time may be there next time.
    lasting = (one for one in choices.made() if one.value or one.answered or one.group != "columns")
    mapping = {group: values for group, values in overlaid(mapping, mapping_of(lasting)).items() if group != "once"}
    return Draft(
        memory.with_mapping(workbook, source, mapping),
        kind,
        sheet.table,
        sheet.line_word,
        choices.made(),
        mapping,
        source if remembered else "",
        tuple(sorted(reading.skipped, key=lambda row: row.line)),
        (
            *export.notes,
            *(f"{what} ({times:,} row{'s' * (times > 1)})." for what, times in reading.assumed.items()),
            *reading.notes,
        ),
        tables,
        tuple(changes),
        faults,
    )


def _recall(export: Export, workbook: Workbook, answers: Mapping) -> tuple[str, Mapping]:
    """An export is known by its columns, since its file name changes from week to week."""
    known = memory.mappings(workbook)
    for source, mapping in reversed(known.items()):
        layout = overlaid(mapping, answers).get("layout", {})
        if layout.get("kind") != mapping.get("layout", {}).get("kind"):
            continue
        headings = {heading.casefold() for heading in find_sheet(export, Choices({"layout": layout})).table.columns}
        used = {one.casefold() for one in (*mapping.get("columns", {}).values(), *mapping.get("matrix", {})) if one}
        if len(used & headings) > 0.7 * len(used):
            return source, mapping
    source = export.name
    while source in known:
        source += " (other)"
    return source, {}


def _choose_kind(table: Table, choices: Choices) -> str:
    headings = set(map(squeezed, table.columns))
    orders, pms, people = (
        {f.name for f in FIELDS[kind] if headings & f.ranks.keys()} for kind in (ORDERS, PMS, MATRIX)
    )
    work = orders & {"description", "task_text", "machine", "location", "duration", "labour", "due", "priority"}
    repeats = pms & {"every", "last_done"} or interval_columns(table.columns)
    numbered = headings & (FIELDS[ORDERS][0].ranks.keys() - {"id"})
    if repeats and (work or headings & {"pmname", "task", "activity"}) and not numbered:
        kind, sure = PMS, True
    elif len(work) > 1 or (numbered and work):
        kind, sure = ORDERS, "order" in orders
    elif {"technician", "skill"} <= people or (not numbered and mark_columns(table)):
        kind, sure = MATRIX, bool(people & {"technician", "skill"})
    else:
        kind, sure = ORDERS, False
    why = "Judged by its headings." if sure else "Its headings do not settle this."
    return choices.choose("layout", "kind", "The file holds", kind, list(_READERS), why, asks=not sure)
