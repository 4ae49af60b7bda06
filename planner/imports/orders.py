"""A work-order list, with a row per order or per operation, as `orders` and `tasks`."""

import re
from collections import defaultdict
from datetime import timedelta

from planner.imports.cells import Cells, default, moment_text
from planner.imports.codes import FINISHED, OPEN, WAITING, choose_priorities, read_states
from planner.imports.effort import Efforts
from planner.imports.fields import FIELDS, ORDERS
from planner.imports.reading import Incoming, Line, Reading
from planner.imports.spelling import bare
from planner.imports.surroundings import plan_start
from planner.imports.tasks import Tasks
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import name_key
from planner.workbook.times import parse_moment

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


def read_orders(reading: Reading) -> Incoming:
    reading.map_columns(FIELDS[ORDERS], needed=["order"])
    lines = reading.lines(sections=True)
    along = ("machine", "location", "status", "user_status")
    reading.fill_down(lines, "order", along, asks="task" not in reading.headings)
    orders: dict[str, list[tuple[Line, str, str]]] = defaultdict(list)
    for line, (state, code) in zip(lines, read_states(reading, lines), strict=True):
        if "order" not in reading.headings:
            line.fields["order"] = " - ".join(filter(None, (line["description"], line["machine"])))
        if line["order"]:
            orders[name_key(line["order"])].append((line, state, code))
        else:
            reading.fault(line, "", CellError("it has no order number", "fill it in, or choose another column"))
    incoming = Incoming({"orders": [], "tasks": []})
    present = {bare(name_key(name)) for name in reading.workbook.table("orders").column("order")}
    wanted = {key: _open_rows(reading, rows, bare(key) in present, incoming) for key, rows in orders.items()}
    builder = _Builder(reading, [line for key in orders if wanted[key] for line in wanted[key]])
    for key, rows in orders.items():
        if wanted[key]:
            builder.add(incoming, [line for line, _, _ in rows], wanted[key], WAITING in (row[1] for row in rows))
    return incoming


def _open_rows(reading: Reading, rows: list[tuple[Line, str, str]], present: bool, incoming: Incoming) -> list[Line]:
    """An order that waits stays out. If the workbook has it already it is put off instead, which keeps its edits."""
    name = rows[0][0]["order"]
    waits = "" if present else next((code for _, state, code in rows if state == WAITING), "")
    for line, state, code in rows:
        if state == FINISHED or waits:
            reading.skip(line, name, *((FINISHED, code) if state == FINISHED else (WAITING, waits)))
        if state == FINISHED and line["task"]:
            incoming.finished.append(("tasks", name, line["task"]))
    if all(state == FINISHED for _, state, _ in rows):
        incoming.finished.append(("orders", name))
    elif waits:
        incoming.unread.append(name)
    return [line for line, state, _ in rows if not waits and state in (OPEN, WAITING)]


class _Builder:
    def __init__(self, reading: Reading, lines: list[Line]) -> None:
        self._reading = reading
        self._cells = Cells(reading)
        self._efforts = Efforts(reading, self._cells, lines)
        self._priorities = choose_priorities(reading, lines)
        self._tasks = Tasks(reading)

    def add(self, incoming: Incoming, every_line: list[Line], lines: list[Line], waits: bool) -> None:
        """The whole order or none of it: half an order would make a plan that looks right and is not."""
        reading, name = self._reading, every_line[0]["order"]
        efforts, releases, dues, faults = [], [], [], {}
        assumed = reading.assumed.copy()
        for line in lines:
            try:
                if _ROUNDED.fullmatch(name):
                    raise CellError(f"a spreadsheet rounded the number {quoted(name)}", "format its column as text")
                releases.append(self._cells.moment(line, "release"))
                dues.append(self._cells.moment(line, "due"))
                efforts.append(self._efforts.read(line))
            except CellError as error:
                faults[line.number] = error
        if faults:
            reading.assumed = assumed
            incoming.unread.append(name)
            other = CellError(f"{reading.sheet.line_word} {min(faults)} of its order is faulty", "mend that one")
            for line in lines:
                reading.fault(line, name, faults.get(line.number, other))
            return
        release = moment_text(min(filter(None, releases), key=lambda moment: moment.wall, default=None))
        due = moment_text(max(filter(None, dues), key=lambda one: one.wall + timedelta(one.bare), default=None))
        described = (line[one] for one in ("description", "task_text") for line in every_line if line[one])
        order = {"order": name, "description": next(described, ""), "priority": self._priority(every_line)}
        incoming.tables["orders"].append(order | {"release": max(release, self._put_off(waits)), "due": due})
        incoming.tables["tasks"] += self._tasks.of(name, lines, efforts)

    def _priority(self, lines: list[Line]) -> str:
        given = [self._priorities[key] for line in lines if (key := name_key(line["priority"])) in self._priorities]
        if given:
            return min(given)
        priority = self._reading.choices.choose("defaults", "priority", "Priority", "3", "12345")
        self._reading.assumed[f"No priority: the default of {priority}"] += 1
        return priority

    def _put_off(self, waits: bool) -> str:
        if not waits:
            return ""
        label, proposal = "Orders that now wait start no earlier than", str(plan_start(self._reading) + timedelta(7))
        until = moment_text(default(self._reading, "waiting_until", label, proposal, parse_moment, group="once"))
        self._reading.assumed[f"Already in the workbook but now waiting: put off until {until}"] += 1
        return until
