"""What edits in the grid do to a table, and to the tables that mention it."""

import pytest

from planner.examples import example
from planner.schedule.reading import read_problem
from planner.ui.consequences import with_consequences
from planner.ui.data.matrix import with_skill, without_skill
from planner.ui.downloads import numeric_columns
from planner.ui.sheet import Sheet, field
from planner.workbook.faults import InputError
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES


def table(*lines):
    head, *rows = (tuple(line.split(";")) for line in lines)
    return Table(head, tuple(rows))


PLANT = Workbook(
    {
        "technicians": table("technician;shift", "Ana;Day", "Anabel;Day", "Bob;"),
        "skills": table("technician;Welding", "ana;3", "Bob;2"),
        "shifts": table("shift;days", "Day;Mon", "Day;Tue"),
        "machines": table("machine", "Pump", "Pump + Motor", "Fan"),
        "places": table("place", "Depot", "Mill"),
        "teams": table("team;centre", "Red;Depot"),
        "visits": table("site;service", "Mill;Oil"),
        "travel": table("centre;site", "Depot;Mill"),
        "orders": table("order", "A", "B"),
        "tasks": table(
            "order;task;machine;crew;Note",
            "A;0010;Pump + Motor;Anabel + Ana;x",
            "B;0010;Fan | Pump + 2 x Pump;Welding>=3;y",
            "A;0020;;Ana;z",
        ),
    }
)


def sheet_of(name, shown=None):
    base = PLANT.table(name)
    return Sheet(TABLES[name], base, range(len(base.rows)) if shown is None else shown)


def cells(sheet, **values):
    return {field(sheet.columns.index(name)): value for name, value in values.items()}


def after(name, edited=None, added=(), deleted=()):
    sheet = sheet_of(name)
    edits = {
        "edited_rows": {row: cells(sheet, **values) for row, values in (edited or {}).items()},
        "added_rows": [cells(sheet, **values) for values in added],
        "deleted_rows": deleted,
    }
    typed = sheet.edited(edits)
    return with_consequences(PLANT.with_table(name, typed.table), name, sheet.edited({}), typed)


def test_edits_under_a_filter_reach_the_right_rows_and_keep_the_rest():
    sheet = sheet_of("tasks", [0, 2])
    edited = sheet.edited(
        {
            "edited_rows": {1: cells(sheet, crew=["2 x Welding", "Bob"], duration="1,5", Note=None)},
            "deleted_rows": [0],
            "added_rows": [{}, cells(sheet, order="A", task="007")],
        }
    )
    assert edited.origins == (1, 2, None)
    assert edited.table == table(
        "order;task;machine;crew;Note;duration",
        "B;0010;Fan | Pump + 2 x Pump;Welding>=3;y;",
        "A;0020;;2 x Welding + Bob;;1,5",
        "A;007;;;;",
    )


def test_no_edits_change_nothing():
    assert sheet_of("tasks").edited({"added_rows": [{}]}).table == PLANT.table("tasks")


def test_a_new_name_follows_into_lists_but_not_into_longer_names():
    renamed = after("technicians", {0: {"technician": "Anna"}})
    assert renamed.table("skills").column("technician") == ["Anna", "Bob"]
    assert renamed.table("tasks").column("crew") == ["Anabel + Anna", "Welding>=3", "Anna"]
    machines = after("machines", {0: {"machine": "P1"}}).table("tasks").column("machine")
    assert machines == ["Pump + Motor", "Fan | P1 + 2 x P1", ""]


def test_a_renamed_place_keeps_its_visits_teams_and_trips():
    site, centre = after("places", {1: {"place": "Kiln"}}), after("places", {0: {"place": "Yard"}})
    assert (site.table("visits").rows, site.table("travel").rows) == ((("Kiln", "Oil"),), (("Depot", "Kiln"),))
    assert (centre.table("teams").rows, centre.table("travel").rows) == ((("Red", "Yard"),), (("Yard", "Mill"),))


def test_merging_splitting_and_pasting_are_no_renaming():
    assert after("technicians", {0: {"technician": "Bob"}}).table("skills") == PLANT.table("skills")
    assert after("shifts", {0: {"shift": "Early"}}).table("technicians") == PLANT.table("technicians")
    pasted = after("technicians", {0: {"technician": "X"}, 2: {"technician": "Y"}})
    assert pasted.table("skills") == PLANT.table("skills")


def test_a_deleted_order_takes_its_tasks_and_a_deleted_person_their_skills():
    assert after("orders", deleted=[0]).table("tasks").column("order") == ["B"]
    replaced = after("technicians", deleted=[2], added=[{"technician": "Cy"}])
    assert replaced.table("skills").column("technician") == ["ana"]


def test_a_decimal_comma_never_reaches_a_name():
    plan = table("order;task;quantity", "A;1.10;1.5")
    assert numeric_columns(plan, None) == ["quantity"]
    assert "task" not in numeric_columns(plan, TABLES["tasks"])


def edited_example(name, edited=None, deleted=()):
    """The bottling plant, with a booking and a pinned PM, after an edit in one table."""
    pins = [
        {"kind": "extra", "technicians": "Dawid Nowak", "start": "2027-03-01 14:00"},
        {"order": "PM-101#1", "start": "2027-03-02 06:00"},
    ]
    plant = example("bottling-plant").with_added("pins", pins)
    plant = plant.with_added("closures", [{"date": "2027-03-31", "shift": "Late"}])
    sheet = Sheet(TABLES[name], plant.table(name), range(len(plant.table(name).rows)))
    before, edits = sheet.edited({}), {}
    for row, values in (edited or {None: None}).items():  # a cell at a time, as the grid saves them
        if values:
            edits[row] = cells(sheet, **values)
        typed = sheet.edited({"edited_rows": edits, "deleted_rows": deleted})
        plant, before = with_consequences(plant.with_table(name, typed.table), name, before, typed), typed
    return plant


@pytest.mark.parametrize(
    ("table_name", "column", "old"),
    [
        ("technicians", "technician", "Dawid Nowak"),
        ("technicians", "technician", "Hassan Karimi"),
        ("machines", "machine", "Glass line"),
        ("shifts", "shift", "Late"),
        ("spares", "spare", "Bearing 6208"),
        ("pm_windows", "pm", "PM-101"),
    ],
)
def test_a_new_name_reaches_every_table(table_name, column, old):
    names = example("bottling-plant").table(table_name).column(column)
    plant = edited_example(table_name, {row: {column: "Zed"} for row, name in enumerate(names) if name == old})
    assert not [cell for table in plant.tables.values() for row in table.rows for cell in row if old in cell]
    read_problem(plant)


def test_a_skill_takes_its_certificates_along():
    plant = example("bottling-plant")
    assert set(with_skill(plant, "TIG", "Welding").table("certificates").column("skill")) == {"TIG"}
    assert not without_skill(plant, "Welding").table("certificates").rows


def test_deleted_people_lines_and_shifts_take_their_rows_along():
    plant = edited_example("technicians", deleted=[3, 7])  # Dawid and Hassan
    read_problem(plant)
    assert [len(plant.table(name).rows) for name in ("roster", "certificates", "pins")] == [1, 2, 1]
    plant = edited_example("machines", deleted=[8])  # the PET line
    read_problem(plant)
    assert "PET line" not in plant.table("machines").column("part_of") + plant.table("machine_windows").column(
        "machine"
    )
    plant = edited_example("shifts", deleted=[4, 5, 6, 7])
    assert plant.table("roster").column("shift") == ["off"] and len(plant.table("closures").rows) == 1
    with pytest.raises(InputError, match="no shift 'Late'"):  # its people do not silently work round the clock
        read_problem(plant)


def test_choosing_a_usual_shift_adds_it():
    plant = edited_example("technicians", {0: {"shift": "Night"}})
    assert plant.table("shifts").column("shift").count("Night") == 2
    assert read_problem(plant).technicians[0].shift_name == "Night"
