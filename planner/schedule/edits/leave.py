"""Giving and taking back leave in whole working days, so that a night shift is never cut at midnight."""

from collections.abc import Mapping, Sequence
from datetime import date, time

from planner.schedule.edits.rows import Record, with_rows
from planner.schedule.edits.staff import ONE_DAY, Staff, read_staff
from planner.schedule.model.spans import Span, merged, minus
from planner.schedule.reading.people import absence_interval
from planner.workbook.faults import refusal
from planner.workbook.names import name_key
from planner.workbook.table import Workbook
from planner.workbook.times import Clock


def leave_span(staff: Staff, technician: str, first: date, last: date) -> Span:
    """The time that holds every working day which begins from `first` to `last`, and no part of another."""
    if last < first:
        raise refusal("The leave ends before it starts", "choose a last day that is not before the first")
    person = staff.find(technician)
    return staff.whole_day(person, first)[0], staff.whole_day(person, last)[1]


def interval_cells(clock: Clock, span: Span) -> Record:
    """An absence's two times. Midnights are written as bare dates."""
    opens, closes = clock.wall(span[0]), clock.wall(span[1])
    return {
        "earliest_start": opens.date() if opens.time() == time() else f"{opens:%Y-%m-%d %H:%M}",
        "latest_end": closes.date() - ONE_DAY if closes.time() == time() else f"{closes:%Y-%m-%d %H:%M}",
    }


def with_leave(
    workbook: Workbook,
    technician: str,
    first: date,
    last: date,
    name: str = "",
    kind: str = "fixed",
    hours: float | None = None,
) -> Workbook:
    """Adds an absence of whole working days. A `floating` one needs its `hours`."""
    staff = read_staff(workbook)
    interval = interval_cells(staff.clock, leave_span(staff, technician, first, last))
    row = {"technician": technician, **interval, "kind": kind, "duration": hours, "name": name}
    return with_rows(workbook, "absences", [row])


def without_leave(workbook: Workbook, staff: Staff, cuts: Mapping[str, Sequence[Span]]) -> Workbook:
    """Takes these times out of people's fixed absences, shortening or splitting their rows. `staff` is its reading."""
    by_person = {name_key(name): merged(spans) for name, spans in cuts.items()}
    replaced: dict[int, list[Record]] = {}
    for row in staff.reader.rows("absences"):
        own = by_person.get(name_key(row.text("technician")))
        if own and row["kind"] == "fixed" and (found := absence_interval(row, staff.names)):
            left = minus([found[1]], own)
            if left != [found[1]]:
                replaced[row.line] = [{**row.texts, **interval_cells(staff.clock, span)} for span in left]
    if not replaced:
        return workbook
    table = workbook.table("absences")
    rows = (replaced.get(table.line(position), [record]) for position, record in enumerate(table.records()))
    return workbook.with_records("absences", (record for records in rows for record in records))
