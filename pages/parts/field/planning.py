"""The day's plan, made once and kept until the day changes."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sopcc_core import planner
from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan, adaptive_plan, fixed_plan

from ..common.compiling import compiled, warm
from ..common.janitor import when_closed
from ..watch.player import Bar
from .state import FIELD_EXAMPLES, field_example

# Everyone opens on an example, so those plans are made once for the whole server.
_EXAMPLE_PLANS: dict[str, dict[str, Any]] = {}


def kept(day: Day, name: str, text: str, compute: Callable[[Bar], Any]) -> Any:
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


def _whole(plan: DayPlan) -> DayPlan:
    """With all that is worked out on demand, so that every session's copy has it."""
    _ = plan.forecast, plan.fixed
    return plan


def fixed_for(day: Day) -> DayPlan:
    return kept(day, "fixed", "Finding the best route", lambda bar: _whole(fixed_plan(day, progress=bar))).for_day(day)


def plan_for(day: Day) -> DayPlan:
    """Of the chosen kind. Call it inside a container, which keeps what follows in place."""
    fixed = fixed_for(day)
    if not day.adaptive:
        return fixed
    return kept(
        day, "paper", "Working out when to skip", lambda bar: _whole(adaptive_plan(fixed, progress=bar))
    ).for_day(day)
