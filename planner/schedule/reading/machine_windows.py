"""The table `machine_windows`, with its repeats unrolled."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import time, timedelta
from itertools import count

from dateutil.relativedelta import relativedelta

from planner.schedule.model.problem import Machine, MachineWindow
from planner.schedule.model.spans import Span, merged, shared
from planner.schedule.reading.horizon import Horizon
from planner.workbook.faults import quoted
from planner.workbook.names import Names
from planner.workbook.rows import Reader, Row
from planner.workbook.times import DAY, Clock

_LOOK_AHEAD = 28 * DAY  # repeats are unrolled at least this far past the plan's end
_MOST_WINDOWS = 200_000
_LAST_YEAR = 9000


def with_windows(
    reader: Reader, horizon: Horizon, names: Names, machines: tuple[Machine, ...], until: int = 0
) -> tuple[Machine, ...]:
    """The machines with their windows. Repeats go on until `until`, and in any case a while past the plan's end."""
    rows = reader.rows("machine_windows")
    if not rows:
        return machines
    until = max(until, (horizon.end or 0) + _look_ahead(reader))
    windows: dict[int, list[MachineWindow]] = defaultdict(list)
    room = _MOST_WINDOWS
    for row in rows:
        machine, kind = row.find("machine", names), row["kind"]
        spans = _spans(row, horizon, until)
        room -= len(spans)
        if room < 0:
            row.fault("every", f"the windows repeat over {_MOST_WINDOWS:,} times", "plan a shorter horizon")
            break
        if machine is not None and kind:
            windows[machine] += [MachineWindow(*span, kind == "stopped", row.text("name")) for span in spans]
    for machine, own in windows.items():
        _note_contradiction(reader, names[machine], own)
    return tuple(replace(machine, windows=tuple(sorted(windows[at]))) for at, machine in enumerate(machines))


def _look_ahead(reader: Reader) -> int:
    """Whether a PM can wait depends on the machine windows up to its own window's close."""
    spans = ((row["earliest_start"], row["latest_end"]) for row in reader.rows("pm_windows"))
    lengths = [closes - opens for opens, closes in spans if isinstance(opens, int) and isinstance(closes, int)]
    return max([_LOOK_AHEAD, *lengths])


def _spans(row: Row, horizon: Horizon, until: int) -> list[Span]:
    """A row's window and its repeats, as far as they lie after the plan's start."""
    start, end, every, clock = row["start"], row["end"], row["every"], row.reader.clock
    if start is None or end is None:
        return []
    if end <= start:
        row.fault("end", "the window closes before it opens", "set an end after its start")
    elif not every:
        return [(max(start, 0), end)] if end > 0 else []
    elif horizon.end is None:
        if not row.reader.settings.text("end"):
            row.fault("every", "a repeating window needs the setting 'end'", "set end in settings, or clear this cell")
    elif clock.start is None and (every.months or every.years):
        row.fault("every", "months and years need the setting 'start'", "set start in settings, or write days")
    else:
        return list(_repeats(clock, (start, end), every, until))
    return []


def _repeats(clock: Clock, first: Span, every: relativedelta, until: int) -> Iterator[Span]:
    """Repeat k is the first window moved by k intervals in one step, on the wall clock."""
    already_over = max(0, -first[1] // (every.days * DAY) - 1) if every.days else 0
    for steps in count(already_over):
        start = _moved(clock, first[0], every, steps, closing=False)
        if start is None or start >= until:
            return
        end = _moved(clock, first[1], every, steps, closing=True)
        if end is not None and end > max(start, 0):
            yield max(start, 0), end


def _moved(clock: Clock, minute: int, every: relativedelta, steps: int, closing: bool) -> int | None:
    """None if it lies beyond the calendar."""
    if clock.start is None or (every.days and clock.zone is None):
        return minute + steps * every.days * DAY
    wall = clock.wall(minute)
    if wall.year + steps * (every.years + every.months / 12 + every.days / 365) > _LAST_YEAR:
        return None
    # Midnight closes the day before it, and that day is what repeats: 31 January, then 28 February.
    day = timedelta(days=closing and wall.time() == time())
    return clock.minute(wall - day + every * steps + day)


def _note_contradiction(reader: Reader, machine: str, windows: list[MachineWindow]) -> None:
    stopped = merged((window.start, window.end) for window in windows if window.stopped)
    running = merged((window.start, window.end) for window in windows if not window.stopped)
    if both := shared([stopped, running]):
        reader.notes.append(
            f"machine_windows: {quoted(machine)} is both stopped and running at {reader.clock.label(both[0][0])}. "
            "Running counts: no job will stop it then."
        )
