"""Puts a Plotly chart on the page."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

_CONFIG = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"]}


def show_chart(figure: go.Figure, name: str, **options: Any) -> Any:
    """`name` is read out by screen readers. `options` go to `st.plotly_chart`, such as `key` and `on_select`."""
    return st.plotly_chart(figure, alt=name, config=_CONFIG, **options)
