"""Every objective's value, from a ledger."""

from collections.abc import Container

from planner.schedule.checking.ledger import Ledger
from planner.schedule.checking.worktime import total
from planner.schedule.model.penalties import left_out_delay, stops_put_off
from planner.schedule.model.problem import Job, Placement, Problem


def figures(ledger: Ledger) -> dict[str, float]:
    problem = ledger.problem
    ends = [(problem.orders[order], end) for order, end in ledger.order_ends.items() if not problem.orders[order].is_pm]
    days = list(zip(problem.technicians, ledger.days, strict=True))
    placed = [work.placement for work in ledger.work.values()]
    held = sum(
        problem.machines[machine].downtime_cost * (one.end - one.start) for one in placed for machine in one.machines
    )
    granted = [leave for leave, span in zip(problem.leaves, ledger.plan.leaves, strict=True) if span]
    late = sum(order.weight * max(0, end - order.due) for order, end in ends if order.due is not None) / 60
    missing = [order for order in range(len(problem.orders)) if order not in ledger.order_ends]
    overdue = sum(
        max(0, end - problem.now) for order, end in ledger.order_ends.items() if problem.orders[order].overdue
    )
    return {
        "delay": late + sum(left_out_delay(problem, order) for order in missing) + 4 * overdue / 60,
        "extra_pay": 0.0,
        "spend": held / 60 + sum(stops_put_off(problem, order) for order in missing),
        "makespan": max((end for _, end in ends), default=0) / 60,
        "completion": sum(order.weight * end for order, end in ends) / 60,
        "idle": sum(person.idle_weight * total(day.idle) for person, day in days) / 60,
        "tardiness": sum(order.weight * max(0, end - order.due) for order, end in ends if order.due is not None) / 60,
        "cost": sum(person.hourly_rate * day.worked for person, day in days) / 60,
        "downtime": held / 60,
        "training": sum(work.minutes * len(work.placement.trainees) for work in ledger.work.values()) / 60,
        "wishes": sum(100 / leave.rank for leave in granted if leave.wish is not None) / (problem.wishes or 1),
        "balance": max(workloads(ledger), default=0.0),
        "backlog": _backlog(problem, ledger.order_ends),
        "changes": float(sum(map(is_changed, problem.jobs, ledger.plan.jobs))),
    }


def left_out(problem: Problem, planned: Container[int]) -> dict[str, float]:
    """What comes before the goals, most important first, if these orders are planned."""
    frozen = [job.order not in planned for job in problem.jobs if job.pin and job.pin.frozen]
    pms = sum(order.is_pm and number not in planned for number, order in enumerate(problem.orders))
    first = {"frozen_left_out": float(sum(frozen))} if frozen else {}
    # These add no backlog, so without a rank of their own a goal could gain by dropping them although they fit.
    weightless = [number not in planned for number in range(len(problem.orders)) if is_weightless(problem, number)]
    last = {"weightless_left_out": float(sum(weightless))} if weightless else {}
    return {**first, "pms_left_out": float(pms), "backlog": _backlog(problem, planned), **last}


def is_weightless(problem: Problem, number: int) -> bool:
    order = problem.orders[number]
    return not order.is_pm and not (order.weight and any(labour_hours(problem.jobs[job]) for job in order.jobs))


def workloads(ledger: Ledger) -> list[float]:
    """Per technician, the share of their on-shift hours that they work; plain hours if nobody has a shift."""
    people = ledger.problem.technicians
    if not any(person.shift for person in people):
        return [day.worked / 60 for day in ledger.days]
    present = (total(ledger.on_shift(person.shift, 0, ledger.horizon)) for person in people)
    return [day.worked / minutes if minutes else 0.0 for day, minutes in zip(ledger.days, present, strict=True)]


def labour_hours(job: Job) -> float:
    """The shortest duration times the size of the crew, which counts the person that `durations` adds."""
    shortest = min(job.modes, key=lambda mode: (mode.duration, mode.technician is not None))
    return shortest.duration / 60 * max(1, len(job.crew) + (shortest.technician is not None))


def is_changed(job: Job, placement: Placement | None) -> bool:
    if job.published is None:
        return False
    if placement is None:
        return job.published.start is not None
    return (placement.start, set(placement.technicians)) != (job.published.start, set(job.published.technicians))


def _backlog(problem: Problem, planned: Container[int]) -> float:
    missing = (job for job in problem.jobs if job.order not in planned)
    return float(
        sum(order.weight * labour_hours(job) for job in missing if not (order := problem.orders[job.order]).is_pm)
    )
