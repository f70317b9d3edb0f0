"""Sweep one or two parameters, move each in turn, or audit what δ and ε promise."""

import streamlit as st

from pages.parts.common.settings import sidebar
from pages.parts.common.state import give_back_scenario
from pages.parts.common.widgets import choice, chosen
from pages.parts.experiments.graph_choice import Graphs, choose_graphs, chosen_graphs
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_planners, choose_runs, chosen_kinds
from pages.parts.experiments.sweeps import choose_axes, draw_audit, draw_ranking, draw_screening, draw_sweep
from pages.parts.experiments.world_choice import choose_world, show_choices
from pages.parts.frame.shell import page
from sopcc_core import Planner, World
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.dials import audit_experiment
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.experiments.screening import screening
from sopcc_core.experiments.sweeps import grid, parse_axis
from sopcc_core.planners import PLANNERS

DEFAULT = ["mcts-bai", "mcts"]
VIEWS = {"Sweep": "sweep", "Rank all": "ranking", "Audit": "audit"}
TOGETHER = (
    "Off, each parameter moves alone, and the others keep your values. On, it moves from many random values of the "
    "others. That is Morris's screening, which also finds parameters that matter only in combination."
)


def build_sweep(
    graphs: Graphs, planners: dict[str, Planner], typed: dict[str, str], runs: int, seed: int, world: World | None
) -> Experiment:
    axes = {name: parse_axis(name, text, planners.values()) for name, text in typed.items()}
    return grid(graphs.problems(), planners, axes, runs, seed, world)


with page("Sensitivity", "scenario", give_back_scenario):
    view, ranked = chosen("sweep-view", "Sweep", VIEWS), chosen("ranked", "mcts-bai", PLANNERS)
    scenario = sidebar({"Sweep": chosen_kinds("swept", DEFAULT), "Rank all": [ranked], "Audit": ["mcts-bai"]}[view])
    problem, seed = scenario.problem, scenario.seed
    with st.container(horizontal=True, vertical_alignment="bottom", key="choices-row"):
        choice(st.segmented_control, "View", "sweep-view", "Sweep", options=list(VIEWS), required=True)
        if view == "Rank all":
            choice(st.selectbox, "Planner", "ranked", "mcts-bai", options=list(PLANNERS))
        elif view == "Sweep":
            planners = choose_planners(scenario, "swept", DEFAULT)
        is_screening = view == "Rank all" and chosen("ranked-together", False)
        runs = choose_runs("screening", 20) if is_screening else choose_runs(VIEWS[view], 100)
        if view == "Rank all":
            choice(st.toggle, "Vary all together", "ranked-together", False, help=TOGETHER)
            world = choose_world()
    if view == "Audit":
        st.caption("Checks each of mcts-bai's decisions against long simulation, to show what δ and ε really buy.")
        job_panel(
            "audit", draw_audit, audit_experiment, problem, scenario.configured("mcts-bai"), runs, seed, start_within=60
        )
    elif view == "Rank all":
        show_choices("", world)
        inputs = problem, scenario.configured(ranked), runs, seed, world
        if is_screening:
            job_panel("screening", draw_screening, screening, *inputs, start_within=30)
        else:
            job_panel("ranking", draw_ranking, one_at_a_time, *inputs)
    else:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            typed = choose_axes(chosen_graphs(scenario).own_budget, list(planners.values()))
            graphs, world = choose_graphs(scenario), choose_world()
        show_choices(graphs.words(), world)
        job_panel("sweep", draw_sweep, build_sweep, graphs, planners, typed, runs, seed, world)
