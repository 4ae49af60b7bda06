"""Variables for which of two jobs goes first, and the sums over them that tighten the linear relaxation."""

from collections.abc import Callable, Sequence

from planner.schedule.exact.expressions import ALWAYS, NEVER, LinearExpr, total
from planner.schedule.exact.jobs import JobModel
from planner.schedule.exact.program import Program


class Queues:
    """The linear-ordering formulation of single-machine scheduling, for jobs that are sure to share a resource.

    `waits_for(job, other)` says whether a job follows another anyway.
    """

    def __init__(self, program: Program, waits_for: Callable[[int, int], bool]) -> None:
        self._program = program
        self._waits_for = waits_for
        self.flags: dict[tuple[int, int], LinearExpr] = {}  # whether the first of two jobs goes first

    def _before(self, job: JobModel, other: JobModel) -> LinearExpr:
        if self._waits_for(other.index, job.index):
            return ALWAYS
        if self._waits_for(job.index, other.index):
            return NEVER
        if (job.index, other.index) not in self.flags:
            flag = self._program.flag(f"before_{job.index}_{other.index}")
            self.flags[job.index, other.index] = flag
            self.flags[other.index, job.index] = ~flag
            self._program.at_most(job.end, other.start, flag)
            self._program.at_most(other.end, job.start, ~flag)
        return self.flags[job.index, other.index]

    def line_up(
        self, jobs: Sequence[JobModel], first: LinearExpr | None = None, last: LinearExpr | None = None
    ) -> None:
        """Make each job leave room after `first` for those before it, and before `last` for those after it."""
        program = self._program
        lengths = {job: program.range(job.length)[0] for job in jobs}
        first = first or LinearExpr(min((program.range(job.start)[0] for job in jobs), default=0))
        for job in jobs:
            others = [other for other in jobs if other is not job]
            ahead = total(self._before(other, job) * lengths[other] for other in others)
            program.at_most(first + ahead, job.start)
            if last:
                behind = total(self._before(job, other) * lengths[other] for other in others)
                program.at_most(job.end + behind, last)
