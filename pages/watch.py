"""Play one mission, step by step."""

import contextlib
from functools import partial

import streamlit as st

from pages.parts import state
from pages.parts.player import linked_frame, linked_number, mission_record, play, policy_for, save_button
from pages.parts.settings import set_field, sidebar
from pages.parts.shell import literal, page
from sopcc_core import InputError
from sopcc_core.files.link import link_token
from sopcc_core.planners import PLANNERS

with page("Watch"):
    scenario = sidebar()
    top = st.container(horizontal=True, vertical_alignment="center")
    with top:
        state.bound(
            st.segmented_control,
            "Planner",
            "planner",
            scenario.planner,
            partial(set_field, "planner"),
            options=list(PLANNERS),
            required=True,
            label_visibility="collapsed",
        )
        st.space("stretch")
        st.markdown("Mission", width="content", help="Each mission meets other luck, the same for every planner.")
        state.bound(
            st.number_input,
            "Mission",
            "mission",
            scenario.mission,
            partial(set_field, "mission"),
            step=1,
            label_visibility="collapsed",
            width=130,
        )
    record, shortened = mission_record(scenario)
    first = st.session_state.get("from", linked_number("from") or 1) if shortened else 1
    if first > 1:
        record, _ = mission_record(scenario, first - 1)
    with top:
        save_button(record)
    link = None
    with contextlib.suppress(InputError):
        link = f"s={link_token(scenario)}"
    place = linked_frame() if scenario is st.session_state.get("linked") else {}
    play(record, "player", link=link and f"{link}&from={first}", **place)
    for warning in policy_for(scenario.problem, scenario.configured(), scenario.seed).warnings:
        st.warning(literal(warning))
    keys = "Keys: space plays, ← and → step, P steps by phase, E and D jump to the next elimination and decision."
    too_large = "" if link else " This problem is too large for a link; save the scenario to share it."
    st.caption(f"**{scenario.planner}**: {PLANNERS[scenario.planner].summary} {keys}{too_large}")
    if shortened:
        st.number_input(
            "This mission is too long to record whole. Show searches from decision",
            1,
            scenario.problem.n,
            key="from",
            bind="query-params",
            width=420,
        )
