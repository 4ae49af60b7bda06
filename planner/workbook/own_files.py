"""Tells by its content whether the planner wrote a file, in this release or an earlier one."""

import csv
import hashlib
import io
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from planner.workbook.archives import members_of, with_members
from planner.workbook.faults import InputError

_PROPERTIES = "docProps/core.xml"
_SEAL = re.compile(rb"<dc:identifier[^>]*>maintenance-planner:(\w+)</dc:identifier>")
_WRITTEN_TIME = re.compile(r"|-?[\d.,]+|\d{4}-\d\d-\d\d \d\d:\d\d\S*")
_PLAN_HEADINGS = (
    {"kind", "order", "task", "start", "end", "machines", "technicians", "trainees", "reason", "hours_late"},
    {"period", "shift", "machine", "activity", "part", "quantity", "operator"},
    {"site", "service", "due_period", "period", "team", "start", "end"},
)


@dataclass(frozen=True)
class FileKind:
    """A kind of file that the planner writes. `what` names it in a refusal, as in "a plan".

    `marked` adds to new content whatever `recognises` needs to know it again.
    """

    what: str
    recognises: Callable[[bytes], bool]
    marked: Callable[[bytes], bytes] = bytes


def written_rows(content: bytes) -> list[dict[str, str]] | None:
    """A CSV file's rows, after one with every heading and no values. None unless it is laid out as the planner's."""
    try:
        text = content.decode("utf-8-sig")
        separator = ";" if re.match(r"\w+;", text) else ","
        header, *rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
        records = [dict(zip(header, row, strict=True)) for row in rows]
    except (ValueError, csv.Error):
        return None
    return [dict.fromkeys(header, ""), *records] if text.endswith("\r\n") else None


def csv_kind(what: str, headings: Collection[str]) -> FileKind:
    """CSV files that have at least these headings."""

    def recognises(content: bytes) -> bool:
        rows = written_rows(content)
        return rows is not None and set(headings) <= set(rows[0])

    return FileKind(what, recognises)


def _is_plan(content: bytes) -> bool:
    rows = written_rows(content)
    if rows is None or not any(headings <= set(rows[0]) for headings in _PLAN_HEADINGS):
        return False
    # A spreadsheet that saves the file rewrites its times, and then it holds somebody's edits.
    return all(_WRITTEN_TIME.fullmatch(row.get(column, "")) for row in rows for column in ("start", "end"))


def _is_pdf(content: bytes) -> bool:
    is_ours = b"/Creator (Maintenance Planner)" in content or b"/Title (Daily sheets)" in content
    was_annotated = len(re.findall(rb"startxref\s+\d+\s+%%EOF", content)) > 1
    return is_ours and b"ReportLab Generated PDF" in content[:200] and not was_annotated


def _is_model(content: bytes) -> bool:
    return re.match(rb"\\\* work_schedule \*\\|\*SENSE:\w+\s+NAME +work_schedule\s", content) is not None


def _parts(content: bytes) -> dict[str, bytes]:
    try:
        return members_of("", content)
    except InputError:
        return {}


def _digest(parts: dict[str, bytes]) -> bytes:
    digests = (hashlib.sha256(part).digest() for name, part in sorted(parts.items()) if name != _PROPERTIES)
    return hashlib.sha256(b"".join(digests)).hexdigest().encode()


def sealed_xlsx(content: bytes) -> bytes:
    """The same .xlsx with a digest of its sheets among its properties, by which any later edit shows."""
    parts = _parts(content)
    seal = b'<dc:identifier xmlns:dc="http://purl.org/dc/elements/1.1/">maintenance-planner:%s</dc:identifier>'
    end = b"</cp:coreProperties>"
    return with_members(content, {_PROPERTIES: parts[_PROPERTIES].replace(end, seal % _digest(parts) + end)})


def is_own_xlsx(content: bytes) -> bool:
    """Whether its seal holds or, without one, whether it is plain cells in the planner's layout, never saved since."""
    parts = _parts(content)
    properties = parts.get(_PROPERTIES, b"")
    if seal := _SEAL.search(properties):
        return seal[1] == _digest(parts)
    sheets = [part for name, part in parts.items() if name.startswith("xl/worksheets/")]
    return (
        b">openpyxl<" in properties
        and b"lastModifiedBy" not in properties
        and b'numFmtId="49"' in parts.get("xl/styles.xml", b"")  # text cells are formatted as text
        and all(b'topLeftCell="A2"' in sheet and b"<f>" not in sheet for sheet in sheets)
    )


def _is_schedule_xlsx(content: bytes) -> bool:
    first_sheet = re.search(rb'<sheet [^>]*?name="([^"]*)"', _parts(content).get("xl/workbook.xml", b""))
    return first_sheet is not None and first_sheet[1] == b"Plan" and is_own_xlsx(content)


FRONT = csv_kind("a front", ("plan", "proven"))
PLAN = FileKind("a plan", _is_plan)
WHAT_IF = csv_kind("a what-if table", ("scenario", "lever", "target", "amount", "gain", "verdict", "note"))
MODEL = FileKind("a model", _is_model)
SCHEDULE_XLSX = FileKind("a schedule", _is_schedule_xlsx, sealed_xlsx)
PDF = FileKind("a hand-out", _is_pdf)
CALENDAR = FileKind("a calendar", lambda content: b"\nPRODID:-//Maintenance Planner//" in content[:500])
WEB_PAGE = FileKind("a page", lambda content: b'<meta name="generator" content="Maintenance Planner"' in content[:2000])
