"""What remains of a mission, as a problem of its own."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ..costs.model import SLACK
from ..costs.pace import Belief, belief_after
from ..problems.model import model_of
from ..problems.problem import Problem
from ..support.checks import Array


def rest_of(
    problem: Problem, path: list[int], left: float, barred: Collection[int] = (), today: Belief | None = None
) -> tuple[Problem, list[int]]:
    """Return the problem from the end of `path` on, with the share `left`, and the vertex that each of its own is.

    The time that the path took tells about the day's pace, so the rest has slower or faster costs, and less doubt.
    `today` replaces that belief.
    """
    gone = {*path, *barred, problem.start, problem.goal}
    kept = [path[-1], *(v for v in range(problem.n) if v not in gone), problem.goal]
    now = (1 - left) * problem.budget
    if problem.is_timed and not model_of(problem).roundabout:
        kept = np.array(kept)[_times_from_now(problem, path, kept, now)[1]].tolist()
    today = today or belief_after(model_of(problem), np.array(path), 1 - left)
    times, is_open = _times_from_now(problem, path, kept, now)
    rest = Problem(
        problem.xy[kept],
        problem.rewards[kept] * is_open,
        max(left, 1e-9) * problem.budget,
        problem.pf,
        alpha=problem.alpha_among(kept),
        delay=problem.delay,
        service=today.mean * problem.service[kept] * is_open,
        service_alpha=problem.service_alpha[kept],
        must=tuple(np.flatnonzero(np.isin(kept, problem.must))),
        matrix=today.mean * problem.distances[np.ix_(kept, kept)],
        pace=today.pace,
        **times,
    )
    return rest, kept


def _times_from_now(problem: Problem, path: list[int], kept: list[int], now: float) -> tuple[dict[str, Any], Array]:
    """Return the windows and the order of the `kept` vertices, counted from `now`, and which of them are still open.

    An optional stop that has closed is only a place to pass through. A must-visit that has closed is due at once.
    """
    times, passed = problem.times_among(kept), {u for v in path for u in problem.after.get(v, ()) if v != problem.start}
    earliest, latest = np.maximum(times["earliest"] - now, 0.0), times["latest"] - now
    is_open = ((latest >= -SLACK * problem.budget) & ~np.isin(kept, list(passed))) | np.isin(kept, problem.must)
    is_open[[0, -1]], earliest[[0, -1]], latest[0] = True, 0.0, np.inf
    return times | {
        "earliest": earliest * is_open,
        "latest": np.where(is_open, np.maximum(latest, 0.0), np.inf),
    }, is_open
