"""Floating absences and wishes."""

from collections.abc import Mapping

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
    """`taken` is the published time off that has begun or is frozen, by technician and name."""
    leaves: list[Leave] = []
    wishes: dict[tuple[int, str], list[int]] = {}
    for row in reader.rows("absences"):
        if row["kind"] not in DEFAULT_NAMES or not (found := absence_interval(row, resources.technician_names)):
            continue
        person, (opens, closes) = found
        name = row.text("name") or DEFAULT_NAMES[row["kind"]]
        key = person, name_key(name)
        if row["kind"] == "wish":
            ranks = wishes.setdefault(key, [])
            ranks.append(row["rank"] or max(ranks, default=0) + 1)
            leaves.append(Leave(person, name, opens, closes, None, list(wishes).index(key), ranks[-1], row.line))
            continue
        if not row["duration"]:
            if row["duration"] == 0 or not row.text("duration"):
                row.fault("duration", "a floating absence needs its working hours", "give hours above 0")
            continue
        kept = next((span for span in taken.get(key, []) if max(opens, 0) <= span[0] and span[1] <= closes), None)
        if kept and _fits(row, resources, person, kept):
            taken[key].remove(kept)
            leaves.append(Leave(person, name, *kept, row["duration"], row=row.line))
        elif horizon.end is not None and opens >= horizon.end:
            continue
        elif _fits(row, resources, person, (max(opens, horizon.now), closes)):
            leaves.append(Leave(person, name, max(opens, horizon.now), closes, row["duration"], row=row.line))
        elif opens < horizon.now:
            reader.notes.append(f"absences, row {row.line}: too little of its interval is left, so it is not planned.")
        else:
            problem = f"the interval has no {hours_text(row['duration'])} working hours in one piece"
            row.fault("duration", problem, "shorten the absence, or widen its interval")
    return tuple(leaves)


def _fits(row: Row, resources: Resources, person: int, interval: Span) -> bool:
    """Whether the interval has the absence's regular hours in one piece, between other absences and bookings."""
    availability = resources.technicians[person].availability
    regular = WorkingTime(availability.regular(max(interval[1], 1)))
    taken = merged([*availability.away, *((stretch.start, stretch.end) for stretch in availability.fixed_bookings)])
    pieces = minus([interval], taken)
    return any(regular.worked_by(end) - regular.worked_by(start) >= row["duration"] for start, end in pieces)
