"""Why a job is where it is: what it waited for, and who else could do it."""

from collections.abc import Iterator
from dataclasses import dataclass

from planner.schedule.checking import Ledger
from planner.schedule.checking.worktime import total, within, without
from planner.schedule.explain.reasons import reasons
from planner.schedule.model.calendars import Calendar
from planner.schedule.model.naming import people_text
from planner.schedule.model.shifts import Span, merged
from planner.schedule.model.staffing import places
from planner.schedule.views.timeline import hours


@dataclass(frozen=True)
class Cause:
    """`kind` is one of: left out, pin, start, parts, window, job, person, machine, shift, room, level, choice."""

    kind: str
    text: str


def why_here(ledger: Ledger, job: int) -> list[Cause]:
    """When it was ready, and then whatever kept it from starting with the people and machines that it has."""
    problem, pin = ledger.problem, ledger.problem.jobs[job].pin
    if job not in ledger.work:
        return [Cause("left out", f"It is left out: {reasons(problem, ledger.plan)[problem.jobs[job].order]}.")]
    if pin and pin.start is not None:
        how = "It has started, and goes on from here" if pin.started else "Its start is pinned"
        return [Cause("pin", "It is in the frozen stretch, so it stays as published." if pin.frozen else f"{how}.")]
    ready, first = max(_beginnings(ledger, job), key=lambda pair: pair[0])
    pinned = (
        [Cause("pin", f"It is pinned to {people_text(problem, pin.technicians)}.")] if pin and pin.technicians else []
    )
    if ledger.work[job].placement.start <= ready:
        return [*pinned, Cause(first.kind, f"{first.text} It starts at once.")]
    return [*pinned, first, *_waits(ledger, job, ready)]


def _beginnings(ledger: Ledger, number: int) -> Iterator[tuple[int, Cause]]:
    problem, when = ledger.problem, ledger.problem.clock.label
    job = problem.jobs[number]
    order = problem.orders[job.order]
    yield problem.now, Cause("start", f"It is ready when the plan begins, at {when(problem.now)}.")
    if order.is_pm:
        yield order.release, Cause("window", f"Its window opens at {when(order.release)}.")
    else:
        yield order.release, Cause("parts", f"It waits for its release (parts or access) at {when(order.release)}.")
    ends = {problem.label(other): ledger.work[other].placement.end for other in job.after}
    ends |= {problem.orders[other].name: ledger.order_ends[other] for other in order.after}
    for name, end in ends.items():
        yield end, Cause("job", f"It waits for {name}, which ends at {when(end)}.")


def _waits(ledger: Ledger, job: int, ready: int) -> Iterator[Cause]:
    problem, work, when = ledger.problem, ledger.work[job], ledger.problem.clock.label
    start = work.placement.start
    held = sorted(_holds(ledger, job, ready), key=lambda hold: hold[0][1])
    calendar = Calendar(work.shifts, work.placement.end, problem.max_break)
    lasts = {name: (span, kind, doing) for span, kind, name, doing in held}
    for name, (span, kind, doing) in sorted(lasts.items(), key=lambda pair: pair[1][0][1]):
        count = sum(hold[2] == name for hold in held)
        before = f", the last of {count} bookings since this job was ready" if count > 1 else ""
        yield Cause(kind, f"{name} is {doing} until {when(span[1])}{before}.")
    if work.shifts and calendar.worked_by(start) == calendar.worked_by(start - 1):
        names = " and ".join(sorted(shift.name for shift in work.shifts))
        yield Cause("shift", f"Its people and machines ({names}) are off shift until {when(start)}.")
    gaps = without([(ready, work.placement.end)], merged(hold[0] for hold in held))
    fits = ((calendar.first_fit(a, work.minutes, problem.jobs[job].split), b) for a, b in gaps if work.minutes)
    sooner = next((span[0] for span, end in fits if span and span[1] <= end and span[0] < start), None)
    learns = any(problem.technicians[one].learning_rate for one, _ in (*work.skills, *work.placement.trainees))
    if sooner is not None and learns:
        yield Cause(
            "level", f"They are free from {when(sooner)}. It is later for the goals' sake, or for their levels."
        )
    elif sooner is not None or not work.minutes:
        when_free = when(ready if sooner is None else sooner)
        free = f"Nothing holds it here: it could start at {when_free} with the same people and machines."
        yield Cause("choice", f"{free} The planner waits where that helps a goal, or saves a change.")
    elif any(calendar.worked_by(min(b, start)) > calendar.worked_by(a) for a, b in gaps if a < start):
        yield Cause("room", f"No earlier gap that they share is long enough for its {hours(work.minutes):g} h.")


def _holds(ledger: Ledger, job: int, ready: int) -> Iterator[tuple[Span, str, str, str]]:
    """What else the job's people and machines do between its being ready and its start: time, kind, who, what."""
    problem, own = ledger.problem, ledger.work[job].placement
    for other, work in ledger.work.items():
        one = work.placement
        if one.start < own.start and ready < one.end and work.minutes:
            span, label = (one.start, one.end), problem.label(other)
            for person in set(one.people) & set(own.people):
                yield span, "person", problem.technicians[person].name, f"on {label}"
            for machine in set(one.machines) & set(own.machines):
                yield span, "machine", problem.machines[machine].name, f"held by {label}"
    for person in own.people:
        for span in within(ledger.days[person].away, ready, own.start):
            yield span, "person", problem.technicians[person].name, "away"


def candidates(ledger: Ledger, number: int, span: Span | None) -> dict[int, str]:
    """Everyone who can fill a place in the job's crew, with what they do in that time in this plan."""
    job = ledger.problem.jobs[number]
    able = sorted({one for mode in job.modes for place in places(job.crew, mode.technician) for one in place})
    return {person: _state(ledger, number, person, span) if span else "" for person in able}


def _state(ledger: Ledger, job: int, person: int, span: Span) -> str:
    day, shift = ledger.days[person], ledger.problem.technicians[person].shift
    if within(day.away, *span):
        return "away"
    if shift and not total(within(shift.spans(span[0] + 1), span[0], span[0] + 1)):
        return "off shift"
    placed = ((other, ledger.work[other].placement) for other in day.jobs if other != job)
    busy = next((other for other, one in placed if one.start < span[1] and span[0] < one.end), None)
    return "free" if busy is None else f"on {ledger.problem.label(busy)}"
