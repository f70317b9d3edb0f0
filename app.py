"""The first page: where to go, beside a mission that is already playing."""

import streamlit as st

from pages.parts import state
from pages.parts.player import mission_record, play
from pages.parts.shell import page

DOORS = (
    (
        "Teach or learn",
        "Short lessons on bandits, tree search and risk, each with a live figure.",
        "pages/learn.py",
        "Start the lessons",
    ),
    (
        "Do research",
        "Planners on the same luck, sweeps with error bars, and the paper's experiment.",
        "pages/compare.py",
        "Compare planners",
    ),
    (
        "Plan a day in the field",
        "From a file of points to a route, a day sheet and GPS files.",
        "pages/field.py",
        "Plan my day",
    ),
)

with page("SOPCC Lab"):
    st.markdown(
        "## Which places should you visit, when travel time is uncertain and being late is costly?",
        anchors=False,
    )
    for column, (who, what, script, action) in zip(st.columns(3, border=True), DOORS, strict=True):
        column.markdown(f"**{who}**  \n{what}")
        column.page_link(script, label=f":primary[**{action}**]", icon=":material/arrow_forward:")
    play(mission_record(state.example())[0], "welcome", compact=True)
