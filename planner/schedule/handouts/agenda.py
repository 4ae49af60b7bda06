"""One technician's jobs and time off, by working day."""

from dataclasses import dataclass

from planner.schedule.checking import Ledger
from planner.schedule.model.naming import machines_text, people_text, trainees_text
from planner.schedule.model.shifts import working_days
from planner.schedule.views.backdrop import absences
from planner.schedule.views.jobs import LEARNS, TRAINS, role, what
from planner.schedule.views.timeline import extent, hours
from planner.workbook.times import DAY


@dataclass(frozen=True)
class Entry:
    """A job that pauses overnight has an entry for each working day. `day` is the minute that says which sheet."""

    day: int
    start: int
    end: int
    title: str
    description: str = ""
    machines: str = ""
    notes: tuple[str, ...] = ()
    part: int = 0
    is_work: bool = True


def agenda(ledger: Ledger, person: int) -> list[Entry]:
    """In the order of time. Work after midnight belongs to the day on which its shift began."""
    problem, shift, until = ledger.problem, ledger.problem.technicians[person].shift, extent(ledger)[1]
    runs = working_days(shift.spans(until), problem.max_break) if shift else []
    nights = [(run[0][0], run[-1][1]) for run in runs if run[-1][1] - run[0][0] < DAY]
    entries = []
    for job in ledger.days[person].jobs:
        work = ledger.work[job]
        parts = working_days(work.segments, problem.max_break)
        for number, part in enumerate(parts):
            start, end = part[0][0], part[-1][1]
            day = next((opens for opens, closes in nights if opens <= start < closes), start)
            notes = _notes(ledger, job, person)
            if len(parts) > 1:
                notes.append(f"Part {number + 1} of {len(parts)}, {hours(work.minutes):g} h in all")
            machines = machines_text(problem, work.placement.machines)
            entries.append(
                Entry(day, start, end, problem.label(job), what(problem, job), machines, tuple(notes), number)
            )
    for number, (kind, name, (start, end)) in enumerate(absences(ledger, person)):
        if end > problem.now and start < until:
            entries.append(Entry(max(start, problem.now), start, end, "Away", name or kind, part=number, is_work=False))
    return sorted(entries, key=lambda entry: entry.start)


def _notes(ledger: Ledger, job: int, person: int) -> list[str]:
    problem, placement = ledger.problem, ledger.work[job].placement
    others, own = tuple(one for one in placement.technicians if one != person), role(ledger, job, person)
    order = problem.orders[problem.jobs[job].order]
    notes = [f"With {people_text(problem, others)}"] if others else []
    if own == LEARNS:
        notes.append(f"As a trainee in {problem.skills[dict(placement.trainees)[person]]}")
    elif placement.trainees:
        notes.append(f"{'You train' if own == TRAINS else 'Trainee:'} {trainees_text(problem, placement)}")
    return notes + ["PM"] * order.is_pm + ["Priority 1"] * (order.priority == 1)
