"""A skill matrix (people in rows, people in columns, or a row per person and skill) as `technicians` and `skills`."""

import re

from planner.imports.cells import Cells
from planner.imports.effort import choose_skills
from planner.imports.fields import FIELDS, MATRIX, squeezed
from planner.imports.marks import choose_levels, is_mark
from planner.imports.reading import Incoming, Line, Reading, Record
from planner.workbook.faults import CellError, quoted, refusal
from planner.workbook.names import name_key
from planner.workbook.table import Table, cell_text

_IN_ROWS, _IN_COLUMNS, _LISTED = "a row per person", "a column per person", "a row per person and skill"
_FIELDS = {field.name: field for field in FIELDS[MATRIX]}
_NOT_A_SKILL = re.compile(
    r"((employee|staff|personnel|badge|pers|s)?(id|no|nr|number)|e?mail(address)?|phone|mobile|age|shift|team|crew|dept"
    r"|department|role|position|jobtitle|category|area|comments?|notes?|remarks?|active|fte|years.*|.*score|total.*|sum"
    r"|average|count|target.*|required.*|minimum|gap|coverage|column\d+|)"
)
_Mark = tuple[Line, str, str, str]  # person, skill, mark


def mark_columns(table: Table) -> list[str]:
    """The columns that hold marks and are not something else, such as a score."""
    cells = {heading: [cell for cell in table.column(heading) if cell] for heading in table.columns}
    return [
        heading
        for heading in table.columns
        if not _NOT_A_SKILL.fullmatch(squeezed(heading))
        and 2 * sum(map(is_mark, cells[heading])) >= len(cells[heading])
    ]


def read_matrix(reading: Reading) -> Incoming:
    shape = _choose_shape(reading)
    lines, marks = _listed(reading) if shape == _LISTED else _gridded(reading, shape)
    skills = choose_skills(reading, {name_key(skill): skill for _, _, skill, _ in marks}.values())
    levels = choose_levels(reading.choices, reading.values("marks", (mark for *_, mark in marks)))
    people_known = set(map(name_key, reading.workbook.table("technicians").column("technician")))
    if clash := next((skill for skill in skills.values() if name_key(skill) in people_known), None):
        problem = f"{quoted(clash)} is read as a skill, but is a person in the workbook"
        raise refusal(problem, "check which way the matrix lies, or leave that column out", reading.name)
    reading.skills += skills.values()
    rows: dict[str, Record] = {}
    for _, person, skill, mark in _without_namesakes(reading, marks):
        row = rows.setdefault(name_key(person), {"technician": person, **dict.fromkeys(skills.values(), "")})
        skill, level = skills[name_key(skill)], levels.get(name_key(mark), "0")
        if row[skill] and level not in ("0", row[skill]):
            reading.assumed["Two levels for one person and skill: the higher"] += 1
        row[skill] = max(row[skill], "" if level == "0" else level)
    people = {key: {"technician": row["technician"]} for key, row in rows.items()}
    cells = Cells(reading)
    for line in lines:
        person_row = people.get(name_key(_person(line)), {})
        person_row |= {"shift": line["shift"]} if line["shift"] else {}
        try:
            person_row |= {"hourly_rate": cell_text(cells.number(line, "hourly_rate"))} if line["hourly_rate"] else {}
        except CellError as error:
            reading.notes.append(f"{quoted(_person(line))} is imported without a rate. {error.problem}.")
    return Incoming({"technicians": list(people.values()), "skills": list(rows.values())})


def _without_namesakes(reading: Reading, marks: list[_Mark]) -> list[_Mark]:
    """A crew names people and skills alike, so no name can be both."""
    held = reading.workbook.table("skills")
    skills = set(map(name_key, [*reading.skills, *(name for name in held.columns if any(held.column(name)))]))
    for person, line in {person: line for line, person, _, _ in marks if name_key(person) in skills}.items():
        reading.fault(line, person, CellError(f"{quoted(person)} names both a person and a skill", "rename one"))
    return [mark for mark in marks if name_key(mark[1]) not in skills]


def _choose_shape(reading: Reading) -> str:
    table = reading.sheet.table
    has = {name for name, field in _FIELDS.items() if any(squeezed(one) in field.ranks for one in table.columns)}
    levels = [one for one in mark_columns(table) if not any(squeezed(one) in f.ranks for f in _FIELDS.values())]
    people = set(map(name_key, reading.workbook.table("technicians").column("technician")))
    skills = set(map(name_key, reading.workbook.table("skills").columns)) - {"technician"}
    headings = set(map(name_key, table.columns))
    if {"technician", "skill"} <= has and len(levels) < 2:
        shape, why = _LISTED, ""
    elif headings & people or ("skill" in has and "technician" not in has):
        shape, why = _IN_COLUMNS, ""
    else:
        shape, why = _IN_ROWS, "" if "technician" in has or headings & skills else "No heading says who the people are."
    return reading.choices.choose(
        "layout", "shape", "The matrix has", shape, (_IN_ROWS, _IN_COLUMNS, _LISTED), why, bool(why)
    )


def _person(line: Line) -> str:
    return f"{line['first_name']} {line['technician']}".strip()


def _listed(reading: Reading) -> tuple[list[Line], list[_Mark]]:
    reading.map_columns(FIELDS[MATRIX], needed=["technician", "skill"])
    lines = reading.lines()
    reading.fill_down(lines, "technician", ["first_name"], asks=False)
    marks = []
    for line in lines:
        if _person(line) and line["skill"]:
            marks.append((line, _person(line), line["skill"], line["level"] if "level" in reading.headings else "yes"))
        else:
            reading.fault(line, _person(line), CellError("it lacks a person or a skill", "fill it in"))
    return lines, marks


def _gridded(reading: Reading, shape: str) -> tuple[list[Line], list[_Mark]]:
    table, choose = reading.sheet.table, reading.choices.choose
    side, across = ("technician", "skill") if shape == _IN_ROWS else ("skill", "person")
    with_marks = mark_columns(table)
    named = sorted((one for one in table.columns if squeezed(one) in _FIELDS[side].ranks), key=with_marks.__contains__)
    worded = [one for one in table.columns if any(cell and not is_mark(cell) for cell in table.column(one))]
    proposal = (named or worded or table.columns)[0]
    reading.headings[side] = choose("columns", side, _FIELDS[side].label, proposal, table.columns)
    if shape == _IN_ROWS:
        reading.map_columns((_FIELDS[name] for name in ("first_name", "shift", "hourly_rate")), guess=False)
    columns = []
    for heading in table.columns:
        if heading not in reading.headings.values():
            options = (f"a {across}", "left out")
            why = "" if heading in with_marks else f"It does not look like the levels of a {across}."
            if choose("matrix", heading, f"{quoted(heading)} is", options[bool(why)], options, why) == options[0]:
                columns.append(heading)
    reading.note_left_out([one for one in table.columns if one not in [*columns, *reading.headings.values()]])
    lines, marks = [], []
    for line in reading.lines():
        name = _person(line) if shape == _IN_ROWS else line["skill"]
        if not name:
            reading.skip(line, "", "it has no name")
        elif _NOT_A_SKILL.fullmatch(squeezed(name) or "?") or re.match(r"(?i)(legend|key)\b|\S{1,2} ?= ", name):
            reading.skip(line, name, "a total or a legend")
        else:
            lines.append(line)
            pairs = (((name, heading) if shape == _IN_ROWS else (heading, name), heading) for heading in columns)
            marks += [(line, *pair, line.cells[heading]) for pair, heading in pairs]
    return lines, marks
