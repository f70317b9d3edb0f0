"""What the sharing search reads: the stops, each one's nearest fellows, and who may go where."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ...costs.estimate import Margins, margins_for
from ...problems.model import Model
from ...support.checks import Array
from ..ways import through_each

_NEAREST = 40
_ROWS_AT_ONCE = 256

# An unsigned index needs no check for a negative one.
as_node = cast(Callable[[Any], int], np.uint32)


class Traveller(NamedTuple):
    start: int
    goal: int
    budget: float = 1.0  # in the units of the model's costs
    slowness: float = 1.0  # multiplies travel, but not the time at a stop


class Team(NamedTuple):
    """Of n vertices and m travellers. Node v < n is a stop; n + k is traveller k's start, and n + m + k its goal."""

    cost: Array  # [n, n]
    into: Array  # its transpose
    symmetric: bool
    near: Array  # [n, up to _NEAREST] the stops nearest to each vertex, the nearest first
    stops: Array  # the vertices that are worth a visit, and that someone can make
    reward: Array  # [n]
    stay: Array  # [n]
    stay_noise: Array  # [n]
    must: Array  # [n] bool
    allowed: Array  # [n, m] bool
    vertex: Array  # [n + 2m] where each node is
    slowness: Array  # [m]
    budget: Array  # [m]
    noise: float
    pf: float
    margins: Margins
    no_way: float  # stands for any longer leg, so that running sums keep their digits


def cost_alone(model: Model, one: Traveller) -> Array:
    """The mean cost of making each stop and no other."""
    return one.slowness * through_each(model._replace(start=one.start, goal=one.goal, stay=model.stay / one.slowness))


def _within_reach(model: Model, travellers: Sequence[Traveller]) -> Array:
    """[n, m] whether the stop alone fits the traveller's budget on average. With random costs, one may by luck."""
    columns = {}
    for one in set(travellers):
        columns[one] = cost_alone(model, one) <= one.budget * (1.05 if model.pf < 0.3 else 20.0)
    return np.column_stack([columns[one] for one in travellers])


def new_team(model: Model, travellers: Sequence[Traveller], allowed: Array, like: Team | None = None) -> Team:
    """The model's own start and goal play no part. What depends only on its costs is taken from `like`."""
    n = len(model.reward)
    allowed = np.ascontiguousarray(allowed & (_within_reach(model, travellers) | model.must[:, None]))
    stops = np.flatnonzero(allowed.any(axis=1) & ((model.reward > 0) | model.must))
    allowed[np.setdiff1d(np.arange(n), stops)] = False
    symmetric = like.symmetric if like else _is_symmetric(model.cost)
    into = like.into if like else model.cost if symmetric else np.ascontiguousarray(model.cost.T)
    is_same = like is not None and np.array_equal(like.stops, stops)
    near = like.near if like and is_same else _nearest(model.cost, None if symmetric else into, stops)
    starts, goals, budgets, slowness = map(np.array, zip(*travellers, strict=True))
    return Team(
        _frozen(model.cost), _frozen(into), symmetric, near, stops,
        model.reward, model.stay, model.stay_noise, model.must, allowed,
        np.concatenate([np.arange(n), starts, goals]).astype(np.uint32), slowness.astype(float), budgets.astype(float),
        model.noise, model.pf, margins_for(model.pf, model.pace), 30.0 * float((budgets / slowness).max()),
    )  # fmt: skip


def _frozen(array: Array) -> Array:
    """numba would compile everything twice, for arrays that can be written and those that cannot."""
    view = array.view()
    view.flags.writeable = False
    return view


def _is_symmetric(cost: Array) -> bool:
    """But for rounding, which sums along a way leave."""
    rows = (slice(low, low + _ROWS_AT_ONCE) for low in range(0, len(cost), _ROWS_AT_ONCE))
    return all(
        np.array_equal(cost[own], cost[:, own].T) or np.allclose(cost[own], cost[:, own].T, 1e-10, 0) for own in rows
    )


def _nearest(cost: Array, into: Array | None, stops: Array) -> Array:
    """A stop is its own nearest, or as near as that."""
    count = min(_NEAREST, len(stops))
    near = np.zeros((len(cost), count), np.uint32)
    for low in range(0, len(cost) if count else 0, _ROWS_AT_ONCE):
        rows = slice(low, low + _ROWS_AT_ONCE)
        gaps = cost[rows][:, stops] if into is None else np.minimum(cost[rows], into[rows])[:, stops]
        best = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        order = np.argsort(np.take_along_axis(gaps, best, axis=1), axis=1, kind="stable")
        near[rows] = stops[np.take_along_axis(best, order, axis=1)]
    return near
