"""The moments of single legs, and models that differ only in their costs."""

import numpy as np

from ..problems.model import FAR, Model
from ..support.checks import Array
from ..support.jit import inlined


def is_certain(model: Model) -> bool:
    return model.noise == 0 and model.pace == 0 and not model.stay_noise.any()


def on_average(model: Model) -> Model:
    """With every cost at its mean."""
    return model._replace(noise=0.0, stay_noise=np.zeros(len(model.stay)), pace=0.0)


def at_factor(model: Model, factor: float) -> Model:
    """On a day when everything is known to take `factor` times as long."""
    cost = np.where(model.cost < FAR, factor * model.cost, FAR)
    return model._replace(cost=cost, stay=factor * model.stay, stay_noise=factor * model.stay_noise, pace=0.0)


def among(model: Model, kept: Array) -> Model:
    """The costs of these vertices alone."""
    return model._replace(cost=model.cost[np.ix_(kept, kept)], stay=model.stay[kept], stay_noise=model.stay_noise[kept])


def travel_variance(model: Model, means: Array) -> Array:
    return (model.noise * means) ** 2


def stay_variance(model: Model) -> Array:
    return model.stay_noise**2


def moments_along(model: Model, route: Array) -> Array:
    """[legs, 3] of `leg_moments`."""
    travel, heads = model.cost[route[:-1], route[1:]], route[1:]
    delays = np.array([model.noise * travel, model.stay_noise[heads]])
    return np.column_stack([travel + model.stay[heads], (delays**2).sum(axis=0), (delays**3).sum(axis=0)])


def relative_deviation(model: Model, route: Array) -> float:
    """The coefficient of variation of a route's cost at a known pace, over the legs that exist."""
    moments = moments_along(model, route)
    mean, variance, _ = moments[moments[:, 0] < FAR].sum(axis=0)
    return float(np.sqrt(variance) / max(mean, 1e-300))


@inlined
def leg_moments(model: Model, tail: int, head: int) -> tuple[float, float, float]:
    """Mean, variance and half the third cumulant of going to `head` and staying there. They add along a route."""
    travel, stay = model.noise * model.cost[tail, head], model.stay_noise[head]
    mean = model.cost[tail, head] + model.stay[head]
    return mean, travel * travel + stay * stay, travel * travel * travel + stay * stay * stay
