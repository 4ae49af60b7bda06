"""Who is where when: a person's hours on shift, bookings and absences, and their share of each job."""

from dataclasses import dataclass

from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import within
from planner.schedule.model.problem import Leg
from planner.schedule.model.spans import Span, merged

FIXED, FLOATING, WISH = "Absent", "Floating time off", "Wish granted"


@dataclass(frozen=True)
class Stint:
    """One crew's part of a job: a leg, or all of an ordinary job. The gaps between its segments are its pauses."""

    leg: Leg
    segments: list[Span]


def stints(ledger: Ledger, job: int) -> list[Stint]:
    """The parts of a planned job, in order."""
    work = ledger.work[job]
    return [Stint(leg, within(work.segments, leg.start, leg.end)) for leg in work.placement.parts]


def busy(ledger: Ledger, person: int) -> list[Span]:
    """The times at which a person works on a job, in order."""
    own = (
        stint for job in set(ledger.days[person].jobs) for stint in stints(ledger, job) if person in stint.leg.people
    )
    return sorted(segment for stint in own for segment in stint.segments)


def booked(ledger: Ledger, person: int) -> list[Span]:
    """The extra hours that the plan books for a person, in order."""
    return sorted((booking.start, booking.end) for booking in ledger.plan.bookings if booking.technician == person)


def on_shift(ledger: Ledger, person: int, window: Span) -> list[Span]:
    """A person's regular and booked hours in the window. Absences are not taken off."""
    regular = ledger.problem.technicians[person].availability.regular(window[1])
    return within(merged([*regular, *booked(ledger, person)]), *window)


def anyone_on_shift(ledger: Ledger, window: Span) -> list[Span]:
    """The times at which at least one person is on shift. In a plan without people, all of the window."""
    availabilities = {person.availability for person in ledger.problem.technicians}
    if not availabilities:
        return [window]
    spans = [span for availability in availabilities for span in availability.regular(window[1])]
    spans += [(booking.start, booking.end) for booking in ledger.plan.bookings]
    return within(merged(spans), *window)


def absences(ledger: Ledger, person: int) -> list[tuple[str, str, Span]]:
    """The kind, name and time of each of a person's absences."""
    found = [(FIXED, "", span) for span in ledger.problem.technicians[person].availability.away]
    for leave, span in zip(ledger.problem.leaves, ledger.plan.leaves, strict=True):
        if span is None or leave.technician != person:
            continue
        if leave.wish is None:
            found.append((FLOATING, leave.name, span))
        else:
            found.append((WISH, f"{leave.name}, choice {leave.rank}", span))
    return found
