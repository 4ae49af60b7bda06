"""How lists spell a PM's interval: `Half-yearly`, `3M`, `alle 2 Wochen`, `first Monday`, `500 hours`."""

import re
from functools import lru_cache

from planner.imports.days import WEEKDAYS, weekdays_in
from planner.imports.vocabulary import folded, keys, meaning, meanings, pattern, word_key

ONCE, WORKING_DAY = "once", "working day"
_COUNT = r"(\d{1,3}(?:[., ]\d{3})+|\d{1,7})(?:[.,]0{1,2})?"
_LONGEST = 80


@lru_cache(maxsize=4096)
def spelled(text: str, language: str = "en") -> tuple[str, bool]:
    """The workbook's spelling, blank if there is none, and whether it is certain."""
    plain = re.sub(r"\((s|e|n|en|es)\)", "", folded(text))
    if len(plain) > _LONGEST:
        return "", False
    whole = _single(plain, language)
    parts = re.split(rf" {pattern('joining', 'or')} | ?[|/] ?", plain)
    if whole[0] or len(parts) != 2:
        return whole
    calendar, meter = sorted((_single(part, language)[0] for part in parts), key=is_metered)
    if re.match(r"\d", calendar) and is_metered(meter) and not is_metered(calendar):
        return f"{calendar} | {meter}", True
    return "", False


def is_metered(every: str) -> bool:
    """Whether an interval, as `spelled` gives it, counts use."""
    return re.search(r"\d (?!(day|week|month|year)s?\b)", every) is not None


def weekdays_text(days: list[int]) -> str:
    """As the column `every` writes them."""
    return " + ".join(WEEKDAYS[day] for day in sorted(days))


def _single(plain: str, language: str) -> tuple[str, bool]:
    if (whole := meaning("intervals", plain)) and not whole[0].isdigit():
        return whole, True
    plain = re.sub(rf"^{pattern('interval_words', 'every')} (?=.)", "", plain.strip())
    counted = re.fullmatch(rf"(?:{_COUNT})?[ -]*([^\d]+)", plain)
    count = int(re.sub(r"\D", "", counted[1] or "1")) if counted else 1
    if counted and counted[1] and (meter := meaning("meters", counted[2])):
        return f"{count} {meter}", True
    if counted and (units := meanings("intervals", counted[2])):
        unit = units.get(language) or next(iter(units.values()))
        is_plain = word_key(counted[2]).replace(" ", "") not in keys("interval_words", "doubtful")
        return _multiplied(unit, count), is_plain and len(set(units.values())) == 1
    return _on_days(plain), True


def _multiplied(unit: str, count: int) -> str:
    if not unit[0].isdigit():
        return unit if count == 1 else ""
    each, word = unit.split()
    total = int(each) * count
    return f"{total} {word.removesuffix('s')}{'s' * (total != 1)}"


def _on_days(plain: str) -> str:
    """`Mon, Thu`, `Weekly on Friday` or `first Monday of the month`."""
    first, _, rest = word_key(plain).partition(" ")
    days = weekdays_in(re.sub(r"^\W*\w+", "", plain).replace(" feira", "")) if rest else []
    if days and (place := meaning("ordinals", first)):
        return f"{place} {weekdays_text(days)}"
    if days and meaning("intervals", first) in ("1 week", "1 day"):
        return weekdays_text(days)
    return weekdays_text(weekdays_in(plain))
