"""The moments of single legs, and models that differ only in their costs."""

import numpy as np

from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import inlined


def is_certain(model: Model) -> bool:
    return model.noise == 0 and not model.stay_noise.any()


def on_average(model: Model) -> Model:
    """With every cost at its mean."""
    return model._replace(noise=0.0, stay_noise=np.zeros(len(model.stay)))


def slower(model: Model, factor: float) -> Model:
    return model._replace(cost=factor * model.cost, stay=factor * model.stay, stay_noise=factor * model.stay_noise)


def among(model: Model, kept: Array) -> Model:
    """The costs of these vertices alone."""
    return model._replace(cost=model.cost[np.ix_(kept, kept)], stay=model.stay[kept], stay_noise=model.stay_noise[kept])


def travel_variance(model: Model, means: Array) -> Array:
    return (model.noise * means) ** 2


def stay_variance(model: Model) -> Array:
    return model.stay_noise**2


@inlined
def leg_moments(model: Model, tail: int, head: int) -> tuple[float, float, float]:
    """Mean, variance and half the third cumulant of going to `head` and staying there. They add along a route."""
    travel, stay = model.noise * model.cost[tail, head], model.stay_noise[head]
    mean = model.cost[tail, head] + model.stay[head]
    return mean, travel * travel + stay * stay, travel * travel * travel + stay * stay * stay
