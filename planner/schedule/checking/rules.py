"""One function per rule. Each yields a breach under the rule's name, with what happened."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from planner.pareto.goals import Breach
from planner.schedule.checking.ledger import Ledger
from planner.schedule.checking.worktime import total, within, without
from planner.schedule.model.calendars import Calendar
from planner.schedule.model.problem import Need
from planner.workbook.cells import hours_text
from planner.workbook.skills import AUTONOMOUS, TRAINEE


def breaches(ledger: Ledger) -> Iterator[Breach]:
    for rule in (_resources, _shifts, _clashes, _sequence, _windows, _whole_orders, _training, _absences, _pins):
        yield from rule(ledger)


def _asks(needs: tuple[Need, ...], adds: bool) -> str:
    entries = [f"{count} x {text}" if count > 1 else text for text, count in Counter(n.text for n in needs).items()]
    return " + ".join(entries + ["one from durations"] * adds) or "none"


def _resources(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    for number, work in ledger.work.items():
        if work.mode:
            continue
        job = problem.jobs[number]
        if work.fits_machines:
            rule, has = "crew", [problem.technicians[one].name for one in work.placement.technicians]
            asks = _asks(job.crew, any(mode.technician is not None for mode in job.modes))
        else:
            rule, has = "machines", [problem.machines[one].name for one in work.placement.machines]
            asks = _asks(job.machines, any(mode.machine is not None for mode in job.modes))
        yield Breach(rule, f"{problem.label(number)} asks for {asks}, but has {' + '.join(has) or 'none'}")


def _shifts(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    for number, work in ledger.work.items():
        start, end, segments = work.placement.start, work.placement.end, work.segments
        if start < end and (not segments or segments[0][0] != start or segments[-1][1] != end):
            moment = "ends" if segments and segments[0][0] == start else "starts"
            yield Breach("shift", f"{problem.label(number)} {moment} while its people or machines are off shift")
        elif end < start or (work.mode and work.minutes != work.mode.duration):
            gets = f"gets {hours_text(work.minutes)} working hours"
            takes = f", but takes {hours_text(work.mode.duration)}" if work.mode else ""
            yield Breach("duration", f"{problem.label(number)} {gets}{takes}")
        pauses = [before[1] for before, after in pairwise(segments) if after[0] - before[1] > problem.max_break]
        split = problem.jobs[number].split
        if pauses and not (
            work.minutes > Calendar(work.shifts, 1, problem.max_break, problem.split_horizon).longest_day
            if split is None
            else split
        ):
            yield Breach(
                "split", f"{problem.label(number)} pauses at {problem.clock.label(pauses[0])}, but may not split"
            )


def _clashes(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    people: dict[int, list[int]] = defaultdict(list)
    machines: dict[int, list[int]] = defaultdict(list)
    for number, work in ledger.work.items():
        if work.placement.start < work.placement.end:
            for one in work.placement.people:
                people[one].append(number)
            for one in work.placement.machines:
                machines[one].append(number)
    for rule, held, known in (
        ("technician_clash", people, problem.technicians),
        ("machine_clash", machines, problem.machines),
    ):
        for one, jobs in held.items():
            busy_with, busy_until = -1, None
            for number in jobs:
                placement = ledger.work[number].placement
                if busy_until is not None and placement.start < busy_until:
                    both = f"{problem.label(busy_with)} and {problem.label(number)}"
                    yield Breach(rule, f"{known[one].name} is held by {both} at {problem.clock.label(placement.start)}")
                if busy_until is None or placement.end > busy_until:
                    busy_with, busy_until = number, placement.end


def _sequence(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    for number, work in ledger.work.items():
        job, start = problem.jobs[number], work.placement.start
        for other in job.after:
            if other in ledger.work and start < ledger.work[other].placement.end:
                yield Breach("sequence", f"{problem.label(number)} starts before {problem.label(other)} has ended")
        for order in problem.orders[job.order].after:
            if order not in ledger.order_ends:
                yield Breach(
                    "sequence", f"{problem.label(number)} waits for {problem.orders[order].name}, which is left out"
                )
            elif start < ledger.order_ends[order]:
                yield Breach(
                    "sequence", f"{problem.label(number)} starts before {problem.orders[order].name} has ended"
                )


def _windows(ledger: Ledger) -> Iterator[Breach]:
    problem, when = ledger.problem, ledger.problem.clock.label
    for number, work in ledger.work.items():
        order, pin = problem.orders[problem.jobs[number].order], problem.jobs[number].pin
        start, end = work.placement.start, work.placement.end
        opens = 0 if pin and pin.start is not None else problem.now
        if start < opens:
            yield Breach("horizon", f"{problem.label(number)} starts before {when(opens)}, where the plan begins")
        elif start < order.release and not (pin and pin.started):
            rule = "pm_window" if order.is_pm else "release"
            yield Breach(rule, f"{problem.label(number)} starts before {when(order.release)}")
        if order.deadline is not None and end > order.deadline:
            rule = "pm_window" if order.is_pm else "deadline"
            yield Breach(rule, f"{problem.label(number)} ends after {when(order.deadline)}")
        if problem.end is not None and end > problem.end:
            yield Breach("horizon", f"{problem.label(number)} ends after {when(problem.end)}, where the plan ends")


def _whole_orders(ledger: Ledger) -> Iterator[Breach]:
    for number, order in enumerate(ledger.problem.orders):
        if number not in ledger.order_ends and any(job in ledger.work for job in order.jobs):
            yield Breach("whole_order", f"{order.name} is only partly planned")


def _training(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    for number, work in ledger.work.items():
        trainers = [skill for _, skill in work.trainers]
        for (person, skill), level in zip(work.placement.trainees, work.trainee_levels, strict=True):
            who = f"{problem.technicians[person].name} trains in {problem.skills[skill]} on {problem.label(number)}"
            if not TRAINEE <= level < AUTONOMOUS:
                yield Breach("trainee", f"{who}, but is at level {level:.3g}, not 1 to below 2")
            elif (person, skill) not in problem.trainable:
                yield Breach("trainee", f"{who}, which the training table does not aim at")
            elif skill in trainers:
                trainers.remove(skill)
            elif work.mode:
                yield Breach("trainer", f"{who} without a trainer of their own at level 3 or more")


def _absences(ledger: Ledger) -> Iterator[Breach]:
    problem, when = ledger.problem, ledger.problem.clock.label
    for person, day in zip(problem.technicians, ledger.days, strict=True):
        for job in day.jobs if day.away else ():
            if overlap := within(day.away, ledger.work[job].placement.start, ledger.work[job].placement.end):
                yield Breach("absence", f"{person.name} has {problem.label(job)} while away at {when(overlap[0][0])}")
    granted: dict[int, list[tuple[int, int]]] = defaultdict(list)
    wishes: set[int] = set()
    for leave, span in zip(problem.leaves, ledger.plan.leaves, strict=True):
        person = problem.technicians[leave.technician]
        rule, what = "floating" if leave.wish is None else "wish", f"{leave.name} of {person.name}"
        if span is None:
            if leave.wish is None:
                yield Breach(rule, f"{what} is not in the plan")
            continue
        if any(start < span[1] and span[0] < end for start, end in granted[leave.technician]):
            yield Breach(rule, f"{what} overlaps other time off that the plan gives")
        granted[leave.technician].append(span)
        if leave.wish is not None:
            if span != (leave.opens, leave.closes):
                yield Breach(rule, f"{what} is not granted whole")
            if leave.wish in wishes:
                yield Breach(rule, f"{what} is granted twice")
            wishes.add(leave.wish)
        elif span[0] < leave.opens or span[1] > leave.closes:
            yield Breach(rule, f"{what} is not between {when(leave.opens)} and {when(leave.closes)}")
        elif (off := total(without(ledger.on_shift(person.shift, *span), person.away))) != leave.duration:
            yield Breach(rule, f"{what} has {hours_text(off)} working hours, not {hours_text(leave.duration or 0)}")


def _pins(ledger: Ledger) -> Iterator[Breach]:
    problem = ledger.problem
    for number, (job, placement) in enumerate(zip(problem.jobs, ledger.plan.jobs, strict=True)):
        if not (pin := job.pin):
            continue
        pinned = f"{problem.label(number)} is {'frozen' if pin.frozen else 'pinned'}"
        if placement is None:
            if pin.start is not None and not pin.frozen:
                yield Breach("pin", f"{pinned}, but left out")
            continue
        if pin.start not in (None, placement.start):
            yield Breach("pin", f"{pinned} to start at {problem.clock.label(pin.start or 0)}")
        names = [problem.technicians[one].name for one in pin.technicians if one not in placement.technicians]
        names += [problem.machines[one].name for one in pin.machines if one not in placement.machines]
        if names and placement.start < placement.end:
            yield Breach("pin", f"{pinned} to {' + '.join(names)}")
