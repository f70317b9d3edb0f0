"""Plans, records and plays a scenario's mission."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from sopcc_core import InputError, Planner, Policy, Problem, Scenario, World
from sopcc_core.experiments.audit import AUDITING
from sopcc_core.experiments.cases import rough_stops
from sopcc_core.planners.mcts import Mcts
from sopcc_core.planners.registry import fault_of
from sopcc_core.planners.tree_search import TreeSearch
from sopcc_core.replay.bundle import standalone_player, to_json
from sopcc_core.replay.mission import record_mission

from ..common import state
from ..common.compiling import compiled, warm
from ..common.components import component, encoded
from ..common.progress import Bar

_LONGEST_MISSION_SECONDS = 120


class PlayedMission(NamedTuple):
    text: str  # JSON
    mission: str  # the same with the truth and without
    searched: bool
    shortened: bool  # some decisions' searches were left out


def plan_key(problem: Problem, planner: Planner, seed: int) -> tuple[Any, ...]:
    return "plan", problem.fingerprint, planner.identity, seed


@contextmanager
def _blamed_on(planner: Planner) -> Iterator[None]:
    """Turn a plugin's exception into a message that names it, since the page shows no tracebacks."""
    try:
        yield
    except Exception as error:
        if planner.is_built_in():
            raise
        raise InputError(f"{planner.name} failed. {fault_of(error)}") from error


def policy_for(problem: Problem, planner: Planner, seed: int) -> Policy:
    def plan() -> Policy:
        planner.check_size(problem)
        warm(planner)
        bar = Bar(f"Planning with {planner.name}")
        with _blamed_on(planner):
            policy = planner.policy(problem, seed, progress=bar)
        bar.clear()
        return policy

    return state.remembered(plan_key(problem, planner, seed), plan)


def mission_record(
    scenario: Scenario, detail_from: int = 0, truth: bool = False, world: World | None = None
) -> PlayedMission:
    """Call it inside a container, which keeps what follows in place while its messages come and go."""
    problem, planner, seed = scenario.problem, scenario.configured(), scenario.seed
    mission, truth = (
        (plan_key(problem, planner, seed), scenario.mission, detail_from, world and world.label),
        truth and isinstance(planner, Mcts | TreeSearch),
    )

    def too_long(one: Planner) -> bool:
        return one.rough_seconds(problem.n, rough_stops(problem))[1] > _LONGEST_MISSION_SECONDS

    def record() -> PlayedMission:
        if too_long(planner):
            raise InputError(
                f"One {planner.name} mission here would take minutes. Lower its iterations or rollouts under "
                "Expert settings, or watch the adaptive planner."
            )
        if truth and too_long(AUDITING):
            raise InputError("On so large a problem the reference would take minutes to work out. Switch it off.")
        policy = policy_for(problem, planner, seed)
        if truth:
            compiled("truth")
        bar = Bar("Working out the reference" if truth else "Driving the mission")
        with _blamed_on(planner):
            made = record_mission(planner, policy, seed, scenario.mission, detail_from, bar, truth, world)
        bar.clear()
        return PlayedMission(to_json(made), str(mission), "searches" in made, None in made.get("searches", []))

    return state.remembered((mission, truth), record)


def play(records: list[str], key: str, **options: Any) -> None:
    """Show the player with one record, or with two side by side under their `titles`.

    The options are `compact`, `still` (the arms alone), `autoplay`, `link` (a query string) and `mission`. It opens
    at `frame` and `phase`, with `steps` of "whole", "phases" or "hand", and with `quiz` on or off.
    """
    component("player", key, state.latest("player", _payload, records, options))


def _payload(records: list[str], options: dict[str, Any]) -> bytes:
    digest = hashlib.sha256("".join([*records, str(options.get("titles"))]).encode()).hexdigest()
    return encoded({"id": digest, "records": records, **options})


def save_button(records: list[str], titles: list[str] | None = None) -> None:
    st.download_button(
        "Save player",
        lambda: standalone_player(records, titles),
        "player.html",
        "text/html",
        on_click="ignore",
        icon=":material/download:",
        help="One HTML file that plays with no server or network.",
    )
