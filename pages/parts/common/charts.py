"""Plotly figures on the page."""

import plotly.graph_objects as go
import streamlit as st


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displaylogo": False}, height=figure.layout.height)


def chart_grid(figures: list[go.Figure], key: str, across: int = 2) -> None:
    for first in range(0, len(figures), across):
        for i, (column, figure) in enumerate(zip(st.columns(across), figures[first : first + across], strict=False)):
            with column:
                chart(figure, f"{key}-{first + i}")
