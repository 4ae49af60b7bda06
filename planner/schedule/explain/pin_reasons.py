"""Why an order cannot keep a pinned start, beside the rest of a plan."""

from planner.schedule.model.calendars import Calendars
from planner.schedule.model.problem import Job, Plan
from planner.schedule.model.shifts import Span
from planner.schedule.model.staffing import Rosters, can_fill, places, usable_modes


class PinReasons:
    def __init__(self, plan: Plan, calendars: Calendars, rosters: Rosters) -> None:
        self.problem, self.plan, self.calendars, self.rosters = calendars.problem, plan, calendars, rosters

    def hindrance(self, number: int, closes: int) -> str:
        """Blank if the order has no pinned start, or if the pin is not seen to be the cause."""
        problem, order, when = self.problem, self.problem.orders[number], self.problem.clock.label
        starts = {one: pin.start for one in order.jobs if (pin := problem.jobs[one].pin) and pin.start is not None}
        if not starts:
            return ""
        earlier = [job for other in order.after for job in problem.orders[other].jobs]
        ends = {job: placed.end for job in earlier if (placed := self.plan.jobs[job])}
        for one in order.jobs:
            job, label = problem.jobs[one], problem.label(one)
            ready, last = max(((ends[x], x) for x in (*job.after, *earlier) if x in ends), default=(0, one))
            start = starts.get(one)
            if start is not None and ready > start:
                return f"{label} waits for {problem.label(last)}, which does not end by {when(start)}"
            spans = self._spans(job, max(ready, problem.earliest(one)) if start is None else start)
            if start is not None:
                spans = [span for span in spans if span[0] == start]
                if not spans:
                    return f"from {when(start)} {label} runs past the end of the working day, and may not split"
                if lacking := self._lacking(job, min(spans)):
                    return f"no room for {label} at {when(start)}: {lacking} off shift, away or busy"
            ends[one] = min((end for _, end in spans), default=closes + 1)
        if max(ends[one] for one in order.jobs) > closes:
            return f"with its pinned start, the order cannot end by {when(closes)}"
        return ""

    def _spans(self, job: Job, ready: int) -> list[Span]:
        spans: list[Span | None] = []
        for mode in usable_modes(job):
            calendars = self.rosters.calendars(job, mode)
            fits = (calendar.first_fit(ready, mode.duration, job.split) for calendar in calendars)
            spans += fits if mode.duration else [(ready, ready)]
        return list(filter(None, spans))

    def _lacking(self, job: Job, span: Span) -> str:
        """The side of the job, crew or machines, that cannot be filled in this span."""
        start, end = span
        if start == end:
            return ""
        meanwhile = [one for one in self.plan.jobs if one and one.start < end and start < one.end]
        busy = {person for one in meanwhile for person in one.people}
        people = {
            number
            for number, person in enumerate(self.problem.technicians)
            if number not in busy and self.calendars.of([number]).next_on(start) == start
            if not any(leaves < end and start < returns for leaves, returns in person.away)
        }
        machines = {n for n in range(len(self.problem.machines)) if self.calendars.of([], [n]).next_on(start) == start}
        machines -= {machine for one in meanwhile for machine in one.machines}
        modes = usable_modes(job)
        for kind, needs, added, free in (
            ("people", job.crew, {mode.technician for mode in modes}, people),
            ("machines", job.machines, {mode.machine for mode in modes}, machines),
        ):
            if not any(can_fill([free.intersection(place) for place in places(needs, one)]) for one in added):
                asked = " + ".join(dict.fromkeys(need.text for need in needs)) or "it"
                return f"too many of the {kind} for {asked} are"
        return ""
