"""People and machines."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from planner.schedule.model.availability import Availability, OptionalStretch
from planner.schedule.model.problem import Machine, Technician
from planner.schedule.model.shifts import Shift, Span
from planner.schedule.model.working_hours import WorkingHours
from planner.schedule.reading.horizon import Horizon
from planner.workbook.faults import quoted
from planner.workbook.names import Names, name_key
from planner.workbook.rows import Reader, Row
from planner.workbook.skills import AUTONOMOUS, TRAINEE, read_skills


@dataclass(frozen=True)
class Resources:
    technician_names: Names
    machine_names: Names
    skill_names: Names
    technicians: tuple[Technician, ...]
    machines: tuple[Machine, ...]
    spare_names: Names = field(default_factory=lambda: Names("spare", "spares"))

    def with_bookings(
        self, fixed: Mapping[int, Iterable[OptionalStretch]], refused: Mapping[int, Iterable[OptionalStretch]]
    ) -> "Resources":
        """With stretches that are booked in every plan, or in none, by technician."""
        people = list(self.technicians)
        for person in {*fixed, *refused}:
            availability = people[person].availability.with_bookings(fixed.get(person, ()), refused.get(person, ()))
            people[person] = replace(people[person], availability=availability)
        return replace(self, technicians=tuple(people))


def read_resources(reader: Reader, horizon: Horizon) -> Resources:
    names = Names("technician", "technicians")
    rows = [row for row in reader.rows("technicians") if row.define("technician", names) is not None]
    matrix = read_skills(reader, names)
    away = _fixed_absences(reader, names)
    shifts = [replace(shift, reserve=horizon.reserve) for shift in horizon.shifts]
    technicians = tuple(
        Technician(
            names[number],
            _availability(row, horizon, tuple(shifts)).with_absences(away.get(number, [])),
            hourly_rate=row["hourly_rate"] or 0.0,
            idle_weight=row["idle_weight"] or 0.0,
            learning_rate=row["learning_rate"] or 0.0,
            forgetting_rate=row["forgetting_rate"] or 0.0,
            levels=matrix.levels[number],
            shift_name=_shift_name(row, horizon),
        )
        for number, row in enumerate(rows)
    )
    if horizon.reserve and not all(person.shift for person in technicians):
        reader.notes.append("The reserve for breakdowns is kept only for people who have a shift.")
    machine_names, machines = _machines(reader, horizon)
    return Resources(names, machine_names, matrix.skills, technicians, machines)


def _availability(row: Row, horizon: Horizon, shifts: tuple[Shift, ...]) -> Availability:
    shift = _shift(row, horizon, shifts)
    return Availability(WorkingHours(shift) if shift else None, now=horizon.now)


def _shift_name(row: Row, horizon: Horizon) -> str:
    number = horizon.shift_names.get(row.text("shift"))
    return "" if number is None else horizon.shift_names[number]


def _shift(row: Row, horizon: Horizon, shifts: tuple[Shift, ...]) -> Shift | None:
    number = row.find("shift", horizon.shift_names)
    if number is not None and row.reader.clock.start is None:
        row.fault("shift", "shifts need the setting 'start'", "set start in settings, or clear this cell")
        return None
    return None if number is None else shifts[number]


def _machines(reader: Reader, horizon: Horizon) -> tuple[Names, tuple[Machine, ...]]:
    names = Names("machine", "machines")
    rows = [row for row in reader.rows("machines") if row.define("machine", names) is not None]
    for row in rows:
        if row.text("group") in names and name_key(row.text("group")) != name_key(row.text("machine")):
            row.fault("group", f"{quoted(row.text('group'))} names both a group and a machine", "rename one of them")
    return names, tuple(
        Machine(
            row.text("machine"),
            row.text("group"),
            _availability(row, horizon, horizon.shifts),
            row["downtime_cost"] or 0,
            _shift_name(row, horizon),
        )
        for row in rows
    )


def absence_interval(row: Row, names: Names) -> tuple[int, Span] | None:
    person, opens, closes = row.find("technician", names), row["earliest_start"], row["latest_end"]
    if opens is not None and closes is not None and closes <= opens:
        row.fault("latest_end", "the absence ends before it starts", "set an end after its start")
        return None
    return None if person is None or opens is None or closes is None else (person, (opens, closes))


def _fixed_absences(reader: Reader, names: Names) -> dict[int, list[Span]]:
    away: dict[int, list[Span]] = {}
    for row in reader.rows("absences"):
        if row["kind"] == "fixed" and (found := absence_interval(row, names)):
            away.setdefault(found[0], []).append(found[1])
            if row.text("duration") or row.text("rank"):
                reader.notes.append(f"absences, row {row.line}: it is fixed, so its duration and rank are not used.")
    return away


def read_trainable(reader: Reader, resources: Resources) -> frozenset[tuple[int, int]]:
    """Whoever is at a trainee's level, or can fall to it, as far as the `training` table aims at them."""
    aims = {
        (row.find("technician", resources.technician_names), row.find("skill", resources.skill_names))
        for row in reader.rows("training")
    }
    return frozenset(
        (number, skill)
        for number, person in enumerate(resources.technicians)
        for skill, level in enumerate(person.levels)
        if level >= TRAINEE and (level < AUTONOMOUS or person.forgetting_rate)
        if not aims or aims & {(number, skill), (number, None), (None, skill), (None, None)}
    )
