"""The user's scenario, which follows them across pages, and their recent results."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from sopcc_core import Scenario, read_scenario
from sopcc_core.support.resources import ASSETS

from . import work
from .janitor import when_closed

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
_REMEMBERED = 8


@cache
def example(title: str = "A tempting detour") -> Scenario:
    return read_scenario(ASSETS / "examples" / EXAMPLES[title])


def scenario() -> Scenario:
    return st.session_state.get("scenario") or example()


def note_on(one: Scenario) -> str:
    """What an example says of itself may no longer hold once it is edited."""
    edited = any(one.note == known.note and one.problem != known.problem for known in map(example, EXAMPLES))
    return "Synthetic, with your edits." if edited else one.note


def change(new: Scenario) -> None:
    _remember_problem(new)
    work.edit("scenario", new)


def open_scenario(new: Scenario, cause: str, own: bool = False, unasked: bool = False) -> None:
    """Another scenario altogether; see `work.replace`."""
    _remember_problem(new)
    work.replace("scenario", new, cause, own, opening=example() if unasked else None)


def _remember_problem(new: Scenario) -> None:
    """For the editor's Undo."""
    old = scenario()
    if new.problem != old.problem:
        history = [*st.session_state.get("history", []), old][-_UNDO_STEPS:]
        while len(history) > 1 and _matrix_bytes(history[:-1]) > _UNDO_BYTES:
            history.pop(0)
        # Copies, to leave the cached distance tables behind.
        st.session_state["history"] = [*history[:-1], old.replace(problem=old.problem.replace())]


def _matrix_bytes(history: list[Scenario]) -> int:
    matrices = {id(one.problem.matrix): one.problem.matrix for one in history}
    return sum(matrix.nbytes for matrix in matrices.values() if matrix is not None)


def undo() -> None:
    if st.session_state.get("history"):
        earlier = st.session_state["history"].pop()
        if abs(earlier.problem.n - scenario().problem.n) > 1:
            work.count_opening("scenario")
        work.edit("scenario", earlier)


def remembered(key: Hashable, compute: Callable[[], Result]) -> Result:
    """A small cache that belongs to one session, and goes with it."""
    memory: dict[Hashable, Any] = st.session_state.setdefault("memory", {})
    when_closed("memory", memory.clear)
    memory[key] = memory.pop(key) if key in memory else compute()
    large = scenario().problem.n > 1000  # each plan holds n² numbers
    while len(memory) > (3 if large else _REMEMBERED):
        del memory[next(iter(memory))]
    return memory[key]


def latest(name: str, compute: Callable[..., Result], *inputs: Any) -> Result:
    """`compute(*inputs)`, done again only when the inputs differ from those of the last call under this name."""
    slots: dict[str, tuple[Any, Any]] = st.session_state.setdefault("latest", {})
    if name not in slots or slots[name][0] != inputs:
        when_closed("latest", slots.clear)
        slots[name] = inputs, compute(*inputs)
    return slots[name][1]
