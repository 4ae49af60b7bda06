"""What is said about a job wherever it appears."""

from planner.schedule.checking import Ledger
from planner.schedule.model.naming import machines_text, people_text, trainees_text
from planner.schedule.model.problem import Problem
from planner.schedule.views.timeline import hours, span_text

TRAINS, LEARNS = "Training someone", "Being trained"


def minutes_late(ledger: Ledger, order: int) -> int:
    """How long after its due date the whole order ends."""
    due, end = ledger.problem.orders[order].due, ledger.order_ends.get(order)
    return 0 if due is None or end is None else max(0, end - due)


def what(problem: Problem, job: int) -> str:
    """The order's description and the task's, where they differ."""
    own = problem.jobs[job]
    return ": ".join(dict.fromkeys(filter(None, (problem.orders[own.order].description, own.description))))


def role(ledger: Ledger, job: int, person: int) -> str:
    """Blank for someone who neither trains nor is trained."""
    work = ledger.work[job]
    if any(one == person for one, _ in work.placement.trainees):
        return LEARNS
    return TRAINS if any(one == person for one, _ in work.trainers) else ""


def pin_state(problem: Problem, job: int) -> str:
    pin = problem.jobs[job].pin
    return "" if pin is None else "Started" if pin.started else "Frozen" if pin.frozen else "Pinned"


def details(ledger: Ledger, job: int) -> list[str]:
    """Lines of plain text about a planned job."""
    problem, work = ledger.problem, ledger.work[job]
    placement, number = work.placement, problem.jobs[job].order
    order, clock = problem.orders[number], problem.clock
    paused = placement.end - placement.start - work.minutes
    lines = [
        f"{span_text(clock, placement.start, placement.end)}, {hours(work.minutes):g} h"
        + (f" and {hours(paused):g} h of pauses" if paused else ""),
        placement.technicians and f"Crew: {people_text(problem, placement.technicians)}",
        placement.trainees and f"Trainees: {trainees_text(problem, placement)}",
        placement.machines and f"Machines: {machines_text(problem, placement.machines)}",
    ]
    if order.is_pm:
        window = "overdue" if order.deadline is None else span_text(clock, order.release, order.deadline)
        lines.append(f"PM window: {window}")
    elif order.due is not None:
        late = minutes_late(ledger, number)
        lines.append(
            f"Priority {order.priority}, due {due_text(problem, order.due)}" + f", {hours(late):g} h late" * bool(late)
        )
    return [line for line in (*lines, pin_state(problem, job)) if line]


def due_text(problem: Problem, minute: int) -> str:
    """Midnight is said as the day that it closes."""
    label = problem.clock.label(minute)
    return problem.clock.label(minute - 1).removesuffix(" 23:59") if label.endswith(" 00:00") else label
