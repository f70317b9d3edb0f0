"""During the day: tick off stops, and get a fresh plan for the rest."""

from functools import partial

import streamlit as st

from pages.parts.common import state
from pages.parts.common.compiling import warm
from pages.parts.common.components import component
from pages.parts.common.messages import complaining
from pages.parts.common.shell import page
from pages.parts.field import under_way
from pages.parts.field.learning import add_logs
from pages.parts.field.map import show_map
from pages.parts.field.state import as_scenario, open_day
from sopcc_core import planner
from sopcc_core.field.plan import plan_rest
from sopcc_core.files.day_document import read_ticks


def take_ticks() -> None:
    with complaining():
        st.session_state["today"] = under_way.take_from_device(st.session_state["ticker"].get("progress"))


with page("Field"):
    token = st.query_params.get("day") or st.session_state.get("today")
    record = under_way.find(token)
    ticks, drawing = st.columns([1, 1.4], gap="medium")
    data = {"token": token}
    with drawing:
        if token and record:
            if st.query_params.get("day") != token:
                st.query_params["day"] = token
            st.session_state["today"] = token
            day = state.remembered(("day", token), partial(under_way.day_of, record)).replace(
                ticks=read_ticks(record.ticks)
            )
            planned = [day.points.index(name) for name in record.ahead]
            warm(planner("route"))
            rest = state.remembered(("rest", token, record.revision), lambda: plan_rest(day, planned))
            data = under_way.for_device(token, record, day, rest)
            under_way.keep(token, record._replace(ahead=[stop["name"] for stop in data["ahead"]]))
    with ticks:
        component("ticker", "ticker", data, on_progress_change=take_ticks)
    if token and record:
        with drawing:
            show_map(day, rest.route, "rest-map", 400)
            with st.container(horizontal=True):
                st.download_button(
                    "Save the day",
                    as_scenario(day).to_json,
                    "day.json",
                    on_click="ignore",
                    icon=":material/save:",
                )
                if st.button("Carry the rest to tomorrow", icon=":material/event_upcoming:"):
                    open_day(day.tomorrow(), "The rest of the day")
                    st.switch_page("pages/field.py")
                if st.button("Learn from this day", icon=":material/school:", disabled=len(day.ticks) < 4):
                    add_logs({f"under-way-{token[:8]}.json": as_scenario(day).to_json().encode()})
                    st.switch_page("pages/field.py")
            st.caption(
                "This page lists the stops that are safe from where you stand, so at first fewer than an adapting "
                "sheet expects. It plans again after each tick, and adds stops as time allows. Its address opens the "
                "same day on another device. There is no log-in: whoever has it can tick."
            )
