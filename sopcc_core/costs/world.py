"""The world's luck. A draw depends only on the seed, the mission's number and the leg's two ends."""

import math
from typing import Any

import numpy as np

from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import kernel
from ..support.rng import bell, branch, unit
from .pace import factor_at, factors_at, prior

_STAYING, _PACE = 1 << 20, 1 << 21  # labels that no vertex has


@kernel
def leg_cost(model: Model, world: Any, mission: int, tail: int, head: int) -> float:
    """What going to `head` and staying there really costs on this mission. `world` is a stream's key."""
    luck = branch(branch(world[0], mission), head)
    travel = model.cost[tail, head] * (1.0 - model.noise * (1.0 + math.log(unit(branch(luck, tail)))))
    cost = travel + model.stay[head] - model.stay_noise[head] * (1.0 + math.log(unit(branch(luck, _STAYING))))
    if model.pace == 0.0:
        return cost
    day = branch(branch(world[0], mission), _PACE)
    return cost * factor_at(prior(model.pace), bell(unit(branch(day, 0)), unit(branch(day, 1))))


def sample_legs(model: Model, rng: np.random.Generator, count: int) -> Array:
    """[count, n, n] scenarios of what each leg and the stay at its end cost."""
    travel = model.cost * (1 + model.noise * (rng.standard_exponential((count, *model.cost.shape)) - 1))
    costs = travel + model.stay + model.stay_noise * (rng.standard_exponential((count, 1, len(model.stay))) - 1)
    return costs * factors_at(model.pace, rng.standard_normal((count, 1, 1)))
