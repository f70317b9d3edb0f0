"""What remains of a mission, as a problem of its own."""

from collections.abc import Collection

import numpy as np

from ..costs.pace import belief_after
from ..problems.model import model_of
from ..problems.problem import Problem


def rest_of(problem: Problem, path: list[int], left: float, barred: Collection[int] = ()) -> tuple[Problem, list[int]]:
    """Return the problem from the end of `path` on, with the share `left`, and the vertex that each of its own is.

    The time that the path took tells about the day's pace, so the rest has slower or faster costs, and less doubt.
    """
    gone = {*path, *barred, problem.start, problem.goal}
    kept = [path[-1], *(v for v in range(problem.n) if v not in gone), problem.goal]
    today = belief_after(model_of(problem), np.array(path), 1 - left)
    rest = Problem(
        problem.xy[kept],
        problem.rewards[kept],
        max(left, 1e-9) * problem.budget,
        problem.pf,
        alpha=problem.alpha_among(kept),
        delay=problem.delay,
        service=today.mean * problem.service[kept],
        service_alpha=problem.service_alpha[kept],
        must=tuple(np.flatnonzero(np.isin(kept, problem.must))),
        matrix=today.mean * problem.distances[np.ix_(kept, kept)],
        pace=today.pace,
    )
    return rest, kept
