"""Where tasks run: threads of this process, or a Dask cluster. Both run the same functions."""

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from ..planners.policy import Missions, Policy
from ..routing.feasibility import safe_route
from ..support import checks
from ..support.checks import Array
from ..support.effort import Halted, Progress, work_clock
from ..support.errors import InputError
from ..support.threads import core_count
from .audit import audit_missions
from .cases import Case
from .cluster import open_cluster
from .pool import Workers

_SEEDS_APART = 1_000_003  # so that neighbouring seeds share no plans


def _watching(halt: Array) -> Progress:
    def look_up(_done: float) -> None:
        if halt[0]:
            raise Halted

    return look_up


def replan_task(case: Case, number: int, halt: Array) -> tuple[float, float]:
    """Plan with another seed, and return that plan's computed reward and risk."""
    policy = case.planner.policy(case.problem, (case.seed + number * _SEEDS_APART) % 2**63, progress=_watching(halt))
    return float(policy.reward), float(policy.risk)


def plan_task(case: Case, earlier: list[list[int]], halt: Array) -> tuple[Policy, float, bool] | InputError:
    """Return the policy, its seconds, and whether its first missions take the `earlier` routes; or a refusal."""
    look_up = _watching(halt)
    try:
        case.planner.check_size(case.problem)
        case.planner.warm_for(case.problem)
        safe_route(case.problem)
        began = work_clock()
        policy, seconds = case.planner.policy(case.problem, case.seed, progress=look_up), work_clock() - began
    except InputError as error:
        return error
    again = mission_task(case, policy, 0, len(earlier), halt)[0].route if earlier else []
    look_up(1.0)
    return policy, seconds, again == earlier


def mission_task(case: Case, policy: Policy, first: int, count: int, halt: Array) -> tuple[Missions, None]:
    case.planner.warm_for(case.problem)
    if case.world:
        return policy.missions_in(case.world, case.seed, first, count, halt), None
    return policy.missions(case.seed, first, count, halt), None  # a subclass may have its own


def audit_task(case: Case, policy: Any, first: int, count: int, halt: Array) -> tuple[Missions, Array]:
    case.planner.warm_for(case.problem)
    return audit_missions(policy, case.seed, first, count, halt)


def step_aside() -> None:
    """Give this thread a low priority, so that pages answer while it computes. Only Linux has one a thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


@contextlib.contextmanager
def open_workers(workers: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    count = core_count() if workers is None else checks.whole("The number of workers", workers, 1, 1024)
    if scheduler:
        with open_cluster(scheduler) as remote:
            yield remote
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield Workers(pool.submit, count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
