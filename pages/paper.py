"""Repeat the paper's experiment."""

import streamlit as st

from pages.parts.jobs import Job, job_panel
from pages.parts.planner_choice import choose_runs
from pages.parts.shell import chart_grid, page
from sopcc_core import InputError, Problem
from sopcc_core.experiments.cases import Experiment
from sopcc_core.experiments.paper import CELL, SIZES, paper_experiment, paper_graphs
from sopcc_core.experiments.summary import readable
from sopcc_core.files.read import parse_scenario
from sopcc_core.plots.paper import graph_figures, result_figures


def take_uploads() -> None:
    st.session_state["lab-files"] = {file.name: file.getvalue() for file in st.session_state["lab-upload"]}


def build() -> tuple[Experiment, list[Problem]]:
    files, names = st.session_state.get("lab-files"), [f"graph_test_{n}.mat" for n in SIZES]
    if files and (missing := [name for name in names if name not in files]):
        raise InputError(f"The lab's graphs are incomplete: add {', '.join(missing)}.")
    graphs = (
        [parse_scenario(name, files[name], budget=2.0).problem for name in names] if files else paper_graphs(None, seed)
    )
    return paper_experiment(graphs, runs, seed, milp_seconds), graphs


def draw(job: Job) -> None:
    summary = job.results()[1]
    chart_grid(result_figures(summary), "paper")
    st.caption("Bars are 95% intervals. Figures 7 and 8 need the MILP: give it some seconds and run again.")
    chart_grid(graph_figures(job.context), "graph", 4)
    st.expander("The numbers, with failure rates").dataframe(readable(summary, CELL), hide_index=True)


with page("Paper"):
    st.markdown(
        "**The experiment of Diaz Alvarenga and Carpin:** 10 to 40 vertices, B of 2 and 3, Pf of 0.05 and 0.1. "
        + ("On the lab's graphs." if st.session_state.get("lab-files") else "On graphs drawn by their recipe.")
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        runs = choose_runs("paper-runs", 100)
        seed = st.number_input("Seed", 0, 10**9, key="paper-seed", width=140, persist_state="session")
        milp_seconds = st.number_input(
            "Seconds for each MILP",
            0,
            3600,
            step=5,
            key="paper-milp",
            width=190,
            persist_state="session",
            help="0 leaves the MILP out. The paper allowed Gurobi 600.",
        )
        with st.popover("Use the lab's graphs", icon=":material/folder_open:"):
            st.file_uploader(
                "graph_test_10.mat to graph_test_40.mat", "mat", True, "lab-upload", on_change=take_uploads
            )
    job_panel("paper", build, draw, start_within=60)
