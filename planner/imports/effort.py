"""What a row of work asks for: a machine, a crew and a duration. Gaps get visible defaults."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from planner.imports.cells import Cells
from planner.imports.checks import check
from planner.imports.marks import choose_levels
from planner.imports.reading import Line, Reading
from planner.imports.vocabulary import squeezed
from planner.workbook import limits
from planner.workbook.cells import hours_text, parse_duration, parse_number
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import closest, name_key

ANY_TRADE = "Any trade"  # everyone is given this skill
_LARGEST_USUAL_CREW = 10


@dataclass(frozen=True)
class Effort:
    """What one row asks for, in the workbook's words."""

    machine: str
    crew: str
    minutes: int


def choose_skills(reading: Reading, names: Iterable[str]) -> dict[str, str]:
    """The workbook's skill for each of the file's, by its `name_key`: `MECH` may be `Mechanical`."""
    listed = list(names)
    known = [name for name in reading.workbook.table("skills").columns if name != "technician"]
    spellings = {name_key(name): name for name in known}
    unclaimed = [name for name in known if name_key(name) not in map(name_key, [*listed, ANY_TRADE])]
    skills = {}
    for name in listed:
        same = spellings.get(name_key(name))
        alike = None if same else next((one for one in unclaimed if _share_a_stem(name, one)), None)
        alike = alike or (None if same else closest(name, unclaimed, 0.8))
        own = f"{name} (skill)" if name_key(name) == "technician" else name
        why = f"It resembles {quoted(alike)}, which the workbook has." if alike else "" if same else "A new skill."
        options, label = list(dict.fromkeys([same or own, *known])), f"{quoted(name)} is the skill"
        chosen = reading.choices.choose("skills", name, label, same or alike or own, options, why, bool(alike), True)
        skills[name_key(name)] = spellings.setdefault(name_key(chosen or own), chosen.strip() or own)
    return skills


def _share_a_stem(one: str, other: str) -> bool:
    short, long = sorted((re.sub(r"\d", "", squeezed(name)) for name in (one, other)), key=len)
    return len(short) >= 3 and (long.startswith(short) or short[:4] == long[:4])


def _crew_size(number: float) -> int:
    if not number.is_integer() or not 1 <= number <= limits.CREW_SIZE:
        raise CellError(f"{number:g} is not a crew size", f"write a whole number from 1 to {limits.CREW_SIZE}")
    return int(number)


class Efforts:
    """Reads the efforts of a list's rows."""

    def __init__(self, reading: Reading, cells: Cells, lines: list[Line]) -> None:
        self._reading = reading
        self._cells = cells
        self._skills = choose_skills(reading, reading.values("skill", (line["skill"] for line in lines)))
        self._levels = choose_levels(reading.choices, reading.values("level", (line["level"] for line in lines)))

    def read(self, line: Line) -> Effort:
        """Raises CellError."""
        reading, cells = self._reading, self._cells
        minutes = cells.minutes(line, "duration")
        given_size = cells.number(line, "crew_size")
        labour = None if minutes and given_size else cells.minutes(line, "labour")
        if given_size:
            size = cells.read(line, "crew_size", lambda _: _crew_size(given_size)) or 1
        elif minutes and labour and labour % minutes == 0 and labour // minutes <= limits.CREW_SIZE:
            size = labour // minutes
            reading.assumed["No crew size: labour hours divided by the duration"] += 1
            if size > _LARGEST_USUAL_CREW:
                why = f"{hours_text(labour)} labour hours in {hours_text(minutes)} hours take {size}. Check the units."
                check(reading, "large_crew", "A job would need very many people", why)
        else:
            size = reading.default("crew_size", "Crew size", "1", lambda text: _crew_size(parse_number(text)))
            reading.assumed[f"No crew size: the default of {size}"] += 1
        if not minutes and labour:
            minutes = max(1, round(labour / size))
            reading.assumed["No duration: labour hours divided by the crew size"] += 1
        elif not minutes:
            minutes = reading.default("duration", "Duration in hours", "1", parse_duration)
            reading.default_minutes[line.number] = minutes
            reading.assumed[f"No duration, or 0: the default of {hours_text(minutes)} h"] += 1
        return Effort(line["machine"] or line["location"], self._crew(line, size), minutes)

    def crew_size(self, line: Line) -> int:
        """As the row states it, or as its labour hours and duration imply it; otherwise 1. Raises CellError."""
        if size := self._cells.number(line, "crew_size"):
            return _crew_size(size)
        minutes, labour = self._cells.minutes(line, "duration"), self._cells.minutes(line, "labour")
        return max(1, round(labour / minutes)) if minutes and labour else 1

    def _crew(self, line: Line, size: int) -> str:
        skill = self._skills.get(name_key(line["skill"]))
        if skill is None:
            why = f"Everyone has the skill '{ANY_TRADE}'. Blank: the work needs nobody."
            skill = self._reading.default("skill", "Skill", ANY_TRADE, str.strip, why)
            self._reading.assumed[f"No skill: the default of {quoted(skill) if skill else 'no crew'}"] += 1
        if not skill:
            return ""
        self._reading.skills.append(skill)
        level = self._levels.get(name_key(line["level"]), "2")
        return (f"{size} x " if size > 1 else "") + skill + ("" if level in ("0", "2") else f">={level}")
