"""The user's scenario, which follows them across pages, and their recent results."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from sopcc_core import Scenario, read_scenario
from sopcc_core.files.link import unpack
from sopcc_core.resources import ASSETS

from .janitor import when_closed
from .shell import complaining

Result = TypeVar("Result")

EXAMPLES = {
    "A tempting detour": "detour.json",
    "Forty vertices, as in the paper": "uniform-40.json",
    "Clusters, of vertices and of arms": "clusters.json",
    "A symmetric round trip": "symmetric.json",
    "One-way streets": "one-way.json",
    "A must-visit, and time at stops": "must-visit.json",
}
_UNDO_STEPS = 100
_UNDO_BYTES = 64 * 2**20
_REMEMBERED = 6


@cache
def example(title: str = "A tempting detour") -> Scenario:
    return read_scenario(ASSETS / "examples" / EXAMPLES[title])


def scenario() -> Scenario:
    """A link's scenario is taken once, so that later changes are not undone by the address bar."""
    st.session_state.setdefault("scenario", example())
    token = st.query_params.get("s")
    taken, st.session_state["link"] = st.session_state.get("link"), token
    if token and token != taken:
        with complaining():
            change(Scenario.from_json(unpack(token), "The link"), fresh=True)
            st.session_state["linked"] = st.session_state["scenario"]
    return st.session_state["scenario"]


def change(new: Scenario, *, fresh: bool = False) -> None:
    """`fresh` says that this is another problem altogether, so the editor fits its view again."""
    old = st.session_state.get("scenario", example())
    if new.problem != old.problem:
        history = [*st.session_state.get("history", []), old][-_UNDO_STEPS:]
        while len(history) > 1 and _matrix_bytes(history[:-1]) > _UNDO_BYTES:
            history.pop(0)
        # Copies, to leave the cached distance tables behind.
        st.session_state["history"] = [*history[:-1], old.replace(problem=old.problem.replace())]
    st.session_state["scenario"] = new
    st.session_state["origin"] = st.session_state.get("origin", 0) + fresh


def _matrix_bytes(history: list[Scenario]) -> int:
    matrices = {id(one.problem.matrix): one.problem.matrix for one in history}
    return sum(matrix.nbytes for matrix in matrices.values() if matrix is not None)


def undo() -> None:
    if st.session_state.get("history"):
        earlier = st.session_state["history"].pop()
        far_apart = abs(earlier.problem.n - st.session_state["scenario"].problem.n) > 1
        st.session_state["scenario"] = earlier
        st.session_state["origin"] += far_apart


def remembered(key: Hashable, compute: Callable[[], Result]) -> Result:
    """A small cache that belongs to one session, and goes with it."""
    memory: dict[Hashable, Any] = st.session_state.setdefault("memory", {})
    when_closed("memory", memory.clear)
    memory[key] = memory.pop(key) if key in memory else compute()
    large = st.session_state.get("scenario", example()).problem.n > 1000  # each plan holds n² numbers
    while len(memory) > (3 if large else _REMEMBERED):
        del memory[next(iter(memory))]
    return memory[key]


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    commit: Callable[[Any], None],
    **options: Any,
) -> None:
    """A widget that shows `value` and hands edits to `commit`. A refused edit springs back."""

    def changed() -> None:
        with complaining():
            commit(st.session_state[key])

    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **options)
