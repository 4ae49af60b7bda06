"""Floating absences and wishes."""

from collections.abc import Mapping
from dataclasses import replace

from planner.schedule.model.calendars import WorkingTime
from planner.schedule.model.problem import Leave
from planner.schedule.model.spans import Span, merged, minus
from planner.schedule.reading.horizon import Horizon
from planner.schedule.reading.people import absence_interval
from planner.schedule.reading.resources import Resources
from planner.workbook.cells import hours_text
from planner.workbook.names import name_key
from planner.workbook.rows import Reader, Row

DEFAULT_NAMES = {"floating": "Time off", "wish": "Holiday wish"}


def read_leaves(
    reader: Reader, horizon: Horizon, resources: Resources, taken: Mapping[tuple[int, str], list[Span]]
) -> tuple[Leave, ...]:
    """The time off that a plan decides on.

    `taken` is the published time off that has begun or is frozen, by technician and name.
    """
    leaves: list[Leave] = []
    ranks_so_far: dict[tuple[int, str], list[int]] = {}  # per wish
    for row in reader.rows("absences"):
        if row["kind"] not in DEFAULT_NAMES or not (found := absence_interval(row, resources.technician_names)):
            continue
        person, interval = found
        leave = Leave(person, row.text("name") or DEFAULT_NAMES[row["kind"]], *interval, row=row.line)
        key = person, name_key(leave.name)
        if row["kind"] == "wish":
            ranks = ranks_so_far.setdefault(key, [])
            ranks.append(row["rank"] or max(ranks, default=0) + 1)
            leaves.append(replace(leave, wish=list(ranks_so_far).index(key), rank=ranks[-1]))
        elif span := _floating_interval(row, horizon, resources, leave, taken.get(key, [])):
            leaves.append(replace(leave, opens=span[0], closes=span[1], duration=row["duration"]))
    return tuple(leaves)


def _floating_interval(
    row: Row, horizon: Horizon, resources: Resources, leave: Leave, taken: list[Span]
) -> Span | None:
    """Where a floating absence may still go; None if it is not planned. One of `taken` that suits it is used up."""
    if not row["duration"]:
        if row["duration"] == 0 or not row.text("duration"):
            row.fault("duration", "a floating absence needs its working hours", "give hours above 0")
        return None
    kept = next((span for span in taken if max(leave.opens, 0) <= span[0] and span[1] <= leave.closes), None)
    if kept and _fits(row, resources, leave.technician, kept):
        taken.remove(kept)
        return kept
    if horizon.end is not None and leave.opens >= horizon.end:
        return None
    still_open = max(leave.opens, horizon.now), leave.closes
    if _fits(row, resources, leave.technician, still_open):
        return still_open
    if leave.opens < horizon.now:
        row.reader.notes.append(f"absences, row {row.line}: too little of its interval is left, so it is not planned.")
    else:
        problem = f"the interval has no {hours_text(row['duration'])} working hours in one piece"
        row.fault("duration", problem, "shorten the absence, or widen its interval")
    return None


def _fits(row: Row, resources: Resources, person: int, interval: Span) -> bool:
    """Whether the interval has the absence's regular hours in one piece, between other absences and bookings."""
    availability = resources.technicians[person].availability
    regular = WorkingTime(availability.regular(max(interval[1], 1)))
    taken = merged([*availability.away, *((stretch.start, stretch.end) for stretch in availability.fixed_bookings)])
    pieces = minus(merged([interval]), taken)
    return any(regular.worked_by(end) - regular.worked_by(start) >= row["duration"] for start, end in pieces)
