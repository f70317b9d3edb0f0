"""Changes in the middle of a day: one more task, or a fresh plan from where the user is."""

import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.details import PRIORITY_WORDS, Details
from sopcc_core.field.task_days import from_now_on, with_task
from sopcc_core.support.times import parse_window

from ..common.messages import complaining
from ..common.widgets import menu
from .lists import make_change
from .state import day as current_day

_MUST = "It must be done today"


def _add_task() -> None:
    given, day = st.session_state, current_day()
    if "new-task-name" not in given:  # a change of page has cleared the form
        return
    with complaining():
        near, name = day.points.index(given["new-task-near"]), " ".join(given["new-task-name"].split())
        text = given["new-task-time"].strip()
        earliest, latest = parse_window(text, day.hours.is_by_day) if text else (None, None)
        is_must, own = given["new-task-priority"] == _MUST, day.details(near)
        details = Details(own.field, own.client, note=given["new-task-note"], earliest=earliest, latest=latest)
        share = PRIORITY_WORDS.get(given["new-task-priority"].lower(), PRIORITY_WORDS["high"]) / PRIORITY_WORDS["high"]
        priority = share * (day.tasks.priority.max() or 1.0)
        new = with_task(day, name, day.points.places[near], priority, given["new-task-minutes"], details)
        new = new.replace(must=(*new.tasks.must, new.points.index(name))) if is_must else new
        make_change(new, f"{name} was added, and the day is planned again from {day.clock(0)}.")
        given["add-task-menu"] = False


def add_task_menu(day: Day) -> None:
    if not (opened := menu("Add a task", "add-task-menu", ":material/add:")):
        return
    fields = {day.details(v).field or name: name for v, name in reversed(list(enumerate(day.points.names)))}
    titles = {name: title for title, name in reversed(fields.items())}
    with opened, st.form("new-task", border=False, width=360):
        st.text_input("What is to be done", key="new-task-name")
        st.selectbox("Where", list(titles), format_func=titles.__getitem__, key="new-task-near")
        with st.container(horizontal=True):
            st.number_input("Minutes", 0, 1440, 15, 5, key="new-task-minutes")
            hint = f"{day.display.clock(840)}, or by {day.display.clock(660)}"
            st.text_input("When, if it matters", placeholder=hint, key="new-task-time")
        st.selectbox("Priority", [_MUST, "High", "Medium", "Low"], key="new-task-priority")
        st.text_input("Note", key="new-task-note")
        st.caption("If the day is under way, press Plan from now first.")
        st.form_submit_button("Add it", type="primary", on_click=_add_task)


def _plan_the_rest(here: str, clock: int, done: list[str]) -> None:
    with complaining():
        new = from_now_on(current_day(), here, clock, set(done))
        make_change(new, f"The rest of the day is planned from {here} at {new.clock(0)}.")
        change = st.session_state["last-change"]
        st.session_state["last-change"] = change._replace(
            usual=change.usual and [one for one in change.usual if one not in done]
        )
        st.session_state["under-way-menu"] = False


def under_way_menu(day: Day) -> None:
    if not (opened := menu("Plan from now", "under-way-menu", ":material/update:")):
        return
    key, usual = st.session_state.get("usual-names", (None, []))
    usual, stops = usual if key == day.plan_key else [], [day.points.names[v] for v in day.stops]
    with opened, st.container(width=360):
        st.caption("If the day is under way, say where you are. The rest is then planned from that place and time.")
        here = st.selectbox("I am at", list(dict.fromkeys([*usual, *day.points.names])))
        time = st.time_input("The time is", None, step=60, format="12h" if day.display.clock_hours == 12 else "24h")
        before = usual[: usual.index(here) + 1] if here in usual else []
        done = st.multiselect("These are done", stops, before, key=f"done-up-to-{here}")
        if not done:
            st.caption(":orange[No task is marked as done, so all of them will be planned again.]")
        clock = 60 * time.hour + time.minute if time else 0
        st.button("Plan the rest", type="primary", disabled=not time, on_click=_plan_the_rest, args=(here, clock, done))
