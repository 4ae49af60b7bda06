"""The tables `orders`, `tasks` and `durations`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from planner.schedule.model.precedence import cycles
from planner.schedule.model.problem import Job, Mode, Order
from planner.schedule.reading.backlog import Backlog, find_all, find_task
from planner.schedule.reading.needs import NeedParser
from planner.schedule.reading.resources import Resources
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names, split_list
from planner.workbook.rows import Reader, Row


def read_work(reader: Reader, resources: Resources, needs: NeedParser) -> Backlog:
    backlog = Backlog()
    order_rows = [row for row in reader.rows("orders") if row.define("order", backlog.names) is not None]
    tasks: dict[int, Names] = {}
    rows: dict[int, list[Row]] = {}
    for row in reader.rows("tasks"):
        if row["order"] is not None:
            number = backlog.names.add(row["order"])
            if row.define("task", tasks.setdefault(number, Names("task", "tasks"))) is not None:
                rows.setdefault(number, []).append(row)
    backlog.tasks = [tasks.get(number, Names("task", "tasks")) for number in range(len(backlog.names))]
    modes = _read_modes(reader, resources, backlog)
    locked_out = bool(reader.settings["locked_out"])
    exact = {name: number for number, name in enumerate(backlog.names)}
    for number, name in enumerate(backlog.names):
        own, first = rows.get(number, []), len(backlog.jobs)
        after = {place: _task_links(row, place, backlog.tasks[number], name) for place, row in enumerate(own)}
        _refuse_cycles(after, own, backlog.tasks[number].__getitem__)
        for place, row in enumerate(own):
            links = tuple(first + other for other in after[place])
            backlog.jobs.append(_job(row, number, modes.get((number, place), []), links, needs))
        order = Order(name, tuple(range(first, len(backlog.jobs))), locked_out=locked_out)
        if number < len(order_rows):
            order = _detailed(order, order_rows[number], backlog.names, exact)
        backlog.orders.append(order)
    _refuse_cycles({n: order.after for n, order in enumerate(backlog.orders)}, order_rows, backlog.names.__getitem__)
    return backlog


def _detailed(order: Order, row: Row, names: Names, exact: Mapping[str, int]) -> Order:
    priority, release, deadline = row["priority"] or 3, row["release"], row["deadline"]
    if release is not None and deadline is not None and deadline < release:
        row.fault("deadline", "the deadline comes before the release", "correct one of the two")
    text = row.text("after")
    try:  # lists may name a thousand orders, nearly always exactly as they are written
        after = (exact[text],) if text in exact else tuple(map(exact.__getitem__, text.split(" + ")))
    except KeyError:
        after = () if text in ("", "-") else row.attempt("after", lambda: find_all(text, names)) or ()
    return replace(
        order,
        description=row.text("description"),
        priority=priority,
        weight=2.0 ** (3 - priority) if row["weight"] is None else row["weight"],
        release=release or 0,
        due=row["due"],
        deadline=deadline,
        after=after,
        extras=row.extras(),
        locked_out=order.locked_out if row["locked_out"] is None else row["locked_out"],
    )


def _task_links(row: Row, place: int, tasks: Names, order: str) -> tuple[int, ...]:
    text = row.text("after")
    if not text:
        return (place - 1,) if place else ()
    if text in ("-", "–", "—") and text not in tasks:
        return ()
    parts = partial(split_list, text, " + ", tasks.__contains__)
    return row.attempt("after", lambda: tuple(find_task(tasks, part, order) for part in parts())) or ()


def _refuse_cycles(after: Mapping[int, Sequence[int]], rows: Sequence[Row], name: Callable[[int], str]) -> None:
    for ring in cycles(after):
        chain = " after ".join(quoted(name(one)) for one in ring[:12]) + (" ..." if len(ring) > 12 else "")
        rows[ring[0]].fault("after", f"these wait for each other in a cycle: {chain}", "remove one of the links")


def _job(row: Row, order: int, modes: list[Mode], after: tuple[int, ...], needs: NeedParser) -> Job:
    duration, low, high = row["duration"], row["duration_low"], row["duration_high"]
    if not modes and not row.text("duration"):
        row.fault("duration", "the cell is blank", "give the hours, or rows in durations")
    if duration is not None and low is not None and low > duration:
        row.fault("duration_low", "it is above the duration", "lower it, or leave it blank")
    if duration is not None and high is not None and high < duration:
        row.fault("duration_high", "it is below the duration", "raise it, or leave it blank")
    job = needs.job(row, order, tuple(dict.fromkeys(modes)) or (Mode(duration or 0),))
    return replace(job, task=row.text("task"), after=after, duration_low=low, duration_high=high)


def _read_modes(reader: Reader, resources: Resources, backlog: Backlog) -> dict[tuple[int, int], list[Mode]]:
    modes: dict[tuple[int, int], list[Mode]] = {}
    for row in reader.rows("durations"):
        order, task = row.find("order", backlog.names), row["task"]
        machine, person = (
            row.find("machine", resources.machine_names),
            row.find("technician", resources.technician_names),
        )
        mode = Mode(row["duration"] or 0, machine, person)
        if order is not None and task is not None:
            try:
                modes.setdefault((order, find_task(backlog.tasks[order], task, row.text("order"))), []).append(mode)
            except CellError as error:
                row.fault("task", error.problem, error.remedy)
    return modes
