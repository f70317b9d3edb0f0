"""Numbered edits from a map in the browser."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from .messages import complaining


@dataclass
class _Ledger:
    """Streamlit can abandon a run wherever it touches the session, so this is written to directly."""

    done: dict[str, int] = field(default_factory=dict)  # the last number, by browser
    begun: tuple[str, int] | None = None
    before: object = None  # what the edit that was begun was applied to
    lock: threading.Lock = field(default_factory=threading.Lock)


def _ledger(key: str) -> _Ledger:
    return st.session_state.setdefault(f"{key}-ledger", _Ledger())


def edits_done(key: str) -> dict[str, int]:
    return _ledger(key).done


def take_edits(key: str, apply: Callable[[dict[str, Any]], None], current: Callable[[], object]) -> None:
    """Apply each of the browser's edits once, however often it is sent. `current` gives what `apply` replaces."""
    edits, ledger = st.session_state.get(key, {}).get("edits") or {}, _ledger(key)
    client = str(edits.get("client"))
    with ledger.lock:
        for edit in (one for one in edits.get("list", []) if one["number"] > ledger.done.get(client, 0)):
            now = current()
            if ledger.begun != (client, edit["number"]) or ledger.before is now:
                ledger.begun, ledger.before = (client, edit["number"]), now
                with complaining():
                    apply(edit)
            ledger.done, ledger.before = {client: edit["number"]}, None
