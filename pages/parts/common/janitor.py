"""Gives back the memory of closed tabs, without waiting for Streamlit to drop their sessions."""

import contextlib
import ctypes
import gc
import threading
import time
from collections.abc import Callable
from functools import cache

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

_ROUND_SECONDS = 5

_releases: dict[str, dict[str, Callable[[], object]]] = {}
_last_seen: dict[str, float] = {}


def when_closed(name: str, release: Callable[[], object]) -> None:
    """Call `release` once this session can no longer reconnect. It replaces an earlier one of that name."""
    script = get_script_run_ctx()
    if script and runtime.exists():
        _releases.setdefault(script.session_id, {})[name] = release
        _start(st.get_option("server.disconnectedSessionTTL"))


@cache
def _start(grace: float) -> None:
    threading.Thread(target=_patrol, args=(grace,), daemon=True).start()


def _patrol(grace: float) -> None:
    while runtime.exists():
        time.sleep(_ROUND_SECONDS)
        if sum(_release_if_gone(session, grace) for session in list(_releases)):
            gc.collect()
            with contextlib.suppress(OSError, AttributeError):  # glibc keeps freed memory unless it is asked
                ctypes.CDLL("libc.so.6").malloc_trim(0)


def _release_if_gone(session: str, grace: float) -> bool:
    if session not in _last_seen or (runtime.exists() and runtime.get_instance().is_active_session(session)):
        _last_seen[session] = time.monotonic()
    if time.monotonic() - _last_seen.get(session, time.monotonic()) <= grace + _ROUND_SECONDS:
        return False
    _last_seen.pop(session, None)
    for release in _releases.pop(session, {}).values():
        release()
    return True
