"""Where tasks run: threads of this process, or a Dask cluster. Both run the same functions."""

import contextlib
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..planners.policy import Missions, Policy
from ..routing.feasibility import safe_route
from ..support import checks
from ..support.checks import Array
from ..support.effort import work_clock
from ..support.errors import InputError
from .audit import audit_missions
from .cases import Case

_CONNECT_SECONDS = 10


class Halted(Exception):
    """Raised inside a plan that is no longer wanted."""


def plan_task(case: Case, seed: int, halt: Array) -> tuple[Policy, float] | InputError:
    """The policy and the seconds that it took, or the reason that there is none."""

    def look_up(_done: float) -> None:
        if halt[0]:
            raise Halted

    try:
        case.planner.check_size(case.problem)
        case.planner.warm_up(case.problem.pace > 0)
        safe_route(case.problem)
        began = work_clock()
        return case.planner.policy(case.problem, seed, progress=look_up), work_clock() - began
    except InputError as error:
        return error


def mission_task(case: Case, policy: Policy, seed: int, first: int, count: int, halt: Array) -> tuple[Missions, None]:
    case.planner.warm_up(case.problem.pace > 0)
    return policy.missions(seed, first, count, halt), None


def audit_task(case: Case, policy: Any, seed: int, first: int, count: int, halt: Array) -> tuple[Missions, Array]:
    case.planner.warm_up(case.problem.pace > 0)
    return audit_missions(policy, seed, first, count, halt)


@dataclass(frozen=True)
class Workers:
    """`submit(task, *arguments, halt)` gives a future, and `unpack` turns its result into the task's."""

    submit: Callable[..., Any]
    slots: int
    batch_seconds: float = 0.1
    unpack: Callable[[Any], Any] = lambda result: result


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def step_aside() -> None:
    """Give this thread a low priority, so that pages answer while it computes. Only Linux has one a thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


@contextlib.contextmanager
def open_workers(workers: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    count = core_count() if workers is None else checks.whole("The number of workers", workers, 1, 1024)
    if scheduler:
        with _cluster(scheduler) as remote:
            yield remote
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield Workers(pool.submit, count)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _remote_task(packed: bytes) -> bytes:
    """Plain pickles both ways: Dask's own would hand kernels read-only arrays."""
    task, arguments = pickle.loads(packed)
    return pickle.dumps(task(*arguments, np.zeros(1, np.bool_)), protocol=4)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs the dask extra: run pip install ".[dask]" in the clone.') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start one with dask worker.") from None

        def submit(task: Callable[..., Any], *arguments: Any) -> Any:
            return client.submit(_remote_task, pickle.dumps((task, arguments[:-1]), protocol=4), pure=False)

        yield Workers(submit, 2 * sum(client.nthreads().values()), 0.4, pickle.loads)
