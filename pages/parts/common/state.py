"""The user's scenario, which follows them across pages, and their recent results."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
import streamlit as st

from sopcc_core import Problem, Scenario, read_scenario
from sopcc_core.support.resources import ASSETS

from . import work
from .janitor import when_closed
from .widgets import choices, choose

Result = TypeVar("Result")

EXAMPLES = {
    "A tempting detour": "detour.json",
    "Three stops, to follow by hand": "three-stops.json",
    "Forty vertices, as in the paper": "uniform-40.json",
    "Clusters, of vertices and of arms": "clusters.json",
    "A symmetric round trip": "symmetric.json",
    "One-way streets": "one-way.json",
    "A must-visit, and time at stops": "must-visit.json",
    "Appointments, with time windows": "appointments.json",
}
_UNDO_STEPS = 100
_UNDO_BYTES = 64 * 2**20
_REMEMBERED = 8


class _Earlier(NamedTuple):
    """A step of the map's Undo. Another problem altogether comes back with its own B, Pf, α and pace."""

    scenario: Scenario
    keeps_numbers: bool


@cache
def example(title: str = "A tempting detour") -> Scenario:
    return read_scenario(ASSETS / "examples" / EXAMPLES[title])


def scenario() -> Scenario:
    return st.session_state.get("scenario") or example()


def sidebar_numbers() -> dict[str, Any]:
    """Return the problem's B, Pf, α, pace and delays, which stay as they are when its vertices change."""
    problem = scenario().problem
    return {"budget": problem.budget, "pf": problem.pf} | problem.randomness


def note_on(one: Scenario) -> str:
    """Return the scenario's note, unless it is an example that has been edited since."""
    edited = any(one.note == known.note and one.problem != known.problem for known in map(example, EXAMPLES))
    return "Synthetic, with your edits." if edited else one.note


def change(new: Scenario) -> None:
    """Change a setting. The map's Undo leaves such changes alone."""
    work.edit("scenario", new)


def change_vertices(problem: Problem) -> None:
    new = scenario().with_vertices(problem)
    _remember_problem(new, keeps_numbers=True)
    work.edit("scenario", new)


def open_scenario(new: Scenario, cause: str, own: bool = False, unasked: bool = False) -> None:
    """Replace the scenario by another one altogether, in a way that can be undone."""
    _remember_problem(new, keeps_numbers=False)
    work.replace("scenario", new, cause, own, opening=example() if unasked else None)


def borrow_scenario(new: Scenario, cause: str) -> None:
    """Open a scenario only to be looked at. `give_back_scenario` then brings the user's own back."""
    own = scenario()
    open_scenario(new, cause, unasked=True)
    st.session_state["scenario-before"] = own
    choose("scenario-borrowed", _identity(new))


def give_back_scenario() -> None:
    """Undo `borrow_scenario`, unless the user has made the borrowed one their own by changing it."""
    borrowed = choices().pop("scenario-borrowed", None)
    if borrowed and borrowed == _identity(scenario()) and "scenario-before" in st.session_state:
        work.edit("scenario", st.session_state.pop("scenario-before"))
        work.count_opening("scenario")


def _identity(one: Scenario) -> str:
    return f"{one.problem.fingerprint} {one.seed} {one.configured().label}"


def _remember_problem(new: Scenario, keeps_numbers: bool) -> None:
    old = scenario()
    if new.problem != old.problem:
        history = st.session_state.get("history", [])[1 - _UNDO_STEPS :]
        while history and _matrix_bytes(history) > _UNDO_BYTES:
            history.pop(0)
        # A copy leaves the cached distance tables behind.
        st.session_state["history"] = [*history, _Earlier(old.replace(problem=old.problem.replace()), keeps_numbers)]


def _matrix_bytes(history: list[_Earlier]) -> int:
    matrices = {id(one.scenario.problem.matrix): one.scenario.problem.matrix for one in history}
    return sum(matrix.nbytes for matrix in matrices.values() if matrix is not None)


def undo() -> None:
    """Bring the earlier vertices back, and keep the settings as they are now."""
    if not st.session_state.get("history"):
        return
    (earlier, keeps_numbers), now = st.session_state["history"].pop(), scenario()
    numbers = sidebar_numbers()
    if np.ndim(earlier.problem.alpha):  # each leg's own belongs to the vertices
        del numbers["alpha"]
    if not keeps_numbers:
        work.count_opening("scenario")
        work.forget_undo("scenario")
    elif changed := {name: value for name, value in numbers.items() if value != getattr(earlier.problem, name)}:
        earlier = earlier.with_problem(**changed)
    work.edit(
        "scenario", now.replace(problem=earlier.problem, day=earlier.day, note=earlier.note, shifts=earlier.shifts)
    )


def remembered(key: Hashable, compute: Callable[[], Result]) -> Result:
    """Return the result for this key from a small cache, which belongs to one session and goes with it."""
    memory: dict[Hashable, Any] = st.session_state.setdefault("memory", {})
    when_closed("memory", memory.clear)
    memory[key] = memory.pop(key) if key in memory else compute()
    large = scenario().problem.n > 1000  # each plan holds n² numbers
    while len(memory) > (3 if large else _REMEMBERED):
        del memory[next(iter(memory))]
    return memory[key]


def latest(name: str, compute: Callable[..., Result], *inputs: Any) -> Result:
    """Return `compute(*inputs)`, which is run again only when the inputs differ from the last under this name."""
    slots: dict[str, tuple[Any, Any]] = st.session_state.setdefault("latest", {})
    if name not in slots or slots[name][0] != inputs:
        when_closed("latest", slots.clear)
        slots[name] = inputs, compute(*inputs)
    return slots[name][1]
