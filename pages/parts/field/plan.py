"""The Plan tab: what the day comes to, its three lists, and its map."""

from functools import partial

import numpy as np
import streamlit as st

from sopcc_core import InputError
from sopcc_core.field.agenda import extra_time_buys, what_extra_time_buys, with_extra_time
from sopcc_core.field.background import PlanRun
from sopcc_core.field.cautions import reasons_for
from sopcc_core.field.day import Day
from sopcc_core.field.details import FINISHED
from sopcc_core.field.parts import SPREADS, USUAL_PACE
from sopcc_core.field.plan import DayPlan
from sopcc_core.field.printed import chance_text
from sopcc_core.field.spread import mean_gap
from sopcc_core.field.surprises import surprises_in
from sopcc_core.planners.order_policy import OrderPolicy
from sopcc_core.planners.other_days import risk_under
from sopcc_core.plots.field import finish_figure

from ..common.charts import chart
from ..common.messages import literal
from ..common.widgets import bound, folded
from .crew.sizing import ask_for_sizing
from .jobs import field_work
from .lists import change_notice, make_change, task_lists
from .map import show_map
from .midday import add_task_menu, under_way_menu
from .planning import kept, redraw_on_news, run_for
from .state import set_day, set_work

_MOST_SURPRISES = 4


def _offer_pace(day: Day, policy: OrderPolicy) -> None:
    risk = kept(day, f"usual-{day.adaptive}", "Trying real days", lambda _: risk_under(policy, USUAL_PACE))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"This day was saved as if all days were alike. Real days typically differ by {USUAL_PACE:.0%}, and this "
            f"plan is then late on **{risk:.1%}** of them."
        )
        st.button("Allow for that", type="primary", on_click=partial(set_day, pace=USUAL_PACE, adaptive=True))
        st.button("Keep it as saved", on_click=partial(set_work, offers_pace=False))


def plan_options(day: Day) -> None:
    differ = len(set(day.tasks.priority[day.stops].tolist())) > 1
    with st.container(horizontal=True):
        explanation = "The plan then has spare stops, each with a time after which it is skipped. It gets more done."
        bound(
            st.toggle,
            "Adapt on the way",
            "day-adaptive",
            day.adaptive,
            lambda on: set_day(adaptive=on),
            help=explanation,
        )
        if day.is_task_list or day.driving:
            return
        bound(
            st.toggle,
            "Spread over the field",
            "day-spread",
            bool(day.tasks.spread),
            lambda on: set_day(spread=SPREADS[differ] if on else None),
            help="Leaves no part of the field far from a sample. Otherwise the plan collects the most priority.",
        )
        if day.tasks.spread and differ:
            is_weighted = day.tasks.spread == SPREADS[1]
            bound(st.toggle, "By priority", "day-weighted", is_weighted, lambda on: set_day(spread=SPREADS[on]))


def _headline(plan: DayPlan, is_final: bool) -> str:
    day, outlook = plan.day, plan.forecast
    if not plan.numbers:
        return "**Nothing fits this day.** Give it more time, or start nearer to the work."
    early, usual, late = (day.when(spent) for spent in np.quantile(outlook.finishes, [0.1, 0.5, 0.9]))
    left_to_do = sum(day.details(v).choice != FINISHED for v in day.stops.tolist())
    count = f"{len(plan.usual_stops)} of {left_to_do:,} {'tasks' if day.is_task_list else 'stops'}"
    failing = "being back late" + ", or of missing a time that you must keep," * day.problem.has_deadline
    said = (
        f"**On an average day you finish {count}.** "
        f"Most days end between {early} and {late}, usually around {usual}.  \n"
        f"The chance of {failing} is **{outlook.risk:.1%}** ({chance_text(outlook.risk)})."
    )
    return said + " :blue-badge[:material/hourglass_top: Safe, and still improving]" * (not is_final)


def _advice(run: PlanRun, plan: DayPlan) -> None:
    day = plan.day
    if day.tasks.spread and plan.usual_stops:
        st.markdown(f"A spot is on average **{day.length(mean_gap(day, plan.usual_stops))}** from the nearest sample.")
    if run.longer:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(literal(what_extra_time_buys(plan, run.longer)))
            longer = with_extra_time(day)
            back = longer.clock(longer.hours.budget)
            if extra_time_buys(plan, run.longer):
                said = f"You are now to be back by {back}."
                st.button(f"Stay until {back}", on_click=make_change, args=(longer, said))


def _details(plan: DayPlan) -> None:
    day, outlook = plan.day, plan.forecast
    if day.is_task_list:
        plan_options(day)
    chart(finish_figure(day, outlook.finishes), "finish")
    st.markdown(
        f"Over many days, the plan makes {outlook.stops:.1f} stops a day, and {outlook.covered:.0%} of all priority. "
        f"If rain or mud slows a whole day by a fifth, the chance of being late is {outlook.slow_risk:.1%}."
    )
    for warning in plan.policy.warnings:
        st.caption(literal(warning))


def plan_view(day: Day) -> None:
    notice = st.container()
    try:
        with notice:
            run, plan = run_for(day)
    except InputError:
        with notice:
            change_notice(day, None)
        raise
    stage = run.stage
    is_final, plan = stage[1], (run.plan or plan).for_day(day)
    with notice:
        st.markdown(_headline(plan, is_final))
        change_notice(day, plan if is_final else None, not is_final)
        if is_final and day.is_task_list and (surprises := surprises_in(plan)):
            st.warning("  \n".join(map(literal, surprises[:_MOST_SURPRISES])))
        if field_work().offers_pace and is_final:
            _offer_pace(day, plan.policy)
    lists, beside = st.columns([1.6, 1])
    with lists:
        task_lists(day, plan, reasons_for(day, plan.order), is_final)
    with beside:
        with st.container(horizontal=True, gap="xsmall"):
            add_task_menu(day)
            under_way_menu(day)
        with st.container():
            _advice(run, plan)
        show_map(day, plan, "plan-map", 300)
        if not day.is_task_list:
            plan_options(day)
            if len(plan.usual_stops) < len(day.stops) - len(day.unreachable):
                st.button(
                    "How many days for all of it?", icon=":material/groups:", type="tertiary", on_click=ask_for_sizing
                )
        if opened := folded("More about this plan", "plan-fold"):
            with opened:
                _details(plan)
    redraw_on_news(run, stage)
