"""Tells the rows that hold data from totals, repeated headings, sections and remarks."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from planner.imports.reading import Line, Reading
from planner.imports.vocabulary import is_known_heading, pattern, word_key
from planner.workbook.faults import quoted

_FIGURE = re.compile(r"[\d\W]*(h|hrs?|min)?", re.IGNORECASE)
_NUMBERING = re.compile(r"(?:[A-Za-z]|[IVX]{1,4}|\d{1,3}(?:\.\d{1,2})?)[.)]?")
_SECTION, _REMARK, _DATA = "machine names", "remarks", "work"
AS_ABOVE, NONE = "as above", "none"


def data_lines(reading: Reading, sections: bool = False) -> list[Line]:
    """The rows that hold data. With `sections`, a name alone in its row may be the machine of those below."""
    table = reading.sheet.table
    lines = []
    for number, cells in zip(table.lines, table.records(), strict=True):
        filled = [cell for cell in cells.values() if cell]
        line = Line(number, cells, {name: cells[heading] for name, heading in reading.headings.items()})
        is_headed = all(cell in ("", name, name.rpartition(" (")[0]) for name, cell in cells.items())
        if len(filled) > 1 and (is_headed or tuple(filled) in reading.sheet.header_rows):
            reading.skip(line, "", "the headings again")
        elif _is_total(filled):
            reading.skip(line, filled[0], "a total")
        elif re.fullmatch(r"[-=_ ]+", "".join(filled)):
            reading.skip(line, "", "a ruled line")
        else:
            lines.append(line)
    is_roomy = len(table.columns) > 2 and any(sum(map(bool, row)) > 1 for row in table.rows)
    reading.lines = _under_sections(reading, lines) if sections and is_roomy else lines
    return reading.lines


def _is_total(filled: list[str]) -> bool:
    words = [cell for cell in filled if not _FIGURE.fullmatch(cell) or cell.startswith("*")]
    if len(words) != 1:
        return False
    is_phrase = re.fullmatch(r"(grand |sub ?)?totals?\b.*|.* totals?", word_key(words[0])) is not None
    is_word = re.fullmatch(rf"{pattern('rows', 'total')}|\*+", word_key(words[0])) is not None
    return is_word or (is_phrase and words[0] == filled[0])


def _under_sections(reading: Reading, lines: list[Line]) -> list[Line]:
    titles = _titles(reading, lines)
    if not titles:
        return lines
    treatment = _choose_treatment(reading, lines, titles)
    if treatment == _DATA:
        return lines
    last_data = max((line.number for line in lines if line.number not in titles), default=0)
    replaces_machines = _head_the_machine_column(lines, titles)
    is_new_mapping = not reading.choices.began_without_edition
    data, section = [], ""
    for line in lines:
        title = titles.get(line.number)
        if title is None:
            line.fields["section"] = section
            if section and treatment == _SECTION and (replaces_machines or not line["machine"]):
                line.fields["machine"] = section
            data.append(line)
            continue
        section = _without_label(title) if is_new_mapping else title
        if treatment == _SECTION and line.number < last_data:
            reading.skip(line, title, "names the machine of the rows below")
        else:
            reading.lose(line, title, "a remark")
    return data


def _head_the_machine_column(lines: list[Line], titles: dict[int, str]) -> bool:
    """Whether numbered sections stand in the column of machines, whose other cells then name their parts."""
    return any(
        line["machine"] == titles[line.number] and len(set(_filled(line))) == 2
        for line in lines
        if line.number in titles
    )


def _titles(reading: Reading, lines: list[Line]) -> dict[int, str]:
    """By row: text that stands alone, or behind a section's letter or number as in `B, PINCH ROLL`."""
    first_cells = [next(iter(line.cells.values())) for line in lines]
    styles = Counter(_style(cell) for cell, line in zip(first_cells, lines, strict=True) if len(_filled(line)) > 2)
    titles = {}
    for first, line in zip(first_cells, lines, strict=True):
        filled = _filled(line)
        if len(set(filled)) == 1:
            titles[line.number] = filled[0]
        elif len(filled) == 2 and styles and _NUMBERING.fullmatch(first) and not reading.choices.began_without_edition:
            is_described = line["description"] or line["task_text"] or line["order"] or line["pm"]
            if _style(first) not in styles or not is_described:
                titles[line.number] = filled[1]
    return titles


def _filled(line: Line) -> list[str]:
    return [cell for cell in line.cells.values() if cell]


def _style(numbering: str) -> str:
    """Alike for 1 and 12, and for A and IV, but not for 1 and 1.2."""
    return re.sub(r"[A-Za-z]+", "A", re.sub(r"\d+", "1", re.sub(r"\.0$", "", numbering)))


def _without_label(title: str) -> str:
    """`Machine: Press 2` and `B. Press 2` both name Press 2."""
    title = re.sub(r"^(?:[A-Z]|[IVX]{1,4}|\d\d?)[.)] +(?=\w)", "", title)
    label, _, name = title.partition(":")
    return name.strip() if name.strip() and is_known_heading(label) else title


def _choose_treatment(reading: Reading, lines: list[Line], titles: dict[int, str]) -> str:
    data = [line for line in lines if line.number not in titles]
    heads_rows = bool(data) and min(titles) < data[-1].number
    are_machines = _head_the_machine_column(lines, titles) or not any(line["machine"] for line in data)
    proposal = _SECTION if heads_rows and are_machines else _REMARK
    label, why = "Rows with a single cell are", f"Such as {quoted(next(iter(titles.values())))}."
    return reading.choices.choose("formats", "lone_cells", label, proposal, (_SECTION, _REMARK, _DATA), why, asks=True)


def fill_down(
    reading: Reading,
    lines: list[Line],
    name: str,
    along: Iterable[str] = (),
    asks: bool = True,
    proposal: str = AS_ABOVE,
    before: str | None = None,
) -> None:
    """Let a blank in column `name` mean "as above", and then blanks in the columns `along` too."""
    blanks = [(above, line) for above, line in pairwise(lines) if not line[name] and not line[f"{name}_unit"]]
    if name not in reading.headings or not any(above[name] for above, _ in blanks):
        return
    label, why = f"A blank {quoted(reading.headings[name])} means", f"{len(blanks)} row(s) have none."
    options = (AS_ABOVE, NONE)
    if (
        reading.choices.choose("formats", f"blank_{name}", label, proposal, options, why, asks, before=before)
        == AS_ABOVE
    ):
        for above, line in blanks:
            line.fields.update({field: line[field] or above[field] for field in (name, *along)})


def blank_place_means(reading: Reading, lines: list[Line], name: str) -> str:
    """A list that names each machine only once has it to the left of the work, and gives blank rows no other place."""
    columns = reading.sheet.table.columns
    position = {field: columns.index(heading) for field, heading in reading.headings.items()}
    if name not in position:
        return NONE
    is_to_the_right = position[name] > position.get("description", len(columns))
    is_repeated = any(line[name] and line[name] == above[name] for above, line in pairwise(lines))
    blanks = [(above, line) for above, line in pairwise(lines) if not line[name]]
    is_elsewhere = any(line["location"] not in ("", above["location"]) for above, line in blanks)
    is_between = position[name] < position.get("location", 0) < position.get("description", 0)
    lists_parts = is_between and 2 * len(blanks) > len(lines)
    return NONE if is_to_the_right or is_repeated or (is_elsewhere and not lists_parts) else AS_ABOVE
