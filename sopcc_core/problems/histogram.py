"""A histogram of a mission's cost, whose bins meet at the budget so that each is wholly late or in time."""

from typing import NamedTuple

import numpy as np

from ..costs.model import SLACK
from ..support.checks import Array
from .problem import Problem
from .risk import route_budget, route_tails


class Histogram(NamedTuple):
    edges: Array
    shares: Array

    @property
    def middles(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2


_SHOWN = (0.0005, 0.98, 0.998)  # quantiles: where the bins begin, and the least and the most that they reach


def _edges(budget: float, low: float, least: float, most: float, bins: int) -> Array:
    high = min(most, max(least, 2 * budget - low))  # a heavy tail must not squeeze the rest into a corner
    width = max(max(high, budget) - min(low, budget), 0.03 * budget) / bins
    steps = np.arange(np.floor(min(low - budget, 0) / width) - 1, max(high - budget, 0) / width + 3)
    return budget * (1 + SLACK) + width * steps


def of_route(problem: Problem, route: list[int], bins: int) -> Histogram:
    """Return the exact histogram of a fixed route's cost."""
    low, least, most = (route_budget(problem, route, 1 - share) for share in _SHOWN)
    edges = _edges(problem.budget, low, least, most, bins)
    return Histogram(edges, -np.diff(route_tails(problem, route, edges)))


def of_sample(costs: Array, budget: float, bins: int) -> Histogram:
    low, least, most = np.quantile(costs, _SHOWN).tolist()
    edges = _edges(budget, low, least, most, bins)
    return Histogram(edges, np.histogram(costs, edges)[0] / len(costs))
