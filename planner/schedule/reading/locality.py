"""The settings `timezone` and `holidays`, with notes on values that are valid but seldom what is meant."""

import re
from datetime import date
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from planner.schedule.model.shifts import Holidays
from planner.workbook.faults import CellError, listed, quoted
from planner.workbook.names import closest, name_key

_PLACES = {
    "America/New_York": ("est", "edt", "et", "eastern"),
    "America/Chicago": ("cst", "cdt", "ct", "central"),
    "America/Denver": ("mst", "mdt", "mt", "mountain"),
    "America/Los_Angeles": ("pst", "pdt", "pt", "pacific"),
    "Europe/London": ("gmt", "bst", "greenwich"),
    "Europe/Berlin": ("cest", "mez", "mesz"),
    "Europe/Athens": ("eest",),
    "Asia/Kolkata": ("ist",),
    "Asia/Tokyo": ("jst",),
    "Asia/Singapore": ("sgt",),
    "Australia/Sydney": ("aest", "aedt"),
    "Africa/Johannesburg": ("sast",),
}
_PLACE_OF = {short: place for place, shorts in _PLACES.items() for short in shorts}
_OFFSET = re.compile(r"(?:gmt|utc)? ?([+-]) ?(\d\d?)(?::?(\d\d))?")
_REVERSED = re.compile(r"Etc/GMT([+-])([1-9]\d?)")
_LIKENESS = 0.6  # how alike a name must be to be suggested


@cache
def _zone_names() -> dict[str, str]:
    return {name_key(name): name for name in available_timezones()}


def read_zone(text: str, notes: list[str]) -> ZoneInfo | None:
    """The time zone of this name; None for a blank. Raises CellError."""
    if not text:
        return None
    name = _zone_names().get(name_key(text))
    if name is None:
        raise CellError(f"no timezone {quoted(text)}", _zone_advice(name_key(text)))
    if place := _PLACE_OF.get(name_key(name)):
        notes.append(f"settings: the timezone {name} has no summer time. If your clocks change, write e.g. {place}.")
    elif reversed_sign := _REVERSED.fullmatch(name):
        side = "behind" if reversed_sign[1] == "+" else "ahead of"
        notes.append(f"settings: the timezone {name} is {reversed_sign[2]} h {side} UTC, whatever its sign suggests.")
    return ZoneInfo(name)


def _zone_advice(key: str) -> str:
    if key in _PLACE_OF:
        return f"write the nearest large city, such as '{_PLACE_OF[key]}'"
    if offset := _OFFSET.fullmatch(key):
        # The names of fixed offsets carry the opposite sign.
        fixed = f"Etc/GMT{'-' if offset[1] == '+' else '+'}{int(offset[2])}"
        advice = "write the nearest large city, in the form Asia/Singapore or Europe/Berlin"
        if name_key(fixed) in _zone_names() and not int(offset[3] or 0):
            return f"{advice}, or '{fixed}' (with that sign) for this offset all year"
        return advice
    names = _zone_names().values()
    cities = {name.rpartition("/")[2].replace("_", " "): name for name in sorted(names) if "/" in name}
    if city := closest(key, cities, 0.9):
        return f"did you mean '{cities[city]}'?"
    guess = closest(key, (name for name in names if not name.startswith("Etc/")), _LIKENESS)
    return f"did you mean '{guess}'?" if guess else "write one like Europe/Berlin"


def read_holidays(text: str, days: tuple[date, date] | None, notes: list[str]) -> Holidays | None:
    """The holidays of a country or region; None for a blank. `days` are the plan's first and last. Raises CellError."""
    if not text:
        return None
    import holidays  # slow to import, and most workbooks do without
    from holidays.registry import EntityLoader

    country, _, region = (part.strip() for part in text.partition("-"))
    country = country.upper()
    if country not in EntityLoader.get_country_codes():
        raise CellError(f"no holidays are known for {quoted(text)}", "write a country code such as DE or DE-BY")
    calendar = holidays.country_holidays(country)
    regions = {name_key(name): name for name in calendar.subdivisions}
    if region and name_key(region) not in regions:
        remedy = f"use one of: {', '.join(regions.values()) or 'none'}"
        raise CellError(f"no region {quoted(region)} in {country}", remedy)
    if regions and not region:
        choices = listed((f"{country}-{name}" for name in regions.values()), most=4)
        notes.append(
            f"settings: the holidays {country} are only those of the whole country. "
            f"Name your region to get its own as well ({choices})."
        )
    if days and (customary := _customary_days(calendar, country, *days)):
        notes.append(
            f"settings: {listed(customary)}: by custom a day off in {country}, but no public holiday. "
            "Add it to closures if the plant is shut."
        )
    return Holidays(country, regions.get(name_key(region)))


def _customary_days(calendar: Any, country: str, first: date, last: date) -> list[str]:
    """The days within the plan that are off by custom and not by law, such as Sweden's Midsummer Eve."""
    if "de_facto" not in calendar.supported_categories:
        return []
    import holidays

    years = range(first.year, last.year + 1)
    customary = holidays.country_holidays(country, years=years, categories="de_facto", language="en_US")
    return [f"{name} ({day})" for day, name in sorted(customary.items()) if first <= day <= last]
