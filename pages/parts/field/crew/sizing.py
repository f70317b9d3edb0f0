"""How many days for all of it?"""

from functools import partial

import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.crew.plan import Sizing, size_up
from sopcc_core.field.day import Day
from sopcc_core.field.roster import Crew
from sopcc_core.plots.crew import coverage_figure
from sopcc_core.support.words import counted, share_text

from ...common.charts import chart
from ...common.messages import complaining
from .. import views
from ..planning import with_stop_button
from ..state import day as current_day
from .size import set_days


def _key(day: Day) -> str:
    """Return the key of a sizing, which holds for any number of days."""
    return day.replace(crew=(day.crew or Crew()).replace(days=None), spread=None).plan_key


def ask_for_sizing() -> None:
    st.session_state["sizing"] = {"key": _key(current_day())}
    views.show(views.CREW)


def _plan_them() -> None:
    with complaining():
        set_days(None)
        views.show(views.PLAN)


def _answer(sizing: Sizing, crew: Crew) -> None:
    needed, people = len(sizing.shifts), len(crew.workers)
    days = (sizing.shifts[-1].day or 1) - crew.first_day + 1
    who = counted(people, "worker") if needed >= people or days > 1 else f"{needed} of your {people} workers"
    ending = f", ending on day {sizing.shifts[-1].day}" * (crew.first_day > 1)
    said = f"**{counted(needed, 'shift')}** can make every stop: **{counted(days, 'day')}** for {who}{ending}."
    if sizing.beyond:
        said += f" That leaves out {counted(sizing.beyond, 'stop')} that no shift can make, even alone."
    now = sum(1 for _ in crew.rota())
    more = now + crew.days if crew.days and now < needed else None
    if more:
        gain = (
            "be enough for all of it"
            if more >= needed
            else f"bring that to about {share_text(sizing.covered_by(more))}"
        )
        said += (
            f" On fixed routes, your {counted(now, 'shift')} would cover about "
            f"{share_text(sizing.covered_by(now))} of the priority. One more person should {gain}."
        )
    st.markdown(said)
    chart(coverage_figure(sizing, more and now, more), "coverage")
    st.button(f"Plan {'these shifts' if needed > 1 else 'that shift'}", type="primary", on_click=_plan_them)


def sizing_view(day: Day) -> None:
    asked = st.session_state.get("sizing", {})
    if asked.get("key") != _key(day):
        st.button("How many days for all of it?", type="primary", icon=":material/groups:", on_click=ask_for_sizing)
        st.caption("Finds the fewest shifts that make every stop, and shows what one more person buys.")
        return
    if "answer" not in asked:
        stop = partial(st.session_state.pop, "sizing", None)
        asked["answer"] = with_stop_button("Trying numbers of shifts", lambda bar: size_up(day, 0, bar), stop)
    if isinstance(asked["answer"], InputError):
        raise InputError(str(asked["answer"]))
    _answer(asked["answer"], day.crew or Crew())
