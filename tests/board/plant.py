"""A small plant with a line, a lock-out, overtime, a hand-over, a spare and a certificate, and its plan by hand."""

from tests.schedule import cases, week

SETTINGS = {"name": "Dairy", "start": "2027-03-01 06:00", "end": "2027-03-02", "locked_out": "yes", "currency": "EUR"}
TABLES = {
    "shifts": "shift,days,start,end,optional_pay_factor; Early,Mon-Fri,06:00,14:00; Early,Mon-Fri,14:00,16:00,1.5;"
    "Late,Mon-Fri,14:00,22:00",
    "technicians": "technician,shift,hourly_rate; Ana,Early,40; Bob,Late,40; Cy,Early,30",
    "skills": "technician,Mech,Elec; Ana,3,2; Bob,2,0; Cy,2,2",
    "certificates": "technician,skill,valid_until; Cy,Elec,2027-02-28",
    "machines": "machine,part_of,downtime_cost,stop_cost; Line,,100,50; Pump,Line,0; Belt,Line,0; Hoist,,0",
    "machine_windows": "machine,start,end,kind,name; Line,2027-03-02 06:00,2027-03-02 10:00,stopped,Wash;"
    "Line,2027-03-02 14:00,2027-03-02 22:00,running,Export",
    "spares": "spare,quantity,arrives; Seal,1,2027-03-01 18:00",
    "orders": "order,description,priority,due; Leak,Pump leaks,1,2027-03-01; Long,Overhaul the hoist,3,2027-03-02;"
    "Slip,Belt slips,3,2027-03-02; Paint,Paint the rail,4,2027-03-01",
    "tasks": "order,task,description,duration,machine,crew,handover,spares; Leak,1,Isolate,1,Pump,Elec;"
    "Leak,2,Repair,2,Pump,Mech; Long,1,,6,Hoist,Mech,yes; Slip,1,,2,Belt,Mech,,Seal; Paint,1,,3,,Mech",
}
# Hours after Monday 06:00. The pump waits locked out for an hour; Cy stays on; Slip is done during the wash.
PLAN = (
    "Leak,1,0,1,Pump,Ana; Leak,2,2,4,Pump,Ana; Long,1,5,8,Hoist,Ana,,,1; Long,1,8,11,Hoist,Bob,,,2;"
    "Slip,1,24,26,Belt,Ana; Paint,1,7,10,,Cy; ,,8,10,,Cy,,extra"
)
ANA, BOB, CY = range(3)
ISOLATE, REPAIR, LONG, SLIP, PAINT = range(5)


def workbook(settings=None, **tables):
    return cases.workbook(SETTINGS | (settings or {}), **(TABLES | tables))


def ledger(book=None, rows=PLAN):
    return week.ledger_of(book or workbook(), rows)
