"""The look that all charts share, and users' text made safe for Plotly and Markdown.

The colours are Okabe and Ito's, then Paul Tol's: colour-blind readers tell them apart, on white and on near-black.
Charts leave text, grid and background colours unset, so that they follow the page's light or dark theme.
"""

import html
import re
from collections.abc import Iterable

import plotly.graph_objects as go

BLUE, ORANGE, GREEN, RED = "#1F83C3", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, GREY = "#56B4E9", "#CC79A7", "#9AA0A6"
PM = "#7B61C9"  # violet, so that it is never taken for late work
SHADE = "rgba(128, 134, 142, 0.16)"  # off-shift time and other backdrops
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, "#999933", "#A6761D", "#44AA99", "#AA4499", "#DDCC77")  # never PM's

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, icons, emoji and arrows are found after escapes are undone, so they are broken by an invisible character.
_FOUND_LATER = re.compile(r":(?=//|[\w+/-]+:)|(?<=www)(?=\.)|@(?=\w)|(?<!\S)[<>~-](?=[-=>]>?(?!\S))", re.IGNORECASE)


def plain(text: str) -> str:
    """For Plotly, which reads HTML in labels and `%{...}` in templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def md(text: str) -> str:
    """For Streamlit, which reads Markdown in nearly every label. Not for table cells or a select box's options."""
    broken = _FOUND_LATER.sub("\\g<0>\u2060", text.strip())
    return re.sub(r"\s*\n\s*", "  \n", _PUNCTUATION.sub(r"\\\g<0>", broken))


def colour(number: int) -> str:
    """The colour of the n-th series."""
    return SERIES[number % len(SERIES)]


def faded(hex_colour: str, opacity: float) -> str:
    """A colour that the background shows through."""
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red}, {green}, {blue}, {opacity})"


def figure(height: int = 340, **layout: object) -> go.Figure:
    """An empty chart with tight margins and its legend on top."""
    usual = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0, "traceorder": "normal"},
        "colorway": SERIES,
        "hoverlabel": {"align": "left", "namelength": -1},
    }
    return go.Figure(layout=usual | layout)


def with_time_on_top(chart: go.Figure) -> go.Figure:
    """For a tall chart of rows: its time axis moves above the rows, where it is seen without scrolling."""
    chart.update_xaxes(side="top", title_standoff=4)
    return chart.update_layout(legend={"yref": "container", "yanchor": "top", "y": 1}, margin={"t": 30})


def rows_axis(names: Iterable[str]) -> dict[str, object]:
    """An axis with a row per name, the first on top. Give the traces `plain(name)`."""
    labels = list(map(plain, names))
    return {"type": "category", "categoryarray": labels, "range": [len(labels) - 0.5, -0.5], "automargin": True}
