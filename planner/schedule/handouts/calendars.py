"""A calendar file per technician."""

import hashlib
from collections.abc import Iterable
from datetime import UTC, datetime

from icalendar import Calendar, Event

from planner.schedule.checking import Ledger
from planner.schedule.handouts.agenda import agenda
from planner.workbook.faults import refusal
from planner.workbook.files import file_name


def calendar_file(ledger: Ledger, person: int) -> bytes:
    """Times are UTC if the workbook has a timezone, and otherwise the reader's own. Raises InputError without dates."""
    problem, clock = ledger.problem, ledger.problem.clock
    if clock.start is None:
        raise refusal("a calendar needs dates, and this plan is in plain hours", "set start in the settings")
    name, stamp = problem.technicians[person].name, datetime.now(UTC)
    calendar = Calendar()
    calendar.add("prodid", "-//Maintenance Planner//EN")
    calendar.add("version", "2.0")
    for entry in agenda(ledger, person):
        # The same job keeps its id when it moves, so that importing a newer file updates it.
        identity = repr((problem.name, name, entry.title, entry.part if entry.is_work else clock.text(entry.start)))
        event = Event()
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@maintenance-planner")
        event.add("dtstamp", stamp)
        for field, minute in (("dtstart", entry.start), ("dtend", entry.end)):
            event.add(field, clock.aware(minute).astimezone(UTC) if clock.zone else clock.wall(minute))
        texts = {
            "summary": f"{entry.title} {entry.description}".strip(),
            "location": entry.machines,
            "description": "\n".join(entry.notes),
        }
        for field, text in texts.items():
            if text:
                event.add(field, text)
        calendar.add_component(event)
    return calendar.to_ical()


def calendar_files(ledger: Ledger, people: Iterable[int] | None = None) -> list[tuple[str, bytes]]:
    """Names and contents, for those who have work or time off. No two names are alike on any file system."""
    files: dict[str, tuple[str, bytes]] = {}
    for person in range(len(ledger.problem.technicians)) if people is None else people:
        if ledger.days[person].jobs or ledger.days[person].away:
            name = file_name(ledger.problem.technicians[person].name)
            while name.casefold() in files:
                name += f" ({person + 1})"
            files[name.casefold()] = f"{name}.ics", calendar_file(ledger, person)
    return list(files.values())
