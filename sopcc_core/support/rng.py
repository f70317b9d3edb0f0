"""Counter-based random numbers (SplitMix64). A stream is one uint64 in an array."""

import math
from typing import Any

import numpy as np

from .checks import Array
from .jit import inlined, inner

STEP = np.uint64(0x9E3779B97F4A7C15)

# Whose stream it is. The world's and the planners' never meet.
WORLD, PLANNER, BANDIT, REFERENCE = 1, 2, 3, 4


def new_stream(seed: int, *labels: int) -> Array:
    return np.random.SeedSequence([seed, *labels]).generate_state(1, np.uint64)


@inlined
def mix(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def branch(key: Any, label: int) -> Any:
    """Return an unrelated key for each label."""
    return mix(key + STEP * np.uint64(label + 1))


@inlined
def unit(bits: Any) -> float:
    """Return a uniform number strictly inside (0, 1)."""
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def uniform(stream: Array) -> float:
    stream[0] += STEP
    return unit(mix(stream[0]))


@inlined
def below(stream: Array, count: int) -> int:
    return int(uniform(stream) * count)


@inlined
def bell(first: float, second: float) -> float:
    """Return a standard normal number from two uniform ones."""
    return math.sqrt(-2.0 * math.log(first)) * math.cos(2.0 * math.pi * second)


@inner
def normal(stream: Array) -> float:
    return bell(uniform(stream), uniform(stream))
