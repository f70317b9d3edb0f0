"""Sweep one or two parameters, or move each in turn."""

import streamlit as st

from pages.parts.jobs import job_panel
from pages.parts.planner_choice import choose_planners, choose_runs, chosen_kinds
from pages.parts.settings import sidebar
from pages.parts.shell import page
from pages.parts.sweeps import choose_axes, draw_effects, draw_sweep, parameter_titles
from sopcc_core.experiments.cases import Experiment, grid, parse_axis
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.planners import PLANNERS

DEFAULT = ["mcts-bai", "mcts"]


def build_sweep() -> tuple[Experiment, dict[str, str]]:
    axes = {name: parse_axis(name, text) for name, text in typed.items()}
    return grid(scenario.problem, planners, axes, runs, scenario.seed), {name: titles[name] for name in axes}


with page("Sensitivity"):
    ranking = st.session_state.get("sweep-view") == "Rank all"
    scenario = sidebar([st.session_state.get("ranked", "mcts-bai")] if ranking else chosen_kinds("swept", DEFAULT))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "View",
            ["Sweep", "Rank all"],
            default="Sweep",
            required=True,
            key="sweep-view",
            persist_state="session",
        )
        if ranking:
            kind = st.selectbox("Planner", PLANNERS, key="ranked", persist_state="session")
        else:
            planners = choose_planners(scenario, "swept", DEFAULT)
        runs = choose_runs("sweep-runs", 100)
    if ranking:
        planner = scenario.configured(kind)
        job_panel(
            "ranking",
            lambda: (one_at_a_time(scenario.problem, planner, runs, scenario.seed), None),
            draw_effects,
        )
    else:
        titles = parameter_titles(planners)
        typed = choose_axes(scenario.problem, titles)
        job_panel("sweep", build_sweep, draw_sweep)
