"""Repeat the paper's experiment."""

import base64

import streamlit as st

from pages.parts.common.charts import chart_grid
from pages.parts.common.settings import PACE_HELP
from pages.parts.common.shell import page
from pages.parts.common.widgets import choice
from pages.parts.experiments.job import Job
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_runs
from sopcc_core import InputError
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.paper import CELL, SIZES, control_finding, paper_experiment, paper_graphs
from sopcc_core.experiments.summary import readable
from sopcc_core.files.read import parse_scenario
from sopcc_core.plots.paper import graph_figures, result_figures


def take_uploads() -> None:
    files = st.session_state["lab-upload"]
    st.session_state["lab-files"] = {file.name: base64.b64encode(file.getvalue()).decode() for file in files}


def build() -> tuple[Experiment, None]:
    files, names = st.session_state.get("lab-files"), [f"graph_test_{n}.mat" for n in SIZES]
    if files and (missing := [name for name in names if name not in files]):
        raise InputError(f"The lab's graphs are incomplete: add {', '.join(missing)}.")
    own = files and [parse_scenario(name, base64.b64decode(files[name]), budget=2.0).problem for name in names]
    graphs = [graph.replace(pace=pace) for graph in own or paper_graphs(None, seed)]
    return paper_experiment(graphs, runs, seed, milp_seconds), None


def draw(job: Job) -> None:
    summary = job.results()[1]
    st.markdown(control_finding(summary))
    chart_grid(result_figures(summary), "paper")
    st.caption("Bars are 95% intervals. Figures 7 and 8 need the MILP: give it some seconds and run again.")
    graphs = {case.problem.n: case.problem for case in job.run.experiment.cases}
    chart_grid(graph_figures(list(graphs.values())), "graph", 4)
    st.expander("The numbers, with failure rates").dataframe(readable(summary, CELL), hide_index=True)


with page("Paper"):
    st.markdown(
        "**The experiment of Diaz Alvarenga and Carpin:** 10 to 40 vertices, B of 2 and 3, Pf of 0.05 and 0.1, with "
        "the lab's rollout rule. "
        + ("On the lab's graphs." if st.session_state.get("lab-files") else "On graphs drawn by their recipe.")
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        runs = choose_runs("paper-runs", 100)
        seed = choice(st.number_input, "Seed", "paper-seed", 0, min_value=0, max_value=10**9, width=140)
        milp_seconds = choice(
            st.number_input,
            "Seconds for each MILP",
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
        with st.popover("Use the lab's graphs", icon=":material/folder_open:"):
            st.file_uploader(
                "graph_test_10.mat to graph_test_40.mat", "mat", True, "lab-upload", on_change=take_uploads
            )
        if st.session_state.get("lab-files"):
            st.button("Use drawn graphs", on_click=st.session_state.pop, args=("lab-files",))
    job_panel("paper", build, draw, start_within=60)
