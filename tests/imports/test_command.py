import json

import pytest

from planner.cli import main
from planner.workbook.files import read_workbook
from planner.workbook.template import template_workbook
from tests.workbook.exports import SAP, X_AND_O, cells


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(SAP, encoding="cp1252")
    (tmp_path / "matrix.csv").write_text(X_AND_O, encoding="utf-16")

    def command(line):
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    return command


def test_open_questions_stop_the_import_and_say_how_to_answer(run, tmp_path):
    status, said = run("import matrix.csv plant")
    assert status == 2
    assert '--set "marks.o=0"' in said
    assert not (tmp_path / "plant").exists()


@pytest.mark.parametrize("target", ["plant", "plant.zip", "plant.xlsx"])
def test_two_exports_make_a_valid_workbook(run, target):
    assert run(f"import matrix.csv {target} --accept --set once.start=2027-03-15")[0] == 0
    status, said = run(f"import orders.csv {target} --accept")
    assert (status, "Skipped 1: finished" in said, "orders: added 3" in said) == (0, True, True)
    assert run(f"check {target}") == (0, "The workbook is valid for: schedule\n")
    assert run(f"import orders.csv {target}")[0] == 0


def test_a_preview_writes_only_the_mapping_which_can_be_edited_and_used(run, tmp_path):
    status, said = run("import matrix.csv plant --preview --save-mapping m.json")
    assert (status, "Ben | 2 | 2" in said, (tmp_path / "plant").exists()) == (0, True, False)
    mapping = json.loads((tmp_path / "m.json").read_text())
    mapping["marks"]["o"] = 1
    (tmp_path / "m.json").write_text(json.dumps(mapping))
    assert run("import matrix.csv plant --mapping m.json --set once.start=2027-03-15")[0] == 0
    assert cells(read_workbook("plant"), "skills", "Electrical") == ["1", "2", "2", "1"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--set columns.due=Nope", "columns.due cannot be 'Nope'"),
        ("--set columns.dew=Work", "there is no choice columns.dew"),
        ("--mapping orders.csv", "the mapping is not JSON"),
    ],
)
def test_a_mistyped_answer_is_refused(run, tmp_path, option, message):
    status, said = run(f"import orders.csv plant --accept {option}")
    assert (status, message in said, (tmp_path / "plant").exists()) == (2, True, False)


def test_the_template_is_filled_by_an_import_and_never_overwrites(run, tmp_path):
    assert run("template blank.xlsx")[0] == 0
    before = (tmp_path / "blank.xlsx").read_bytes()
    assert read_workbook("blank.xlsx") == template_workbook()
    assert run("template blank.xlsx")[0] == 2
    assert (
        run("import matrix.csv blank.xlsx --accept")[0] == run("import orders.csv blank.xlsx --accept --out b")[0] == 0
    )
    assert (tmp_path / "blank.before-import.xlsx").read_bytes() == before
    assert run("check b")[0] == 0
