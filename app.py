"""The first page: where to go, above a mission that is told move by move."""

import json

import streamlit as st

from pages.parts.common import state
from pages.parts.common.compiling import COMPILING
from pages.parts.common.widgets import chosen
from pages.parts.frame.shell import page
from pages.parts.learn.route_picker import own_figures, route_picker
from pages.parts.watch.player import mission_record, play
from sopcc_core.cli import precompile
from sopcc_core.replay.bundle import to_json
from sopcc_core.replay.story import story_of

DOORS = (
    (
        "Teach or learn",
        "Take short lessons on bandits, tree search and risk, each with a live figure.",
        "pages/learn.py",
        "Start the lessons",
    ),
    (
        "Do research",
        "Compare planners fairly, vary their settings, and repeat the paper's experiment.",
        "pages/compare.py",
        "Compare planners",
    ),
    (
        "Plan a day in the field",
        "Turn a list of tasks into a day that fits, for paper, a phone or a GPS.",
        "pages/field.py",
        "Plan my day",
    ),
)


def story(record: str) -> str:
    return to_json(story_of(json.loads(record)))


def stop_warming_up() -> None:
    st.session_state["warming-up"] = False


@st.fragment(run_every=1)
def compile_status() -> None:
    """The mission takes the game's place by itself, unless the user is playing."""
    if precompile.is_compiling("mcts-bai"):
        st.caption(f":material/hourglass_top: {COMPILING}")
    elif not chosen("own-route", []) or st.button("The planner is ready: watch it choose", type="primary"):
        stop_warming_up()
        st.rerun()


def warm_up_game() -> None:
    """Something to do that needs no planner."""
    problem = state.example().problem
    words, drawing = st.columns([1, 2.05], gap="medium")
    with drawing:
        route_picker(problem)
    with words:
        st.markdown(
            "**Try it yourself first.** Each stop pays the reward in brackets, and each leg costs a random amount. How "
            f"much can you collect, and overrun a budget of {problem.budget:g} at most {problem.pf:.0%} of the time?"
        )
        with st.container(horizontal=True):
            own_figures(problem)
        compile_status()


with page("SOPCC Lab"):
    st.markdown(
        "## Which places should you visit, when travel time is uncertain and being late is costly?",
        anchors=False,
    )
    for column, (who, what, script, action) in zip(st.columns(3, border=True), DOORS, strict=True):
        column.markdown(f"**{who}**  \n{what}")
        column.page_link(script, label=f":primary[**{action}**]", icon=":material/arrow_forward:")
    with st.container():
        if st.session_state.setdefault("warming-up", precompile.is_compiling("mcts-bai")):
            warm_up_game()
        else:
            with st.container():
                record = mission_record(state.example())
            play([state.latest("story", story, record.text)], "welcome", autoplay=False)
