"""Numbered edits from a map in the browser."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from .messages import complaining


def edits_done(key: str) -> dict[str, int]:
    return st.session_state.get(f"{key}-done", {})


def take_edits(key: str, apply: Callable[[dict[str, Any]], None]) -> None:
    """Each edit is applied once, however often the browser sends it."""
    edits = st.session_state[key].get("edits") or {}
    client = str(edits.get("client"))
    done = edits_done(key).get(client, 0)
    for edit in edits.get("list", []):
        if edit["number"] > done:
            done = edit["number"]
            with complaining():
                apply(edit)
    st.session_state[f"{key}-done"] = {client: done}
