"""The settings that place the plan in time, with the shifts that fill it."""

from dataclasses import dataclass
from datetime import date, datetime

from planner.schedule.model.shifts import Shift
from planner.schedule.reading.locality import read_holidays, read_zone
from planner.schedule.reading.shift_rows import read_shifts
from planner.workbook.names import Names
from planner.workbook.rows import Reader
from planner.workbook.times import Clock


@dataclass(frozen=True)
class Horizon:
    """The plan's times, in minutes after its start, and its shifts, numbered like `shift_names`."""

    end: int | None
    now: int
    frozen_until: int | None
    max_break: int
    reserve: float
    shift_names: Names
    shifts: tuple[Shift, ...]


def read_horizon(reader: Reader) -> Horizon:
    """Also sets the reader's clock, so it comes before any other reading."""
    settings = reader.settings
    _set_clock(reader)
    end, now = settings["end"], max(settings["now"] or 0, 0)
    if end is not None and end <= 0 and (settings["start"] or not settings.text("start")):
        settings.fault("end", "the plan ends before it starts", "set an end after the start")
    elif end is not None and now > end > 0:
        settings.fault("now", "it lies after the plan's end", "move the end, or clear this setting")
    days = _first_and_last_day(reader.clock, end)
    holidays = settings.attempt("holidays", lambda: read_holidays(settings.text("holidays"), days, reader.notes))
    max_break = settings["max_break"] or 0
    names, shifts = read_shifts(reader, max_break, holidays)
    return Horizon(end, now, settings["frozen_until"], max_break, settings["reserve"] or 0.0, names, shifts)


def _set_clock(reader: Reader) -> None:
    settings = reader.settings
    zone = settings.attempt("timezone", lambda: read_zone(settings.text("timezone"), reader.notes))
    if start := settings["start"]:
        wall = start.wall
        if start.offset and zone:
            wall = wall.replace(tzinfo=start.offset).astimezone(zone).replace(tzinfo=None)
        elif start.offset:
            settings.fault("start", "it has a UTC offset", "set timezone in settings, or remove the offset")
        reader.clock = Clock(wall, zone)
    elif settings.text("start"):
        reader.clock = Clock(datetime.now(), zone)  # a stand-in, or every date would be reported as well


def _first_and_last_day(clock: Clock, end: int | None) -> tuple[date, date] | None:
    if clock.start is None or end is None or end <= 0:
        return None
    return clock.start.date(), clock.wall(end - 1).date()
