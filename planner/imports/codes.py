"""Statuses and priorities, which every system spells in its own way."""

import re

from planner.imports.cells import has_date
from planner.imports.reading import Line, Reading
from planner.workbook.faults import quoted
from planner.workbook.names import name_key

OPEN, WAITING, FINISHED = "open", "waiting", "finished"
_STATUSES = {
    OPEN: "open, new, new request, released, created, approved, in progress, inprogress, started, planned, scheduled,"
    "assigned, overdue, active, to do, rel, crtd, pcnf, prc, prt, pprt, nmat, manc, macm, setc, gmps, cser, ntup, estc,"
    "jipr, opge, appr, inprg, wsch, frei, eröf",
    WAITING: "wmatl, wpcond, wappr, mspt, lkd, on hold, onhold, hold, waiting, waiting on parts, waiting for parts,"
    "awaiting parts, draft, inactive",
    FINISHED: "teco, clsd, dlfl, dlt, comp, close, can, closed, complete, completed, done, finished, cancelled,"
    "canceled, rejected, repaired, scrap, tabg, abgs",
}
_MEANING = {word.strip(): meaning for meaning, words in _STATUSES.items() for word in words.split(",")}
_PRIORITIES = (
    "very high, highest, critical, emergency, urgent, immediate, breakdown, sehr hoch",
    "high, important, hoch",
    "medium, normal, moderate, standard, routine, none, mittel",
    "low, minor, niedrig",
    "very low, lowest",
)
_LEVEL = {word: level for level, words in enumerate(_PRIORITIES, 1) for word in words.split(", ")}
_LOW_FIRST, _HIGH_FIRST = "the lowest number", "the highest number"


def _codes(cell: str) -> list[str]:
    """SAP packs several codes into a cell."""
    packed = re.fullmatch(r"[A-ZÄÖÜ\d*]{2,4}( +[A-ZÄÖÜ\d*]{2,4})+", cell) and _word(cell) not in _MEANING
    return cell.split() if packed else [cell] if cell else []


def _word(code: str) -> str:
    return " ".join(name_key(code).replace("_", " ").replace("-", " ").split())


def read_states(reading: Reading, lines: list[Line]) -> list[tuple[str, str]]:
    """Whether each row is open, waiting or finished, and the code that says so."""
    codes = [_codes(line["status"]) + _codes(line["user_status"]) for line in lines]
    undecided = {name_key(one) for row in codes if FINISHED not in map(_MEANING.get, map(_word, row)) for one in row}
    meanings = {}
    for code in reading.values("status", (code for row in codes for code in row)):
        known, key = _MEANING.get(_word(code)), name_key(code)
        if known or key in undecided:
            proposal = known or (FINISHED if key == "cnf" else OPEN)
            doubt = "In SAP it marks confirmed work." if key == "cnf" else "This status is not a known one."
            why = "" if known else f"{doubt} Only open work is imported."
            label = f"Status {quoted(code)} means"
            meanings[key] = reading.choices.choose("statuses", code, label, proposal, list(_STATUSES), why, not known)
    states = []
    for line, row in zip(lines, codes, strict=True):
        said = {meanings.get(name_key(code)): f"status {code}" for code in row}
        if has_date(line["finished"]) and re.search(r"\d[-/. ]|\d{5}", line["finished"]):
            said.setdefault(FINISHED, f"it has a date under {quoted(reading.headings['finished'])}")
        states.append(next(((state, said[state]) for state in (FINISHED, WAITING) if state in said), (OPEN, "")))
    return states


def choose_priorities(reading: Reading, lines: list[Line]) -> dict[str, str]:
    """The priority from 1 to 5 of each value, by its `name_key`."""
    values = reading.values("priority", (line["priority"] for line in lines))
    worded = {value: _LEVEL.get(_word(re.sub(r"^p?\d+|[():.]", "", name_key(value)))) for value in values}
    numbers = {value: int(found[1]) for value in values if (found := re.match(r"(?i)p?(\d{1,4})\b", value))}
    low_first = True
    if any(worded[value] is None for value in numbers):
        label, why = "The most urgent priority is", "SAP and Maximo count from 1 as most urgent; Odoo counts upwards."
        options = (_LOW_FIRST, _HIGH_FIRST)
        low_first = (
            reading.choices.choose("formats", "priority_order", label, _LOW_FIRST, options, why, True) == _LOW_FIRST
        )
    levels = {}
    for value in sorted(values, key=lambda value: numbers.get(value, worded[value] or 0)):
        level = worded[value] or (_scaled(numbers[value], max(numbers.values()), low_first) if value in numbers else 0)
        proposal = level or ("abcde".find(value.lower()) + 1 if len(value) == 1 else 0) or 3
        why = "" if level else "This priority is not a known one."
        label = f"Priority {quoted(value)} becomes"
        levels[name_key(value)] = reading.choices.choose(
            "priorities", value, label, str(proposal), "12345", why, not level
        )
    return levels


def _scaled(number: int, top: int, low_first: bool) -> int:
    steps_down = max(0, number - 1) if low_first else max(top, 3) - number
    return min(5, 1 + (steps_down if top <= 5 else round(4 * steps_down / (top - 1))))
