"""Every page enters through here, since a deep link to a fresh server never runs app.py."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import streamlit as st

from sopcc_core.cli import precompile
from sopcc_core.planners import PLANNERS
from sopcc_core.support.effort import stoppable
from sopcc_core.support.resources import asset_text

from ..common import work
from ..common.components import address_of, component
from ..common.messages import explained, literal
from ..common.widgets import take_missed_upload
from ..field.planning import plan_examples_soon
from ..field.pockets import serve_pockets
from . import browser_store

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


def frame(title: str) -> None:
    precompile.start()
    serve_pockets()
    plan_examples_soon()
    # An icon given as an emoji or a Material name would be fetched from the internet.
    st.set_page_config(title if title == "SOPCC Lab" else f"{title} · SOPCC Lab", _icon(), "wide")
    st.html(_page_style())
    component("navigation", "navigation", {"pages": _links(), "current": title})


@contextmanager
def page(title: str, piece: str | None = None, on_entering: Callable[[], None] | None = None) -> Iterator[None]:
    """Wrap a page in its frame. `piece` is the piece of the user's work that it shows."""
    frame(title)
    st.session_state["address"] = {}
    browser_store.open_page()
    take_missed_upload()
    if on_entering:
        on_entering()
    # One slot, always there: if elements moved, the editor and the player would lose their state.
    notices = st.container(key="notices")
    with notices:
        _show_complaints()
        for failure in PLANNERS.failures:
            st.warning(literal(failure))
        if piece:
            work.undo_notice(piece)
    # Reading the session's state is where Streamlit abandons a run that a newer one has made useless.
    with explained(), stoppable(lambda: "address" in st.session_state):
        yield
    with notices:
        _show_complaints()
    browser_store.close_page()


@cache
def _icon() -> str:
    return asset_text("icon.svg")


@cache
def _page_style() -> str:
    return f"<style>{asset_text('css', 'page.css')}</style>"


def _links() -> list[list[str]]:
    """Return each page's title, address and icon. Nine `st.page_link` would take a third of a rerun."""
    return [
        [title, address_of("" if script == "app.py" else Path(script).stem), icon]
        for title, (script, icon) in PAGES.items()
    ]


def _show_complaints() -> None:
    for message in st.session_state.pop("complaints", []):
        st.error(literal(message), icon=":material/error:")
