"""Reads a workbook's production tables into a Problem."""

from collections.abc import Callable, Iterator
from typing import Any

from planner.production.problem import SLACK, Machine, Operator, Part, Problem, Routing, Wear
from planner.production.timetable import Timetable, fewest_days
from planner.workbook.faults import quoted, refusal
from planner.workbook.names import Names, name_key
from planner.workbook.rows import Reader, Row
from planner.workbook.skills import AUTONOMOUS, read_skills
from planner.workbook.table import Workbook
from planner.workbook.times import Moment

MOST_SHIFTS = 50_000  # of all machines together
MOST_PERIOD_ROWS = 500_000  # parts and people, times periods
MOST_CHOICES = 200_000  # routings, counted once per able operator
MOST_UNITS = 1e9


def read_problem(workbook: Workbook) -> Problem:
    """Raises InputError with every fault found."""
    if all(workbook.table(name).is_blank for name in ("parts", "demand", "routings")):
        raise refusal("there is no production to plan", "fill in parts, demand and routings", "parts")
    return _Reading(Reader(workbook)).problem()


def _mean(row: Row, column: str) -> float:
    """A triangular fuzzy number counts as the mean of its three corners."""
    value, low, high = row[column], row[f"{column}_low"], row[f"{column}_high"]
    if value is None:
        return 0.0
    low, high = (value if corner is None else corner for corner in (low, high))
    if low > value:
        row.fault(f"{column}_low", f"{low:g} is above {column}", f"write {value:g} or less, or leave it blank")
    if high < value:
        row.fault(f"{column}_high", f"{high:g} is below {column}", f"write {value:g} or more, or leave it blank")
    return float(value if low == high else (low + value + high) / 3)


def _schedule_start(reader: Reader) -> Moment | None:
    """A fault in it is the work schedule's to report."""
    return Reader(reader.workbook).settings["start"]


def _above_zero(row: Row, column: str) -> Any:
    if row[column] is not None and row[column] < 1e-6:
        row.fault(column, f"{quoted(row.text(column))} is too low", "write a time above 0")
    return row[column]


class _Reading:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        settings = reader.settings
        reader.require_settings("production", "production_periods", "shifts_per_period", "shift_hours")
        self.periods, self.shifts = settings["production_periods"], settings["shifts_per_period"]
        self.shift_hours = _above_zero(settings, "shift_hours")
        self.people, self.machines = self._names("technician"), self._names("machine")
        self.parts = self._names("part")
        self.matrix = read_skills(reader, self.people)

    def _names(self, kind: str) -> Names:
        names = Names(kind, f"{kind}s")
        for row in self.reader.rows(f"{kind}s"):
            row.define(kind, names)
        return names

    def _period(self, row: Row) -> int | None:
        return row.position("period", self.periods, "production_periods")

    def _keyed(self, table: str, key_of: Callable[[Row], tuple[Any, ...]], what: str) -> Iterator[tuple[Any, Row]]:
        """Each row with its key. A faulty or repeated key is reported, and the row's other cells are still read."""
        for row in self.reader.rows(table):
            key = key_of(row)
            row.claim(key, what, "merge the two rows")
            yield key, row

    def problem(self) -> Problem:
        """Read every table. Raises InputError with every fault found."""
        parts, people, machines = self.parts, self.people, self.machines
        rows = self._keyed("demand", lambda row: (row.find("part", parts), self._period(row)), "part and period")
        demand = {key: self._quantity(row) for key, row in rows}
        rows = self._keyed("capacity", lambda r: (r.find("technician", people), self._period(r)), "person and period")
        capacity = {key: row["hours"] for key, row in rows}
        rows = self._keyed("shift_costs", self._slot, "period and shift")
        factors = {key: row["factor"] for key, row in rows}
        rows = self._keyed("wear", lambda row: (row.find("machine", machines),), "machine")
        wear = {key[0]: self._wear(row) for key, row in rows}
        costs = [(r["holding_cost"], r["initial_stock"], r["shortage_cost"]) for r in self.reader.rows("parts")]
        routings = self._routings()
        timetable = self._timetable()
        self.reader.finish()
        if not wear:
            self.reader.notes.append("wear has no rows, so no machine fails and no PM is planned.")

        # The workbook's other machines and people belong to the work schedule alone.
        used = sorted({*wear, *(machine for (_, machine, _), _, _ in routings)})
        staff = sorted({person for _, _, able in routings for person in able})
        self._check_size(len(used), len(staff))
        place, seat = ({old: new for new, old in enumerate(kept)} for kept in (used, staff))
        periods, whole = range(self.periods), self.shifts * self.shift_hours
        return Problem(
            self.periods,
            self.shifts,
            self.shift_hours,
            tuple(
                Part(name, tuple(demand.get((part, t), 0.0) for t in periods), *costs[part])
                for part, name in enumerate(parts)
            ),
            tuple(Machine(machines[machine], wear.get(machine)) for machine in used),
            tuple(Operator(people[k], tuple(min(whole, capacity.get((k, t), whole)) for t in periods)) for k in staff),
            tuple(
                Routing(part, place[machine], tuple(seat[person] for person in able), *_terms(row), row.extras())
                for (part, machine, _), row, able in routings
            ),
            tuple(tuple(factors.get((t, shift), 1.0) for shift in range(self.shifts)) for t in periods),
            tuple(self.reader.notes),
            self.reader.settings["currency"] or "",
            timetable,
        )

    def _timetable(self) -> Timetable | None:
        settings = self.reader.settings
        start = settings["production_start"] or _schedule_start(self.reader)
        if not (start and start.wall and self.periods and self.shifts and self.shift_hours):
            return None
        fewest = fewest_days(self.shifts, self.shift_hours)
        days = settings["production_period_days"] or fewest
        if days < fewest:
            problem = f"a period's {self.shifts * self.shift_hours:g} shift hours do not fit in {days} day(s)"
            settings.fault("production_period_days", problem, f"write {fewest} or more, or leave it blank")
        return Timetable(start.wall, self.shift_hours, days, not settings["production_weekends"])

    def _slot(self, row: Row) -> tuple[int | None, int | None]:
        return self._period(row), row.position("shift", self.shifts, "shifts_per_period")

    def _quantity(self, row: Row) -> float:
        if (quantity := _mean(row, "quantity")) > MOST_UNITS:
            row.fault("quantity", f"the quantity is above {MOST_UNITS:,.0f}", "count the part in larger units")
        return quantity

    def _wear(self, row: Row) -> Wear:
        doubling = _above_zero(row, "doubling_hours")
        rate = _mean(row, "failure_rate")
        return Wear(rate, doubling, row["age_hours"], row["pm_cost"], row["pm_effect"], row["pm_gap_shifts"])

    def _routing_key(self, row: Row) -> tuple[Any, ...]:
        operator = row["operator"]
        if operator is not None and operator not in self.people and operator not in self.matrix.skills:
            either = Names("technician or skill", "technicians or skills", [*self.people, *self.matrix.skills])
            row.find("operator", either)
        return row.find("part", self.parts), row.find("machine", self.machines), operator and name_key(operator)

    def _routings(self) -> list[tuple[Any, Row, list[int]]]:
        """Each row with who follows it: a person's own row if there is one, or else their first skill's."""
        rows = list(self._keyed("routings", self._routing_key, "part, machine and operator"))
        taken: dict[tuple[int, int, int], Row] = {}
        able: dict[Row, list[int]] = {row: [] for _, row in rows}
        for (part, machine, operator), row in sorted(rows, key=lambda pair: (pair[0][2] or "") not in self.people):
            unit, setup = _terms(row)[:2]
            if unit and self.shift_hours and setup + unit > self.shift_hours + SLACK:
                self._note(row, "the setup and one unit take longer than a shift, so the row is never used")
            for person in self._holders(row, operator or ""):
                first = taken.setdefault((part, machine, person), row)
                if first is row:
                    able[row].append(person)
                elif first.text("operator") not in self.people:
                    self._note(row, f"{quoted(self.people[person])} also fits row {first.line}, and follows that one")
            if len(taken) > MOST_CHOICES:
                problem = f"there are more than {MOST_CHOICES:,} ways to pair a part, a machine and an operator"
                raise refusal(problem, "plan one department at a time", "routings")
        return [(key, row, able[row]) for key, row in rows]

    def _holders(self, row: Row, operator: str) -> list[int]:
        person, skill = self.people.get(operator), self.matrix.skills.get(operator)
        if skill is None:
            return [] if person is None else [person]
        holders = [person for person, levels in enumerate(self.matrix.levels) if levels[skill] >= AUTONOMOUS]
        if not holders:
            self._note(row, f"nobody has {quoted(row.text('operator'))} at level 2 or more, so the row is never used")
        return holders

    def _note(self, row: Row, text: str) -> None:
        self.reader.notes.append(f"{row.spec.name}, row {row.line}: {text}.")

    def _check_size(self, machines: int, people: int) -> None:
        remedy = "plan fewer periods, or one department at a time"
        if (shifts := machines * self.periods * self.shifts) > MOST_SHIFTS:
            raise refusal(f"the plan has {shifts:,} machine shifts, more than {MOST_SHIFTS:,}", remedy, "settings")
        if (len(self.parts) + people) * self.periods > MOST_PERIOD_ROWS:
            raise refusal(f"parts and people, times periods, are more than {MOST_PERIOD_ROWS:,}", remedy, "settings")


def _terms(row: Row) -> tuple[float, float, float, float]:
    return _above_zero(row, "unit_hours"), _mean(row, "setup_hours"), row["unit_cost"], row["shift_cost"]
