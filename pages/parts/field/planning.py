"""The day's plan, made once and kept until the day changes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import InputError, planner
from sopcc_core.field.crew.plan import CrewPlan, crew_plan
from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan, adaptive_plan, fixed_plan

from ..common.compiling import compiled, warm
from ..common.janitor import when_closed
from ..common.progress import Bar
from .state import FIELD_EXAMPLES, field_example

# Everyone opens on an example, so those plans are made once for the whole server.
_EXAMPLE_PLANS: dict[str, dict[str, Any]] = {}


def _plans_of(day: Day) -> dict[str, Any]:
    """Return the results kept for this day. Those of other days go, since they can take hundreds of megabytes."""
    if st.session_state.get("plans", {}).get("key") != day.plan_key:
        st.session_state["plans"] = {"key": day.plan_key}
    plans = st.session_state["plans"]
    when_closed("plans", plans.clear)
    if any(day.plan_key == field_example(title).plan_key for title in FIELD_EXAMPLES):
        return _EXAMPLE_PLANS.setdefault(day.plan_key, {})
    return plans


def _computed(day: Day, text: str, compute: Callable[[Bar], Any]) -> Any:
    compiled("field")
    warm(planner("adaptive"))
    bar = Bar(text)
    try:
        return compute(bar)
    finally:
        bar.clear()


def kept(day: Day, name: str, text: str, compute: Callable[[Bar], Any]) -> Any:
    plans = _plans_of(day)
    if name not in plans:
        plans[name] = _computed(day, text, compute)
    return plans[name]


def with_stop_button(day: Day, text: str, compute: Callable[[Bar], Any], stop: Callable[[], None]) -> Any:
    """Return what `compute` gives, or its `InputError`, beside a Stop button that abandons this run."""
    slot = st.empty()
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        room = st.container()
        st.button("Stop", icon=":material/stop_circle:", on_click=stop)
        try:
            with room:
                result = _computed(day, text, compute)
        except InputError as error:
            result = InputError(str(error))
    slot.empty()
    return result


def crew_plan_for(day: Day) -> CrewPlan | None:
    """Return the crew's plan, or None if the user has stopped it. Call it inside a container."""
    plans, name = _plans_of(day), f"crew-{day.adaptive}"
    if name not in plans:
        stop = partial(plans.setdefault, name, None)
        plans[name] = with_stop_button(day, "Sharing out the stops", lambda bar: crew_plan(day, progress=bar), stop)
    if isinstance(plans[name], InputError):
        raise InputError(str(plans[name]))
    if plans[name] is None:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown("Planning was stopped. It begins again when you change anything.")
            st.button("Plan the shifts", type="primary", on_click=partial(plans.pop, name, None))
        return None
    return plans[name].for_day(day)


def idle_shifts(day: Day) -> list[str]:
    """Return the shifts that are known to have no stops, without planning."""
    plan = _plans_of(day).get(f"crew-{day.adaptive}")
    return [one.label for one in plan.shifts if not one.plan.numbers] if isinstance(plan, CrewPlan) else []


def _whole(plan: DayPlan) -> DayPlan:
    """Return the plan with all its parts worked out, so that every session's copy has them."""
    _ = plan.forecast, plan.fixed
    return plan


def fixed_for(day: Day) -> DayPlan:
    return kept(day, "fixed", "Finding the best route", lambda bar: _whole(fixed_plan(day, progress=bar))).for_day(day)


def plan_for(day: Day) -> DayPlan:
    """Return the plan of the chosen kind. Call it inside a container, which keeps what follows in place."""
    fixed = fixed_for(day)
    if not day.adaptive:
        return fixed
    return kept(
        day, "paper", "Working out when to skip", lambda bar: _whole(adaptive_plan(fixed, progress=bar))
    ).for_day(day)
