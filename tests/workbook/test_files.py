from datetime import date, datetime, time, timedelta

import pytest

from planner.workbook.csv_files import csv_bytes
from planner.workbook.faults import InputError
from planner.workbook.files import read_workbook, table_from_bytes, workbook_from_bytes, write_workbook, zip_bytes
from planner.workbook.names import Names
from planner.workbook.rows import Reader
from planner.workbook.skills import read_skills
from planner.workbook.table import Table, Workbook
from planner.workbook.tables import TABLES
from tests.workbook.exports import xlsx

PEOPLE = "technician,hourly_rate\nZoë,41\n0010,38\n"
TABLE = Table(("technician", "hourly_rate"), (("Zoë", "41"), ("0010", "38")))


def people(data):
    return table_from_bytes("people.csv", data.encode() if isinstance(data, str) else data, TABLES["technicians"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert people(PEOPLE.encode(encoding)) == TABLE


@pytest.mark.parametrize(
    ("name", "page"), [("Иван Петров", "cp1251"), ("Γιώργος Παπαδόπουλος", "cp1253"), ("Łukasz Wiśniewski", "cp1250")]
)
def test_a_guessed_code_page_is_named(name, page):
    workbook = workbook_from_bytes("w.zip", zip_bytes([("technicians.csv", f"technician\n{name}\n".encode(page))]))
    assert workbook.table("technicians").rows == ((name,),)
    assert page in workbook.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        PEOPLE.replace(",", ";"),
        PEOPLE.replace(",", "\t"),
        PEOPLE.replace(",", ", "),
        PEOPLE.replace("\n", "\r"),
        PEOPLE.replace("\n", ",,\r\n") + ",,,\r\n" * 3,
        "sep=|\n" + PEOPLE.replace(",", "|"),
        "Our people, March\nexported by,planner\n\n" + PEOPLE.replace("41\n", "41\n \n"),
        PEOPLE.replace("technician,hourly_rate", " Technician ,Hourly Rate"),
        f"```csv\n{PEOPLE}```\n",
    ],
)
def test_csv_as_people_save_it(text):
    assert people(text) == TABLE


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (PEOPLE + "Ben,41,5\n", "row 4, column 3: '5' has no heading"),
        (PEOPLE + '"Ben,41\n', "row 4: the row is not valid CSV"),
        ("technician,Technician\na,b\n", "two columns have this heading"),
        (PEOPLE.encode() + "Inés,40\n".encode("cp1252"), "row 4: the file is UTF-8, but a letter in this row is not"),
        ("technician\n김민준 이서연\n".encode("cp949"), "code page cannot be told"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "old .xls"),
        ("<html><table><tr><td>a</td></tr></table>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (xlsx(technicians=[["technician", "hourly_rate"], ["Ana", "=1+1"]]), "the formula has no saved value"),
    ],
    ids=range(9),
)
def test_a_file_that_would_be_misread_is_refused_with_the_cause(data, message):
    with pytest.raises(InputError) as error:
        people(data)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1 + 0.2, "0.3"),
        (True, "yes"),
        (date(2027, 3, 1), "2027-03-01"),
        (datetime(2027, 3, 1, 15, 59, 59, 999000), "2027-03-01 16:00"),
        (datetime(2027, 3, 1), "2027-03-01 00:00"),
        (time(16), "16:00"),
        (time(0, 0, 36), "00:00:36"),
        (timedelta(hours=40), "40:00"),
        (datetime(1900, 1, 1), "24:00"),
        ("two_x000D_\nlines", "two\r\nlines"),
    ],
)
def test_excel_cells_read_as_they_show(value, text):
    assert people(xlsx(Notes=[["Read me"]], People=[["technician"], [value]])).rows == ((text,),)


def test_a_zip_of_a_folder_ignores_what_the_system_added():
    files = [("plant/Technicians.CSV", PEOPLE.encode()), ("__MACOSX/plant/._t.csv", b"\0"), ("plant/a.txt", b"")]
    assert workbook_from_bytes("w.zip", zip_bytes(files)) == Workbook({"technicians": TABLE})
    with pytest.raises(InputError, match="has this table twice"):
        workbook_from_bytes("w.zip", zip_bytes([*files, ("old/technicians.csv", PEOPLE.encode())]))
    with pytest.raises(InputError, match="none of a workbook's tables"):
        workbook_from_bytes("w.zip", zip_bytes([("export.csv", PEOPLE.encode())]))


def test_a_folder_with_another_workbooks_tables_is_not_written_into(tmp_path):
    write_workbook(Workbook({"technicians": TABLE}), tmp_path)
    with pytest.raises(InputError, match="another workbook"):
        write_workbook(Workbook({"machines": Table(("machine",))}), tmp_path)
    assert read_workbook(tmp_path) == Workbook({"technicians": TABLE})


def test_decimal_commas_go_only_into_the_named_columns():
    data = csv_bytes(Table(("task", "duration"), (("1.10", "1.5"),)), False, ["duration"])
    assert data == b"task;duration\r\n1.10;1,5\r\n"


def test_every_fault_is_named_by_its_line_in_the_file_and_a_total_is_not_a_person():
    reader = Reader(Workbook({"technicians": people("Title\n\n" + PEOPLE + "Ben,lots\nCleo,-1\nTotal,79\n")}))
    assert [row["hourly_rate"] for row in reader.rows("technicians")] == [41, 38, None, None]
    with pytest.raises(InputError) as error:
        reader.finish()
    assert [(fault.row, fault.label, fault.problem) for fault in error.value.faults] == [
        (6, "Ben", "'lots' is not a number"),
        (7, "Cleo", "'-1' is too low"),
        (8, "Total", "the last row looks like a total"),
    ]


def test_a_column_of_remarks_in_the_skill_matrix_is_one_fault():
    reader = Reader(Workbook({"skills": Table(("technician", "Remarks"), (("Ana", "new"), ("Ben", "part time")))}))
    read_skills(reader, Names("technician", "technicians", ["Ana", "Ben"]))
    assert [(one.column, one.problem) for one in reader.faults] == [("Remarks", "the column holds words and no levels")]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize(("text", "row"), [("{}\nZoë\0,41\n", 2), ("{}\nZoë\0,4\n", 2), ("{}\0\nZoë,41\n", 1)])
def test_a_stray_nul_is_named_and_not_taken_for_utf_16(encoding, text, row):
    with pytest.raises(InputError, match="NUL") as caught:
        people(text.format("technician,hourly_rate").encode(encoding))
    assert caught.value.faults[0].row == row


def test_a_single_row_without_headings_is_not_an_empty_table():
    for text, faults in (("Ana,41\n", 1), ("technician,hourly_rate\n", 0)):
        reader = Reader(Workbook({"technicians": people(text)}))
        assert (reader.rows("technicians"), len(reader.faults)) == ([], faults)
