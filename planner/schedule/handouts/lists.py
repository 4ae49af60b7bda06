"""Two lists to print: the stops, for production, and the extra hours, for those who are asked to work them."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from planner.schedule.checking import Ledger
from planner.schedule.handouts import pdf
from planner.schedule.handouts.alphabets import alphabet_footer
from planner.schedule.views.extra_hours import booking_rows, bookings_summary
from planner.schedule.views.stoppages import stop_rows, stops_summary

_STOP_WIDTHS = (34.0, 32.0, 32.0, 16.0, 91.0, 40.0, 25.0)  # millimetres, for the columns of `stop_rows`
_BOOKING_WIDTHS = (34.0, 24.0, 32.0, 32.0, 16.0, 91.0, 24.0, 17.0)  # and of `booking_rows`


def stop_list(ledger: Ledger) -> bytes:
    """A PDF: which line stands still, from when to when, for which jobs and at what cost."""
    return _listed(ledger, "Stops for production", stops_summary(ledger), stop_rows(ledger), _STOP_WIDTHS)


def extra_hours_list(ledger: Ledger) -> bytes:
    """A PDF: who is asked to stay or to come in, when, for which jobs and at what pay."""
    return _listed(ledger, "Extra hours", bookings_summary(ledger), booking_rows(ledger), _BOOKING_WIDTHS)


def _listed(
    ledger: Ledger, title: str, summary: str, rows: Sequence[Mapping[str, object]], widths: Sequence[float]
) -> bytes:
    heading = " · ".join(filter(None, (title, ledger.problem.name)))
    story: list[Flowable] = [pdf.text(heading, pdf.TITLE), pdf.text(summary), Spacer(0, 4 * mm)]
    if rows:
        cells = [[_cell(value) for value in row.values()] for row in rows]
        story.append(pdf.table(dict(zip(rows[0], widths[: len(rows[0])], strict=True)), cells))
    return pdf.document(title, story, alphabet_footer(ledger.problem), landscape(A4))


def _cell(value: object) -> list[Flowable]:
    """A list of jobs, which the rows join by semicolons, gets a line for each."""
    if isinstance(value, datetime):
        return [pdf.text(f"{value:%a} {value.day} {value:%b %H:%M}", pdf.SMALL)]
    if isinstance(value, int | float):
        return [pdf.text(f"{value:,.2f}".rstrip("0").rstrip("."), pdf.SMALL)]
    return [pdf.text(line, pdf.SMALL) for line in str(value).split("; ")]
