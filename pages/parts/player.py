"""Plans, records and plays a scenario's mission."""

import hashlib
import time
from typing import Any

import streamlit as st

from sopcc_core import InputError, Planner, Policy, Problem, Scenario
from sopcc_core.experiments.cases import rough_stops
from sopcc_core.replay.bundle import standalone_player, to_json
from sopcc_core.replay.mission import record_mission

from . import state
from .components import component

COMPILING = "Getting the planner ready. The very first time it is compiled, which takes up to half a minute."
_LONGEST_MISSION_SECONDS = 120


def warm(planner: Planner) -> None:
    if not planner.is_warm():
        with st.spinner(COMPILING, show_time=True):
            planner.warm_up()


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
        problem = scenario.problem
        if planner.rough_seconds(problem.n, rough_stops(problem))[1] > _LONGEST_MISSION_SECONDS:
            raise InputError(
                f"One {planner.name} mission here would take minutes. Lower its iterations or rollouts under "
                "Expert settings, or watch the adaptive planner."
            )
        policy, bar = policy_for(problem, planner, seed), Bar("Driving the mission")
        made = record_mission(planner, policy, seed, scenario.mission, detail_from, bar)
        bar.clear()
        return to_json(made), None in made.get("searches", [])

    with st.container():  # keeps what follows in place while messages come and go
        return state.remembered((plan_key(scenario.problem, planner, seed), scenario.mission, detail_from), record)


def play(record: str, key: str, **options: Any) -> None:
    """Options: `compact`, `still` (the arms alone), `autoplay`, `link` (a query string), `frame` and `phase`."""
    component("player", key, {"id": hashlib.sha256(record.encode()).hexdigest(), "record": record, **options})


def save_button(record: str) -> None:
    st.download_button(
        "Save player",
        lambda: standalone_player(record),
        "player.html",
        "text/html",
        on_click="ignore",
        icon=":material/download:",
        help="One HTML file that plays with no server or network.",
    )


def linked_number(name: str) -> int | None:
    text = st.query_params.get(name, "")
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 8 else None


def linked_frame() -> dict[str, int]:
    """Where a link asks the player to stand."""
    frame, phase = linked_number("frame"), linked_number("phase")
    return {} if frame is None else {"frame": frame, "phase": 3 if phase is None else min(phase, 3)}
