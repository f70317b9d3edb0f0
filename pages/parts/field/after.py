"""The day that has come home: beside its plan, and on to tomorrow."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sopcc_core.field.crew.week import returned_shifts, what_is_left
from sopcc_core.field.day import Day
from sopcc_core.field.details import ANYWAY
from sopcc_core.field.history import time_text
from sopcc_core.field.parts import Logged
from sopcc_core.field.returned import ReturnedDay
from sopcc_core.field.roster import Crew
from sopcc_core.files.returned import SUFFIXES, parse_returned
from sopcc_core.plots.field import progress_figure
from sopcc_core.support.times import date_text
from sopcc_core.support.words import listed

from ..common import state, work
from ..common.charts import chart
from ..common.messages import complaining, literal
from ..common.widgets import upload
from . import views
from .history import history_view
from .jobs import field_work
from .learning import add_logs
from .map import show_returned
from .planning import idle_shifts
from .state import set_day, set_work, take_returned


def _carry_over(days: list[ReturnedDay]) -> None:
    with complaining():
        now = field_work()
        rest = what_is_left(now.day, days)
        said = f"What is left is now planned{f' for {date_text(rest.hours.date)}' if rest.hours.date else ''}."
        if timed := [rest.points.names[v] for v in rest.stops if rest.window(v)]:
            said += (
                f" Set times stay as they were, so check those of {listed(timed[:5] + ['others'] * bool(timed[5:]))}."
            )
        work.amend("field", now, now.replace(day=rest, reading=None, returned={}), said)
        views.show(views.PLAN)


def _close(log: list[Logged]) -> None:
    set_day(log=tuple(log))
    set_work(returned={})


def _learn() -> None:
    with complaining():
        add_logs(field_work().returned)


def _parsed(files: dict[str, bytes]) -> list[ReturnedDay]:
    return [parse_returned(name, data) for name, data in files.items()]


def _news_of_the_crew(crew: Crew, days: list[ReturnedDay], idle: list[str]) -> str:
    """Returns what carrying over would do."""
    last, missing, overdue = returned_shifts(crew, days)
    if missing := [label for label in missing if label not in idle]:
        shifts = "; ".join(missing[:5]) + f"; and {len(missing) - 5} more" * (len(missing) > 5)
        st.warning(literal(f"No file yet from {shifts}. Stops count as not done until their file is here."))
    if overdue:
        st.warning(literal(f"Due by now, and not done: {', '.join(overdue)}. That is planned first."))
    return f"Plan the rest, from day {last + 1}"


def after_view(day: Day) -> None:
    files = field_work().returned
    asked = (
        "The files that the shifts' pocket pages saved" if day.crew else "The CSV or GeoJSON that the pocket page saved"
    )
    asked += " (add another)" * bool(files)
    if not files:
        upload(asked, SUFFIXES, "return-upload", take_returned)
        st.caption("On the phone, it is under “Take the day home”. What you counted and noted then shows here.")
        if day.log:
            history_view(day, list(day.log))
        return
    days = state.latest("returned", _parsed, files)
    if day.crew:
        days = [replace(one, source=one.title.partition(" · ")[0] or one.source) for one in days]
    for one in days:
        st.markdown(f"**{literal(one.source)}:** {literal(one.summary(partial(time_text, day.display)))}")
    if any(one.having("blocked") for one in days):
        st.caption("Blocked stops are planned again. To give one up, delete it under Tasks.")
    done = {visit.name for one in days for visit in one.having("done")}
    if dropped := [visit for one in days for visit in one.dropped if visit.name not in done]:
        named = ", ".join(
            dict.fromkeys(f"#{visit.number} " * (not day.crew) + f"{visit.name} ({visit.status})" for visit in dropped)
        )
        chosen = ", but “Do it anyway” holds for one day" * any(
            one.choice == ANYWAY for one in day.tasks.details.values()
        )
        st.warning(literal(f"Must-visit dropped: {named}. A must-visit stays one tomorrow{chosen}."))
    log = [*day.log, *(entry for one in days for entry in one.logged(day) if entry not in day.log)]
    is_all_done = all(day.points.names[v] in done and not (day.details(v).every and day.hours.date) for v in day.stops)
    label = "Carry the rest to tomorrow"
    if is_all_done:
        st.success("Every stop is done.")
    elif day.crew:
        label = _news_of_the_crew(day.crew, days, idle_shifts(day))
    with st.container(horizontal=True):
        st.button(
            label,
            type="primary",
            icon=":material/event_upcoming:",
            on_click=_carry_over,
            args=(days,),
            disabled=is_all_done,
        )
        st.button("Learn from its times", icon=":material/school:", on_click=_learn, disabled=len(done) < 4)
        st.button("Keep the records, and close this file", on_click=_close, args=(log,))
    if log:
        history_view(day, log)
    drawing, figures = st.columns([1.1, 1])
    with drawing:
        show_returned(day, days)
    with figures:
        chart(progress_figure(days, day.display.clock), "progress")
    upload(asked, SUFFIXES, "return-upload", take_returned)
