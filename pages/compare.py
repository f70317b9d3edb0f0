"""Compare planners over many missions."""

import streamlit as st

from pages.parts.common.settings import sidebar
from pages.parts.common.state import give_back_scenario
from pages.parts.experiments.comparison import DEFAULT_PLANNERS, draw_comparison
from pages.parts.experiments.graph_choice import Graphs, choose_graphs
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_planners, choose_runs, chosen_kinds
from pages.parts.experiments.world_choice import choose_world, show_choices
from pages.parts.frame.shell import page
from sopcc_core import Planner, World
from sopcc_core.experiments.cases import Experiment, comparison


def build(graphs: Graphs, planners: dict[str, Planner], runs: int, seed: int, world: World | None) -> Experiment:
    return comparison(graphs.problems(), planners, runs, seed, world)


with page("Compare", "scenario", give_back_scenario):
    scenario = sidebar(chosen_kinds("compared", DEFAULT_PLANNERS))
    with st.container(horizontal=True, vertical_alignment="bottom", key="choices-row"):
        planners = choose_planners(scenario, "compared", DEFAULT_PLANNERS)
        runs = choose_runs("comparison", 200)
        graphs, world = choose_graphs(scenario), choose_world()
    show_choices(graphs.words(), world)
    job_panel("comparison", draw_comparison, build, graphs, planners, runs, scenario.seed, world)
