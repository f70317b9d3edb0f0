"""Repeat the paper's experiment."""

from collections.abc import Mapping

import streamlit as st

from pages.parts.common import state
from pages.parts.common.charts import show
from pages.parts.common.settings import PACE_HELP
from pages.parts.common.widgets import choice, chosen, menu
from pages.parts.experiments.graph_choice import files_box, uploaded_problems
from pages.parts.experiments.job import Job
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_planners, choose_runs
from pages.parts.frame.shell import page
from sopcc_core import Planner
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.paper import OWN_PLANNERS, paper_experiment, paper_graphs
from sopcc_core.reports import comparison, paper
from sopcc_core.reports.section import Analysis


def build(
    files: Mapping[str, str], each: int, pace: float, runs: int, seed: int, milp: int, guests: dict[str, Planner]
) -> Experiment:
    graphs = uploaded_problems("lab-files", 2.0) if files else paper_graphs(None, seed, each)
    return paper_experiment({name: one.replace(pace=pace) for name, one in graphs.items()}, runs, seed, milp, guests)


def draw(job: Job, analysis: Analysis) -> None:
    show(job.view(analysis, paper.results), "paper")
    if analysis.is_family:
        show(job.view(analysis, comparison.profile), "profile")
    show(job.view(analysis, paper.graphs), "graphs")


with page("Paper"):
    files, each = st.session_state.get("lab-files", {}), chosen("paper-each", 1)
    drawn = f"10 to 40 vertices, on {'one graph' if each == 1 else f'{each} graphs'} of each size drawn by their recipe"
    st.markdown(
        "**The experiment of Diaz Alvarenga and Carpin:** B of 2 and 3, Pf of 0.05 and 0.1 and the lab's rollout rule; "
        + (f"on your {len(files)} files." if files else f"{drawn}.")
    )
    with st.container(horizontal=True, vertical_alignment="bottom", key="choices-row"):
        runs = choose_runs("paper", 100)
        seed = choice(st.number_input, "Seed", "paper-seed", 0, min_value=0, max_value=10**9, width=140)
        milp_seconds = choice(
            st.number_input,
            "MILP seconds (0: none)",
            "paper-milp",
            0,
            min_value=0,
            max_value=3600,
            step=5,
            width=190,
            help="0 leaves the MILP out. The paper allowed Gurobi 600.",
        )
        limits = {"min_value": 0.0, "max_value": 0.3, "step": 0.01, "format": "%g"}
        pace = choice(st.number_input, "Pace", "paper-pace", 0.0, width=140, help=PACE_HELP, **limits)
        guests = choose_planners(state.scenario(), "guests", [], "Also run", OWN_PLANNERS, placeholder="Nothing else")
        if opened := menu("Problems", "paper-graphs", ":material/stacks:"):
            with opened:
                limits = {"min_value": 1, "max_value": 30, "disabled": bool(files)}
                choice(st.number_input, "Drawn graphs of each size", "paper-each", 1, **limits)
                files_box("lab-files", "Or your own files, such as the lab's graph_test_10.mat to graph_test_40.mat")
    job_panel("paper", draw, build, files, each, pace, runs, seed, milp_seconds, guests, start_within=60)
