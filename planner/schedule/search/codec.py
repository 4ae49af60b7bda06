"""Between plans and the kernels' rows of genes."""

from collections.abc import Sequence

import numpy as np

from planner.compiled import Array
from planner.schedule.model.problem import Placement, Plan, Problem
from planner.schedule.search.kernels.layout import HELD, NONE, WAY, Site
from planner.schedule.search.ways import Way


class Codec:
    def __init__(self, problem: Problem, site: Site, ways: Sequence[Way]) -> None:
        self.problem, self.site, self.ways = problem, site, ways
        last = site.jobs[-1]
        self.length = int(last["at"] + HELD + site.ways["slots"][last["ways0"] : last["ways1"]].max(initial=0))
        self._ats: list[int] = site.jobs["at"].tolist()
        self._resources: list[int] = site.options["resource"].tolist()
        self._skills: list[int] = site.options["skill"].tolist()

    def plan(self, genes: Array) -> Plan:
        values, count = genes.tolist(), len(self.problem.jobs)
        jobs = tuple(self._placement(values, at) for at in self._ats[:count])
        leaves = tuple((values[at], values[at + 1]) if values[at + 2] >= 0 else None for at in self._ats[count:])
        return Plan(jobs, leaves)

    def _placement(self, values: list[int], at: int) -> Placement | None:
        start, end, number = values[at : at + 3]
        if number < 0:
            return None
        way, people, resources = self.ways[number], len(self.problem.technicians), self._resources
        held = [option for _, option in sorted(zip(way.places, values[at + 3 : at + 3 + len(way.places)], strict=True))]
        crew_end = len(held) - way.trainees
        return Placement(
            start,
            end,
            tuple([resources[option] - people for option in held[: way.machines]]),
            tuple([resources[option] for option in held[way.machines : crew_end]]),
            tuple([(resources[option], self._skills[option]) for option in held[crew_end:]]),
        )

    def model(self, placements: Sequence[Placement | None]) -> Array:
        """Genes to rebuild a plan from, valid or not: its times, its resources, and the way that is most like it."""
        genes = np.zeros(self.length, np.int64)
        genes[self.site.jobs["at"] + WAY] = NONE
        people = len(self.problem.technicians)
        ranges = self.site.jobs[["at", "ways0", "ways1"]].tolist()
        for (at, first, stop), one in zip(ranges, placements, strict=False):
            if one is None or first == stop or -1 in (*one.technicians, *one.machines):
                continue
            number = first if stop == first + 1 else min(range(first, stop), key=lambda way: self._misfit(way, one))
            held = [*one.people, *(people + machine for machine in one.machines)] or [0]
            slots = len(self.ways[number].places)
            genes[at : at + HELD + slots] = [one.start, one.end, number, *(held * slots)[:slots]]
        return genes

    def _misfit(self, number: int, one: Placement) -> tuple[int, ...]:
        way, problem = self.ways[number], self.problem
        held = {*one.people, *(len(problem.technicians) + machine for machine in one.machines)}
        row = self.site.ways[number]
        pools = self.site.needs[["options0", "options1"]][row["needs0"] : row["needs1"]].tolist()
        unfilled = sum(held.isdisjoint(self._resources[first:stop]) for first, stop in pools)
        shifts = {problem.technicians[at].shift for at in one.people} | {
            problem.machines[at].shift for at in one.machines
        }
        worked = way.calendar.worked_by(one.end) - way.calendar.worked_by(one.start)
        same = way.calendar.shifts == shifts - {None}
        return unfilled, abs(way.trainees - len(one.trainees)), not same, abs(worked - way.mode.duration)

    def model_of(self, plan: Plan) -> Array:
        leaves = zip(self.problem.leaves, plan.leaves, strict=False)
        return self.model([*plan.jobs, *(span and Placement(*span, (), (one.technician,)) for one, span in leaves)])

    def published(self) -> Array:
        marks = (job.published for job in self.problem.jobs)
        return self.model(
            [
                Placement(was.start, was.end or was.start, was.machines, was.technicians)
                if was and was.start is not None
                else None
                for was in marks
            ]
        )
