"""The world's luck. A draw depends only on the seed, the mission's number and the leg's two ends."""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, kernel
from ..support.rng import WORLD, bell, branch, new_stream, unit
from .model import Model
from .pace import factor_at, factors_at, prior
from .world import FURTHEST, World

_STAYING, _PACE = 1 << 20, 1 << 21  # labels that no vertex has


class Luck(NamedTuple):
    """A world as kernels see it."""

    key: Array  # [1] of a stream
    slower: float
    pace: float  # negative for the model's own
    delays: Array  # see `World.delays`; empty for the exponential
    stepped: bool


def luck_of(seed: int, world: World | None = None) -> Luck:
    world = world or World()
    pace = -1.0 if world.pace is None else world.pace
    return Luck(new_stream(seed, WORLD), world.slower, pace, world.delays, world.is_sampled)


@inlined
def _delay(luck: Luck, exceeded: float) -> float:
    """The delay, of mean 1, that has this chance of being exceeded. So every world meets the same luck."""
    count = len(luck.delays)
    if count == 0:
        return -math.log(exceeded)
    if luck.stepped:
        return luck.delays[count - 1 - int(exceeded * count)]
    place = math.sqrt(-math.log(exceeded) / FURTHEST) * (count - 1)
    below = int(place)
    return luck.delays[below] + (place - below) * (luck.delays[below + 1] - luck.delays[below])


@kernel
def leg_cost(model: Model, luck: Luck, mission: int, tail: int, head: int) -> float:
    """What going to `head` and staying there really costs on this mission."""
    draws = branch(branch(luck.key[0], mission), head)
    travel = model.cost[tail, head] * (1.0 - model.noise * (1.0 - _delay(luck, unit(branch(draws, tail)))))
    cost = travel + model.stay[head] - model.stay_noise[head] * (1.0 - _delay(luck, unit(branch(draws, _STAYING))))
    pace = model.pace if luck.pace < 0.0 else luck.pace
    if pace == 0.0:
        return cost * luck.slower
    day = branch(branch(luck.key[0], mission), _PACE)
    return cost * luck.slower * factor_at(prior(pace), bell(unit(branch(day, 0)), unit(branch(day, 1))))


def sample_legs(model: Model, rng: np.random.Generator, count: int) -> Array:
    """[count, n, n] scenarios of what each leg and the stay at its end cost."""
    travel = model.cost * (1 + model.noise * (rng.standard_exponential((count, *model.cost.shape)) - 1))
    costs = travel + model.stay + model.stay_noise * (rng.standard_exponential((count, 1, len(model.stay))) - 1)
    return costs * factors_at(model.pace, rng.standard_normal((count, 1, 1)))
