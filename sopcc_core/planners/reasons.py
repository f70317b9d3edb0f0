"""Why each vertex was left off a route."""

import itertools

import numpy as np

from ..costs.model import FAR
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.ways import through_each
from ..support.notes import Kind, Note
from ..support.words import figure


def skip_reasons(problem: Problem, route: list[int], no_room: str = "Does not fit") -> dict[int, str]:
    """Return the reason for each vertex that is not on the route. `no_room` opens that of a stop which could be."""
    outside = np.setdiff1d(np.arange(problem.n), route)
    distances, unit = problem.distances, f" {problem.unit}" if problem.unit else ""
    alone = through_each(model_of(problem))[outside] * problem.budget
    detour = np.full(len(outside), np.inf)
    for tail, head in itertools.pairwise(route):
        if np.isfinite(direct := distances[tail, head]):
            detour = np.minimum(detour, distances[tail, outside] + distances[outside, head] - direct)
    reasons = {}
    for v, there_and_back, extra in zip(outside.tolist(), alone, detour + problem.stays[outside], strict=True):
        if there_and_back >= FAR * problem.budget:
            reasons[v] = "There is no way there and back."
        elif there_and_back > problem.budget * (1 + 1e-9):
            reasons[v] = f"Too far: this stop alone takes {figure(there_and_back)}{unit} of {figure(problem.budget)}."
        elif problem.rewards[v] == 0:
            reasons[v] = "It is worth nothing."
        elif not np.isfinite(extra):
            reasons[v] = "No leg of this route can take it in, and a route passes no vertex twice."
        else:
            more = "more minutes" if problem.unit == "min" else f"more {problem.unit or 'of the budget'}"
            reasons[v] = Note(f"{no_room}: it needs {figure(max(extra, 0))} {more}.", Kind.NO_ROOM)
    return reasons
