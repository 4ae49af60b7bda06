"""Who is asked to stay or to come in: a plan's bookings of overtime and contractors."""

from planner.schedule.checking import Ledger
from planner.schedule.model.problem import Booking, Problem
from planner.schedule.views.amounts import counted, money, money_heading
from planner.schedule.views.jobs import titled
from planner.schedule.views.timeline import hours, moment, span_text


def bookings_in_order(ledger: Ledger) -> list[Booking]:
    """The bookings that `booking_rows` lists, in the same order: by time."""
    booked = (Booking(stretch.technician, stretch.start, stretch.end) for stretch in ledger.bookings)
    return sorted(booked, key=lambda booking: (booking.start, booking.technician))


def booking_rows(ledger: Ledger) -> list[dict[str, object]]:
    """The list of extra hours. Its pay adds up to the goal `extra_pay`."""
    problem = ledger.problem
    return [
        {
            "Who": problem.technicians[stretch.technician].name,
            "Is asked to": _request(problem, Booking(stretch.technician, stretch.start, stretch.end)),
            "From": moment(problem.clock, stretch.start),
            "To": moment(problem.clock, stretch.end),
            "Hours": hours(stretch.end - stretch.start),
            "Jobs": "; ".join(titled(problem, job) for job in stretch.jobs),
            money_heading(problem, "Pay"): round(stretch.pay, 2),
            "State": "Fixed" if stretch.fixed else "",
        }
        for stretch in sorted(ledger.bookings, key=lambda stretch: (stretch.start, stretch.technician))
    ]


def bookings_summary(ledger: Ledger) -> str:
    """The list's totals, as a sentence."""
    problem, booked = ledger.problem, ledger.bookings
    if not booked:
        return "Nobody is asked to work extra hours."
    minutes, pay = sum(stretch.end - stretch.start for stretch in booked), sum(stretch.pay for stretch in booked)
    budget = "" if problem.extra_pay_budget is None else f" of a budget of {money(problem, problem.extra_pay_budget)}"
    return f"{counted(len(booked), 'booking')}, {hours(minutes):,g} h in all. Pay: {money(problem, pay)}{budget}."


def refusals(problem: Problem) -> list[Booking]:
    """The stretches that the manager has ruled out."""
    return [
        Booking(number, stretch.start, stretch.end)
        for number, person in enumerate(problem.technicians)
        for stretch in person.availability.refused
    ]


def booking_text(problem: Problem, booking: Booking) -> str:
    """Such as `Ana, Mon 1 Mar 14:00 to 16:00`."""
    return f"{problem.technicians[booking.technician].name}, {span_text(problem.clock, booking.start, booking.end)}"


def _request(problem: Problem, booking: Booking) -> str:
    regular = problem.technicians[booking.technician].availability.regular(booking.end + problem.max_break + 1)
    if any(0 <= booking.start - end <= problem.max_break for _, end in regular):
        return "stay on"
    if any(0 <= start - booking.end <= problem.max_break for start, _ in regular):
        return "start early"
    return "come in"
