import pytest

from planner.production.question import QUESTION
from planner.workbook.faults import InputError
from tests.production.cases import problem, workbook

ROUTINGS = "part,machine,operator,unit_hours;"
WEAR = "machine,failure_rate,doubling_hours,pm_cost,pm_effect;"


def test_a_fuzzy_number_is_the_mean_of_its_corners_and_a_blank_corner_is_the_value():
    case = problem(demand="part,period,quantity,quantity_low,quantity_high; Flange,1,2,1,6; Flange,2,3,,4")
    assert case.parts[0].demand == pytest.approx((3, 10 / 3))


@pytest.mark.parametrize(("cell", "hours"), [("0.004", 0.004), ("1.5 min", 0.025), ("0:00:36", 0.01)])
def test_time_per_unit_is_not_rounded_to_minutes(cell, hours):
    assert problem(routings=f"{ROUTINGS} Flange,Press,Ana,{cell}").routings[0].unit_hours == pytest.approx(hours)


def test_a_skill_means_level_two_and_a_persons_own_row_comes_first():
    case = problem(
        technicians="technician; Ana; Bo; Cy",
        skills="technician,Pressing; Ana,2; Bo,1.9; Cy,4",
        routings=f"{ROUTINGS} Flange,Press,pressing,2; Flange,Press,Cy,1",
    )
    assert case.routing_numbers == {("Flange", "Press", "Ana"): 0, ("Flange", "Press", "Cy"): 1}


def test_a_routing_that_can_never_be_used_gets_a_note():
    case = problem(skills="technician,Art; Ana,1", routings=f"{ROUTINGS} Flange,Press,Art,2; Flange,Lathe,Bo,9")
    assert sorted(note.split(":")[0] for note in case.notes) == ["routings, row 2", "routings, row 3"]


@pytest.mark.parametrize(
    ("table", "text", "row", "column"),
    [
        ("settings", "setting,value; production_periods,2; shifts_per_period,2", None, "shift_hours"),
        ("settings", "setting,value; production_periods,2; shifts_per_period,4; shift_hours,8", 3, "value"),
        ("parts", "part; Flange; flange", 3, "part"),
        ("demand", "part,period,quantity; Flange,3,1", 2, "period"),
        ("demand", "part,period,quantity; Flang,1,1", 2, "part"),
        ("demand", "part,period,quantity; Flange,1,1; Flange,1,2", 3, "part"),
        ("demand", "part,period,quantity,quantity_low; Flange,1,1,2", 2, "quantity_low"),
        ("routings", f"{ROUTINGS} Flange,Press,Anna,1", 2, "operator"),
        ("routings", f"{ROUTINGS} Flange,Press,,1", 2, "operator"),
        ("routings", f"{ROUTINGS} Flange,Press,Ana,0", 2, "unit_hours"),
        ("wear", f"{WEAR} Press,0.1,0,1,1", 2, "doubling_hours"),
        ("wear", f"{WEAR} Press,0.1,5,1,50", 2, "pm_effect"),
        ("capacity", "technician,period,hours; Ana,1,-1", 2, "hours"),
        ("shift_costs", "period,shift,factor; 1,3,1", 2, "shift"),
    ],
)
def test_a_fault_names_its_cell(table, text, row, column):
    with pytest.raises(InputError) as error:
        problem(**{table: text})
    assert [(fault.table, fault.row, fault.column) for fault in error.value.faults] == [(table, row, column)]


def test_an_oversized_plan_is_refused():
    names = [f"M{number}" for number in range(20)]
    with pytest.raises(InputError, match="66,000 machine shifts"):
        problem(
            settings="setting,value; production_periods,1000; shifts_per_period,3; shift_hours,8",
            machines=";".join(["machine", "Press", "Lathe", *names]),
            wear=WEAR + ";".join(f"{name},1,1,1,1" for name in names),
        )


def test_an_empty_wear_table_gets_a_note():
    assert [note[:16] for note in problem(wear="machine").notes] == ["wear has no rows"]


def test_shifts_have_dates_from_the_schedules_start_or_their_own():
    book = workbook()
    assert QUESTION.read(book).shift_name(1, 1) == "period 2, shift 2"
    assert QUESTION.read(book.with_setting("start", "soon")).timetable is None
    book = book.with_setting("start", "2027-03-05 06:00")
    assert QUESTION.read(book).shift_name(1, 1) == "Sat 6 Mar, 14:00 to 22:00"
    book = book.with_setting("production_start", "2027-03-12 07:30").with_setting("production_weekends", "no")
    assert QUESTION.read(book).shift_name(1, 0) == "Mon 15 Mar, 07:30 to 15:30"
