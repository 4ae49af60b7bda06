"""The settings that place the plan in time, and the shifts."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo, available_timezones

from planner.schedule.model.shifts import Holidays, Shift, Stretch
from planner.workbook.cells import tidy
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names, closest, name_key
from planner.workbook.rows import Reader, Row
from planner.workbook.times import DAY, Clock

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAYS = {name[:cut]: number for number, name in enumerate(_DAY_NAMES) for cut in range(2, 10)}
_A_MONDAY = date(2001, 1, 1)


@dataclass(frozen=True)
class Horizon:
    end: int | None
    now: int
    frozen_until: int | None
    max_break: int
    reserve: float
    shift_names: Names
    shifts: tuple[Shift, ...]


def read_horizon(reader: Reader) -> Horizon:
    settings = reader.settings
    zone = settings.attempt("timezone", lambda: _zone(settings.text("timezone")))
    if start := settings["start"]:
        if start.offset and not zone:
            settings.fault("start", "it has a UTC offset", "set timezone in settings, or remove the offset")
        aware = start.offset and zone and start.wall.replace(tzinfo=start.offset).astimezone(zone)
        reader.clock = Clock(aware.replace(tzinfo=None) if aware else start.wall, zone)
    elif settings.text("start"):
        reader.clock = Clock(datetime.now(), zone)  # a stand-in, or every date would be reported as well
    end, now = settings["end"], max(settings["now"] or 0, 0)
    if end is not None and end <= 0 and (start or not settings.text("start")):
        settings.fault("end", "the plan ends before it starts", "set an end after the start")
    elif end is not None and now > end > 0:
        settings.fault("now", "it lies after the plan's end", "move the end, or clear this setting")
    holidays = settings.attempt("holidays", lambda: _holidays(settings.text("holidays")))
    max_break = settings["max_break"] or 0
    names = Names("shift", "shifts")
    stretches: dict[int, list[Stretch]] = {}
    for row in reader.rows("shifts"):
        stretch = _stretch(row)
        if name := row["shift"]:
            stretches.setdefault(names.add(name), []).extend([stretch] if stretch else [])
    shifts = tuple(Shift(names[n], tuple(rows), reader.clock, max_break, holidays) for n, rows in stretches.items())
    return Horizon(end, now, settings["frozen_until"], max_break, settings["reserve"] or 0.0, names, shifts)


def _zone(text: str) -> ZoneInfo | None:
    if not text:
        return None
    known = {name_key(name): name for name in available_timezones()}
    if name_key(text) in known:
        return ZoneInfo(known[name_key(text)])
    guess = closest(text, known.values(), 0.6)
    raise CellError(
        f"no timezone {quoted(text)}", f"did you mean '{guess}'?" if guess else "write one like Europe/Berlin"
    )


def _holidays(text: str) -> Holidays | None:
    if not text:
        return None
    import holidays

    country, _, region = text.partition("-")
    regions = holidays.list_supported_countries().get(country.strip().upper())
    if regions is None:
        raise CellError(f"no holidays are known for {quoted(text)}", "write a country code such as DE or DE-BY")
    by_key = {name_key(name): name for name in regions}
    if region and name_key(region) not in by_key:
        raise CellError(f"no region {quoted(region)} in {country}", f"use one of: {', '.join(regions) or 'none'}")
    return Holidays(country.strip().upper(), by_key.get(name_key(region)))


def _stretch(row: Row) -> Stretch | None:
    cycle, first, start, end, text = row["cycle_days"], row["cycle_start"], row["start"], row["end"], row["days"]
    if row.text("cycle_days") and not row.text("cycle_start"):
        row.fault("cycle_start", "a rotation needs the date of its day 1", "fill it in, or clear cycle_days")
    if text is None or (row.text("cycle_days") and not cycle):
        return None
    days = row.attempt("days", lambda: parse_days(text, cycle))
    if days is None or start is None or end is None or (cycle and not first):
        return None
    first_day = first.wall.date() if cycle else _A_MONDAY
    return Stretch(days, cycle or 7, first_day, start, end if end > start else end + DAY)


def parse_days(text: str, cycle: int | None) -> frozenset[int]:
    """Days from 0: Monday, or day 1 of the rotation. A range may wrap round, as `Fri-Mon` does."""

    def number(word: str) -> int:
        if not cycle and word.rstrip(".") in _WEEKDAYS:
            return _WEEKDAYS[word.rstrip(".")]
        if cycle and re.fullmatch(r"[0-9]{1,3}", word) and 1 <= int(word) <= cycle:
            return int(word) - 1
        remedy = f"write day numbers from 1 to {cycle}, such as 1-4" if cycle else "write Mon-Fri or Sat + Sun"
        hint = "; day numbers need cycle_days" if word.isdigit() and not cycle else ""
        raise CellError(f"{quoted(text)} is not a list of days", remedy + hint)

    days: set[int] = set()
    for part in re.split(r"[+,]", tidy(text).lower()):
        ends = [number(word.strip()) for word in re.split(r"[-–—]", part, maxsplit=1)]
        days.update((ends[0] + step) % (cycle or 7) for step in range((ends[-1] - ends[0]) % (cycle or 7) + 1))
    return frozenset(days)
