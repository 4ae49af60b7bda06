"""Variables for which of two jobs goes first, and the sums over them that tighten the linear relaxation."""

from collections.abc import Callable, Sequence

from planner.schedule.exact.jobs import JobModel
from planner.schedule.exact.program import ALWAYS, NEVER, LinearExpr, Program, total


class Queues:
    """`waits_for(one, other)` says whether job `one` follows `other` anyway."""

    def __init__(self, program: Program, waits_for: Callable[[int, int], bool]) -> None:
        self._program, self._waits_for = program, waits_for
        self.flags: dict[tuple[int, int], LinearExpr] = {}

    def _before(self, one: JobModel, other: JobModel) -> LinearExpr:
        """For two jobs that cannot overlap."""
        if self._waits_for(other.number, one.number) or self._waits_for(one.number, other.number):
            return ALWAYS if self._waits_for(other.number, one.number) else NEVER
        if (one.number, other.number) not in self.flags:
            flag = self._program.flag(f"before_{one.number}_{other.number}")
            self.flags[one.number, other.number], self.flags[other.number, one.number] = flag, ~flag
            self._program.at_most(one.end, other.start, flag)
            self._program.at_most(other.end, one.start, ~flag)
        return self.flags[one.number, other.number]

    def line_up(
        self, jobs: Sequence[JobModel], first: LinearExpr | None = None, last: LinearExpr | None = None
    ) -> None:
        """Of jobs that are sure to share a resource, each leaves room for those before and after it."""
        program = self._program
        lengths = {job: program.range(job.length)[0] for job in jobs}
        first = first or LinearExpr(min((program.range(job.start)[0] for job in jobs), default=0))
        for job in jobs:
            others = [other for other in jobs if other is not job]
            program.at_most(first + total(self._before(one, job) * lengths[one] for one in others), job.start)
            if last:
                program.at_most(job.end + total(self._before(job, one) * lengths[one] for one in others), last)
