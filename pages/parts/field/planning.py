"""The day's plan, made in the background and kept until the day changes."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import streamlit as st

from sopcc_core import InputError, planner
from sopcc_core.cli import precompile
from sopcc_core.field.background import PlanRun
from sopcc_core.field.crew.plan import CrewPlan, crew_plan
from sopcc_core.field.day import Day
from sopcc_core.field.plan import DayPlan
from sopcc_core.support.effort import checkpoint

from ..common.compiling import compiled, warm
from ..common.janitor import when_closed
from ..common.progress import Bar
from .jobs import EXAMPLES, field_example

# Everyone opens on an example, so those plans are made once for the whole server.
_EXAMPLE_RUNS: dict[tuple[str, bool], PlanRun] = {}
_SETTLING = 2.0  # seconds that a new server leaves to its first page
_MOST_TO_RECALL, _SMALL_DAY = 4, 400  # plans of earlier days, for Undo; and their points


@cache
def plan_examples_soon() -> None:
    def plan() -> None:
        precompile.wait("field", lambda: None)
        for title in EXAMPLES:
            run = _example_run(field_example(title))
            while run and run.is_running:
                run.wait(1.0)

    timer = threading.Timer(_SETTLING, plan)
    timer.daemon = True
    timer.start()


@cache
def _example_keys() -> set[str]:
    return {field_example(title).plan_key for title in EXAMPLES}


_starting = threading.Lock()


def _example_run(day: Day) -> PlanRun | None:
    if day.plan_key not in _example_keys():
        return None
    with _starting:
        if (key := (day.plan_key, day.adaptive)) not in _EXAMPLE_RUNS:
            _EXAMPLE_RUNS[key] = PlanRun(day)
        return _EXAMPLE_RUNS[key]


def _stop_all(runs: dict[Any, PlanRun]) -> None:
    for run in runs.values():
        run.stop()
    runs.clear()


def stop_useless_work(day: Day) -> None:
    """Stop planning any day but this one. A few small plans that are finished stay, since Undo comes back to them."""
    runs = st.session_state.setdefault("plan-runs", {})
    when_closed("plan-runs", partial(_stop_all, runs))
    for age, key in enumerate(reversed(list(runs))):
        if key != (day.plan_key, day.adaptive) or day.crew:
            run = runs[key]
            if run.is_running or age >= _MOST_TO_RECALL or not run.plan or len(run.plan.day.points) > _SMALL_DAY:
                runs.pop(key).stop()


def run_for(day: Day, final: bool = False) -> tuple[PlanRun, DayPlan]:
    """Return the day's run, once it has a plan or its `final` one. Call it inside a container, for the progress bar."""
    compiled("field")
    runs, key = st.session_state.setdefault("plan-runs", {}), (day.plan_key, day.adaptive)
    run = _example_run(day) or runs.get(key) or runs.setdefault(key, PlanRun(day))
    bar = Bar("Finishing the plan" if final else "Finding a first plan")
    while not run.error and not (run.is_final if final else run.plan):
        run.wait(0.05)
        checkpoint()
        bar(run.share_done)
    bar.clear()
    if run.error or run.plan is None:
        raise InputError(str(run.error)) if isinstance(run.error, InputError) else RuntimeError() from run.error
    return run, run.plan.for_day(day)


def redraw_on_news(run: PlanRun, shown: object) -> None:
    """Draw the page again once the run has got beyond the stage that was `shown`."""

    def look() -> None:
        if run.stage != shown:
            st.rerun()

    if run.is_running or run.stage != shown:
        with st.container(key="hidden-planning"):
            st.fragment(look, run_every=0.4)()


def _results_of(day: Day) -> dict[str, Any]:
    """Return the results kept for this day. Those of other days go, since they can take hundreds of megabytes."""
    if st.session_state.get("plans", {}).get("key") != day.plan_key:
        st.session_state["plans"] = {"key": day.plan_key}
    when_closed("plans", st.session_state["plans"].clear)
    return st.session_state["plans"]


def _computed(text: str, compute: Callable[[Bar], Any]) -> Any:
    compiled("field")
    warm(planner("adaptive"))
    bar = Bar(text)
    try:
        return compute(bar)
    finally:
        bar.clear()


def kept(day: Day, name: str, text: str, compute: Callable[[Bar], Any]) -> Any:
    results = _results_of(day)
    if name not in results:
        results[name] = _computed(text, compute)
    return results[name]


def with_stop_button(text: str, compute: Callable[[Bar], Any], stop: Callable[[], None]) -> Any:
    """Return what `compute` gives, or its `InputError`, beside a Stop button that abandons this run."""
    slot = st.empty()
    with slot.container(horizontal=True, vertical_alignment="bottom"):
        room = st.container()
        st.button("Stop", icon=":material/stop_circle:", on_click=stop)
        try:
            with room:
                result = _computed(text, compute)
        except InputError as error:
            result = InputError(str(error))
    slot.empty()
    return result


def crew_plan_for(day: Day) -> CrewPlan | None:
    """Return the crew's plan, or None if the user has stopped it. Call it inside a container."""
    plans, name = _results_of(day), f"crew-{day.adaptive}"
    if name not in plans:
        stop = partial(plans.setdefault, name, None)
        plans[name] = with_stop_button("Sharing out the stops", lambda bar: crew_plan(day, progress=bar), stop)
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
    plan = _results_of(day).get(f"crew-{day.adaptive}")
    return [one.label for one in plan.shifts if not one.plan.numbers] if isinstance(plan, CrewPlan) else []
