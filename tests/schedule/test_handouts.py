import io
from datetime import UTC, datetime

import icalendar
import openpyxl
import pypdf
import pytest

from planner.cli import main
from planner.schedule.checking import replay
from planner.schedule.handouts.calendars import calendar_file, calendar_files
from planner.schedule.handouts.sheets import daily_sheets
from planner.schedule.handouts.spreadsheets import plan_csv, plan_xlsx
from planner.schedule.model.problem import Placement, Plan
from planner.schedule.question import QUESTION
from planner.workbook.faults import InputError
from planner.workbook.files import table_from_bytes, write_workbook
from tests.schedule import cases, week

NAMES = ["=1+1", "<b>x</b>", "[a](b)", "'; DROP", "../x", "..\\X", "Chloé Żak", "Иван Петров", "Νίκος", "a,b;c & d"]


def pages(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def events(content):
    return icalendar.Calendar.from_ical(content).walk("VEVENT")


def read_back(ledger, content):
    return QUESTION.read_plan(ledger.problem, table_from_bytes("plan", content, QUESTION.plan_spec))


def odd_names():
    book = cases.workbook({"start": "2027-03-01 06:00"})
    book = book.with_records("technicians", ({"technician": name} for name in NAMES))
    book = book.with_records("tasks", ({"order": name, "task": "0010", "duration": 1, "crew": name} for name in NAMES))
    return replay(QUESTION.read(book), Plan(tuple(Placement(0, 60, (), (one,)) for one in range(len(NAMES)))))


def test_a_sheet_per_technician_and_day_with_work():
    found = pages(daily_sheets(week.ledger()))
    assert [page.split(" Mar")[0].replace("\n", " ") for page in found] == [
        "Ana Mon 1",
        "Ana Tue 2",
        "Bob Mon 1",
        "Bob Tue 2",
        "Cy Mon 1",
    ]
    assert "07:00–12:30" in found[0] and "You train Cy (Mech)" in found[0]
    assert "Dentist" in found[1] and "Part 2 of 2" in found[3] and "As a trainee in Mech" in found[4]
    assert len(pages(daily_sheets(week.ledger(), [1], (18 * 60, 42 * 60)))) == 1
    assert "Nobody has work" in pages(daily_sheets(week.ledger(), [2], (18 * 60, 42 * 60)))[0]


def test_a_night_shift_stays_on_one_sheet():
    book = week.workbook(
        shifts="shift,days,start,end; Day,Mon-Fri,22:00,06:00",
        tasks="order,task,duration,crew; A,1,1,Ana; B,1,1,Ana",
        pm_windows="pm",
        absences="technician",
    )
    (page,) = pages(daily_sheets(week.ledger_of(book, "A,1,16,17,,Ana; B,1,20,21,,Ana")))
    assert "Mon 1 Mar" in page and "Tue 02:00" in page


def test_names_stay_text_everywhere():
    ledger = odd_names()
    assert [page.splitlines()[0] for page in pages(daily_sheets(ledger))] == NAMES
    files = calendar_files(ledger)
    assert [str(events(content)[0]["summary"]) for _, content in files] == [f"{name} / 0010" for name in NAMES]
    assert len({name.casefold() for name, _ in files}) == len(NAMES)
    assert not any(mark in name[:-4] for name, _ in files for mark in "./\\<=;")
    sheets = openpyxl.load_workbook(io.BytesIO(plan_xlsx(ledger)))
    assert not [cell for sheet in sheets for row in sheet for cell in row if cell.data_type == "f"]
    assert b",=1+1" not in plan_csv(ledger)
    for content in (plan_xlsx(ledger), plan_csv(ledger), plan_csv(ledger, semicolons=True)):
        assert read_back(ledger, content) == ledger.plan


def test_the_font_has_the_letters():
    from reportlab.pdfbase import pdfmetrics

    daily_sheets(week.ledger())
    for font in ("DejaVuSans", "DejaVuSans-Bold"):
        assert set(map(ord, "".join(NAMES) + "☐")) <= set(pdfmetrics.getFont(font).face.charToGlyph)


def test_calendars_skip_the_night_and_keep_a_job_s_id_when_it_moves():
    first, second = events(calendar_file(week.ledger(), 1))[1:]
    assert (first.start, first.end, second.start) == (
        datetime(2027, 3, 1, 12),
        datetime(2027, 3, 1, 14),
        datetime(2027, 3, 2, 6),
    )
    moved = week.ledger_of(week.workbook({"timezone": "Europe/Berlin"}), week.PLAN.replace("6,26", "7,27"))
    event = events(calendar_file(moved, 1))[1]
    assert (event["uid"], event.start) == (first["uid"], datetime(2027, 3, 1, 12, tzinfo=UTC))
    with pytest.raises(InputError, match="needs dates"):
        calendar_file(week.ledger_of(cases.workbook(technicians="technician; Ana"), ","), 0)


def test_a_time_edited_in_excel_comes_back_to_the_minute():
    ledger = week.ledger()
    book = openpyxl.load_workbook(io.BytesIO(plan_xlsx(ledger)))
    assert book["Plan"]["D2"].value == datetime(2027, 3, 1, 6)
    assert book["Late orders"]["F2"].value == 0.5
    book["Plan"]["D2"] = datetime(2027, 3, 1, 15, 59, 59, 999_000)  # as a fraction of a day can come out
    book.save(saved := io.BytesIO())
    assert ledger.problem.clock.text(read_back(ledger, saved.getvalue()).jobs[0].start) == "2027-03-01 16:00"


def test_semicolons_come_with_decimal_commas():
    assert (
        "task;A;0020;2027-03-01 07:00;2027-03-01 12:30;Pump;Ana;Cy (Mech);;Leak;1;2027-03-01 12:00;0,5"
        in plan_csv(week.ledger(), True).decode()
    )


def test_the_command_writes_only_a_plan_that_keeps_the_rules(tmp_path, capsys):
    write_workbook(week.workbook(), tmp_path / "book")
    plan, out = tmp_path / "plan.csv", tmp_path / "out"
    command = ["handout", str(tmp_path / "book"), str(plan), "--out", str(out)]
    plan.write_bytes(plan_csv(week.ledger()).replace(b"Fan,Bob", b"Fan,Ana"))
    assert main(command) == 1 and not out.exists()
    assert "B / 0010 asks for Bob" in capsys.readouterr().err
    plan.write_bytes(plan_csv(week.ledger()))
    assert main(command) == 0
    written = sorted(file.name for file in out.rglob("*.*"))
    assert written == [
        *(f"{name}.{kind}" for name in ("Ana", "Bob", "Cy") for kind in ("html", "ics")),
        *("daily-sheets.pdf", "schedule.csv", "schedule.xlsx", "stops.pdf", "week.pdf"),
    ]
