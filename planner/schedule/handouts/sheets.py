"""Daily sheets to print: a page per technician and working day."""

import io
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from planner.schedule.checking import Ledger
from planner.schedule.handouts.agenda import Entry, agenda
from planner.schedule.model.shifts import Span
from planner.schedule.views.timeline import day_name
from planner.workbook.times import Clock

_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_TEXT = ParagraphStyle("text", fontName=_REGULAR, fontSize=9, leading=12)
_STRONG = ParagraphStyle("strong", _TEXT, fontName=_BOLD)
_SMALL = ParagraphStyle("small", _TEXT, fontSize=8, leading=11, textColor=colors.HexColor("#444444"))
_TITLE = ParagraphStyle("title", _STRONG, fontSize=16, leading=22)
_COLUMNS = {"Time": 28 * mm, "Job": 72 * mm, "Where": 32 * mm, "Done": 14 * mm, "Hours, remarks": 34 * mm}
_LONGEST_TEXT = 600  # a table's row cannot be taller than a page


@cache
def _register_fonts() -> None:
    """DejaVu has Latin, Greek and Cyrillic letters. It comes with matplotlib, which need not be imported for it."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    for name in (_REGULAR, _BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"))


def daily_sheets(ledger: Ledger, people: Iterable[int] | None = None, window: Span | None = None) -> bytes:
    """A PDF, by default of everyone and every day with work."""
    _register_fonts()
    pages = list(_pages(ledger, range(len(ledger.problem.technicians)) if people is None else people, window))
    story = [part for page in pages for part in (*page, PageBreak())] or [
        _text("Nobody has work planned in this time.")
    ]
    out = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), 13 * mm)
    SimpleDocTemplate(out, pagesize=A4, title="Daily sheets", author="", **margins).build(story)
    return out.getvalue()


def _pages(ledger: Ledger, people: Iterable[int], window: Span | None) -> Iterator[list[Flowable]]:
    problem, clock = ledger.problem, ledger.problem.clock
    for number in people:
        person = problem.technicians[number]
        entries = [one for one in agenda(ledger, number) if not window or window[0] <= one.day < window[1]]
        for day, group in groupby(entries, lambda one: day_name(clock, one.day)):
            own = list(group)
            if any(one.is_work for one in own):
                year = f" {clock.wall(own[0].day).year}" if clock.start else ""
                about = filter(None, (day + year, f"shift {person.shift.name}" if person.shift else "", problem.name))
                yield [_text(person.name, _TITLE), _text(" · ".join(about)), Spacer(0, 4 * mm), _table(clock, own)]


def _table(clock: Clock, entries: list[Entry]) -> Table:
    rows: list[list[object]] = [[_text(name, _STRONG) for name in _COLUMNS]]
    for one in entries:
        job = [_text(one.title, _STRONG), _text(one.description), _text(". ".join(one.notes), _SMALL)]
        rows.append([_text(_times(clock, one)), job, _text(one.machines), _text("☐" * one.is_work, _TITLE), ""])
    style = [
        ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
        ("BACKGROUND", (0, 0), (-1, 0), colors.HexColor("#EEEEEE")),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), 5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 7),
    ]
    return Table(rows, list(_COLUMNS.values()), style=style, repeatRows=1)


def _times(clock: Clock, entry: Entry) -> str:
    if clock.start is None:
        return f"{clock.text(entry.start)}–{clock.text(entry.end)} h"
    today = day_name(clock, entry.day)
    moments = (entry.start, entry.end)
    if all(day_name(clock, minute) == today for minute in moments):
        return "–".join(f"{clock.wall(minute):%H:%M}" for minute in moments)
    return " to ".join(f"{clock.wall(minute):%a %H:%M}" for minute in moments)


def _text(text: str, style: ParagraphStyle = _TEXT) -> Paragraph:
    return Paragraph(escape(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"), style)
