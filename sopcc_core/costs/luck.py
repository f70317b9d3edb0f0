"""The world's luck. A draw depends only on the seed, the mission's number and the leg's two ends."""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, kernel
from ..support.rng import WORLD, bell, branch, new_stream, unit
from .delay import FURTHEST, Delay
from .model import SLACK, Model, leg_noise, leg_noises
from .pace import factor_at, factors_at, prior
from .windows import EARLIEST, LATEST, comes_too_late, is_firm, is_timed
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


class Leg(NamedTuple):
    """What came of going to `head`. Times are shares of the budget."""

    head: int
    left: float  # on leaving it; negative if the budget ran out
    arrived: float  # the time since the mission began
    wait: float
    missed: bool  # its window had closed, or a stop that had to come later had been passed
    failed: bool


@kernel
def take_leg(model: Model, luck: Luck, mission: int, path: Array, head: int, left: float) -> Leg:
    """Go from the end of `path` to `head` with this much `left`, and work there if its window allows."""
    draws, tail = branch(branch(luck.key[0], mission), head), path[-1]
    delay = _delay(luck, unit(branch(draws, tail)))
    travel = model.cost[tail, head] * (1.0 - leg_noise(model, tail, head) * (1.0 - delay))
    cost = travel + model.stay[head] - model.stay_noise[head] * (1.0 - _delay(luck, unit(branch(draws, _STAYING))))
    pace, factor = model.pace if luck.pace < 0.0 else luck.pace, 1.0
    if pace > 0.0:
        day = branch(branch(luck.key[0], mission), _PACE)
        factor = factor_at(prior(pace), bell(unit(branch(day, 0)), unit(branch(day, 1))))
    arrived, wait = 1.0 - left + travel * luck.slower * factor, 0.0
    if is_timed(model):
        if arrived > model.windows[head, LATEST] + SLACK or comes_too_late(model, path, head):
            return Leg(head, 1.0 - arrived, arrived, 0.0, True, is_firm(model, head) or arrived > 1.0 + SLACK)
        wait = max(model.windows[head, EARLIEST] - arrived, 0.0)
    left -= cost * luck.slower * factor + wait
    return Leg(head, left, arrived, wait, False, left < -SLACK)


def sample_legs(model: Model, delay: Delay | None, rng: np.random.Generator, count: int) -> Array:
    """Return `count` scenarios, each a matrix of what every leg and the stay at its end cost."""

    def drawn(*shape: int) -> Array:
        exponential = rng.standard_exponential((count, *shape))
        return delay.exceeded_with(np.exp(-exponential)) if delay else exponential

    n, every = len(model.stay), slice(None)
    travel = model.cost * (1 + leg_noises(model, every, every) * (drawn(n, n) - 1))
    costs = travel + model.stay + model.stay_noise * (drawn(1, n) - 1)
    return costs * factors_at(model.pace, rng.standard_normal((count, 1, 1)))
