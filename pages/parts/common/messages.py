"""How bad input reaches the user, and how users' text stays text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from sopcc_core import InputError


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message, in place of the rest of the block."""
    try:
        yield
    except InputError as error:
        st.error(literal(error), icon=":material/error:")


@contextmanager
def complaining() -> Iterator[None]:
    """Catch bad input in a callback, and show its message at the top of the page."""
    try:
        yield
    except InputError as error:
        complain(f"{error} Nothing was changed.")


def complain(message: str) -> None:
    st.session_state.setdefault("complaints", []).append(message)


def literal(text: object) -> str:
    """Escape text for the elements that read Markdown. A word joiner defuses :emoji: and :material/ codes."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", re.sub(r":(?=[\w+-]+[:/\[])", ":\u2060", str(text)))
