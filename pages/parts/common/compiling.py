"""Waiting, visibly, for kernels that are still being compiled."""

import streamlit as st

from sopcc_core import Planner
from sopcc_core.cli import precompile

COMPILING = "Compiling the planners for this computer. That takes about half a minute, and happens only once."


def compiled(step: str) -> None:
    if precompile.is_compiling(step):
        with st.spinner(COMPILING, show_time=True):
            # Touching the session lets Streamlit abandon this run when the user goes elsewhere.
            precompile.wait(step, lambda: "arrived" in st.session_state)


def warm(planner: Planner) -> None:
    if not planner.is_warm():
        compiled(precompile.step_of(planner))
        with st.spinner("Getting the planner ready."):
            planner.warm_up()
