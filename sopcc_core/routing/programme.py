"""The sample-average integer programme."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from signal import SIGINT
from typing import Any

import numpy as np

from ..costs.model import FAR, Model
from ..support.checks import Array
from ..support.effort import Effort


def solve_programme(model: Model, sample: Array, may_overrun: int, effort: Effort) -> tuple[list[int] | None, float]:
    """Return the best route found that overruns in at most `may_overrun` of `sample[k, i, j]`, and the bound.

    Columns: a binary for each edge, a rank for each vertex, a binary for each scenario.
    """
    import highspy

    n, count = len(model.reward), len(sample)
    usable = (model.cost < FAR) & ((sample > 1 + 1e-9).sum(axis=0) <= may_overrun) & ~np.eye(n, dtype=bool)
    if model.start == model.goal:
        usable[model.start, model.start] = True  # staying at home
    else:
        usable[:, model.start] = usable[model.goal, :] = False
    tails, heads = np.nonzero(usable)
    edges = len(tails)
    rank, overrun = edges + np.arange(n), edges + n + np.arange(count)

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 1e-6, "mip_feasibility_tolerance": 1e-8}.items():
        solver.setOptionValue(name, value)
    upper = np.concatenate([np.ones(edges), np.full(n, n - 1.0), np.full(count, float(may_overrun > 0))])
    solver.addVars(len(upper), np.zeros(len(upper)), upper)
    solver.changeColsCost(edges, np.arange(edges), model.reward[heads])
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    binary = np.concatenate([np.arange(edges), overrun])
    solver.changeColsIntegrality(len(binary), binary, np.ones(len(binary), np.uint8))

    def row(low: float, high: float, columns: Any, values: Any = 1.0) -> None:
        solver.addRow(low, high, len(columns), np.asarray(columns), np.zeros(len(columns)) + values)

    row(1, 1, np.flatnonzero(tails == model.start))
    row(1, 1, np.flatnonzero(heads == model.goal))
    stop = ~np.isin(np.arange(n), [model.start, model.goal])
    for v in np.flatnonzero(stop):
        entering, leaving = np.flatnonzero(heads == v), np.flatnonzero(tails == v)
        row(float(model.must[v]), 1, entering)
        row(0, 0, [*entering, *leaving], [1] * len(entering) + [-1] * len(leaving))
    for edge in np.flatnonzero(stop[tails] & stop[heads]):  # ranks rise along the route: no subtours
        row(-np.inf, n - 1, [rank[tails[edge]], rank[heads[edge]], edge], [1, -1, n])
    for costs, excuse in zip(sample, overrun, strict=True):
        longest = np.where(usable, costs, 0).max(axis=1).sum()
        row(-np.inf, 1 + 1e-9, [*range(edges), excuse], [*costs[tails, heads], -longest])
    row(0, may_overrun, overrun)

    _run(solver, effort)
    info = solver.getInfo()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        infeasible = solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        return None, 0.0 if infeasible else np.inf
    taken = np.array(solver.getSolution().col_value[:edges]) > 0.5
    following = dict(zip(tails[taken].tolist(), heads[taken].tolist(), strict=True))
    route = [model.start, following[model.start]]
    while route[-1] != model.goal:
        route.append(following[route[-1]])
    return route, float(info.mip_dual_bound)


def _run(solver: Any, effort: Effort) -> None:
    """Solve, reporting progress from the solver's callback. An error raised there stops it."""
    allowed = max(effort.seconds_left(), 0.01)
    solver.setOptionValue("time_limit", allowed)
    raised: list[BaseException] = []

    def look_up(event: Any) -> None:
        try:
            effort.report(0.0 if effort.seconds is None else min(1 - effort.seconds_left() / allowed, 1.0))
        except BaseException as error:
            raised.append(error)
        event.interrupt(bool(raised))

    solver.cbMipInterrupt.subscribe(look_up)
    with _interrupts_kept_in(raised):
        solver.run()
    if raised:
        raise raised[0]


@contextmanager
def _interrupts_kept_in(raised: list[BaseException]) -> Iterator[None]:
    """Note Ctrl+C and do not raise it. Raised in the solver's own callback code, it would be lost."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(SIGINT) != signal.default_int_handler
    ):
        yield
        return
    signal.signal(SIGINT, lambda *_: raised.append(KeyboardInterrupt()))
    try:
        yield
    finally:
        signal.signal(SIGINT, signal.default_int_handler)
