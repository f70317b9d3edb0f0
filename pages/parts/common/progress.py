"""Shows how far slow work has got."""

import time

import streamlit as st


class Bar:
    """A progress bar for work that takes a while. Drawing it also lets Streamlit abandon a stale run."""

    def __init__(self, text: str) -> None:
        self._slot, self._text, self._drawn = st.empty(), text, time.monotonic()

    def __call__(self, done: float) -> None:
        if time.monotonic() - self._drawn > 0.2:
            self._drawn = time.monotonic()
            self._slot.progress(min(max(done, 0.0), 1.0), self._text)

    def clear(self) -> None:
        self._slot.empty()
