"""Every page enters through here, since a deep link to a fresh server never runs app.py."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from sopcc_core.cli import precompile
from sopcc_core.planners import PLANNERS
from sopcc_core.support.resources import asset_text

from . import keeper, work
from .messages import explained, literal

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
def page(title: str, piece: str | None = None) -> Iterator[None]:
    """`piece` is the piece of the user's work that this page shows."""
    precompile.start()
    st.session_state["address"] = {}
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
    keeper.open_page()
    with notices:
        _show_complaints()
        for failure in PLANNERS.failures:
            st.warning(literal(failure))
    with st.container(key="undo-slot"):
        if piece:
            work.undo_notice(piece)
    with explained():
        yield
    with notices:
        _show_complaints()
    keeper.close_page()


def _show_complaints() -> None:
    for message in st.session_state.pop("complaints", []):
        st.error(literal(message), icon=":material/error:")
