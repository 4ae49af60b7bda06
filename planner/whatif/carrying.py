"""Takes a plan from one version of a workbook to another. The checker then says whether it still holds."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

from planner.production import problem as production
from planner.schedule.model.calendars import Calendars
from planner.schedule.model.naming import JobName, job_name
from planner.schedule.model.problem import Job, Mode, Placement, Plan, Problem
from planner.service import problem as service


def carrier(question: str, source: Any, target: Any) -> Callable[[Any], Any]:
    if source is target:
        return lambda plan: plan
    if question == "schedule":
        return _ScheduleCarrier(source, target)
    return partial(_production_plan, target) if question == "production" else _service_carrier(target)


def _production_plan(problem: production.Problem, plan: production.Plan) -> production.Plan:
    known = (one for one in plan if one.machine in problem.machine_numbers)
    return tuple(one for one in known if one.is_pm or (one.part, one.machine, one.operator) in problem.routing_numbers)


def _service_carrier(problem: service.Problem) -> Callable[[service.Plan], service.Plan]:
    """The same rounds, timed afresh."""
    from planner.service.options import options_of
    from planner.service.timing import plan_of, rounds_of

    options = options_of(problem)

    def carry(plan: service.Plan) -> service.Plan:
        return plan_of(options, rounds_of(options, plan), plan.confidence or 0.0) or plan

    return carry


def mode_of(job: Job, placement: Placement) -> Mode | None:
    """The shortest that the placement has the machine and the person for."""
    held = (mode for mode in job.modes if mode.machine is None or mode.machine in placement.machines)
    fitting = (mode for mode in held if mode.technician is None or mode.technician in placement.technicians)
    last = placement.technicians[-1:], placement.machines[-1:]  # where those from `durations` are listed
    return min(fitting, key=lambda m: (m.technician not in last[0], m.machine not in last[1], m.duration), default=None)


def _renumbering(names: Callable[[Problem], Iterable[Hashable]], old: Problem, new: Problem) -> list[int]:
    """Per thing of the old problem, its number in the new one, or -1."""
    numbers = {name: number for number, name in enumerate(names(new))}
    return [numbers.get(name, -1) for name in names(old)]


def job_names(problem: Problem) -> list[JobName]:
    return [job_name(problem, job) for job in range(len(problem.jobs))]


def _leave_names(problem: Problem) -> list[Hashable]:
    seen: dict[Hashable, int] = {}
    names: list[Hashable] = []
    for one in problem.leaves:
        key = problem.technicians[one.technician].name, one.name, one.rank, one.closes
        seen[key] = seen.get(key, 0) + 1
        names.append((key, seen[key]))
    return names


class _ScheduleCarrier:
    """Jobs keep their start, people and machines, and end when the new durations and shifts say."""

    def __init__(self, source: Problem, target: Problem) -> None:
        self.target, self.calendars = target, Calendars(target)
        self.jobs = _renumbering(job_names, target, source)
        self.leaves = _renumbering(_leave_names, target, source)
        self.people = _renumbering(lambda problem: (one.name for one in problem.technicians), source, target)
        self.machines = _renumbering(lambda problem: (one.name for one in problem.machines), source, target)
        self.skills = _renumbering(lambda problem: problem.skills, source, target)

    def __call__(self, plan: Plan) -> Plan:
        olds = (None if number < 0 else plan.jobs[number] for number in self.jobs)
        jobs = tuple(old and self._placement(job, old) for job, old in zip(self.target.jobs, olds, strict=True))
        return Plan(jobs, tuple(None if number < 0 else plan.leaves[number] for number in self.leaves))

    def _placement(self, job: Job, old: Placement) -> Placement | None:
        people = tuple(self.people[one] for one in old.technicians)
        machines = tuple(self.machines[one] for one in old.machines)
        if -1 in people or -1 in machines:
            return None
        pairs = ((self.people[one], self.skills[skill]) for one, skill in old.trainees)
        trainees = tuple(pair for pair in pairs if pair in self.target.trainable)
        new = Placement(old.start, old.end, machines, people, trainees)
        calendar = self.calendars.of(new.people, machines)
        if old.start == old.end or not (mode := mode_of(job, new)) or not mode.duration:
            return new
        end = calendar.finish(old.start, mode.duration, True)
        return Placement(old.start, end or old.end, machines, people, trainees)
