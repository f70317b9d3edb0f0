"""The plan for the day, and its stops."""

from functools import partial

import streamlit as st

from sopcc_core.field.day import Day
from sopcc_core.field.editing import stop_at
from sopcc_core.field.parts import SPREADS, USUAL_PACE
from sopcc_core.field.plan import DayPlan, with_extra_time
from sopcc_core.field.printed import chance_text
from sopcc_core.field.spread import mean_gap
from sopcc_core.planners.order_policy import OrderPolicy
from sopcc_core.planners.other_days import risk_under
from sopcc_core.plots.field import finish_figure

from ..common.charts import chart
from ..common.widgets import bound
from .crew.sizing import ask_for_sizing
from .map import show_map
from .planning import fixed_for, kept, plan_for
from .state import field_work, set_day, set_work

_KINDS = {False: "Fixed route", True: "Adapt on the way"}


def _offer_pace(day: Day, policy: OrderPolicy) -> None:
    risk = kept(day, f"usual-{day.adaptive}", "Trying real days", lambda _: risk_under(policy, USUAL_PACE))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"This day was saved as if all days were alike. Real days typically differ by {USUAL_PACE:.0%}, and this "
            f"plan is then late on **{risk:.1%}** of them."
        )
        st.button("Allow for that", type="primary", on_click=partial(set_day, pace=USUAL_PACE, adaptive=True))
        st.button("Keep it as saved", on_click=partial(set_work, offers_pace=False))


def _spread(day: Day) -> None:
    differ = len(set(day.tasks.priority[day.stops].tolist())) > 1
    with st.container(horizontal=True):
        bound(
            st.toggle,
            "Spread over the field",
            "day-spread",
            bool(day.tasks.spread),
            lambda on: set_day(spread=SPREADS[differ] if on else None),
            help="Leaves no part of the field far from a sample. Otherwise the plan collects the most priority.",
        )
        if day.tasks.spread and differ:
            bound(
                st.toggle,
                "By priority",
                "day-weighted",
                day.tasks.spread == SPREADS[1],
                lambda on: set_day(spread=SPREADS[on]),
            )


def plan_options(day: Day) -> None:
    bound(
        st.segmented_control,
        "Kind of plan",
        "day-adaptive",
        day.adaptive,
        lambda new: set_day(adaptive=new),
        options=list(_KINDS),
        format_func=_KINDS.get,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    _spread(day)


def plan_view(day: Day) -> None:
    with st.container():
        plan = plan_for(day)
        outlook = plan.forecast
        if field_work().offers_pace:
            _offer_pace(day, plan.policy)
    drawing, figures = st.columns([1.7, 1])
    with drawing:
        show_map(day, plan, "plan-map", 480)
    with figures:
        plan_options(day)
        with st.container(horizontal=True):
            st.metric("Stops to expect", f"{outlook.stops:.0f} of {len(day.stops):,}")
            st.metric("Priority covered", f"{outlook.covered:.0%}")
        with st.container(horizontal=True):
            st.metric(
                "Chance of being late",
                f"{outlook.risk:.1%}",
                chance_text(outlook.risk),
                "off",
                delta_arrow="off",
            )
            st.metric(
                "If the day runs 20% slow",
                f"{outlook.slow_risk:.1%}",
                chance_text(outlook.slow_risk),
                "off",
                delta_arrow="off",
                help="On a day when rain or mud slows every leg and every stop by a fifth.",
            )
        chart(finish_figure(day, outlook.finishes), "finish")
        st.markdown(_advice(day, plan))
        for warning in plan.policy.warnings:
            st.caption(warning)
        if len(set(plan.fixed.route)) < len(day.points) - len(day.unreachable):
            st.button(
                "How many days for all of it?", icon=":material/groups:", type="tertiary", on_click=ask_for_sizing
            )


def _advice(day: Day, plan: DayPlan) -> str:
    fixed, ends = fixed_for(day), (stop_at(day, day.site.start), stop_at(day, day.site.goal))
    musts = sorted(plan.numbers[v] for v in day.tasks.must if v in plan.numbers and v not in ends)
    early = f" Must-visits: {', '.join(f'#{number}' for number in musts)}." if 0 < len(musts) < 9 else ""
    if not plan.numbers:
        return "**No stop fits this day.** Give it more time, or start nearer to the points."
    if len(set(fixed.order)) == len(day.points) - len(day.unreachable):
        return f"Every stop {'that can be reached ' * bool(day.unreachable)}fits.{early}"
    pale = " Hollow stops are made on some days: the clock decides." * plan.is_adaptive
    if len({*plan.usual_stops, day.site.start, day.site.goal}) == len(day.points) - len(day.unreachable):
        return (
            f"An average day makes every stop{' that can be reached' * bool(day.unreachable)}. "
            f"A slow one skips some.{early}"
        )
    if day.tasks.spread and plan.usual_stops:
        gap = f"{mean_gap(day, plan.usual_stops):,.0f} {'m' if day.points.on_earth else 'units'}"
        return f"A place is on average **{gap}** from the nearest sample.{pale}{early}"
    longer = kept(day, "extra", "Trying another half hour", lambda bar: with_extra_time(fixed, progress=bar))
    total = day.tasks.priority[day.stops].sum()
    gain = (day.tasks.priority[longer].sum() - day.tasks.priority[fixed.order].sum()) / (total or 1)
    more = len(longer) - len(fixed.order)
    stops = f", with about {more} more stop{'s' * (more != 1)}" if more > 0 else ""
    said = f"**Another half hour** would cover about {gain:.0%} more of the priority{stops}."
    if plan.is_adaptive:
        return f"{said}{pale}{early}"
    return said + " Adapting gains nothing on this day." * day.adaptive + early
