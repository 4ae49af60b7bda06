"""A problem as the kernels' arrays."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from planner.compiled import Array
from planner.schedule.checking.figures import labour_hours
from planner.schedule.model.calendars import Calendar
from planner.schedule.model.problem import Problem
from planner.schedule.model.shifts import Span, shared, working_days
from planner.schedule.search.kernels import layout
from planner.schedule.search.kernels.layout import NEVER, NONE, Site
from planner.schedule.search.links import fill_links
from planner.schedule.search.scarcity import Pool, scarcity
from planner.schedule.search.ways import Ways

URGENCY_GUIDE = 0.005  # an hour by which any order ends later, against an hour of lateness


def table(rows: Sequence[tuple[object, ...]], kind: np.dtype) -> Array:
    return np.array(rows, dtype=kind)


def build_site(problem: Problem, ways: Ways, demand: Counter[Pool]) -> Site:
    jobs = np.zeros(len(problem.jobs) + len(problem.leaves), layout.JOB)
    orders = np.zeros(len(problem.orders) + len(problem.leaves), layout.ORDER)
    links: list[int] = []
    _fill_work(problem, ways, jobs, orders, links)
    _fill_leaves(problem, ways, jobs, orders, links)
    way_rows = table(ways.way_rows, layout.WAY_ROW)
    slots, durations = way_rows["slots"].tolist(), way_rows["duration"].tolist()
    ranges = list(zip(jobs["ways0"].tolist(), jobs["ways1"].tolist(), strict=True))
    sizes = [int(layout.HELD) + max(slots[first:stop], default=0) for first, stop in ranges]
    jobs["at"] = np.cumsum([0, *sizes])[:-1]
    jobs["shortest"] = [min(durations[first:stop], default=0) for first, stop in ranges]
    fill_links(problem, jobs, orders, links)
    needs, options = table(ways.need_rows, layout.NEED), table(ways.option_rows, layout.OPTION)
    resources, away, calendars = _resources(problem, ways)
    resources["unsure"][options["resource"][options["unsure"] > 0]] = 1
    lengths = jobs["shortest"][: len(problem.jobs)]
    usual = float(lengths[lengths > 0].mean()) if lengths.any() else 1.0
    people = len(problem.technicians)
    has_shifts = any(person.shift for person in problem.technicians)
    facts = (people, problem.end or -1, has_shifts, bool(problem.leaves), resources["unsure"].any(), 0, usual)
    site = Site(
        jobs,
        orders,
        way_rows,
        needs,
        options,
        resources,
        np.array(links, dtype=np.int64),
        *span_arrays(calendars, problem.max_break),
        table(away, layout.RANGE),
        np.array([person.levels for person in problem.technicians], dtype=float).reshape(people, len(problem.skills)),
        table([facts], layout.FACTS),
    )
    present = site.spans["worked"][site.calendars[resources["calendar"] + 1] - 1]
    room = _timeline_room(site, present)
    resources["line"], site.facts["entries"] = room.cumsum() - room, room.sum()
    resources["scarcity"] = scarcity(demand, present + 1.0, people)
    return site


def _append(links: list[int], values: Sequence[int]) -> tuple[int, int]:
    links += values
    return len(links) - len(values), len(links)


def _fill_work(problem: Problem, ways: Ways, jobs: Array, orders: Array, links: list[int]) -> None:
    rows = []
    for number, job in enumerate(problem.jobs):
        is_pinned = job.pin is not None and job.pin.start is not None
        release = (job.pin.start if job.pin and is_pinned else None) or problem.earliest(number)
        latest = ways.calendars.until if (end := problem.latest(job.order)) is None else end
        was = job.published
        published = layout.UNPUBLISHED if not was else NONE if was.start is None else was.start
        published = NEVER if was and was.start is not None and was.start < 0 else published
        people = _append(links, sorted(set(was.technicians)) if was else ())
        kind = layout.PM if problem.orders[job.order].is_pm else layout.TASK
        rows.append((job.order, kind, release, latest, is_pinned, *ways.of_job(job), published, *people))
    names = [
        "order",
        "kind",
        "release",
        "latest",
        "pinned",
        "ways0",
        "ways1",
        "published",
        "people0",
        "people1",
    ]
    for name, column in zip(names, zip(*rows, strict=True), strict=False):
        jobs[name][: len(rows)] = column
    for number, order in enumerate(problem.orders):
        pins = [pin for job in order.jobs if (pin := problem.jobs[job].pin) and pin.start is not None]
        missed = layout.PMS if order.is_pm else NONE
        missed = missed if not pins else layout.FROZEN if all(pin.frozen for pin in pins) else layout.MUSTS
        labour = sum(labour_hours(problem.jobs[job]) for job in order.jobs)
        due = NEVER if order.due is None else order.due
        # A PM's weight reaches only a faint guide. That must draw an overdue one forward as if it were a late order.
        weight = order.weight if not order.is_pm else order.weight / URGENCY_GUIDE if order.deadline is None else 0.01
        timing = layout.PM if order.is_pm else layout.TASK, *_append(links, order.jobs), due
        orders[number] = (*timing, missed, 1, 0, 0, weight, 0 if order.is_pm else order.weight * labour, labour)


def _fill_leaves(problem: Problem, ways: Ways, jobs: Array, orders: Array, links: list[int]) -> None:
    """Each is an order of one job. The alternatives of a wish get orders next to each other."""
    ranked = sorted(
        range(len(problem.leaves)), key=lambda at: (problem.leaves[at].wish or 0, problem.leaves[at].wish is None)
    )
    wishes = [problem.leaves[at].wish for at in ranked]
    for place, at in enumerate(ranked):
        leave, job, order = problem.leaves[at], jobs[len(problem.jobs) + at], len(problem.orders) + place
        duration = leave.duration or leave.closes - leave.opens
        job["order"], job["kind"] = order, layout.FLOATING if leave.wish is None else layout.WISH
        job["release"], job["latest"], job["published"] = leave.opens, leave.closes, layout.UNPUBLISHED
        job["ways0"], job["ways1"] = ways.of_leave(leave.technician, duration, leave.wish is None)
        missed, rivals = layout.MUSTS, (0, 0)
        if leave.wish is not None:
            job["worth"] = 100 / leave.rank / problem.wishes
            first = len(problem.orders) + wishes.index(leave.wish)
            missed, rivals = NONE, (first, first + wishes.count(leave.wish))
        own = _append(links, [len(problem.jobs) + at])
        orders[order] = (job["kind"], *own, NEVER, missed, 1, *rivals, 1.0, 0.0, duration / 60)


def _resources(problem: Problem, ways: Ways) -> tuple[Array, list[Span], list[list[Span]]]:
    rows = []
    away: list[Span] = []
    own: list[Calendar] = [ways.calendars.of([person]) for person in range(len(problem.technicians))]
    own += [ways.calendars.of([], [machine]) for machine in range(len(problem.machines))]
    numbers = [ways.number_of(calendar) for calendar in own]
    calendars = [calendar.spans for calendar in ways.numbers]
    for person, calendar, number in zip(problem.technicians, own, numbers, strict=False):
        presence = number
        if person.away:
            edges = [-int(NEVER), *chain.from_iterable(person.away), int(NEVER)]
            presence = len(calendars)
            calendars.append(shared([calendar.spans, list(zip(edges[::2], edges[1::2], strict=True))]))
        away += person.away
        rates = person.hourly_rate, person.idle_weight, person.learning_rate, person.forgetting_rate
        rows.append((number or -1, number, presence, 0, len(away) - len(person.away), len(away), 0, *rates, 0.0, 0.0))
    for machine, number in zip(problem.machines, numbers[len(rows) :], strict=True):
        rows.append((number or -1, number, number, 0, 0, 0, 0, machine.downtime_cost, 0.0, 0.0, 0.0, 0.0, 0.0))
    resources = table(rows, layout.RESOURCE)
    for part in (resources[: len(problem.technicians)], resources[len(problem.technicians) :]):
        part["dearness"] = part["rate"] / part["rate"].mean() if part["rate"].any() else 0
    return resources, away, calendars


def span_arrays(calendars: list[list[Span]], max_break: int) -> tuple[Array, Array]:
    rows: list[tuple[int, ...]] = []
    firsts = [0]
    for spans in calendars:
        worked = 0
        for day in working_days(spans, max_break):
            next_day = len(rows) + len(day)
            for start, end in day:
                rows.append((start, end, worked, day[-1][1], next_day))
                worked += end - start
        rows.append((int(NEVER), int(NEVER), worked, int(NEVER), len(rows)))
        firsts.append(len(rows))
    return table(rows, layout.SPAN), np.array(firsts, dtype=np.int64)


def _timeline_room(site: Site, present: Array) -> Array:
    """Per resource, the most jobs that it can come to hold."""
    jobs, ways, needs = site.jobs, site.ways, site.needs
    if not len(needs):
        return np.ones(len(present), np.int64)
    steps = np.bincount(jobs["ways0"], minlength=len(ways) + 1) - np.bincount(jobs["ways1"], minlength=len(ways) + 1)
    way_of = np.repeat(np.arange(len(ways)), ways["needs1"] - ways["needs0"])
    uses, size = steps.cumsum()[way_of], len(site.options) + 1
    per_option = (np.bincount(needs["options0"], uses, size) - np.bincount(needs["options1"], uses, size)).cumsum()[:-1]
    asked = np.bincount(site.options["resource"], per_option, len(present))
    fitting = present // ways["duration"][way_of].min() + (jobs["kind"] > layout.PM).sum()
    return np.minimum(np.minimum(asked, len(jobs)), fitting).astype(np.int64) + 1
