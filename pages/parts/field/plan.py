"""The plan for the day, and what can be taken away."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sopcc_core import InputError, planner
from sopcc_core.field.day import USUAL_PACE, Day
from sopcc_core.field.forecast import Forecast, forecast, risk_under
from sopcc_core.field.plan import fixed_plan, paper_plan, with_extra_time
from sopcc_core.field.sheet import chance_text, day_sheet, stop_rows
from sopcc_core.files.exports import EXPORTS
from sopcc_core.planners.order_policy import OrderPolicy, SkipPolicy
from sopcc_core.planners.reasons import skip_reasons
from sopcc_core.plots.field import finish_figure

from ..common import state
from ..common.charts import chart
from ..common.compiling import compiled, warm
from ..common.janitor import when_closed
from ..common.messages import literal
from ..common.widgets import bound
from ..watch.player import Bar
from .map import show_map
from .state import FIELD_EXAMPLES, as_scenario, field_example, field_work, set_day, set_work

_KINDS = {False: "Fixed route", True: "Adapt on the way"}
_FILES = {
    ".gpx": "GPX",
    ".kml": "KML",
    ".geojson": "GeoJSON",
    ".csv": "CSV",
    ".plan": "QGroundControl .plan",
    ".waypoints": ".waypoints",
}

# Everyone opens on an example, so those plans are made once for the whole server.
_EXAMPLE_PLANS: dict[str, dict[str, Any]] = {}


def _kept(day: Day, name: str, text: str, compute: Callable[[Bar], Any]) -> Any:
    """Results are kept for the current day only: a large field's distances take hundreds of megabytes."""
    if st.session_state.get("plans", {}).get("key") != day.plan_key:
        st.session_state["plans"] = {"key": day.plan_key}
    plans = st.session_state["plans"]
    when_closed("plans", plans.clear)
    if any(day.plan_key == field_example(title).plan_key for title in FIELD_EXAMPLES):
        plans = _EXAMPLE_PLANS.setdefault(day.plan_key, {})
    if name not in plans:
        compiled("field")
        warm(planner("adaptive"))
        bar = Bar(text)
        try:
            plans[name] = compute(bar)
        finally:
            bar.clear()
    return plans[name]


def plans_for(day: Day) -> tuple[OrderPolicy, OrderPolicy]:
    """The fixed route, and the plan of the chosen kind."""
    fixed = _kept(day, "fixed", "Finding the best route", lambda bar: fixed_plan(day, progress=bar))
    if not day.adaptive:
        return fixed, fixed
    return fixed, _kept(
        day, "paper", "Working out when to skip", lambda bar: paper_plan(day, fixed.route, progress=bar)
    )


def _outlook(day: Day, policy: OrderPolicy) -> Forecast:
    return _kept(day, f"forecast-{day.adaptive}", "Simulating the day", lambda _: forecast(policy))


def _offer_pace(day: Day, policy: OrderPolicy) -> None:
    risk = _kept(day, f"usual-{day.adaptive}", "Trying real days", lambda _: risk_under(policy, USUAL_PACE))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"This day was saved as if all days were alike. Real days typically differ by {USUAL_PACE:.0%}, and this "
            f"plan is then late on **{risk:.1%}** of them."
        )
        st.button("Allow for that", type="primary", on_click=partial(set_day, pace=USUAL_PACE, adaptive=True))
        st.button("Keep it as saved", on_click=partial(set_work, offers_pace=False))


def plan_view(day: Day) -> None:
    with st.container():
        fixed, policy = plans_for(day)
        outlook = _outlook(day, policy)
        if field_work().offers_pace:
            _offer_pace(day, policy)
    drawing, figures = st.columns([1.7, 1])
    with drawing:
        show_map(day, policy.route, "plan-map", 480)
    with figures:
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
        with st.container(horizontal=True):
            stops = len(day.points) - len({day.start, day.goal})
            st.metric("Stops to expect", f"{outlook.stops:.0f} of {stops:,}")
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
        st.markdown(_advice(day, fixed, policy))


def _advice(day: Day, fixed: OrderPolicy, policy: OrderPolicy) -> str:
    if len(set(fixed.route)) == len(day.points):
        return "Every stop fits."
    longer = _kept(
        day, "extra", "Trying another half hour", lambda bar: with_extra_time(day, fixed.route, progress=bar)
    )
    total = day.priority.sum() - day.priority[list({day.start, day.goal})].sum()
    gain = (day.priority[longer].sum() - day.priority[fixed.route].sum()) / (total or 1)
    more = len(longer) - len(fixed.route)
    stops = f", with about {more} more stop{'s' * (more != 1)}" if more > 0 else ""
    said = f"**Another half hour** would cover about {gain:.0%} more of the priority{stops}."
    if isinstance(policy, SkipPolicy):
        return f"{said} The map shows spare stops too: the sheet says by the clock which to skip."
    return f"{said} Adapting gains nothing on this day." if day.adaptive else said


def stops_view(day: Day) -> None:
    with st.container():
        _, policy = plans_for(day)
    rows = pd.DataFrame(stop_rows(day, policy, _outlook(day, policy)))
    adaptive = isinstance(policy, SkipPolicy)
    titles = {"number": "#", "name": "Stop", "arrive": "Arrive about"} | (
        {"chance": "Made on", "then": "Then"} if adaptive else {}
    )
    rows["chance"] = [f"{chance:.0%} of days" for chance in rows["chance"]]
    st.dataframe(rows[list(titles)].rename(columns=titles), hide_index=True, height=330, row_height=30)
    reasons = skip_reasons(day.problem, policy.route)
    st.markdown(f"**{len(reasons):,} skipped**")
    order = sorted(reasons, key=lambda v: -day.priority[v])
    skipped = {
        "Stop": [day.points.names[v] for v in order],
        "Priority": day.priority[order],
        "Why": [reasons[v] for v in order],
    }
    st.dataframe(pd.DataFrame(skipped), hide_index=True, height=210, row_height=30)


def files_view(day: Day) -> None:
    with st.container():
        fixed, policy = plans_for(day)
    save = partial(st.download_button, on_click="ignore", icon=":material/download:")
    st.markdown(
        "**To print:** the map, names, times, tick boxes and room for notes. Open it and print on A4 or Letter."
    )
    save("Day sheet", lambda: day_sheet(day, policy), "day-sheet.html", "text/html", type="primary")
    st.markdown(
        f"**For a GPS, a GIS or an autopilot.** These cannot skip stops, so they carry the fixed route: "
        f"{len(fixed.route) - 2} stops, late {chance_text(fixed.risk)}."
    )
    if day.mode == "Drone":
        bound(
            st.number_input,
            "Flight altitude above the start (m)",
            "day-altitude",
            day.altitude,
            lambda metres: set_day(altitude=metres),
            clearable=True,
            step=5.0,
            width=260,
        )
    spare, obstacles = [v for v in policy.route if v not in fixed.route], set()
    with st.container(horizontal=True):
        for suffix, label in _FILES.items():
            try:
                content = EXPORTS[suffix](day, fixed.route, spare)
            except InputError as error:
                content = ""
                obstacles.add(str(error))
            save(label, content, f"day{suffix}", disabled=not content)
    for obstacle in sorted(obstacles):
        st.info(literal(obstacle))
    st.markdown("**To keep or to study:** the points and every setting.")
    with st.container(horizontal=True):
        save("Save the day", as_scenario(day).to_json, "day.json", "application/json")
        for title in ("Watch", "Compare"):
            if st.button(f"Open on {title}"):
                opened = state.scenario().with_day(day).replace(planner="adaptive", note="")
                state.open_scenario(opened, "The field day")
                st.switch_page(f"pages/{title.lower()}.py")
