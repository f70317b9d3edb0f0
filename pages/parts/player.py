"""Plans, records and plays a scenario's mission."""

import hashlib
from typing import Any

import streamlit as st

from sopcc_core import Planner, Policy, Problem, Scenario
from sopcc_core.replay.bundle import to_json
from sopcc_core.replay.mission import record_mission

from . import state
from .components import component

COMPILING = "Getting the planner ready. The very first time it is compiled, which takes up to half a minute."


def warm(planner: Planner) -> None:
    if not planner.is_warm():
        with st.spinner(COMPILING, show_time=True):
            planner.warm_up()


class Bar:
    """A progress bar that draws only when it has moved. Drawing also lets Streamlit abandon a stale run."""

    def __init__(self, text: str) -> None:
        self._slot, self._text, self._shown = st.empty(), text, 0

    def __call__(self, done: float) -> None:
        if int(100 * done) != self._shown:
            self._shown = int(100 * done)
            self._slot.progress(min(max(self._shown, 0), 100), self._text)

    def clear(self) -> None:
        self._slot.empty()


def plan_key(problem: Problem, planner: Planner, seed: int) -> tuple[Any, ...]:
    return "plan", problem.fingerprint, planner, seed


def policy_for(problem: Problem, planner: Planner, seed: int) -> Policy:
    def plan() -> Policy:
        planner.check_size(problem)
        warm(planner)
        bar = Bar(f"Planning with {planner.name}")
        policy = planner.policy(problem, seed, progress=bar)
        bar.clear()
        return policy

    return state.remembered(plan_key(problem, planner, seed), plan)


def mission_record(scenario: Scenario, detail_from: int = 0) -> tuple[str, bool]:
    """The record as JSON, and whether some decisions' searches were left out of it."""
    planner, seed = scenario.configured(), scenario.seed

    def record() -> tuple[str, bool]:
        made = record_mission(planner, policy_for(scenario.problem, planner, seed), seed, scenario.mission, detail_from)
        return to_json(made), None in made.get("searches", [])

    with st.container():  # keeps what follows in place while messages come and go
        return state.remembered((plan_key(scenario.problem, planner, seed), scenario.mission, detail_from), record)


def play(record: str, key: str, **options: Any) -> None:
    """Options: `compact`, `still` (the arms alone), `autoplay`, `link` (a query string), `frame` and `phase`."""
    component("player", key, {"id": hashlib.sha256(record.encode()).hexdigest(), "record": record, **options})


def linked_frame() -> dict[str, int]:
    """Where a link asks the player to stand."""
    asked = {name: st.query_params.get(name, "") for name in ("frame", "phase")}
    place = {name: int(text) for name, text in asked.items() if text.isascii() and text.isdecimal() and len(text) < 8}
    return place | ({"phase": min(place["phase"], 3)} if "phase" in place else {})
