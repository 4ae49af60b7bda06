"""Takes out what is done and what is empty, and numbers the rest afresh."""

from dataclasses import replace

from planner.schedule.model.precedence import in_sequence, reduced
from planner.schedule.model.problem import Job, Order
from planner.schedule.reading.backlog import Backlog
from planner.workbook.faults import some


def assemble(
    backlog: Backlog, notes: list[str]
) -> tuple[tuple[Order, ...], tuple[Job, ...], tuple[tuple[str, str, str], ...]]:
    """The orders, their jobs, and the names of the work that is done."""
    remaining = {n: [job for job in order.jobs if job not in backlog.done] for n, order in enumerate(backlog.orders)}
    order_numbers = {old: new for new, old in enumerate(n for n, jobs in remaining.items() if jobs)}
    job_numbers = {old: new for new, old in enumerate(job for jobs in remaining.values() for job in jobs)}
    if empty := orders_without_tasks(backlog):
        notes.append(f"{len(empty)} order(s) have no tasks, so there is nothing of them to plan: {some(empty, 5)}.")
    waits = _order_links(backlog, order_numbers)
    orders: list[Order] = []
    jobs: list[Job] = []
    for old, new in order_numbers.items():
        after = reduced({job: [one for one in backlog.jobs[job].after if one in job_numbers] for job in remaining[old]})
        for job in remaining[old]:
            jobs.append(_renumbered(backlog.jobs[job], new, tuple(job_numbers[other] for other in after[job])))
        own = tuple(job_numbers[job] for job in in_sequence(after))
        orders.append(replace(backlog.orders[old], jobs=own, after=tuple(order_numbers[one] for one in waits[old])))
    done = ((backlog.orders[backlog.jobs[job].order], backlog.jobs[job]) for job in sorted(backlog.done))
    return tuple(orders), tuple(jobs), tuple(("pm" if o.is_pm else "task", o.name, job.task) for o, job in done)


def orders_without_tasks(backlog: Backlog) -> tuple[str, ...]:
    """The names of the orders that have nothing to plan."""
    return tuple(order.name for order in backlog.orders if not order.jobs)


def _renumbered(job: Job, order: int, after: tuple[int, ...]) -> Job:
    if job.spares and _is_started(job):
        job = replace(job, spares=())  # it has taken its own
    return job if (job.order, job.after) == (order, after) else replace(job, order=order, after=after)


def _order_links(backlog: Backlog, kept: dict[int, int]) -> dict[int, tuple[int, ...]]:
    """An order without tasks hands on what it waits for. One that is done or has begun waits no longer."""
    begun = {job.order for number, job in enumerate(backlog.jobs) if number in backlog.done or _is_started(job)}
    after = {number: () if number in begun else order.after for number, order in enumerate(backlog.orders)}
    if len(kept) < len(after):
        for number in in_sequence(after):
            through = ([one] if one in kept else after[one] for one in after[number])
            after[number] = tuple(dict.fromkeys(one for ones in through for one in ones))
    return reduced({number: after[number] for number in kept})


def _is_started(job: Job) -> bool:
    return job.begun or bool(job.pin and job.pin.started)
