"""Figures on the page, each with buttons that save it."""

import streamlit as st
from streamlit.components.v1 import declare_component

from sopcc_core.plots.style import Figure
from sopcc_core.reports.report import plotly_script
from sopcc_core.reports.section import Section

from .components import address_of, component


@st.cache_resource(show_spinner=False)
def _plotly_path() -> str:
    """Return the path of Plotly's script. Declaring a component is the public way to have a folder served."""
    script = plotly_script()
    served = declare_component("plotly", path=script.parent)
    return f"component/{served.name}/{script.name}?{script.stat().st_size}"


def show(section: Section, key: str) -> None:
    # Not `st.plotly_chart`, which is built anew, and so goes blank, whenever its figure changes.
    component("charts", f"charts-{key}", section.markup | {"plotly": address_of(_plotly_path())}, isolated=False)


def chart(figure: Figure, key: str) -> None:
    chart_grid([figure], key, 1)


def chart_grid(figures: list[Figure], key: str, across: int = 2) -> None:
    show(Section(figures=figures, across=across), key)
