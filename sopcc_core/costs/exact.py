"""The exact risk of a fixed route: a certain part plus independent delays, all times the day's factor."""

from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.jit import inner, kernel
from .carried import ROW, carried_quantile, carried_tail, rough_least_tail
from .exponential import exponential_quantile, exponential_tail
from .model import Model, leg_noise


def new_scratch(shape: Any, legs: int = 0) -> Array:
    """Return the working space that one thread needs: three rows for a grid, and one for a route's delays."""
    return np.empty((4, max(2 * legs + 2, 0 if shape["is_exponential"] else ROW)))


@kernel
def tail(shape: Any, certain: float, scales: Array, limit: float, pace: float, scratch: Array) -> float:
    """Return the chance that the day's factor times `certain` plus delays of the means `scales` exceeds `limit`."""
    if shape["is_exponential"] or len(scales) == 0:
        return exponential_tail(certain, scales, limit, pace)
    return carried_tail(shape, certain, scales, limit, pace, scratch)


@kernel
def quantile(shape: Any, certain: float, scales: Array, chance: float, pace: float, scratch: Array) -> float:
    """Return the limit whose `tail` is `chance`."""
    if shape["is_exponential"] or len(scales) == 0:
        return exponential_quantile(certain, scales, chance, pace)
    return carried_quantile(shape, certain, scales, chance, pace, scratch)


@inner
def _list_delays(model: Model, route: Array, slowness: float, scales: Array) -> tuple[float, int]:
    """Put the mean of each of the route's delays in `scales`. Return its certain cost, and how many there are."""
    certain, count = 0.0, 0
    for i in range(1, len(route)):
        travel, noise = slowness * model.cost[route[i - 1], route[i]], leg_noise(model, route[i - 1], route[i])
        stay, stay_noise = (model.stay[route[i]], model.stay_noise[route[i]]) if i < len(route) - 1 else (0.0, 0.0)
        certain += (1.0 - noise) * travel + stay - stay_noise
        for scale in (noise * travel, stay_noise):
            scales[count] = scale
            count += scale > 0.0
    return certain, count


@kernel
def route_tail(model: Model, route: Array, slowness: float, budget: float, scratch: Array) -> float:
    """Return the chance that the route costs more than `budget`. Travel takes `slowness` times as long as usual."""
    certain, count = _list_delays(model, route, slowness, scratch[3])
    return tail(model.delay, certain, scratch[3, :count], budget, model.pace, scratch)


@inner
def route_keeps(model: Model, route: Array, slowness: float, budget: float, chance: float, scratch: Array) -> bool:
    """Return whether `route_tail` is at most `chance`. A rough look first rules out those that are far over."""
    certain, count = _list_delays(model, route, slowness, scratch[3])
    scales = scratch[3, :count]
    if count > 0 and rough_least_tail(model.delay, certain, scales, budget, model.pace, scratch) > 1.03 * chance:
        return False
    return tail(model.delay, certain, scales, budget, model.pace, scratch) <= chance


@inner
def route_need(model: Model, route: Array, slowness: float, chance: float, pace: float, scratch: Array) -> float:
    """Return the budget that the route overruns with this `chance`, among days of this `pace`."""
    certain, count = _list_delays(model, route, slowness, scratch[3])
    return quantile(model.delay, certain, scratch[3, :count], chance, pace, scratch)
