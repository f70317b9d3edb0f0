"""What the route search reads: the costs, the shifts, who may go where, and each vertex's nearest stops."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ..costs.estimate import Margins
from ..costs.margins import margins_for
from ..costs.model import Model, read_only
from ..costs.windows import in_order
from ..problems.shift import Shift
from ..support.checks import Array
from .parameters import ROUTING
from .ways import shortest_ways, through_each

_ROWS_AT_ONCE = 256

# An unsigned index needs no check for a negative one.
as_node = cast(Callable[[Any], int], np.uint32)


class Team(NamedTuple):
    """There are n vertices and m shifts. Node v < n is a stop, n + k is shift k's start, and n + m + k its goal."""

    model: Model  # its own start and goal play no part
    into: Array  # the transpose of its costs
    symmetric: bool
    shortest: Array  # on roundabout costs, `shortest_ways`; otherwise the costs themselves
    near: Array  # [n, ·] the stops nearest to each vertex, the nearest first
    stops: Array  # the vertices that are worth a visit, and that someone can make, in an order that they allow
    allowed: Array  # [n, m] bool
    vertex: Array  # [n + 2m] where each node is
    slowness: Array  # [m] multiplies travel, but not the time at a stop
    budget: Array  # [m]
    day: Array  # [m]
    margins: Margins
    no_way: float  # stands for any longer leg, so that running sums keep their digits


def cost_alone(model: Model, shift: Shift) -> Array:
    """Return the mean cost of making each stop and no other."""
    return through_each(model._replace(start=shift.start, goal=shift.goal, stay=model.stay * shift.speed)) / shift.speed


def new_team(model: Model, shifts: Sequence[Shift], allowed: Array, like: Team | None = None) -> Team:
    """Return the team. Budgets are in the model's units. What depends only on the costs is taken from `like`."""
    # With random costs, a stop that does not fit on average may fit by luck.
    luck = 1.05 if model.pf < 0.3 and model.delay["is_exponential"] and model.pace < 0.5 else 20.0
    reach = {one: cost_alone(model, one) <= luck * one.budget for one in set(shifts)}
    allowed = np.ascontiguousarray(allowed & (np.column_stack([reach[one] for one in shifts]) | model.must[:, None]))
    stops = np.flatnonzero(allowed.any(axis=1) & ((model.reward > 0) | model.must | model.roundabout))
    stops = np.array(in_order(model, stops.tolist()), stops.dtype) if model.related.size else stops
    both_ways = like.into is like.model.cost if like else _is_symmetric(model.cost)
    into = model.cost if both_ways else like.into if like else read_only(np.ascontiguousarray(model.cost.T))
    symmetric = both_ways and _is_symmetric(model.alphas)
    shortest = like.shortest if like else read_only(shortest_ways(model))
    is_same = like is not None and np.array_equal(like.stops, stops)
    near = like.near if like and is_same else _nearest(model.cost, None if both_ways else into, stops)
    ends = [one.start for one in shifts] + [one.goal for one in shifts]
    budget, speed = np.array([[one.budget for one in shifts], [one.speed for one in shifts]], float)
    vertex, no_way = np.array([*range(len(allowed)), *ends], np.uint32), 30.0 * float((budget * speed).max())
    margins = margins_for(model, model.pace)
    each_shift = 1 / speed, budget, np.array([one.day for one in shifts])
    return Team(model, into, symmetric, shortest, near, stops, allowed, vertex, *each_shift, margins, no_way)


def _is_symmetric(cost: Array) -> bool:
    """Return whether costs are the same both ways. Differences as small as rounding leaves do not count."""
    rows = (slice(low, low + _ROWS_AT_ONCE) for low in range(0, len(cost), _ROWS_AT_ONCE))
    return all(
        np.array_equal(cost[own], cost[:, own].T) or np.allclose(cost[own], cost[:, own].T, 1e-10, 0) for own in rows
    )


def _nearest(cost: Array, into: Array | None, stops: Array) -> Array:
    """Return the nearest stops of each vertex. A stop is its own nearest, or as near as that."""
    count = min(ROUTING.nearest, len(stops))
    near = np.zeros((len(cost), count), np.uint32)
    for low in range(0, len(cost) if count else 0, _ROWS_AT_ONCE):
        rows = slice(low, low + _ROWS_AT_ONCE)
        gaps = cost[rows][:, stops] if into is None else np.minimum(cost[rows], into[rows])[:, stops]
        best = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(gaps, best, axis=1), axis=1, kind="stable")
        near[rows] = stops[np.take_along_axis(best, order, axis=1)]
    return near
