"""Keeps the user's work in their browser, so that a reload or a restarted server loses nothing.

A new session first asks the browser for what it has. A cookie says whether that is worth waiting for, so a first
visit, or a client that runs no script, is not held up.
"""

import hashlib
import json
import secrets
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from sopcc_core import InputError, Scenario
from sopcc_core.files.strict_json import load_json
from sopcc_core.teaching.lab import Lab

from ..common import links, work
from ..common.components import component
from ..common.messages import complain
from ..experiments.job import JOBS, Job
from ..field.field_work import FieldWork

_COOKIE = "sopcc-kept"
_ALWAYS_SENT = 20_000  # characters; a longer part is sent only until the browser confirms it
_MOST_CHARACTERS = 45_000_000
_MOST_MATRIX_ROWS = 1000
_RUNNING_SECONDS, _RUNNING_SHARE = 2.0, 0.05  # a running job is kept at most so often, and in this share of the time


class Codec(NamedTuple):
    title: str
    write: Callable[[Any], str]
    read: Callable[[str], Any]


class Written(NamedTuple):
    value: Any
    text: str | None  # None where it is too large
    digest: str
    stage: Any  # how far a job had come


def _scenario_text(scenario: Scenario) -> str:
    if not scenario.day and scenario.problem.matrix is not None and scenario.problem.n > _MOST_MATRIX_ROWS:
        raise InputError("Writing it after every edit would take seconds.")
    return scenario.to_json()


def _read_object(text: str) -> dict[str, Any]:
    document = load_json("It", text)
    if not isinstance(document, dict):
        raise InputError("It is damaged.")
    return document


_WORK = {
    "scenario": Codec("problem", _scenario_text, links.read_scenario),
    "lab": Codec("arms", Lab.to_json, Lab.from_json),
    "field": Codec("field day", FieldWork.to_json, FieldWork.from_json),
}
_PARTS = (
    _WORK
    | {f"{piece}-before": _WORK[piece]._replace(title=f"earlier {_WORK[piece].title}") for piece in work.PIECES}
    | {f"job-{name}": Codec(f"{name} results", Job.to_json, Job.from_json) for name in JOBS}
    | {"choices": Codec("choices", json.dumps, _read_object), "lab-files": Codec("graphs", json.dumps, _read_object)}
    | {
        "log-files": Codec("logs", json.dumps, _read_object),
        "graph-files": Codec("problem files", json.dumps, _read_object),
    }
    | {"delays": Codec("delays", json.dumps, _read_object), "field-jobs": Codec("other jobs", json.dumps, _read_object)}
)


class _StoreState:
    def __init__(self) -> None:
        self.session = secrets.token_hex(8)
        self.waiting, self.restored, self.refused = _COOKIE in st.context.cookies, False, False
        self.written: dict[str, Written] = {}
        self.confirmed: dict[str, str] = {}
        self.unreadable: set[str] = set()
        self.next_look = 0.0  # at running jobs


def _store_state() -> _StoreState:
    if "store" not in st.session_state:
        st.session_state["store"] = _StoreState()
    return st.session_state["store"]


def _stage(value: Any) -> Any:
    return value.stage if isinstance(value, Job) else None


def _written(value: Any, text: str | None, stage: Any) -> Written:
    return Written(value, text, hashlib.sha256((text or "").encode(errors="replace")).hexdigest()[:16], stage)


def _restore() -> None:
    store, offer = _store_state(), st.session_state.get("store-first", {}).get("offer")
    if store.restored or not isinstance(offer, dict) or offer.get("session") != store.session:
        return
    for name, codec in _PARTS.items():
        if isinstance(text := offer["parts"].get(name), str):
            try:
                st.session_state[name] = codec.read(text)
            except InputError as error:
                store.unreadable.add(name)
                complain(f"The {codec.title} that this browser kept could not be opened. {error}")
            else:
                store.written[name] = _written(st.session_state[name], text, _stage(st.session_state[name]))
                store.confirmed[name] = store.written[name].digest
    store.waiting, store.restored = False, True
    links.arrive(again=bool(offer.get("resumed")))


def _confirm() -> None:
    store, report = _store_state(), st.session_state.get("store-last", {}).get("report")
    if isinstance(report, dict) and report.get("session") == store.session:
        store.confirmed, store.refused = dict(report["digests"]), bool(report["refused"])


def _outgoing() -> dict[str, Any]:
    """Return each part's digest and, unless the browser has confirmed it, its text. Null removes a part."""
    store, parts = _store_state(), dict[str, Any]()
    is_due = time.monotonic() >= store.next_look
    for name, codec in _PARTS.items():
        value, known = st.session_state.get(name), store.written.get(name)
        if value is None and name not in store.unreadable:
            parts[name] = None
            store.written.pop(name, None)
        stage, began = _stage(value), time.monotonic()
        is_running = isinstance(value, Job) and value.running
        if value is None or (is_running and not (is_due and stage[0])):  # the browser keeps what it has meanwhile
            continue
        if known is None or known.value is not value or known.stage != stage or name == "choices":
            try:
                text = codec.write(value)
            except InputError:
                text = None
            text = text if text and len(text) <= _MOST_CHARACTERS else None
            known = store.written[name] = _written(value, text, stage)
            if is_running:
                store.next_look = began + max(_RUNNING_SECONDS, (time.monotonic() - began) / _RUNNING_SHARE)
        if known.text is None:
            parts[name] = None
        elif len(known.text) <= _ALWAYS_SENT or store.confirmed.get(name) != known.digest:
            parts[name] = {"digest": known.digest, "text": known.text, "confirm": len(known.text) > _ALWAYS_SENT}
    return parts


def _mount(key: str, **callbacks: Any) -> None:
    store = _store_state()
    data = {"session": store.session, "waiting": store.waiting, "restored": store.restored, "role": key}
    data |= {"cookie": _COOKIE, "parts": {} if store.waiting else _outgoing()}
    component("browser-store", key, data | ({"address": links.address()} if key == "store-last" else {}), **callbacks)


def open_page() -> None:
    """Save the latest edit before any long work begins. A new session goes no further until it is restored."""
    store = _store_state()
    if not store.waiting and not links.have_arrived():
        links.arrive(again=False)
    _mount("store-first", on_offer_change=_restore)
    if store.waiting:
        st.stop()


def close_page() -> None:
    """Save what the page itself changed, and results that finish while another page is open."""
    busy = any(getattr(st.session_state.get(f"job-{name}"), "running", False) for name in JOBS)

    def save() -> None:
        _mount("store-last", on_report_change=_confirm)
        store = _store_state()
        unkept = [_PARTS[name].title for name, written in store.written.items() if written.text is None]
        if store.refused:
            st.caption(":orange[This browser refuses to keep your work, so save it before you reload.]")
        elif unkept:
            st.caption(f":orange[Too large for this browser to keep over a reload: your {', '.join(unkept)}.]")

    (st.fragment(save, run_every=2) if busy else save)()
