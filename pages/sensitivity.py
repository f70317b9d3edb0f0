"""Sweep one or two parameters, move each in turn, or audit what δ and ε promise."""

import streamlit as st

from pages.parts.common.settings import sidebar
from pages.parts.common.shell import page
from pages.parts.common.widgets import choice, chosen
from pages.parts.experiments.audits import audit_experiment, draw_audit
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_planners, choose_runs, chosen_kinds
from pages.parts.experiments.sweeps import choose_axes, draw_effects, draw_sweep, parameter_titles
from sopcc_core.experiments.cases import Experiment, grid, parse_axis
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.planners import PLANNERS

DEFAULT = ["mcts-bai", "mcts"]
VIEWS = ["Sweep", "Rank all", "Audit"]


def build_sweep() -> tuple[Experiment, dict[str, str]]:
    axes = {name: parse_axis(name, text) for name, text in typed.items()}
    return grid(scenario.problem, planners, axes, runs, scenario.seed), {name: titles[name] for name in axes}


with page("Sensitivity", "scenario"):
    view, ranked = chosen("sweep-view", VIEWS[0], VIEWS), chosen("ranked", "mcts-bai", PLANNERS)
    scenario = sidebar({"Sweep": chosen_kinds("swept", DEFAULT), "Rank all": [ranked], "Audit": ["mcts-bai"]}[view])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice(st.segmented_control, "View", "sweep-view", VIEWS[0], options=VIEWS, required=True)
        if view == "Rank all":
            choice(st.selectbox, "Planner", "ranked", "mcts-bai", options=list(PLANNERS))
        elif view == "Sweep":
            planners = choose_planners(scenario, "swept", DEFAULT)
        runs = choose_runs("audit-runs" if view == "Audit" else "sweep-runs", 100)
    if view == "Audit":
        job_panel("audit", lambda: audit_experiment(scenario, runs), draw_audit, start_within=30)
    elif view == "Rank all":
        planner = scenario.configured(ranked)
        job_panel(
            "ranking", lambda: (one_at_a_time(scenario.problem, planner, runs, scenario.seed), None), draw_effects
        )
    else:
        titles = parameter_titles(planners)
        typed = choose_axes(scenario.problem, titles)
        job_panel("sweep", build_sweep, draw_sweep)
