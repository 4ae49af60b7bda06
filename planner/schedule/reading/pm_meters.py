"""The table `readings`."""

from itertools import pairwise

from planner.schedule.pm.meters import Meter
from planner.workbook.faults import CellError, quoted
from planner.workbook.names import Names
from planner.workbook.repeats import USUAL_UNITS, unit_key
from planner.workbook.rows import Reader, Row


class Meters:
    """Every machine's meters, by unit."""

    def __init__(self, reader: Reader, machines: Names) -> None:
        self._machines = machines
        self._rows: dict[int, dict[str, list[Row]]] = {}
        for row in reader.rows("readings"):
            machine, minute, reading = row.find("machine", machines), row["date"], row["reading"]
            if machine is not None and minute is not None and reading is not None:
                self._rows.setdefault(machine, {}).setdefault(unit_key(row.text("unit")), []).append(row)

    def meter(self, machine: int, unit: str) -> Meter | None:
        """None until there are readings at two moments. Raises CellError for a unit that the machine does not count."""
        by_unit = self._rows.get(machine, {})
        is_only_meter = set(by_unit) <= {unit, ""}
        rows = by_unit.get(unit, []) + (by_unit.get("", []) if is_only_meter else [])
        if unit not in by_unit and unit not in USUAL_UNITS:
            problem = f"{quoted(self._machines[machine])} has no readings in {quoted(unit)}"
            raise CellError(problem, "correct the interval, or add readings with that unit")
        rows.sort(key=lambda row: (row["date"], row["reading"]))
        for earlier, later in pairwise(rows):
            if later["reading"] < earlier["reading"]:
                remedy = "correct it or, if the meter was replaced, add the old meter's last reading to it"
                later.fault("reading", f"it is lower than the earlier reading in row {earlier.line}", remedy)
                return None
        by_minute = {row["date"]: row["reading"] for row in rows}
        return Meter(tuple(by_minute), tuple(by_minute.values())) if len(by_minute) > 1 else None
