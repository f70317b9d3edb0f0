"""Compare planners over many missions."""

import streamlit as st

from pages.parts.common.settings import sidebar
from pages.parts.common.shell import page
from pages.parts.experiments.comparison import draw_comparison
from pages.parts.experiments.job_panel import job_panel
from pages.parts.experiments.planner_choice import choose_planners, choose_runs, chosen_kinds
from sopcc_core.experiments.cases import comparison

DEFAULT = ["mcts-bai", "mcts", "adaptive", "route"]

with page("Compare", "scenario"):
    scenario = sidebar(chosen_kinds("compared", DEFAULT))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        planners = choose_planners(scenario, "compared", DEFAULT)
        runs = choose_runs("compare-runs", 200)
    job_panel(
        "comparison",
        lambda: (comparison(scenario.problem, planners, runs, scenario.seed), scenario),
        draw_comparison,
    )
