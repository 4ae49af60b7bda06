"""Small workbooks for the field service tests."""

from planner.service.question import QUESTION
from planner.workbook.table import Table, Workbook

TINY = {
    "settings": "setting,value; service_periods,3; period_hours,20; lateness_weight,0.75",
    "services": "service,weight,max_shift,move_cost; Pump,2,1,10; Tank,1,0,0",
    "visits": "site,service,period,release; A,Pump,2,; A,Tank,2,3; B,Pump,2,",
    "teams": "team,centre; Red,North; Blue,South",
    # Pump takes Red 6 h as nominal: (2 + 2 x 4 + 2 x 7 + 12) / 6.
    "team_services": "team,service,cost,hours_min,hours,hours_high,hours_max;"
    "Red,Pump,100,2,4,7,12; Red,Tank,50,,3,,; Blue,Pump,300,,5,,",
    "travel": "centre,site,hours,cost; North,A,1,20; North,B,2,30; South,B,1,5",
}
COLUMNS = "site,service,due_period,period,team,start,end"


def table(text):
    header, *rows = (tuple(cell.strip() for cell in line.split(",")) for line in text.split(";"))
    return Table(header, tuple(rows))


def workbook(settings=None, **tables):
    book = Workbook({name: table(text) for name, text in (TINY | tables).items()})
    for name, value in (settings or {}).items():
        book = book.with_setting(name, value)
    return book


def problem(settings=None, **tables):
    return QUESTION.read(workbook(settings, **tables))


def plan(problem, rows, columns=COLUMNS):
    return QUESTION.read_plan(problem, table(f"{columns}; {rows}"))
