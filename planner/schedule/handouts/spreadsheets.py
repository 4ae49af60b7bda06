"""A plan as CSV and as an Excel workbook. Both can be edited and read back."""

from planner.schedule.checking import Ledger
from planner.schedule.checking.figures import figures
from planner.schedule.files.plan_files import plan_table
from planner.schedule.handouts.agenda import agenda
from planner.schedule.model.goals import GOALS
from planner.schedule.views import listing, outcomes, people, workload
from planner.workbook.csv_files import csv_bytes
from planner.workbook.excel_files import xlsx_bytes
from planner.workbook.table import Table

_PLAN_NUMBERS = ("start", "end", "due", "priority", "hours_late")
_TIMES = ("start", "end", "due", "From", "To")


def plan_csv(ledger: Ledger, semicolons: bool = False) -> bytes:
    return csv_bytes(plan_table(ledger.problem, ledger.plan), decimal_comma_in=_PLAN_NUMBERS if semicolons else None)


def plan_xlsx(ledger: Ledger) -> bytes:
    """The plan on the first sheet, and then whichever reports have something to say."""
    reports = {
        "Summary": _summary(ledger),
        "By technician": _by_technician(ledger),
        "Changes": listing.change_rows(ledger),
        "Late orders": outcomes.late_rows(ledger),
        "Left out": outcomes.left_out_rows(ledger),
        "PM compliance": outcomes.pm_rows(ledger),
        "Hours": workload.hours_rows(ledger),
        "Load per skill": workload.load_rows(ledger),
        "Backlog": outcomes.backlog_rows(ledger),
        "Training": people.training_rows(ledger),
        "Time off": people.time_off_rows(ledger),
    }
    tables = {"Plan": plan_table(ledger.problem, ledger.plan)}
    tables |= {name: Table.from_records(rows) for name, rows in reports.items() if rows}

    def is_numeric(sheet: str, column: str) -> bool:
        if sheet == "Plan" or column in _TIMES:
            return column in (*_PLAN_NUMBERS, *_TIMES)
        return any(isinstance(row[column], int | float) for row in reports[sheet])

    return xlsx_bytes(tables, is_numeric, dates=_TIMES)


def _summary(ledger: Ledger) -> list[dict[str, object]]:
    head, values = outcomes.headlines(ledger), figures(ledger)
    shown = {
        "Open orders": head.orders,
        "Late orders": head.late,
        "Orders left out": head.left_out,
        "Planned PM compliance (%)": None if head.compliance is None else 100 * head.compliance,
        "Open work (weeks)": head.backlog_weeks,
        **{goal.measure + f" ({goal.unit})" * bool(goal.unit): values[name] for name, goal in GOALS.items()},
    }
    return [{"Figure": name, "Value": round(value, 2)} for name, value in shown.items() if value is not None]


def _by_technician(ledger: Ledger) -> list[dict[str, object]]:
    clock = ledger.problem.clock
    return [
        {
            "Technician": person.name,
            "From": clock.text(entry.start),
            "To": clock.text(entry.end),
            "Job": entry.title,
            "Description": entry.description,
            "Where": entry.machines,
            "Notes": ". ".join(entry.notes),
        }
        for number, person in enumerate(ledger.problem.technicians)
        for entry in agenda(ledger, number)
    ]
