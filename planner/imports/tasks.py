"""The rows of one work order as its tasks."""

from collections import defaultdict
from itertools import count

from planner.imports.effort import Effort
from planner.imports.memory import imported_rows
from planner.imports.reading import Line, Reading, Record
from planner.workbook.cells import hours_text
from planner.workbook.faults import quoted
from planner.workbook.names import heading_key, name_key
from planner.workbook.tables import TABLES

_STEPS, _TOGETHER = "steps, one after another", "trades working together"
_LEAVE, _CARRY = "leave out", "carry along"


class Tasks:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._choose = reading.choices.choose
        self._carried = self._carried_columns()
        self._earlier: dict[str, list[Record]] = defaultdict(list)
        for _, task in imported_rows(reading.workbook, "tasks"):
            self._earlier[name_key(task.get("order", ""))].append(task)

    def of(self, order: str, lines: list[Line], efforts: list[Effort]) -> list[Record]:
        tasks: dict[str, Record] = {}
        for line, effort, number in zip(lines, efforts, self._numbers(order, lines), strict=True):
            task = {"order": order, "task": number, "description": _text(line), "duration": hours_text(effort.minutes)}
            task |= {"machine": effort.machine, "crew": effort.crew}
            task |= {column: line.cells[heading] for heading, column in self._carried.items()}
            first = tasks.setdefault(name_key(number), task)
            if first is task:
                continue
            if effort.crew in first["crew"].split(" + "):
                self._reading.skip(line, order, "repeats an earlier row", f"task {number} is listed twice")
            else:
                first["crew"] = " + ".join(filter(None, (first["crew"], effort.crew)))
                first["duration"] = max(first["duration"], task["duration"], key=float)
                self._reading.assumed["Another trade on the same task joins its crew, for the longer duration"] += 1
        numbered = lines[0]["task"] and all(number.isdecimal() and len(number) < 10 for number in tasks)
        return [tasks[number] for number in (sorted(tasks, key=int) if numbered else tasks)]

    def _numbers(self, order: str, lines: list[Line]) -> list[str]:
        """A row with no task number gets the one it had last time, so that edits and pins stay with their task."""
        if all(line["task"] for line in lines):
            return [line["task"] for line in lines]
        together = not any(line["task"] for line in lines) and self._work_together(lines)
        earlier = self._earlier[name_key(order)]
        if (together or len(lines) == 1) and len(earlier) <= 1:
            return [earlier[0].get("task", "1") if earlier else "1"] * len(lines)
        given = {line["task"] for line in lines}
        taken = given | {task.get("task", "") for task in earlier}
        fresh = (str(number) for number in count(1) if str(number) not in taken)
        by_text: dict[str, list[str]] = defaultdict(list)
        for task in earlier:
            if task.get("task") not in given:
                by_text[task.get("description", "")].append(task.get("task", ""))
        numbers: dict[tuple[str, ...], str] = {}
        rows = [() if together else tuple(line.cells.values()) for line in lines]
        for line, row in zip(lines, rows, strict=True):
            if row not in numbers:
                same = by_text[_text(line)]
                numbers[row] = line["task"] or (same.pop(0) if same else next(fresh))
        return [numbers[row] for row in rows]

    def _work_together(self, lines: list[Line]) -> bool:
        if len({_text(line) for line in lines} - {""}) > 1 or len({line["skill"] for line in lines}) == 1:
            return False
        label, why = "Rows of one order that differ in trade are", f"Such as those of {quoted(lines[0]['order'])}."
        return self._choose("formats", "repeated_orders", label, _TOGETHER, (_TOGETHER, _STEPS), why, True) == _TOGETHER

    def _carried_columns(self) -> dict[str, str]:
        """The file's other columns, under names that the workbook gives no meaning."""
        table, used = self._reading.sheet.table, self._reading.headings.values()
        others = [name for name in table.columns if name not in used and any(table.column(name))]
        why = f"{len(others)} more with data, such as {', '.join(map(quoted, others[:4]))}."
        if not others:
            return {}
        if self._choose("formats", "others", "Other columns", _LEAVE, (_LEAVE, _CARRY), why) == _LEAVE:
            self._reading.note_left_out(others)
            return {}
        return {name: f"{name} (file)" if heading_key(name) in TABLES["tasks"].by_name else name for name in others}


def _text(line: Line) -> str:
    return line["task_text"] or line["description"]
