"""What the printed hand-outs share: fonts, text, tables, and which alphabets they cannot print."""

import io
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate, Table

CREATOR = "Maintenance Planner"  # by this, a later hand-out knows that it may replace the file
REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
TEXT = ParagraphStyle("text", fontName=REGULAR, fontSize=9, leading=12)
STRONG = ParagraphStyle("strong", TEXT, fontName=BOLD)
SMALL = ParagraphStyle("small", TEXT, fontSize=8, leading=11, textColor=colors.HexColor("#444444"))
TITLE = ParagraphStyle("title", STRONG, fontSize=16, leading=22)
MARGIN = 11 * mm
GRID = (
    ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
    ("BACKGROUND", (0, 0), (-1, 0), colors.HexColor("#EEEEEE")),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
)
_LONGEST_TEXT = 600  # letters: a table's row cannot be taller than a page
_RIGHT_TO_LEFT = ("R", "AL")  # Unicode's bidirectional classes of Hebrew and of Arabic letters


@cache
def register_fonts() -> None:
    """DejaVu has Latin, Greek and Cyrillic letters. It comes with matplotlib, which need not be imported for it."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"))


def is_printable(words: str) -> bool:
    """Whether the font has every letter, and all of them run from left to right."""
    if words.isascii():
        return True
    register_fonts()
    glyphs = pdfmetrics.getFont(REGULAR).face.charToGlyph
    letters = (letter for letter in words if not letter.isspace())
    return all(ord(letter) in glyphs and unicodedata.bidirectional(letter) not in _RIGHT_TO_LEFT for letter in letters)


def text(words: str, style: ParagraphStyle = TEXT) -> Paragraph:
    """A user's text as a paragraph. Each line break starts a new line."""
    register_fonts()
    if len(words) > _LONGEST_TEXT:
        words = f"{words[:_LONGEST_TEXT]}…"
    return Paragraph(escape(words).replace("\n", "<br/>"), style)


def table(widths: dict[str, float], rows: Iterable[Sequence[object]]) -> Table:
    """A ruled table whose headings repeat on every page. `widths` is in millimetres, by heading."""
    headings = [text(heading, STRONG) for heading in widths]
    style = [*GRID, ("TOPPADDING", (0, 0), (-1, -1), 5), ("BOTTOMPADDING", (0, 0), (-1, -1), 7)]
    return Table([headings, *rows], [width * mm for width in widths.values()], style=style, repeatRows=1, splitInRow=1)


def document(title: str, story: list[Flowable], footer: str = "", size: tuple[float, float] = A4) -> bytes:
    """A PDF file, with `footer` at the foot of every page."""
    register_fonts()

    def finish_page(canvas: Any, _: object) -> None:
        if footer:
            canvas.setFont(REGULAR, 7)
            canvas.drawString(MARGIN, MARGIN / 2, footer)

    out = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN)
    template = SimpleDocTemplate(out, pagesize=size, title=title, author="", creator=CREATOR, **margins)
    template.build(story, onFirstPage=finish_page, onLaterPages=finish_page)
    return out.getvalue()
