"""Shortest ways where legs are missing, or a detour is cheaper than the direct leg."""

import numpy as np

from ..costs.model import FAR, Model
from ..support.checks import Array

_ALL_LEGS_UP_TO = 300  # vertices
_NEAREST = 12


def _graph(steps: Array) -> object:
    from scipy.sparse import csr_array

    tails, heads = np.nonzero(steps < FAR)
    return csr_array((steps[tails, heads] + 1e-300, (tails, heads)), shape=steps.shape)  # a leg may cost nothing


def shortest_ways(model: Model) -> Array:
    """Return the least mean cost between all vertices, with the stays on the way but not the one at its end.

    On a large problem only each vertex's nearest legs are joined into detours.
    """
    from scipy.sparse.csgraph import shortest_path

    if not model.roundabout:
        return model.cost
    steps = model.cost + model.stay
    if len(steps) > _ALL_LEGS_UP_TO:
        out, into = (np.partition(steps, _NEAREST, axis).take([_NEAREST], axis) for axis in (1, 0))
        steps = np.where((steps <= out) | (steps <= into), steps, FAR)
    return np.minimum(np.maximum(shortest_path(_graph(steps)) - model.stay, 0.0), model.cost)


def through_each(model: Model) -> Array:
    """Return the least mean cost from the start by way of each vertex to the goal; FAR or more with no way."""
    from scipy.sparse.csgraph import dijkstra

    if not model.roundabout:
        return model.cost[model.start] + model.stay + model.cost[:, model.goal]
    steps = model.cost + model.stay
    there, on = (dijkstra(_graph(one), indices=end) for one, end in ((steps, model.start), (steps.T, model.goal)))
    return np.minimum(there + on, FAR)
