"""The threads that all sessions share. Whatever may take long gets one of its own, so that it holds up nobody."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from sopcc_core.experiments.cases import Case, rough_stops
from sopcc_core.experiments.pool import Workers
from sopcc_core.experiments.workers import core_count, plan_task, replan_task, step_aside

_BRIEF_SECONDS, _LONG_SECONDS = 0.5, 2.0
# No more threads than cores: one that waits for a core while it holds the GIL stalls every page.
_BRIEF = ThreadPoolExecutor(core_count(), initializer=step_aside)
_PLANS = ThreadPoolExecutor(core_count(), initializer=step_aside)


def _submit(task: Callable[..., Any], case: Case, *arguments: Any) -> Future[Any]:
    plan, mission = case.planner.rough_seconds(case.problem.n, rough_stops(case.problem))
    is_plan = task in (plan_task, replan_task)
    seconds = plan if is_plan else mission
    is_foreseeable = case.planner.is_built_in() and not (is_plan and case.planner.name == "milp")
    if is_foreseeable and seconds < _LONG_SECONDS:
        return (_BRIEF if seconds < _BRIEF_SECONDS else _PLANS).submit(task, case, *arguments)
    own = ThreadPoolExecutor(1, initializer=step_aside)
    try:
        return own.submit(task, case, *arguments)
    finally:
        own.shutdown(wait=False)


def shared_workers() -> Workers:
    """Return the workers that all sessions share. A run has at most one task a core in flight."""
    return Workers(_submit, core_count())
