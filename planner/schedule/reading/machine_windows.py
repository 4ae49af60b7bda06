"""The table `machine_windows`, with its repeats unrolled."""

from collections import defaultdict
from dataclasses import replace

from planner.schedule.model.problem import Machine, MachineWindow
from planner.schedule.model.spans import Span, merged, shared
from planner.schedule.pm.series import CalendarSeries, DaySeries, Series
from planner.schedule.reading.horizon import Horizon
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names
from planner.workbook.repeats import Repeat, parse_repeat
from planner.workbook.rows import Reader, Row
from planner.workbook.times import DAY

_LOOK_AHEAD = 28 * DAY  # repeats are unrolled at least this far past the plan's end
_MOST_WINDOWS = 200_000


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
    start, end = row["start"], row["end"]
    repeat = row.attempt("every", lambda: _repeat(row, horizon)) if row.text("every") else None
    if start is None or end is None:
        return []
    if end <= start:
        row.fault("end", "the window closes before it opens", "set an end after its start")
        return []
    if repeat is None:
        return [(max(start, 0), end)] if end > 0 else []
    series: Series
    if repeat.interval:
        series = CalendarSeries(clock=row.reader.clock, opens=start, closes=end, interval=repeat.interval)
    else:
        series = DaySeries(clock=row.reader.clock, opens=start, closes=end, repeat=repeat)
    windows = series.overlapping(0, until)
    return [(max(window.opens, 0), window.closes) for window in windows if window.opens < window.closes]


def _repeat(row: Row, horizon: Horizon) -> Repeat:
    """A window repeats as a PM's does, by the calendar. Raises CellError."""
    repeat = parse_repeat(row.text("every"))
    if repeat.meter_step or repeat.working_days:
        raise CellError("a machine window repeats only by the calendar", "write 1 week, Mon-Fri or first Mon")
    if horizon.end is None:
        raise CellError("a repeating window needs the setting 'end'", "set end in settings, or clear this cell")
    if row.reader.clock.start is None and not (repeat.interval and repeat.interval.days):
        raise CellError("months and weekdays need the setting 'start'", "set start in settings, or write days")
    return repeat


def _note_contradiction(reader: Reader, machine: str, windows: list[MachineWindow]) -> None:
    stopped = merged((window.start, window.end) for window in windows if window.stopped)
    running = merged((window.start, window.end) for window in windows if not window.stopped)
    if both := shared([stopped, running]):
        reader.notes.append(
            f"machine_windows: {quoted(machine)} is both stopped and running at {reader.clock.label(both[0][0])}. "
            "Running counts: no job will stop it then."
        )
