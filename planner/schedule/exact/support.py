"""What the exact engines can be asked, and how large their models would be."""

from collections import Counter
from collections.abc import Sequence

from planner.schedule.model.problem import Problem
from planner.workbook.faults import InputError, refusal

ENGINES = ("milp", "cpsat")
# CP-SAT's model is sized by its choices of mode, person and machine; the MILP by the pairs of jobs that can clash.
LARGEST = {"cpsat": 150_000, "milp": 60_000}
BUILT_PER_SECOND = {"cpsat": 12_000, "milp": 8_000}
_SEARCH = "use the engine auto or nsga2"


def size(problem: Problem, engine: str) -> int:
    users: Counter[tuple[bool, int | None]] = Counter()
    for is_crew, needs in ((True, [job.crew for job in problem.jobs]), (False, [job.machines for job in problem.jobs])):
        for cell, count in Counter(needs).items():
            users.update(dict.fromkeys(((is_crew, one) for need in cell for one in need.options), count))
    for job in problem.jobs:
        added = {pair for mode in job.modes for pair in ((True, mode.technician), (False, mode.machine))}
        users.update(pair for pair in added if pair[1] is not None)
    choices = users.total() + sum(len(job.modes) for job in problem.jobs)
    return choices + (sum(count * (count - 1) // 2 for count in users.values()) if engine == "milp" else 0)


def objection(problem: Problem, goals: Sequence[str], engine: str) -> InputError | None:
    """Why an engine cannot take a request, if it cannot."""
    if problem.has_learning:
        reason = f"the engine {engine} cannot plan with learning or forgetting"
        return refusal(reason, f"{_SEARCH}, or clear learning_rate and forgetting_rate")
    if "balance" in goals and problem.end is None and any(person.shift for person in problem.technicians):
        reason = f"the engine {engine} cannot judge balance over shifts without the setting 'end'"
        return refusal(reason, f"{_SEARCH}, or set end in settings")
    if (count := size(problem, engine)) > LARGEST[engine]:
        other = engine == "milp" and size(problem, "cpsat") <= LARGEST["cpsat"]
        reason = f"the model for {engine} would have {count:,} choices, more than {LARGEST[engine]:,}"
        return refusal(reason, "use the engine auto, nsga2 or cpsat" if other else _SEARCH)
    return None
