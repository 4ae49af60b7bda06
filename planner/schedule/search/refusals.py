"""What to say when no plan was found that keeps every pin and floating absence."""

from planner.schedule.explain.reasons import reasons
from planner.schedule.model.problem import Plan, Problem
from planner.workbook.faults import Fault, InputError


def unmet_pins(problem: Problem, closest: Plan) -> InputError:
    why = reasons(problem, closest)
    faults = [
        Fault(
            "pins",
            job.pin.row,
            "start",
            f"no plan was found that keeps this pin: {why[job.order]}",
            "move or remove the pin, or allow more time",
            problem.label(number),
        )
        for number, job in enumerate(problem.jobs)
        if job.order in why and job.pin and job.pin.start is not None and not job.pin.frozen
    ]
    faults += [
        Fault(
            "absences",
            leave.row,
            "duration",
            "no plan was found in which it fits beside the pins and the other time off",
            "widen its interval, or move a pin",
            problem.technicians[leave.technician].name,
        )
        for leave, span in zip(problem.leaves, closest.leaves, strict=True)
        if span is None and leave.wish is None
    ]
    return InputError(faults)
