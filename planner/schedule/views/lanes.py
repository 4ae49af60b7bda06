"""The rows of a Gantt chart, and the jobs that a filter leaves in each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from planner.schedule.checking import Ledger
from planner.schedule.checking.figures import is_changed
from planner.schedule.model.naming import machines_text, people_text
from planner.schedule.model.shifts import Span
from planner.schedule.views.jobs import minutes_late, what
from planner.workbook.names import name_key

TECHNICIAN, MACHINE, ORDER = "Technician", "Machine", "Order"
LATE, PMS, URGENT, TRAINING, PINNED, CHANGED = "Late", "PMs", "Priority 1", "Training", "Pinned", "Changed"
ONLY = (LATE, PMS, URGENT, TRAINING, PINNED, CHANGED)
NOBODY = -1


@dataclass(frozen=True)
class Filter:
    """A job must hold every word of `text`, and be of one of the kinds in `only` if there are any."""

    window: Span
    text: str = ""
    only: tuple[str, ...] = ()


@dataclass(frozen=True)
class Lane:
    """`number` is a technician's, a machine's or an order's, or NOBODY for the jobs that hold none."""

    number: int
    name: str
    jobs: tuple[int, ...]


def lanes(ledger: Ledger, by: str, wanted: Filter) -> list[Lane]:
    """Everyone has a row unless jobs are filtered. Words that name rows keep just those rows."""
    problem, held = ledger.problem, defaultdict(list)
    for job in _kept(ledger, wanted):
        placement = ledger.work[job].placement
        rows = {TECHNICIAN: placement.people, MACHINE: placement.machines, ORDER: (problem.jobs[job].order,)}[by]
        for row in rows or (NOBODY,):
            held[row].append(job)
    if by == ORDER:
        titles = ((row, f"{problem.orders[row].name} {problem.orders[row].description}".strip()) for row in held)
        return [Lane(row, title, tuple(held[row])) for row, title in titles]
    names = dict(enumerate(one.name for one in (problem.technicians if by == TECHNICIAN else problem.machines)))
    everyone = by == TECHNICIAN and not wanted.text.strip() and not wanted.only
    if wanted.text.strip() and (
        named := [row for row, name in names.items() if name_key(wanted.text) in name_key(name)]
    ):
        return [Lane(row, names[row], tuple(held[row])) for row in named]
    found = [Lane(row, name, tuple(held[row])) for row, name in names.items() if everyone or row in held]
    # Without machines in the data, or people, a row of all the jobs on top of each other would say nothing.
    return found + [Lane(NOBODY, f"(no {by.lower()})", tuple(held[NOBODY]))] * bool(held[NOBODY] and names)


def usual_rows(ledger: Ledger) -> str:
    placed = [work.placement for work in ledger.work.values()]
    return (
        TECHNICIAN
        if any(one.technicians for one in placed)
        else MACHINE
        if any(one.machines for one in placed)
        else ORDER
    )


def mentions(ledger: Ledger, job: int, text: str) -> bool:
    """Whether every word is in the job's name, description, people or machines."""
    problem, placement = ledger.problem, ledger.plan.jobs[job]
    held = (people_text(problem, placement.people), machines_text(problem, placement.machines)) if placement else ()
    known = name_key(" ".join((problem.label(job), what(problem, job), *held)))
    return all(word in known for word in name_key(text).split())


def _kept(ledger: Ledger, wanted: Filter) -> Iterable[int]:
    opens, closes = wanted.window
    for job, work in ledger.work.items():
        start, end = work.placement.start, work.placement.end
        if not ((start < closes and opens < end) or opens <= start == end <= closes):
            continue
        if wanted.only and not any(_is(ledger, job, kind) for kind in wanted.only):
            continue
        if not wanted.text or mentions(ledger, job, wanted.text):
            yield job


def _is(ledger: Ledger, number: int, kind: str) -> bool:
    job, placement = ledger.problem.jobs[number], ledger.work[number].placement
    order = ledger.problem.orders[job.order]
    return {
        LATE: minutes_late(ledger, job.order) > 0,
        PMS: order.is_pm,
        URGENT: order.priority == 1,
        TRAINING: bool(placement.trainees),
        PINNED: job.pin is not None,
        CHANGED: is_changed(job, placement),
    }[kind]
