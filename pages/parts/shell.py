"""Every page enters through here, since a deep link to a fresh server never runs app.py."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import plotly.graph_objects as go
import streamlit as st

from sopcc_core import InputError
from sopcc_core.resources import asset_text

PAGES = {
    "SOPCC Lab": ("app.py", "route"),
    "Learn": ("pages/learn.py", "school"),
    "Bandits": ("pages/bandits.py", "casino"),
    "Problem": ("pages/problem.py", "edit_location_alt"),
    "Watch": ("pages/watch.py", "play_circle"),
    "Compare": ("pages/compare.py", "leaderboard"),
    "Sensitivity": ("pages/sensitivity.py", "tune"),
    "Paper": ("pages/paper.py", "article"),
    "Field": ("pages/field.py", "agriculture"),
}


@contextmanager
def page(title: str) -> Iterator[None]:
    # An icon given as an emoji or a Material name would be fetched from the internet.
    icon = asset_text("icon.svg")
    st.set_page_config(title if title == "SOPCC Lab" else f"{title} · SOPCC Lab", icon, "wide")
    st.html(f"<style>{asset_text('css', 'page.css')}</style>")
    with st.container(horizontal=True, gap=None, key="navigation"):
        for name, (script, symbol) in PAGES.items():
            with st.container(width="content", key="current-page" if name == title else None):
                st.page_link(script, label=f"**{name}**" if script == "app.py" else name, icon=f":material/{symbol}:")
    # One slot, always there: if elements moved, the editor and the player would lose their state.
    notices = st.container()
    try:
        with explained():
            yield
    finally:
        for message in st.session_state.pop("complaints", []):
            notices.error(literal(message), icon=":material/error:")


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message, in place of the rest of the block."""
    try:
        yield
    except InputError as error:
        st.error(literal(error), icon=":material/error:")


@contextmanager
def complaining() -> Iterator[None]:
    """For callbacks: the message appears at the top of the page."""
    try:
        yield
    except InputError as error:
        st.session_state.setdefault("complaints", []).append(f"{error} Nothing was changed.")


def literal(text: object) -> str:
    """Escape text for the elements that read Markdown. A word joiner defuses :emoji: and :material/ codes."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", re.sub(r":(?=[\w+-]+[:/\[])", ":\u2060", str(text)))


def chart(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displaylogo": False}, height=figure.layout.height)


def chart_grid(figures: list[go.Figure], key: str, across: int = 2) -> None:
    for first in range(0, len(figures), across):
        for i, (column, figure) in enumerate(zip(st.columns(across), figures[first : first + across], strict=False)):
            with column:
                chart(figure, f"{key}-{first + i}")
