"""Dates, durations and numbers in an export. How they are written is decided from whole columns."""

import re
from collections.abc import Callable
from datetime import time, timedelta
from functools import cached_property, partial
from statistics import median
from typing import TypeVar
from zoneinfo import ZoneInfo

from planner.imports.contents import COMPACT_DATE, DAY_NUMBER, DAY_ZERO, Content, has_value
from planner.imports.days import english_date
from planner.imports.reading import Line, Reading
from planner.imports.vocabulary import folded, meaning, squeezed, words_of
from planner.workbook.cells import parse_duration, parse_number, parse_time_of_day, tidy, uses_decimal_comma
from planner.workbook.faults import CellError, quoted
from planner.workbook.times import DAY, Moment, decide_day_first, needs_date_order, parse_moment

T = TypeVar("T")
DAY_FIRST, MONTH_FIRST = "day first", "month first"
_DATES = ("release", "due", "last_done", "first_due", "last_date", "finished", "started", "date", "arrives")
_NUMBERS = ("duration", "labour", "crew_size", "hourly_rate", "actual_duration", "actual_labour", "downtime_cost")
_COUNTS = ("reading", "stock", "quantity", "on_order")
_BARE_NUMBER = re.compile(r"[\d.,' ]+(e[+-]\d\d?)?", re.ASCII)
_MINUTES_IN = {"hours": 60, "minutes": 1, "seconds": 1 / 60}
_UNITS = (*_MINUTES_IN, "days")
_IN_HOURS = ("estdur", "estlabhrs", "laborhrs", "manhours", "actlabhrs", "hh")
_UNIT_COLUMNS = {"actual_duration": "duration_unit", "actual_labour": "labour_unit"}
_TYPICAL_SECONDS, _TYPICAL_MINUTES = 900, 15  # a column whose usual value is this large is not in hours
_SKIP, _BLANK = "skip the work", "count as blank"


class Cells:
    """Each method raises CellError, naming the column, unless the user lets unreadable cells count as blank."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._choose = reading.choices.choose
        self._units: dict[str, str] = {}
        # Skipped rows are evidence too, and most rows are skipped.
        self._dates = {english_date(cell) for name in _DATES for cell in self._column(name)}
        self._comma = uses_decimal_comma({cell for name in _NUMBERS + _COUNTS for cell in self._column(name)})

    def _column(self, name: str) -> list[str]:
        return self._reading.sheet.table.column(self._reading.headings.get(name, ""))

    def read(self, line: Line, name: str, parse: Callable[[str], T]) -> T | None:
        """A cell through `parse`. None if it is blank."""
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
        """A number that is not negative."""

        def parse(text: str) -> float:
            if (number := parse_number(text, self._comma)) < 0:
                raise CellError(f"{quoted(text)} is negative", "write 0 or more")
            return number

        return self.read(line, name, parse)

    def minutes(self, line: Line, name: str) -> int | None:
        """A length of time, in whatever unit its cell, its row or its heading gives."""
        unit_cell = line[_UNIT_COLUMNS.get(name, f"{name}_unit")]
        return self.read(line, name, lambda text: self._minutes(folded(tidy(text)), name, unit_cell))

    def _minutes(self, text: str, name: str, unit_cell: str) -> int:
        if _BARE_NUMBER.fullmatch(text):
            if not (amount := parse_number(text, self._comma)):
                return 0
            unit = meaning("time_units", unit_cell) if unit_cell else self._unit(name)
        elif (written := re.fullmatch(r"([\d.,]+) ?([a-z]+)\.?", text)) and meaning("time_units", written[2]):
            amount, unit = parse_number(written[1], self._comma), meaning("time_units", written[2])
        else:
            return parse_duration(re.sub(r"^(\d+) ?h ?([0-5]\d)$", r"\1:\2", text), self._comma)
        if not unit:
            raise CellError(f"{quoted(unit_cell)} is not a unit of time", "write H, MIN or DAY")
        each = self._working_day if unit == "days" else _MINUTES_IN[unit]
        return parse_duration(f"{amount * each:.6f} min")

    @cached_property
    def _working_day(self) -> int:
        return self._reading.default("day", "Working hours in a day", "8", parse_duration)

    def _unit(self, name: str) -> str:
        if name not in self._units:
            heading = self._reading.headings[name]
            said = _units_named(heading)
            sizes = [int(whole[0]) for cell in self._column(name) if (whole := re.match(r"[1-9]\d{0,8}", cell))]
            usual = median(sizes or [1])
            why = "Its heading says so." if said else f"The file does not say; a typical value is {usual:g}."
            label, proposal = f"Unit of {quoted(heading)}", said[-1] if said else _likely_unit(name, usual)
            self._units[name] = self._choose("units", heading, label, proposal, _UNITS, why, asks=not said)
        return self._units[name]

    def moment(self, line: Line, name: str) -> Moment | None:
        """A date, joined with its time if that has a column of its own."""
        heading = self._reading.headings.get(name, "")
        moment = self.read(line, name, partial(self._moment, heading=heading)) if has_value(line[name]) else None
        if moment is None:
            return None
        if moment.offset:
            return Moment(moment.wall.replace(tzinfo=moment.offset).astimezone(self._zone).replace(tzinfo=None))
        if moment.bare or (name in self._without_times and moment.wall.time() == time()):
            # Systems write 00:00:00 where no time was entered.
            minutes = self.read(line, f"{name}_time", lambda text: parse_time_of_day(text.replace("h", ":")))
            return Moment(moment.wall + timedelta(minutes=minutes or 0), bare=not minutes)
        return moment

    def _moment(self, text: str, heading: str) -> Moment:
        if DAY_NUMBER.fullmatch(text):
            self._reading.assumed[f"A number under {quoted(heading)} is a spreadsheet's day number"] += 1
            minutes = round(float(text.replace(",", ".")) * DAY)
            return Moment(DAY_ZERO + timedelta(minutes=minutes), bare=minutes % DAY == 0)
        compact = COMPACT_DATE.fullmatch(text)
        text = "-".join(compact.groups()) if compact else english_date(text)
        settled = self._settled_order
        return parse_moment(text, self._order(text) if needs_date_order(text) else settled)

    @cached_property
    def _without_times(self) -> set[str]:
        def is_midnight(cell: str) -> bool:
            return ":" not in cell or re.search(r"[ t](00?:00(:00[.0]*)?|12:00(:00)? ?am)$", cell.lower()) is not None

        return {name for name in _DATES if all(map(is_midnight, self._column(name)))}

    @cached_property
    def _settled_order(self) -> bool | None:
        day_first, why = decide_day_first(self._dates), "The file's dates prove it."
        if day_first is None and {decide_day_first([cell]) for cell in self._dates} >= {True, False}:
            self._reading.notes.append("The file has both day-first and month-first dates. Check them in the preview.")
            return None
        if day_first is None and any(map(needs_date_order, self._dates)):
            sheet = self._reading.sheet
            others = (one for one in sheet.filled if Content.DATES in sheet.contents(one))
            day_first = decide_day_first({cell for heading in others for cell in sheet.table.column(heading)})
        if day_first is not None:
            order = DAY_FIRST if day_first else MONTH_FIRST
            self._reading.choices.settle("formats", "date_order", order)
            self._choose("formats", "date_order", "Dates are written", order, [order], why)
        return day_first

    def _order(self, example: str) -> bool:
        headings = folded(" ".join(self._reading.headings.get(name, "") for name in _DATES))
        proposal, why, asks = DAY_FIRST, f"Nothing in the file settles {quoted(example)}.", True
        if re.search(r"\bmm\W?(dd|jj|tt)\W?[yaj]{2}", headings):
            proposal, why, asks = MONTH_FIRST, "A heading says so.", False
        elif re.search(r"\b(dd|jj|tt)\W?mm\W?[yaj]{2}", headings):
            why, asks = "A heading says so.", False
        elif re.match(r"\d+\.", example):
            why, asks = "Dates with dots are day first.", False
        options = (DAY_FIRST, MONTH_FIRST)
        return self._choose("formats", "date_order", "Dates are written", proposal, options, why, asks) == DAY_FIRST

    @cached_property
    def _zone(self) -> ZoneInfo:
        def parse(name: str) -> ZoneInfo:
            try:
                return ZoneInfo(name)
            except (KeyError, ValueError, OSError):
                raise CellError(f"no timezone {quoted(name)}", "write one such as Europe/Berlin") from None

        known = self._reading.workbook.setting("timezone")
        why = "The file's times are in UTC or carry an offset, and are moved to this zone's clock."
        return self._reading.default("timezone", "The plant's timezone", known or "UTC", parse, why, asks=not known)


def _units_named(heading: str) -> list[str]:
    """A single letter counts only at the end, as in `Time (h)`: not in `Durée d'arrêt`, nor in `Hour(s)`."""
    words = words_of(re.sub(r"(?<=[a-z]{3})(?<!time)(?<!tion)\(s\)", "", heading, flags=re.IGNORECASE))
    named = [word for position, word in enumerate(words, 1) if len(word) > 1 or position == len(words)]
    units = [unit for word in named if (unit := meaning("time_units", word))]
    is_in_hours = squeezed(heading) in _IN_HOURS or squeezed(heading).endswith("stunden")
    return units + ["hours"] * (is_in_hours and not units)


def _likely_unit(name: str, usual: float) -> str:
    if usual >= _TYPICAL_SECONDS:
        return "seconds"
    return "minutes" if usual >= _TYPICAL_MINUTES and name.endswith("duration") else "hours"


def moment_text(moment: Moment | None) -> str:
    """As the workbook writes it. Blank for None."""
    if moment is None:
        return ""
    return f"{moment.wall:%Y-%m-%d}" if moment.bare else f"{moment.wall:%Y-%m-%d %H:%M}"
