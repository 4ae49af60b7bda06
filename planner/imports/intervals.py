"""PM intervals as they are written in lists: `Half-yearly`, `3M`, a number and a unit, or an X under WEEKLY."""

import re

from planner.imports.cells import default
from planner.imports.reading import Line, Reading
from planner.workbook.cells import parse_interval
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import name_key

_UNITS = {
    (1, "day"): "d day days daily",
    (1, "week"): "w wk wks week weeks weekly",
    (2, "week"): "fortnight fortnightly biweekly",
    (1, "month"): "m mo mon mth mths month months monthly",
    (2, "month"): "bimonthly",
    (3, "month"): "q quarter quarters quarterly",
    (6, "month"): "h hy halfyearly halfyear semiannual semiannually biannual biannually sixmonthly",
    (1, "year"): "y a yr yrs year years yearly annual annually",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_TWO_MEANINGS = ("biweekly", "bimonthly", "biannual", "biannually", "h")
_COUNTED = re.compile(r"(?:repeat|every|frequency|interval)\W*(?:every|x|in)?\W*(day|week|month|year)s\W*")
_BY_METER = re.compile(r"[\d.,]+ ?(h|hrs?|hours?|km|miles?|cycles?)")
_NOT_TICKED = ("", "-", "0", "no", "n", "false")
_ONCE = ("once", "one time", "never", "none")


def _spelled(text: str) -> tuple[str, bool]:
    """The workbook's spelling, blank if there is none, and whether it is certain."""
    match = re.fullmatch(r"(?:every )?(?:(\d{1,4})(?:[.,]0+)?)?([a-z\W]+)", name_key(text).replace("(s)", "s"))
    word = re.sub(r"[ .-]", "", match[2]) if match else ""
    if not match or word not in _UNIT_OF:
        return "", False
    each, unit = _UNIT_OF[word]
    count = each * int(match[1] or 1)
    return f"{count} {unit}{'s' * (count != 1)}", word not in _TWO_MEANINGS


def interval_columns(headings: tuple[str, ...]) -> list[str]:
    """Columns such as WEEKLY, which are ticked, or `Repeat X Days`, which hold a count."""
    return [one for one in headings if _COUNTED.fullmatch(name_key(one)) or _spelled(one)[0]]


def read_interval(reading: Reading, line: Line, columns: list[str]) -> str:
    """Blank for a PM that does not repeat. Raises CellError."""
    written = [f"{line['every']} {line['every_unit']}".strip()] if line["every"] or line["every_unit"] else []
    if re.fullmatch(r"[\d.,]+", line["every"]) and not line["every_unit"]:
        heading, units = reading.headings["every"], ("days", "weeks", "months", "years")
        said = next((unit for unit in units if unit in heading.lower()), "")
        why = "Its heading says so." if said else "The file does not say."
        unit = reading.choices.choose(
            "units", heading, f"Unit of {quoted(heading)}", said or "days", units, why, not said
        )
        written = [f"{line['every']} {unit}"]
    elif _spelled(line["every"])[0]:
        written = [line["every"]]
    for heading in columns:
        if name_key(line.cells[heading]) not in _NOT_TICKED:
            counted = _COUNTED.fullmatch(name_key(heading))
            written.append(f"{line.cells[heading]} {counted[1]}s" if counted else heading)
    intervals = [interval for text in written if (interval := _chosen(reading, text))]
    if len(set(intervals)) > 1:
        reading.assumed["Several intervals in one row: the shortest"] += 1
    return min(intervals, key=days_in, default="")


def _chosen(reading: Reading, text: str) -> str:
    if name_key(text) in _ONCE:
        return ""
    if _BY_METER.fullmatch(name_key(text)):
        raise CellError(f"the interval {quoted(text)} counts use, not time", "write how long that takes, as 3 months")
    proposal, certain = _spelled(text)
    if re.match(r"-\d|0+\b", text):
        raise CellError(f"the interval {quoted(text)} is not above 0", "write 1 or more, or leave it blank for once")
    doubt = "" if certain else "It has two meanings. " if proposal else "It is not a known interval. "
    why = f"{doubt}Write it as 10 days, 2 weeks, 3 months or 1 year. Blank: skip such rows."

    def checked(interval: str) -> str:
        return interval.strip() and parse_interval(interval) and interval.strip()

    chosen = default(reading, text, f"{quoted(text)} means every", proposal, checked, why, not certain, "intervals")
    if not chosen:
        raise CellError(f"{quoted(text)} is not an interval", "say what it means, under Intervals")
    return chosen


def days_in(interval: str) -> int:
    """At the least."""
    step = parse_interval(interval)
    return step.days + 28 * step.months + 365 * step.years
