"""Place, edit, generate, open and save a problem."""

from typing import Any

import streamlit as st

from pages.parts.common import state
from pages.parts.common.messages import complaining, explained, literal
from pages.parts.common.settings import sidebar
from pages.parts.common.widgets import bound, choice, choices, menu
from pages.parts.frame.shell import page
from pages.parts.problem.editor import map_editor, table_editor
from sopcc_core import InputError, Problem, random_problem
from sopcc_core.files.read import SUFFIXES, parse_scenario
from sopcc_core.planners.reasons import hopeless_windows
from sopcc_core.problems.generate import LAYOUTS
from sopcc_core.routing.feasibility import safe_route

NEW: dict[str, Any] = {"new-n": 20, "new-layout": "tempting", "new-seed": 1, "new-round": False}
LAYOUT_CAPTIONS = (
    "A few rich stops are too risky, so you can watch arms being eliminated.",
    "Stops lie at random in the unit square, as in the paper.",
    "Stops lie in a few groups.",
    "Stops lie in rows and columns.",
)


def generate() -> None:
    old, asked = state.scenario(), NEW | choices()
    with complaining():
        problem = random_problem(
            asked["new-n"],
            old.problem.budget,
            old.problem.pf,
            asked["new-seed"],
            layout=asked["new-layout"],
            goal=0 if asked["new-round"] else -1,
            **old.problem.randomness,
        )
        state.open_scenario(
            old.with_vertices(problem).replace(note="This problem is synthetic.", shifts=1), "The generated problem"
        )
        st.session_state["generate-menu"] = False  # it would hide the new map


def clear_map() -> None:
    old = state.scenario()
    numbers: dict[str, Any] = state.sidebar_numbers()
    ends = Problem.from_points([(0, 0), (round(0.3 * numbers["budget"], 12), 0)], [0, 0], names=["S", "G"], **numbers)
    state.open_scenario(old.with_vertices(ends).replace(note="Your own map.", shifts=1), "The empty map")


def generate_form() -> None:
    choice(st.number_input, "Vertices", "new-n", NEW["new-n"], min_value=2, max_value=5000)
    choice(st.radio, "Layout", "new-layout", NEW["new-layout"], options=LAYOUTS, captions=LAYOUT_CAPTIONS)
    choice(st.number_input, "Seed of the layout", "new-seed", NEW["new-seed"], min_value=0, max_value=10**9)
    choice(st.checkbox, "Round trip", "new-round", NEW["new-round"])
    st.button("Generate the problem", type="primary", on_click=generate)


def pick_example(title: str) -> None:
    state.open_scenario(state.example(title), "The example")


def open_file() -> None:
    if upload := st.session_state.get("upload"):
        with complaining():
            state.open_scenario(parse_scenario(upload.name, upload.getvalue()), "The file", own=True)


with page("Problem", "scenario"):
    scenario = sidebar()
    with st.container(horizontal=True, vertical_alignment="center"):
        if opened := menu("Generate", "generate-menu", ":material/casino:"):
            with opened:
                generate_form()
        st.button("Empty map", icon=":material/crop_square:", on_click=clear_map)
        bound(
            st.selectbox,
            "Example",
            "example",
            None,
            pick_example,
            options=list(state.EXAMPLES),
            placeholder="Pick an example",
            label_visibility="collapsed",
            width=240,
        )
        if opened := menu("Open", "open-menu", ":material/folder_open:"):
            opened.file_uploader("A scenario or a benchmark file", list(SUFFIXES), key="upload", on_change=open_file)
        with explained():
            # Saved on the click, unless the matrix may be too large to save: that must be said first.
            if not scenario.day and scenario.problem.matrix is not None and scenario.problem.n > 1400:
                state.remembered(("savable", scenario.problem.fingerprint), lambda: len(scenario.to_json()))
            st.download_button(
                "Save",
                scenario.to_json,
                "scenario.json",
                "application/json",
                on_click="ignore",
                icon=":material/save:",
            )
        st.page_link("pages/watch.py", label="**Watch it being solved**", icon=":material/arrow_forward:")
    drawing, table = st.columns([1.13, 1])
    with drawing:
        map_editor(scenario.problem)
    with table:
        # Beside the map, so that the map does not jump while it is being edited.
        with st.container():
            try:
                safe_route(scenario.problem)
            except InputError as error:
                st.warning(literal(error), icon=":material/warning:")
            hopeless = list(hopeless_windows(scenario.problem).items())
            notes = [f"{scenario.problem.names[v]} will be skipped. {why}" for v, why in hopeless[:3]]
            notes += [f"The same holds for {len(hopeless) - 3} more."] * (len(hopeless) > 3)
            if notes := notes + scenario.problem.window_notes():
                st.info(literal(" ".join(notes)))
        table_editor(scenario.problem)
        if scenario.problem.after:
            st.caption("“After” holds only where both vertices are visited. To force a visit, tick Must.")
        st.caption(literal(state.note_on(scenario)))
        if scenario.shifts > 1:
            st.info(
                f"This file asks for {scenario.shifts} routes. These pages plan one; `sopcc plan` plans them together."
            )
