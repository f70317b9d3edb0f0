"""Jobs that run side by side, with the results that they would give one after another."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from .effort import Effort, Halted

Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(jobs: Sequence[Callable[[Effort], Result]], effort: Effort, threads: int) -> list[Result]:
    """Return the jobs' results. Under a time limit they take turns on one core. Only the caller reports progress."""
    count = len(jobs)
    if min(threads, count) < 2 or effort.seconds is not None:
        return [job(effort.part(i / count, (i + 1) / count)) for i, job in enumerate(jobs)]
    done, unwanted = [0.0] * count, threading.Event()

    def note(i: int, share: float) -> None:
        if unwanted.is_set():
            raise Halted
        done[i] = max(done[i], share)

    with ThreadPoolExecutor(threads) as pool:
        futures = [pool.submit(job, Effort.of(None, partial(note, i))) for i, job in enumerate(jobs)]
        try:
            while wait(futures, 0.1).not_done:
                effort.report(sum(1.0 if one.done() else done[i] for i, one in enumerate(futures)) / count)
        finally:
            unwanted.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]
