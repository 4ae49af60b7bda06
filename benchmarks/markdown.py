"""Markdown tables that are printed a row at a time."""

import math


def print_row(*cells: object) -> None:
    print("|", " | ".join(" ".join(str(cell).replace("|", "\\|").split()) for cell in cells), "|", flush=True)


def print_heading(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def number(value: float | None) -> str:
    """Blank where nothing was asked, and "none" where nothing was found."""
    if value is None:
        return ""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if math.isfinite(value) else "none"


def percent(value: float | None) -> str:
    """A gap. One to or from nothing has no size."""
    if value is not None and math.isinf(value):
        return "worse" if value > 0 else "better"
    return "" if value is None else f"{round(value, 2) + 0:+.2f}%"
