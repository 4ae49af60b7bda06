"""Jobs, people and machines as a table's cells name them."""

from planner.schedule.model.problem import Placement, Problem

JobName = tuple[str, str]  # order or PM, and task


def job_name(problem: Problem, job: int) -> JobName:
    return problem.orders[problem.jobs[job].order].name, problem.jobs[job].task


def people_text(problem: Problem, people: tuple[int, ...]) -> str:
    return " + ".join(problem.technicians[one].name if one >= 0 else "(deleted)" for one in people)


def machines_text(problem: Problem, machines: tuple[int, ...]) -> str:
    return " + ".join(problem.machines[one].name for one in machines)


def trainees_text(problem: Problem, placement: Placement) -> str:
    return " + ".join(f"{problem.technicians[one].name} ({problem.skills[skill]})" for one, skill in placement.trainees)
