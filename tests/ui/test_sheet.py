"""What edits in the grid do to a table, and to the tables that mention it."""

from planner.ui.consequences import with_consequences
from planner.ui.downloads import numeric_columns
from planner.ui.sheet import Sheet, field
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
