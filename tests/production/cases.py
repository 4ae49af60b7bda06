"""Small workbooks for the production tests."""

from pathlib import Path

from planner.production.question import QUESTION
from planner.workbook.files import read_workbook
from planner.workbook.table import Table, Workbook

DATA = Path(__file__).parents[2] / "data"
TINY = {
    "settings": "setting,value; production_periods,2; shifts_per_period,2; shift_hours,8",
    "technicians": "technician; Ana; Bo",
    "machines": "machine; Press; Lathe",
    "parts": "part,holding_cost; Flange,5",
    "demand": "part,period,quantity; Flange,1,2; Flange,2,3",
    "routings": "part,machine,operator,unit_hours,setup_hours,unit_cost,shift_cost;"
    "Flange,Press,Ana,2,1,10,100; Flange,Lathe,Ana,2,2,20,100",
    "wear": "machine,failure_rate,doubling_hours,age_hours,pm_cost,pm_effect; Press,0.1,10,20,50,0.5",
}


def table(text):
    header, *rows = (tuple(cell.strip() for cell in line.split(",")) for line in text.split(";"))
    return Table(header, tuple(rows))


def workbook(**tables):
    return Workbook({name: table(text) for name, text in (TINY | tables).items()})


def problem(**tables):
    return QUESTION.read(workbook(**tables))


def example(name):
    return QUESTION.read(read_workbook(DATA / name))


def plan(problem, rows):
    return QUESTION.read_plan(problem, table(f"period,shift,machine,activity,part,quantity,operator; {rows}"))
