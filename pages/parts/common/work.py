"""The user's three pieces of work: `scenario`, `lab` and `field`. Whatever replaces one whole can be undone."""

from functools import partial
from typing import Any

import streamlit as st

from .widgets import choices, choose

PIECES = {"scenario": "problem and settings", "lab": "arms and settings", "field": "points and day"}


def edit(piece: str, value: Any) -> None:
    st.session_state[piece] = value
    choose(f"{piece}-as-opened", False)
    if st.session_state.pop(f"{piece}-amended", False):
        forget_undo(piece)


def replace(piece: str, value: Any, cause: str, own: bool = False, opening: Any = None) -> None:
    """Replace a piece of work, and offer to undo that. Browsing examples keeps the first undo.

    `opening` is what stood there before the user did anything, where losing that is worth a notice too.
    """
    old = st.session_state.get(piece, opening)
    st.session_state.pop(f"{piece}-amended", None)
    if old is not None and old != value:
        if not (choices().get(f"{piece}-as-opened") and f"{piece}-before" in st.session_state):
            st.session_state[f"{piece}-before"] = old
        choose(f"{piece}-notice", [f"{cause} replaced your {PIECES[piece]}.", "Undo"])
    st.session_state[piece] = value
    choose(f"{piece}-as-opened", not own)
    count_opening(piece)


def amend(piece: str, old: Any, new: Any, said: str) -> None:
    """Make a change that is large enough to be worth an undo, which is offered until the next edit."""
    edit(piece, new)
    st.session_state.update({f"{piece}-before": old, f"{piece}-amended": True})
    choose(f"{piece}-notice", [said, "Undo"])
    count_opening(piece)


def forget_undo(piece: str) -> None:
    st.session_state.pop(f"{piece}-before", None)


def openings(piece: str) -> int:
    """Return a count that grows whenever the piece becomes another one altogether."""
    return st.session_state.get(f"{piece}-openings", 0)


def count_opening(piece: str) -> None:
    st.session_state[f"{piece}-openings"] = openings(piece) + 1


def _swap(piece: str, undoing: bool) -> None:
    now = st.session_state[piece]
    edit(piece, st.session_state[f"{piece}-before"])
    st.session_state[f"{piece}-before"] = now
    count_opening(piece)
    said = f"Your earlier {PIECES[piece]} are back." if undoing else f"Your {PIECES[piece]} were replaced again."
    choose(f"{piece}-notice", [said, "Redo" if undoing else "Undo"])


def undo_notice(piece: str) -> None:
    notice = choices().get(f"{piece}-notice")
    if not notice or f"{piece}-before" not in st.session_state or piece not in st.session_state:
        return
    said, action = notice
    with st.container(key="undo-notice", gap="xsmall"):
        st.text(said)
        with st.container(horizontal=True, gap="xsmall"):
            st.button(f"{action} that", type="primary", on_click=partial(_swap, piece, action == "Undo"))
            st.button("Dismiss", on_click=partial(forget_undo, piece))
