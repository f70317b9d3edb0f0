"""Play one mission, step by step."""

import contextlib
import json
from functools import partial
from typing import Any

import streamlit as st

from pages.parts.common import state
from pages.parts.common.links import linked_place, stand_at, watch_plainly
from pages.parts.common.messages import literal
from pages.parts.common.settings import set_field, sidebar
from pages.parts.common.widgets import bound, choice, choose, chosen
from pages.parts.frame.shell import page
from pages.parts.watch.beside import choose_beside
from pages.parts.watch.player import mission_record, play, policy_for, save_button
from sopcc_core import InputError, TreeSearch, World
from sopcc_core.files.link import link_token, pack
from sopcc_core.planners.mcts import Mcts
from sopcc_core.planners.mcts_priced import MctsPriced
from sopcc_core.planners.registry import PLANNERS
from sopcc_core.support.notes import Kind, kind_of

REFERENCE = (
    "Rings show a reference, since the truth is not known exactly. On Q, a ring is the best safe plan that three long "
    "searches found behind the move, and its line runs to the least that they found. A better plan may exist. "
    "On F, a ring comes from many new trips of the plan on show."
)
PLAIN_NAMES = {
    "mcts-bai": "tree search that stops when sure",
    "mcts": "tree search with a fixed effort",
    "mcts-priced": "tree search that keeps Pf",
    "mcts-bai-paper": "with the paper's settings",
    "uct": "textbook tree search",
    "successive-elimination": "arms go one by one",
    "adaptive": "a plan that adapts on the way",
    "route": "the best fixed route",
    "cmdp": "a fixed order, with skips",
    "milp": "a route by integer programming",
    "greedy": "the best-looking next stop",
}


def planner_title(name: str) -> str:
    return f"{name}: {PLAIN_NAMES[name]}" if name in PLAIN_NAMES and PLANNERS[name].is_built_in() else name


def follow_small_example() -> None:
    small = state.example("Three stops, to follow by hand")
    now = state.scenario()
    has_tree = issubclass(PLANNERS[now.planner], Mcts | MctsPriced | TreeSearch)
    new = now.with_vertices(small.problem).replace(note=small.note, shifts=1, seed=small.seed, mission=0)
    state.open_scenario(new if has_tree else new.replace(planner=small.planner), "The example")
    watch_plainly()
    stand_at("scenario", 0, 0, "hand")


def watched_world(document: dict[str, Any]) -> World | None:
    return World.from_document(document) if document else None


with page("Watch", "scenario"):
    scenario = sidebar()
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        bound(
            st.selectbox,
            "Planner",
            "planner",
            scenario.planner,
            partial(set_field, "planner"),
            options=list(PLANNERS),
            format_func=planner_title,
            label_visibility="collapsed",
            width=330,
        )
        st.button(
            "Try three stops by hand", type="tertiary", icon=":material/calculate:", on_click=follow_small_example
        )
        st.space("stretch")
        truth = choice(st.toggle, "Show the reference", "truth", False)
        paired = choice(st.toggle, "Side by side", "side-by-side", False)
        with st.container(horizontal=True, vertical_alignment="center", width="content", wrap=False):
            st.markdown("Mission", width="content", help="Each mission meets other luck, the same for every planner.")
            bound(
                st.number_input,
                "Mission",
                "mission",
                scenario.mission,
                partial(set_field, "mission"),
                step=1,
                label_visibility="collapsed",
                width=122,
            )
    played, titles, query = [scenario], None, "&truth=1" * truth
    # One slot for all that comes and goes: if the player moved, it would lose its place.
    with st.container(gap=None):
        if paired:
            other, titles, beside = choose_beside(scenario)
            played, query = [scenario, other], query + beside
        if world := state.latest("watched-world", watched_world, chosen("watched-world", {})):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"This mission is driven in a world where {world.words()}. The planner is not told.")
                st.button("Back to the model", on_click=choose, args=("watched-world", {}))
        records = [mission_record(one, truth=truth, world=world) for one in played]
        shortened = any(record.shortened for record in records)
        first = min(max(chosen("from", 1), 1), scenario.problem.n) if shortened else 1
        if first > 1:
            records = [mission_record(one, first - 1, truth, world) for one in played]
        if truth and not any(record.searched for record in records):
            st.caption("Only a tree planner has arms to hold against the reference.")
    link = None
    with contextlib.suppress(InputError):
        query += f"&world={pack(json.dumps(world.to_document()))}" if world else ""
        link = f"s={state.latest('link', link_token, scenario)}&from={first}{query}"
    texts, mission = [record.text for record in records], str([record.mission for record in records])
    play(texts, "player", link=link, titles=titles, mission=mission, **linked_place("scenario"))
    for one in played:
        for warning in policy_for(one.problem, one.configured(), one.seed).warnings:
            (st.info if kind_of(warning) == Kind.FALLBACK else st.warning)(literal(warning))
    with st.container(horizontal=True, vertical_alignment="center"):
        save_button(texts, titles)
        too_large = "" if link else " This problem is too large for a link; save the scenario to share it."
        rings = f" {REFERENCE}" if truth and any(record.searched for record in records) else ""
        st.caption(f"**{scenario.planner}**: {literal(PLANNERS[scenario.planner].summary)}{rings}{too_large}")
    if shortened:
        label = "This mission is too long to record whole. Show searches from decision"
        choice(st.number_input, label, "from", 1, min_value=1, max_value=scenario.problem.n, width=420)
