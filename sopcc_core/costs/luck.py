"""The world's luck. A draw depends only on the seed, the mission's number and the leg's two ends."""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, kernel
from ..support.rng import WORLD, bell, branch, new_stream, unit
from .delay import FURTHEST, Delay
from .model import Model, leg_noise, leg_noises
from .pace import factor_at, factors_at, prior
from .world import World

_STAYING, _PACE = 1 << 20, 1 << 21  # labels that no vertex has


class Luck(NamedTuple):
    """A world as kernels see it."""

    key: Array  # [1] of a stream
    slower: float
    pace: float  # negative for the model's own
    delays: Array  # see `Delay.values`; empty for the exponential
    stepped: bool


def luck_of(seed: int, delay: Delay | None, world: World | None = None) -> Luck:
    """Return the luck of a problem with this `delay`, in a world that may have another."""
    world = world or World()
    delay = world.distribution or delay
    delays, is_sampled = (delay.values, delay.is_sampled) if delay else (np.zeros(0), False)
    pace = -1.0 if world.pace is None else world.pace
    return Luck(new_stream(seed, WORLD), world.slower, pace, delays, is_sampled)


@inlined
def _delay(luck: Luck, exceeded: float) -> float:
    """Return the delay, of mean 1, that has this chance of being exceeded. So every world meets the same luck."""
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
    """Return what going to `head` and staying there really costs on this mission."""
    draws = branch(branch(luck.key[0], mission), head)
    delay = _delay(luck, unit(branch(draws, tail)))
    travel = model.cost[tail, head] * (1.0 - leg_noise(model, tail, head) * (1.0 - delay))
    cost = travel + model.stay[head] - model.stay_noise[head] * (1.0 - _delay(luck, unit(branch(draws, _STAYING))))
    pace = model.pace if luck.pace < 0.0 else luck.pace
    if pace == 0.0:
        return cost * luck.slower
    day = branch(branch(luck.key[0], mission), _PACE)
    return cost * luck.slower * factor_at(prior(pace), bell(unit(branch(day, 0)), unit(branch(day, 1))))


def sample_legs(model: Model, delay: Delay | None, rng: np.random.Generator, count: int) -> Array:
    """Return `count` scenarios, each a matrix of what every leg and the stay at its end cost."""

    def drawn(*shape: int) -> Array:
        exponential = rng.standard_exponential((count, *shape))
        return delay.exceeded_with(np.exp(-exponential)) if delay else exponential

    n, every = len(model.stay), slice(None)
    travel = model.cost * (1 + leg_noises(model, every, every) * (drawn(n, n) - 1))
    costs = travel + model.stay + model.stay_noise * (drawn(1, n) - 1)
    return costs * factors_at(model.pace, rng.standard_normal((count, 1, 1)))
