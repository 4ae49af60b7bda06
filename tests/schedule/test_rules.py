"""Rules 1 to 5, 7 and 12, in plain hours."""

import pytest

from planner.workbook.faults import InputError
from tests.schedule import cases
from tests.schedule.cases import broken

PLANT = {
    "technicians": "technician; Ana; Bo; Cy",
    "skills": "technician,Mech,Elec; Ana,3,3; Bo,2,2; Cy,1.9,",
    "machines": "machine,group; Pump; Lathe 1,Lathes; Lathe 2,Lathes; Saw + drill",
}
TASKS = "order,task,duration,machine,crew,after; "


def plant(tasks, settings=None, **tables):
    return cases.problem(settings, **{**PLANT, "tasks": TASKS + tasks, **tables})


@pytest.mark.parametrize(
    ("asked", "good", "bad"),
    [
        ("Pump", "pump", "Lathe 1"),
        ("Pump", "Pump", ""),
        ("Pump", "Pump", "Pump + Lathe 1"),
        ("Lathes", "Lathe 2", "Pump"),
        ("Pump | Lathe 1", "Lathe 1", "Lathe 2"),
        ("Pump + 2 x Lathes", "Pump + Lathe 2 + Lathe 1", "Pump + Lathe 1"),
        ("Lathe 1 | Lathe 2 + Pump", "Lathe 2 + Pump", "Lathe 1"),
        ("Saw + drill", "Saw + drill", "Pump"),
    ],
)
def test_each_machine_entry_gets_a_machine(asked, good, bad):
    problem = plant(f"A,1,2,{asked}")
    assert not broken(problem, f"A,1,0,2,{good}")
    assert broken(problem, f"A,1,0,2,{bad}") == {"machines"}


@pytest.mark.parametrize(
    ("asked", "good", "bad"),
    [
        ("Mech", "Bo", "Cy"),
        ("Mech>=1.5", "Cy", ""),
        ("Elec>=3", "Ana", "Bo"),
        ("Mech + Elec", "Ana + Bo", "Ana"),
        ("Mech + Elec>=3", "Ana + Bo", "Ana + Cy"),
        ("2 x Mech + Cy", "Ana + Bo + Cy", "Ana + Bo"),
    ],
)
def test_each_crew_entry_gets_a_qualified_person(asked, good, bad):
    problem = plant(f"A,1,2,,{asked}")
    assert not broken(problem, f"A,1,0,2,,{good}")
    assert broken(problem, f"A,1,0,2,,{bad}") == {"crew"}


def test_one_person_or_machine_fills_one_entry():
    problem = plant("A,1,2,2 x Lathes,Mech + Elec")
    assert broken(problem, "A,1,0,2,Lathe 1 + Lathe 1,Ana + Ana") == {"machine_clash", "technician_clash"}


def test_a_row_of_durations_sets_the_time_and_adds_its_resources():
    problem = plant("A,1,,Pump,Mech", durations="order,task,duration,machine,technician; A,1,3,Lathe 1,Cy; A,1,5,,Ana")
    assert not broken(problem, "A,1,0,3,Pump + Lathe 1,Bo + Cy")
    assert not broken(problem, "A,1,0,5,Pump,Bo + Ana")
    assert broken(problem, "A,1,0,3,Pump,Bo + Ana") == {"duration"}
    assert broken(problem, "A,1,0,3,Pump + Lathe 1,Bo + Ana") == {"crew"}


def test_nobody_and_nothing_does_two_things_at_once_but_milestones_hold_nothing():
    problem = plant("A,1,2,Pump,Ana; B,1,2,Pump,Ana; C,1,0,Pump,Ana")
    assert not broken(problem, "A,1,0,2,Pump,Ana; B,1,2,4,Pump,Ana; C,1,1,1")
    clashing = "A,1,0,2,Pump,Ana; B,1,1:59,3:59,Pump,Ana; C,1,1,1"
    assert broken(problem, clashing) == {"machine_clash", "technician_clash"}


def test_blank_after_is_the_previous_row_and_a_dash_is_nothing():
    problem = plant("A,1,1; A,2,1; A,3,3,,,-; A,4,1,,,1 + 3")
    assert not broken(problem, "A,1,0,1; A,2,1,2; A,3,0,3; A,4,3,4")
    assert broken(problem, "A,1,0,1; A,2,0,1; A,3,0,3; A,4,3,4") == {"sequence"}
    assert broken(problem, "A,1,0,1; A,2,1,2; A,3,0,3; A,4,2,3") == {"sequence"}


@pytest.mark.parametrize(
    ("rows", "rules"),
    [
        ("A,1,1,3; A,2,3,4; B,1,4,5", set()),
        ("A,1,0,2; A,2,3,4; B,1,4,5", {"release"}),
        ("A,1,1,3; A,2,5,6; B,1,6,7", {"deadline"}),
        ("A,1,1,3; A,2,3,4; B,1,3,4", {"sequence"}),
        ("A,1,1,3; A,2,3,4; B,1,8,9", {"horizon"}),
        ("A,1; A,2; B,1,4,5", {"sequence"}),
        ("A,1,1,3; A,2; B,1", {"whole_order"}),
        ("A,1,1,3; A,2,3,4", {"one_row"}),
        ("A,1; A,2; B,1", set()),
    ],
)
def test_an_order_keeps_its_window_and_is_planned_whole(rows, rules):
    problem = plant("A,1,2; A,2,1; B,1,1", {"end": 8}, orders="order,release,deadline,after; A,1,5; B,,,A")
    assert broken(problem, rows) == rules


def test_a_bare_date_opens_the_day_in_release_and_closes_it_in_due():
    orders = "order,release,due,deadline; A,2027-03-02,2027-03-02,2027-03-03"
    order = plant("A,1,1", {"start": "2027-03-01 00:00"}, orders=orders).orders[0]
    assert (order.release / 60, order.due / 60, order.deadline / 60) == (24, 48, 72)


def test_a_pm_holds_its_machine_wholly_inside_its_window():
    problem = plant("A,1,2,Pump", pm_windows="pm,machine,earliest_start,latest_end,duration; Oil,Pump,2,6,3")
    assert not broken(problem, "A,1,0,2,Pump; Oil,,3,6,Pump")
    assert broken(problem, "A,1,0,2,Pump; Oil,,4,7,Pump") == {"pm_window"}
    assert broken(problem, "A,1,6,8,Pump; Oil,,1,4,Pump") == {"pm_window"}
    assert broken(problem, "A,1,1,3,Pump; Oil,,2,5,Pump") == {"machine_clash"}


def test_every_fault_is_reported_at_once_with_its_place():
    with pytest.raises(InputError) as caught:
        plant("A,1,2,,Mech + Elek; A,2,,Pump; B,1,1,Pomp,,2; B,2,1", orders="order,after; A,B; B,A")
    faults = {(fault.table, fault.row, fault.column): fault.advice for fault in caught.value.faults}
    assert "did you mean 'Elec'?" in faults["tasks", 2, "crew"]
    assert "did you mean 'Pump'?" in faults["tasks", 4, "machine"]
    assert ("tasks", 3, "duration") in faults
    assert {table for (table, _, _), advice in faults.items() if "cycle" in advice} == {"tasks", "orders"}


def test_a_name_for_both_a_skill_and_a_person_is_a_fault():
    with pytest.raises(InputError, match="both a skill and a technician"):
        plant("A,1,1", skills="technician,Bo; Ana,2")
