"""A work schedule's working hours: overtime and weekends."""

from calendar import day_abbr
from datetime import datetime, time, timedelta

from planner.schedule.model.problem import Problem
from planner.schedule.model.shifts import Shift, Stretch
from planner.schedule.reading.shift_rows import parse_days
from planner.whatif.levers.lever import Lever, Target, all_or, is_meant, steps
from planner.workbook.rows import Reader
from planner.workbook.table import Workbook
from planner.workbook.times import DAY

FRIDAY, WEEK = 4, 7


def _shifts(problem: Problem) -> list[Shift]:
    return list(
        dict.fromkeys(
            hours.shift for person in problem.technicians if person.shift_name and (hours := person.availability.hours)
        )
    )


def _of_day(minute: int) -> str:
    return "{:02}:{:02}".format(*divmod(minute % DAY, 60))


def _goes_on(shift: Shift, days_from: Stretch, day: int) -> bool:
    """Whether another stretch follows this one, on this day of its cycle, after no more than a short break."""
    date = days_from.first_day + timedelta(days=day)
    return any(
        other.start + later * DAY - shift.max_break <= days_from.end < other.end + later * DAY
        for other in shift.stretches
        for later in (0, 1)
        if ((date - other.first_day).days + later) % other.cycle in other.days
    )


def _overtime(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    table = workbook.table("shifts")
    records = {table.line(at): row for at, row in enumerate(table.records())}
    added = []
    for shift in (shift for shift in _shifts(problem) if is_meant(target[0], shift.name)):
        rows = [row for row in Reader(workbook).rows("shifts") if is_meant(shift.name, row.text("shift"))]
        for row, stretch in zip(rows, shift.stretches, strict=True):
            last = [day for day in sorted(stretch.days) if not _goes_on(shift, stretch, day)]
            end = _of_day(min(stretch.end + round(60 * amount), stretch.start + DAY))
            if len(last) == len(stretch.days):
                records[row.line]["end"] = end
            elif last:
                days = " + ".join(str(day + 1) if row["cycle_days"] else day_abbr[day] for day in last)
                added.append(records[row.line] | {"days": days, "end": end})
    return workbook.with_records("shifts", [*records.values(), *added])


def _weekday_shifts(problem: Problem) -> list[str]:
    """Those that work on Fridays, and not at weekends."""
    weekly = (shift for shift in _shifts(problem) if all(one.cycle == WEEK for one in shift.stretches))
    return [
        shift.name
        for shift in weekly
        if max((one.first_day.weekday() + day) % WEEK for one in shift.stretches for day in one.days) == FRIDAY
    ]


def _weekend(workbook: Workbook, problem: Problem, target: Target, amount: float) -> Workbook:
    names, added, last = [name for name in _weekday_shifts(problem) if is_meant(target[0], name)], [], 0
    for row in Reader(workbook).rows("shifts"):
        first = row["cycle_start"].wall.weekday() if row["cycle_days"] else 0
        is_picked = any(is_meant(name, row.text("shift")) for name in names)
        if is_picked and (FRIDAY - first) % WEEK in parse_days(row["days"], row["cycle_days"]):
            days = "Sat" if amount == 1 else "Sat + Sun"
            added.append({"shift": row["shift"], "days": days, "start": row.text("start"), "end": row.text("end")})
            last = max(last, row["end"] + DAY * (row["end"] <= row["start"]))
    workbook = workbook.with_added("shifts", added)
    if problem.end is not None and (day := problem.clock.wall(problem.end - 1).date()).weekday() >= FRIDAY:
        midnight = datetime.combine(day + timedelta(days=FRIDAY + amount - day.weekday()), time())
        if (end := problem.clock.minute(midnight + timedelta(minutes=last))) > problem.end:
            return workbook.with_setting("end", problem.clock.text(end))
    return workbook


OVERTIME = Lever(
    name="overtime",
    label="Overtime",
    help="Hours added to the end of each working day, at the usual rates.",
    stops=steps(0, 4, 0.5),
    step=1,
    unit="{:+g} h a day",
    loosens=1,
    apply=_overtime,
    pickers=(all_or("Shift", lambda problem: [shift.name for shift in _shifts(problem)]),),
)
WEEKEND = Lever(
    name="weekend",
    label="Weekend shifts",
    help="Friday's hours on Saturday (1), or on Sunday too (2). A plan that ends on a Friday runs that much longer, "
    "and takes in the PMs that then fall due.",
    stops=(0, 1, 2),
    step=1,
    unit="{:+g} d",
    whole=True,
    apply=_weekend,
    pickers=(all_or("Shift", _weekday_shifts),),
)
