import io

import openpyxl

from planner.workbook.files import workbook_from_bytes
from planner.workbook.tables import SETTINGS, TABLES
from planner.workbook.template import template_workbook, template_xlsx
from scripts.table_reference import TARGET, reference


def test_the_table_reference_is_current():
    assert TARGET.read_text(encoding="utf-8") == reference(), "run python -m scripts.table_reference"


def test_the_reference_leaves_no_table_out():
    assert all(f"### {name}\n" in reference() for name in TABLES)


def test_the_template_has_every_heading_with_its_help_and_keeps_names_as_text():
    data = template_xlsx()
    workbook = workbook_from_bytes("template.xlsx", data)
    assert workbook == template_workbook()
    assert workbook.table("tasks").columns == tuple(TABLES["tasks"].by_name)
    assert workbook.table("settings").column("setting") == list(SETTINGS)
    sheet = openpyxl.load_workbook(io.BytesIO(data))["tasks"]
    assert "Required" in sheet["B1"].comment.text
    assert sheet.column_dimensions["B"].number_format == "@"
