"""The goals, and what ranks before them, over a formulation's variables. All are minimised."""

import math
from collections.abc import Iterator

from planner.schedule.checking.figures import is_weightless, labour_hours
from planner.schedule.exact.formulation import Formulation
from planner.schedule.exact.jobs import JobModel
from planner.schedule.exact.leaves import present
from planner.schedule.exact.program import ALWAYS, LinearExpr, Measure, measure, total
from planner.schedule.model.shifts import Span

_FINEST_SHARE = 10**7


class Objectives:
    """Each method bears the name of its figure in the checker's report."""

    def __init__(self, model: Formulation) -> None:
        self.model, self.program, self.problem, self.grid = model, model.program, model.problem, model.grid
        self.unit, self.hours = model.grid.unit, model.grid.unit / 60
        self._orders = {one: self.problem.orders[one] for one in model.windows.possible}
        self._orders = {number: order for number, order in self._orders.items() if not order.is_pm}

    def named(self, name: str) -> Measure:
        found: Measure = getattr(self, name)()
        return found

    def _ends(self, order: int, since: int = 0) -> list[tuple[LinearExpr, LinearExpr]]:
        return [(job.end - since // self.unit, job.planned) for job in self.model.last_jobs(order)]

    def makespan(self) -> Measure:
        last = self.program.peak([end for order in self._orders for end in self._ends(order)], 0, "makespan")
        for resource, users in self.model.users.items():  # implied, but it gives the linear relaxation a grip
            if len(jobs := [job for job in users if job.job.order in self._orders]) > 1:
                uses = (job.uses[resource] for job in jobs)
                load = total(use.taken * min(use.durations) if use.work is None else use.work for use in uses)
                self.program.at_most(load + self._least_around(jobs), last)
        return measure([(1, last)], self.hours)

    def _least_around(self, jobs: list[JobModel]) -> int:
        head = min(self.model.windows.soonest[job.number][0] for job in jobs)
        return self.grid.whole_work * (head + min(self.model.tails[job.number] for job in jobs)) // self.unit

    def completion(self) -> Measure:
        ends = ((order.weight, self.program.peak(self._ends(one), 0, "done")) for one, order in self._orders.items())
        return measure(ends, self.hours)

    def tardiness(self) -> Measure:
        due = ((one, order.weight, order.due) for one, order in self._orders.items() if order.due is not None)
        return measure(
            ((weight, self.program.peak(self._ends(one, at), 0, "late")) for one, weight, at in due), self.hours
        )

    def _worked(self, person: int) -> LinearExpr:
        return total(job.worked((True, person)) for job in self.model.users.get((True, person), ()))

    def cost(self) -> Measure:
        rates = enumerate(person.hourly_rate for person in self.problem.technicians)
        return measure(((rate, self._worked(person)) for person, rate in rates if rate), self.hours)

    def downtime(self) -> Measure:
        machines = ((one, self.problem.machines[one[1]].downtime_cost) for one in self.model.users if not one[0])
        held = ((rate, job.held_for(one)) for one, rate in machines if rate for job in self.model.users[one])
        return measure(held, self.hours)

    def idle(self) -> Measure:
        weights = enumerate(person.idle_weight for person in self.problem.technicians)
        busy = ((person, weight) for person, weight in weights if weight and (True, person) in self.model.users)
        return measure(((weight, self._waiting(person)) for person, weight in busy), self.hours)

    def _waiting(self, person: int) -> LinearExpr:
        """The hours present from the first start to the last end, less work and the time off in between."""
        program, unit, jobs = self.program, self.unit, self.model.users[True, person]
        there = [(start // unit, end // unit) for start, end in present(self.grid.calendars, person)]
        opens, closes = min(program.range(job.start)[0] for job in jobs), max(program.range(job.end)[1] for job in jobs)
        spans = [(max(start, opens), min(end, closes)) for start, end in there if start < closes and end > opens]
        if not spans:
            return LinearExpr()
        (first, before), (last, until) = self._moment(spans, f"first_{person}"), self._moment(spans, f"last_{person}")
        for job in jobs:
            program.at_most(first, job.start, job.taken((True, person)))
            program.at_most(job.end, last, job.taken((True, person)))
        self.model.queues.line_up(self.model.queued.get((True, person), ()), first, last)
        gaps = until - before - self._worked(person)
        for leave, hold in zip(self.problem.leaves, self.model.leaves, strict=True):
            if leave.technician == person:
                between = program.flag("off_between")
                program.at_most(between, hold.taken)
                program.at_most(first, hold.start, between)
                program.at_most(hold.end, last, between)
                whole = sum(max(0, min(b, leave.closes // unit) - max(a, leave.opens // unit)) for a, b in there)
                gaps -= between * (leave.duration // unit if leave.duration else whole)
        waiting = program.number(0, max(0, program.range(gaps)[1]), f"idle_{person}", derived=True)
        program.equal(waiting, gaps)
        return waiting

    def _moment(self, spans: list[Span], name: str) -> tuple[LinearExpr, LinearExpr]:
        """A time within the spans, and how much of them lies before it."""
        program = self.program
        time = program.number(spans[0][0], spans[-1][1], name)
        chosen = program.some_of(len(spans), 1, ALWAYS, f"{name}_in")
        gone, skipped = 0, []
        for (start, end), flag in zip(spans, chosen, strict=True):
            skipped.append(flag * (start - gone))
            program.among(time, [(start, end)], flag)
            gone += end - start
        if len(spans) == 1:
            return time, time - total(skipped)
        passed = program.number(0, gone, f"{name}_after", derived=True)
        program.equal(passed, time - total(skipped))
        return time, passed

    def training(self) -> Measure:
        def hours(job: JobModel) -> Iterator[LinearExpr]:
            for (person, _), flag in job.trainees.items():
                durations = job.uses[True, person].durations
                yield self.program.product(flag, job.work, min(durations), max(durations), "trained")

        return measure(((-1, one) for job in self.model.jobs.values() if job.uses for one in hours(job)), self.hours)

    def wishes(self) -> Measure:
        leaves = zip(self.problem.leaves, self.model.leaves, strict=True)
        granted = ((-1 / leave.rank, hold.taken) for leave, hold in leaves if leave.wish is not None)
        return measure(granted, 100 / (self.problem.wishes or 1))

    def balance(self) -> Measure:
        people = [person for is_person, person in self.model.users if is_person]
        if not any(person.shift for person in self.problem.technicians):
            loads = [(self._worked(person), ALWAYS) for person in people]
            return measure([(1, self.program.peak(loads, 0, "busiest"))], self.hours)
        end = self.problem.end or 0
        there = {one: self.model.windows.calendars.of([one]).worked_by(end) // self.unit or 1 for one in people}
        parts = min(math.lcm(*there.values()), _FINEST_SHARE)
        loads = [(self._worked(person) * round(parts / own), ALWAYS) for person, own in there.items()]
        return Measure(self.program.peak(loads, 0, "busiest"), 1 / parts, parts < _FINEST_SHARE)

    def changes(self) -> Measure:
        changed = []
        for number, job in enumerate(self.problem.jobs):
            was, model = job.published, self.model.jobs.get(number)
            if was and was.start is None:
                changed.append(self.model.planned[job.order])
            elif was and model and was.start is not None:
                same = self.program.flag(f"unchanged_{number}")
                self.program.at_most(same, model.planned)
                self.program.equal(model.start, LinearExpr(was.start // self.unit), same)
                for person in {*was.technicians, *(one for is_person, one in model.uses if is_person)}:
                    self.program.equal(model.on_crew(person), LinearExpr(person in was.technicians), same)
                changed.append(~same)
            elif was:
                changed.append(ALWAYS)
        return measure((1, one) for one in changed)

    def backlog(self) -> Measure:
        orders = ((order, planned) for order, planned in zip(self.problem.orders, self.model.planned, strict=True))
        jobs = ((order, self.problem.jobs[job], planned) for order, planned in orders for job in order.jobs)
        losses = ((one.weight, ~planned * round(60 * labour_hours(job))) for one, job, planned in jobs if not one.is_pm)
        return measure(losses, 1 / 60)

    def pms_left_out(self) -> Measure:
        orders = zip(self.problem.orders, self.model.planned, strict=True)
        return measure((1, ~planned) for order, planned in orders if order.is_pm)

    def frozen_left_out(self) -> Measure:
        return measure((1, ~self.model.planned[job.order]) for job in self.problem.jobs if job.pin and job.pin.frozen)

    def weightless_left_out(self) -> Measure:
        orders = enumerate(self.model.planned)
        return measure((1, ~planned) for number, planned in orders if is_weightless(self.problem, number))

    def promises_broken(self) -> Measure:
        """Pinned starts and floating absences that are left out. No valid plan has any."""
        pinned = (job for job in self.problem.jobs if job.pin and job.pin.start is not None and not job.pin.frozen)
        leaves = zip(self.problem.leaves, self.model.leaves, strict=True)
        # Dropping a pin is the cheaper, so that a pin is named where either would do.
        lost = [(1 + len(self.problem.jobs), ~hold.taken) for leave, hold in leaves if leave.wish is None]
        return measure([*lost, *((1, ~self.model.planned[job.order]) for job in pinned)])
