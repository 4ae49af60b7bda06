"""Every command that writes, in a folder of bystander files and of what the first release wrote.

The fixture holds a workbook `plant`, and in `out` that release's front of three plans, hand-outs, models and sweep.
"""

import zipfile
from pathlib import Path

import openpyxl
import pytest

from planner import read_workbook, write_workbook
from planner.cli import main
from planner.pareto.question import Question
from planner.workbook.archives import members_of
from planner.workbook.files import zip_bytes
from tests.store.cases import ROOT

EXACT = "--objectives makespan --engine cpsat --workers 1"
SEARCH = "--engine nsga2 --evaluations 200 --workers 1"
SWEEP = f"whatif plant --lever technicians Fitting Day --values 1 {EXACT}"
HANDOUT = "handout plant out/plan-1.csv --out out"
BYSTANDERS = {
    "plan-2027.csv": b"Budget for 2027\nitem,cost\npumps,=2*4000\n",
    "list v1.2.csv": b"My list\na,b\n1,=A3\n",
    "notes.txt": b"mine",
    "calendars/Holidays.ics": b"BEGIN:VCALENDAR\r\nPRODID:-//Somebody else//EN\r\nEND:VCALENDAR\r\n",
}
# Each command, and a file that it writes.
COMMANDS = {
    f"schedule plant {EXACT} --out out": "out/plan-1.csv",
    f"production production-small {SEARCH} --out out": "out/front.csv",
    f"service service-small {SEARCH} --out out": "out/plan-1.csv",
    f"{HANDOUT} --formats csv": "out/schedule.csv",
    f"{HANDOUT} --formats xlsx": "out/schedule.xlsx",
    f"{HANDOUT} --formats pdf": "out/daily-sheets.pdf",
    HANDOUT: "out/calendars/Ana.ics",
    "model plant out/model.lp --objectives makespan": "out/model.lp",
    "model plant out/model.mps --objectives makespan": "out/model.mps",
    f"{SWEEP} --out out/sweep.csv": "out/sweep.csv",
    "import export.csv plant --accept --out out/copy.xlsx": "out/copy.xlsx",
    "import export.csv plant --accept --out out/copy.zip": "out/copy.zip",
    "import export.csv plant --accept --out out/copy": "out/copy/tasks.csv",
    "import export.csv plant --preview --save-mapping out/mapping.json": "out/mapping.json",
}


def snapshot():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(ROOT / "tests/fixtures/version-1-outputs.zip") as archive:
        archive.extractall()
    for name in ("production-small", "service-small"):
        write_workbook(read_workbook(ROOT / "data" / name), name)
    Path("export.csv").write_text("Order,Description,Duration,Trade\nW9,Mend the gate,1,Fitting\n")
    for folder in ("plant", "out"):
        Path(folder, "calendars").mkdir(exist_ok=True)
        for name, content in BYSTANDERS.items():
            Path(folder, name).write_bytes(content)

    def command(line):
        return main(line.split()), "".join(capsys.readouterr())

    return command


@pytest.mark.parametrize(("command", "written"), COMMANDS.items())
def test_it_replaces_its_own_files_again_and_again_and_no_other(run, command, written):
    others = {name: content for name, content in snapshot().items() if not name.startswith("out/")}
    others |= {f"out/{name}": content for name, content in BYSTANDERS.items()}
    for _ in range(2):
        earlier = Path(written).stat().st_ino if Path(written).exists() else None
        status, said = run(command)
        assert status == 0, said
        assert others.items() <= snapshot().items()
        if "import" not in command:  # which leaves alone a table that is already right
            assert Path(written).stat().st_ino != earlier


@pytest.mark.parametrize(("command", "written"), COMMANDS.items())
def test_a_users_file_in_its_way_is_refused_before_any_search(run, monkeypatch, command, written):
    Path(written).write_bytes(b"order,task\nmy own,work\n")
    before = snapshot()
    monkeypatch.setattr(Question, "solve", lambda *_, **__: pytest.fail("the search began"))
    status, said = run(command)
    assert (status, Path(written).name in said) == (2, True), said
    assert snapshot() == before


@pytest.mark.parametrize(
    "command",
    [
        "handout out/schedule.xlsx out/plan-1.csv --out out",
        "handout plant out/schedule.csv --out out/../out",
        f"{SWEEP.replace('plant', 'out/copy.xlsx')} --out out/copy.xlsx",
        f"{SWEEP} --out plant/tasks.csv",
        f"{SWEEP} --out plant/Pins.csv",
        "import export.csv plant --preview --save-mapping export.csv",
        "import out/copy.xlsx plant --accept --out out/copy.xlsx",
        "template plant",
    ],
)
def test_an_input_is_never_written_over(run, command):
    Path("out/schedule.xlsx").write_bytes(Path("out/copy.xlsx").read_bytes())
    before = snapshot()
    status, said = run(command)
    assert (status, "this command's input" in said or "already exists" in said) == (2, True), said
    assert snapshot() == before


def test_a_smaller_front_removes_the_earlier_ones_plans_but_not_a_copy_that_was_kept(run):
    Path("out/plan-2026.csv").write_bytes(Path("out/plan-3.csv").read_bytes())
    assert run(f"schedule plant {EXACT} --out out")[0] == 0
    assert sorted(path.stem for path in Path("out").glob("plan-*")) == ["plan-1", "plan-2026", "plan-2027"]


def test_a_plan_that_was_saved_from_a_spreadsheet_is_the_users(run):
    plan = Path("out/plan-1.csv")
    plan.write_bytes(plan.read_bytes().replace(b"2027-03-01 06:00", b"3/1/2027 6:00"))
    assert run(f"schedule plant {EXACT} --out out")[0] == 2


def test_a_schedule_that_was_edited_is_the_users(run):
    assert run(f"{HANDOUT} --formats xlsx")[0] == 0
    book = openpyxl.load_workbook("out/schedule.xlsx")
    book["Plan"]["Z2"] = "ask Ana first"
    book.save("out/schedule.xlsx")
    assert run(f"{HANDOUT} --formats xlsx")[0] == 2


def test_a_departed_persons_calendar_goes(run):
    workbook = read_workbook("plant")
    for table in ("technicians", "skills"):
        workbook = workbook.without_named(table, "technician", ["Cy"])
    write_workbook(workbook, "plant")
    assert run(f"schedule plant {EXACT} --out out")[0] == run(HANDOUT)[0] == 0
    assert sorted(path.stem for path in Path("out/calendars").iterdir()) == ["Ana", "Bob", "Holidays"]


@pytest.mark.parametrize("workbook", ["plant", "plant.zip"])
def test_a_week_in_place_leaves_bystanders_and_unchanged_tables_as_they_are(run, workbook):
    def files():
        if workbook == "plant.zip":
            return members_of("", Path(workbook).read_bytes())
        return {name: content for name, content in snapshot().items() if name.startswith("plant/")}

    Path("plant.zip").write_bytes(zip_bytes(item for item in snapshot().items() if item[0].startswith("plant/")))
    kept = {f"plant/{name}" for name in (*BYSTANDERS, "shifts.csv", "skills.csv", "technicians.csv")}
    before = {name: files()[name] for name in kept}
    for command in (
        f"publish {workbook} out/plan-1.csv",
        f"done {workbook} W1 --at 2027-03-01T08:00",
        f"import export.csv {workbook} --accept",
        f"roll {workbook} --followed",
    ):
        earlier = files()
        status, said = run(command)
        assert status == 0, said
        assert files() != earlier
        assert before.items() <= files().items()
        assert not [name for name in files() if "list" in name and name not in kept]


def test_write_back_replaces_only_its_own_file(run):
    assert run("import export.csv plant --accept")[0] == run(f"schedule plant {EXACT} --out out")[0] == 0
    command = "write-back export.csv plant out/plan-1.csv --out "
    before = snapshot()
    for target in ("export.csv", "out/plan-2027.csv", "plant/tasks.csv"):
        assert run(command + target)[0] == 2
    assert snapshot() == before
    assert run(command + "out/upload.csv")[0] == run(command + "out/upload.csv")[0] == 0
