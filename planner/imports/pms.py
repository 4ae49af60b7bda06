"""A PM list as `pm_windows`. Lists give a due date, so each window is the last few days up to it."""

from collections import Counter
from datetime import datetime, time, timedelta

from planner.imports.cells import Cells, default, moment_text
from planner.imports.codes import OPEN, read_states
from planner.imports.effort import Efforts
from planner.imports.fields import FIELDS, PMS
from planner.imports.intervals import days_in, interval_columns, read_interval
from planner.imports.reading import Incoming, Line, Reading, Record
from planner.imports.surroundings import plan_start
from planner.workbook.cells import hours_text, parse_interval, parse_number
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import name_key
from planner.workbook.times import Moment, parse_moment

# Work done within a tenth of the interval before a window counts for that window. This stays clear of it.
_DONE_EARLY = 0.12


def read_pms(reading: Reading) -> Incoming:
    reading.map_columns(FIELDS[PMS], needed=["description"])
    lines = reading.lines(sections=True)
    reading.fill_down(lines, "machine")
    incoming = Incoming({"pm_windows": []})
    table = reading.sheet.table
    ticked = [one for one in interval_columns(table.columns) if one not in reading.headings.values()]
    names = _names(lines)
    wanted = []
    for line, name, (state, code) in zip(lines, names, read_states(reading, lines), strict=True):
        if state == OPEN:
            wanted.append((line, name))
        else:
            reading.skip(line, name, "not active", code)
            incoming.finished.append(("pm_windows", name))
    cells = Cells(reading)
    efforts = Efforts(reading, cells, [line for line, _ in wanted])
    made: dict[str, Record] = {}
    for line, name in wanted:
        assumed = reading.assumed.copy()
        try:
            pm = _pm(reading, cells, efforts, line, name, read_interval(reading, line, ticked))
            if made.setdefault(name_key(name), pm) != pm:
                raise CellError(f"an earlier PM is also called {quoted(name)}", "give each its own name or number")
            if made[name_key(name)] is not pm:
                reading.skip(line, name, "repeats an earlier row")
        except CellError as error:
            reading.assumed = assumed
            reading.fault(line, name, error)
            incoming.unread.append(name)
    used = [*reading.headings.values(), *ticked]
    reading.note_left_out([one for one in table.columns if one not in used and any(table.column(one))])
    incoming.tables["pm_windows"] = list(made.values())
    incoming.finished = [row for row in incoming.finished if name_key(row[1]) not in made]
    return incoming


def _names(lines: list[Line]) -> list[str]:
    """The PM's number, or else what is done and where; with its interval if two are still alike."""
    names = [line["pm"] or " - ".join(filter(None, (line["description"], line["machine"]))) for line in lines]
    versions = Counter(key for key, _ in {(name_key(n), line["every"]) for n, line in zip(names, lines, strict=True)})
    return [f"{n} ({line['every']})" if versions[name_key(n)] > 1 else n for n, line in zip(names, lines, strict=True)]


def _pm(reading: Reading, cells: Cells, efforts: Efforts, line: Line, name: str, every: str) -> Record:
    if not line["pm"] and not line["description"]:
        raise CellError("it has no number and no description", "fill one in, or choose other columns")
    effort = efforts.read(line)
    machine = effort.machine or default(reading, "machine", "Machine", "", str.strip, "Blank: skip PMs that have none.")
    if not machine:
        raise CellError("it names no machine", "fill it in, or give a default machine")
    if not every:
        reading.assumed["No interval: done once"] += 1
    elif days_in(every) > 100 * 366:
        raise CellError(f"the interval {quoted(every)} is over 100 years", "check its unit")
    days = min(default(reading, "window", "Days in a PM's window", "7", _days), days_in(every) if every else 366)
    days = max(days, effort.minutes // 1440 + 1)
    opens, due, last_done = (cells.moment(line, one) for one in ("release", "due", "last_done"))
    repeat_from = ""
    if due:
        opens, last_done = _around_due_date(reading, opens, due, last_done, every, days)
    elif last_done and every:
        due, repeat_from = Moment(last_done.wall + parse_interval(every), bare=True), "completion"
        opens = Moment(due.wall - timedelta(days - 1), bare=True)
        reading.assumed["No due date: one interval after it was last done"] += 1
    else:
        opens = opens or _first_window(reading)
        due = Moment(opens.wall + timedelta(days - 1), bare=True)
    return {
        "pm": name,
        "description": line["description"],
        "machine": machine,
        "earliest_start": moment_text(opens),
        "latest_end": moment_text(due),
        "duration": hours_text(effort.minutes),
        "crew": effort.crew,
        "every": every,
        "repeat_from": repeat_from,
        "last_done": moment_text(last_done),
    }


def _around_due_date(
    reading: Reading, opens: Moment | None, due: Moment, last_done: Moment | None, every: str, days: int
) -> tuple[Moment, Moment | None]:
    """When the window opens, and when the PM was last done, such that the planner agrees that it is still due."""
    # A list's start date is often when the routine began, years ago, and not when this window opens.
    if opens is None or opens.wall > due.wall or (every and (due.wall - opens.wall).days >= days_in(every)):
        opens = Moment(due.wall - timedelta(days - due.bare), due.bare)
    margin = timedelta(_DONE_EARLY * days_in(every) if every else 0)
    if last_done is None and every and due.wall.date() < plan_start(reading):
        last_done = Moment(min(due.wall - parse_interval(every), opens.wall - margin), bare=True)
        reading.assumed["Overdue, with no last-done date: taken as done one interval before"] += 1
    elif last_done and last_done.wall + margin >= opens.wall:
        after = datetime.combine(last_done.wall + margin + timedelta(1), time())
        opens = Moment(after, bare=True) if after <= due.wall else opens
    return opens, last_done


def _first_window(reading: Reading) -> Moment:
    label = "PMs with no date first come up on"
    opens = default(reading, "first_window", label, str(plan_start(reading)), parse_moment)
    reading.assumed[f"No date at all: the first window opens on {moment_text(opens)}"] += 1
    return opens


def _days(text: str) -> int:
    days = parse_number(text)
    if not days.is_integer() or not 1 <= days <= 366:
        raise CellError(f"{quoted(text)} is not a number of days", "write a whole number from 1 to 366")
    return int(days)
