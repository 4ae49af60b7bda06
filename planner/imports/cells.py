"""Dates, durations and numbers in an export. How they are written is decided from whole columns."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import cached_property, partial
from statistics import median
from typing import TypeVar
from zoneinfo import ZoneInfo

from planner.imports.fields import squeezed
from planner.imports.reading import Line, Reading
from planner.workbook.cells import parse_duration, parse_number, parse_time_of_day, tidy, uses_decimal_comma
from planner.workbook.faults import CellError, quoted, refusal
from planner.workbook.names import name_key
from planner.workbook.times import Moment, decide_day_first, needs_date_order, parse_moment

T = TypeVar("T")
_DATES = ("release", "due", "last_done")
_NO_DATE = re.compile(r"[0./: -]*|null|none", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"[2-7]\d{4}([.,]\d+)?", re.ASCII)
_DAY_ZERO = datetime(1899, 12, 30)
_BARE_NUMBER = re.compile(r"[\d.,' ]+", re.ASCII)
_UNITS = {
    "hours": "h hr hrs hour hours std stunden",
    "minutes": "m min mins minute minutes minuten",
    "seconds": "s sec secs second seconds",
    "days": "d day days tag tage",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_IN_HOURS = ("estdur", "estlabhrs", "laborhrs", "manhours")
_DAY_FIRST, _MONTH_FIRST = "day first", "month first"
_SKIP, _BLANK = "skip the work", "count as blank"


class Cells:
    """Each method raises CellError, naming the column, unless the user lets unreadable cells count as blank."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._choose = reading.choices.choose
        self._units: dict[str, str] = {}
        # Skipped rows are evidence too, and most rows are skipped.
        self._dates = {cell for name in (*_DATES, "finished") for cell in self._column(name)}
        numbers = ("duration", "labour", "crew_size", "hourly_rate")
        self._comma = uses_decimal_comma({cell for name in numbers for cell in self._column(name)})

    def _column(self, name: str) -> list[str]:
        return self._reading.sheet.table.column(self._reading.headings.get(name, ""))

    def read(self, line: Line, name: str, parse: Callable[[str], T]) -> T | None:
        if not line[name]:
            return None
        try:
            return parse(line[name])
        except CellError as error:
            heading = self._reading.headings.get(name, name)
            why = f"Such as {quoted(line[name])} under {quoted(heading)}."
            if self._choose("formats", "unreadable", "Cells that cannot be read", _SKIP, (_SKIP, _BLANK), why) == _SKIP:
                raise CellError(f"{heading}: {error.problem}", error.remedy) from None
            self._reading.assumed[f"An unreadable {quoted(heading)} counts as blank"] += 1
            return None

    def number(self, line: Line, name: str) -> float | None:
        def parse(text: str) -> float:
            if (number := parse_number(text, self._comma)) < 0:
                raise CellError(f"{quoted(text)} is negative", "write 0 or more")
            return number

        return self.read(line, name, parse)

    def minutes(self, line: Line, name: str) -> int | None:
        return self.read(line, name, lambda text: self._minutes(tidy(text).lower(), name, line[f"{name}_unit"]))

    def _minutes(self, text: str, name: str, unit_cell: str) -> int:
        if _BARE_NUMBER.fullmatch(text):
            if not (amount := parse_number(text, self._comma)):
                return 0
            unit = _UNIT_OF.get(name_key(unit_cell)) if unit_cell else self._unit(name)
        elif (written := re.fullmatch(r"([\d.,]+) ?([a-z]+)", text)) and written[2] in _UNIT_OF:
            amount, unit = parse_number(written[1], self._comma), _UNIT_OF[written[2]]
        else:
            return parse_duration(text, self._comma)
        if unit is None:
            raise CellError(f"{quoted(unit_cell)} is not a unit of time", "write H, MIN or DAY")
        each = self._working_day if unit == "days" else {"hours": 60, "minutes": 1, "seconds": 1 / 60}[unit]
        return parse_duration(f"{amount * each:.6f} min")

    @cached_property
    def _working_day(self) -> int:
        return default(self._reading, "day", "Working hours in a day", "8", parse_duration)

    def _unit(self, name: str) -> str:
        if name not in self._units:
            heading = self._reading.headings[name]
            said = [_UNIT_OF[word] for word in re.findall(r"[a-z]+", heading.lower()) if word in _UNIT_OF]
            said += ["hours"] * (squeezed(heading) in _IN_HOURS)
            sizes = [int(whole[0]) for cell in self._column(name) if (whole := re.match(r"[1-9]\d{0,8}", cell))]
            usual = median(sizes or [1])
            guess = "seconds" if usual >= 900 else "minutes" if usual >= 15 and name == "duration" else "hours"
            why = "Its heading says so." if said else f"The file does not say; a typical value is {usual:g}."
            label, proposal = f"Unit of {quoted(heading)}", said[-1] if said else guess
            self._units[name] = self._choose("units", heading, label, proposal, list(_UNITS), why, asks=not said)
        return self._units[name]

    def moment(self, line: Line, name: str) -> Moment | None:
        """A date, joined with its time if that has a column of its own."""
        heading = self._reading.headings.get(name, "")
        moment = self.read(line, name, partial(self._moment, heading=heading)) if has_date(line[name]) else None
        if moment is None:
            return None
        if moment.offset:
            return Moment(moment.wall.replace(tzinfo=moment.offset).astimezone(self._zone).replace(tzinfo=None))
        if moment.bare or (name in self._without_times and moment.wall.time() == time()):
            # Systems write 00:00:00 where no time was entered.
            minutes = self.read(line, f"{name}_time", parse_time_of_day)
            return Moment(moment.wall + timedelta(minutes=minutes or 0), bare=not minutes)
        return moment

    def _moment(self, text: str, heading: str) -> Moment:
        if _DAY_NUMBER.fullmatch(text):
            self._reading.assumed[f"A number under {quoted(heading)} is a spreadsheet's day number"] += 1
            minutes = round(float(text.replace(",", ".")) * 1440)
            return Moment(_DAY_ZERO + timedelta(minutes=minutes), bare=minutes % 1440 == 0)
        if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
            text = "-".join(compact.groups())
        settled = self._settled_order
        return parse_moment(text, self._order(text) if needs_date_order(text) else settled)

    @cached_property
    def _without_times(self) -> set[str]:
        def is_midnight(cell: str) -> bool:
            return ":" not in cell or re.search(r"[ t](00?:00(:00[.0]*)?|12:00(:00)? ?am)$", cell.lower()) is not None

        return {name for name in _DATES if all(map(is_midnight, self._column(name)))}

    @cached_property
    def _settled_order(self) -> bool | None:
        day_first = decide_day_first(self._dates)
        if day_first is None and {decide_day_first([cell]) for cell in self._dates} >= {True, False}:
            self._reading.notes.append("The file has both day-first and month-first dates. Check them in the preview.")
        elif day_first is not None:
            order = _DAY_FIRST if day_first else _MONTH_FIRST
            self._reading.choices.settle("formats", "date_order", order)
            self._choose("formats", "date_order", "Dates are written", order, [order], "The file's dates prove it.")
        return day_first

    def _order(self, example: str) -> bool:
        why, options = f"Nothing in the file settles {quoted(example)}.", (_DAY_FIRST, _MONTH_FIRST)
        dotted = re.match(r"\d+\.", example) is not None
        why = "Dates with dots are day first." if dotted else why
        return (
            self._choose("formats", "date_order", "Dates are written", _DAY_FIRST, options, why, not dotted)
            == _DAY_FIRST
        )

    @cached_property
    def _zone(self) -> ZoneInfo:
        def parse(name: str) -> ZoneInfo:
            try:
                return ZoneInfo(name)
            except (KeyError, ValueError, OSError):
                raise CellError(f"no timezone {quoted(name)}", "write one such as Europe/Berlin") from None

        known = self._reading.workbook.setting("timezone")
        why = "The file's times are in UTC or carry an offset, and are moved to this zone's clock."
        return default(self._reading, "timezone", "The plant's timezone", known or "UTC", parse, why, asks=not known)


def has_date(text: str) -> bool:
    return not _NO_DATE.fullmatch(text)


def moment_text(moment: Moment | None) -> str:
    return "" if moment is None else f"{moment.wall:%Y-%m-%d}" if moment.bare else f"{moment.wall:%Y-%m-%d %H:%M}"


def default(
    reading: Reading,
    key: str,
    label: str,
    proposal: str,
    parse: Callable[[str], T],
    why: str = "",
    asks: bool = False,
    group: str = "defaults",
) -> T:
    """A value that the user can see and change. A faulty one stops the import."""
    try:
        return parse(reading.choices.choose(group, key, label, proposal, why=why, asks=asks))
    except CellError as error:
        raise refusal(f"{label}: {error.problem}", error.remedy, f"{group}.{key}") from None
