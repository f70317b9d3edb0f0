"""Why each vertex was left off a route."""

import itertools

import numpy as np

from ..costs.model import FAR
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.ways import through_each
from ..support.words import figure


def skip_reasons(problem: Problem, route: list[int]) -> dict[int, str]:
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
            worth = figure(problem.rewards[v])
            reasons[v] = f"No room: it would add {figure(max(extra, 0))}{unit or ' of cost'}, for a worth of {worth}."
    return reasons
