"""Random numbers for rollouts, made a block at a time so that the loop vectorises."""

from typing import Any, NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from ..support.rng import STEP, mix, normal
from .delay import FURTHEST
from .model import Model, leg_noise
from .pace import Belief, factor_at
from .shape import DRAW_KNOTS

BLOCK = 512


class Noise(NamedTuple):
    stream: Array  # [1] uint64
    delay: Array  # [BLOCK] float32, mean 1
    pick: Array  # [BLOCK] uint32: 0 for the best move, or a uniform 16-bit fraction for a random one
    used: Array  # [1] how much of the block is spent
    random_share: float  # of the picks


def new_noise(random_share: float) -> Noise:
    draws, picks = np.zeros(BLOCK, np.float32), np.zeros(BLOCK, np.uint32)
    return Noise(np.zeros(1, np.uint64), draws, picks, np.full(1, BLOCK), random_share)


@kernel
def refill(shape: Any, stream: Array, delay: Array, pick: Array, random_share: float) -> None:
    """Draw a block. −log(u) comes from u's exponent and an atanh series for its mantissa, to float32 precision."""
    key, f32 = stream[0], np.float32
    stretch = f32(2.0**-8 / random_share)
    for i in range(BLOCK):
        bits = mix(key + STEP * np.uint64(i + 1))
        u = (f32(np.int32(bits >> np.uint64(33))) + f32(0.5)) * f32(2.0**-31)
        raw = f32(u).view(np.int32)
        exponent = np.int32(raw - 0x3F3504F3) >> 23  # leaves a mantissa between √½ and √2
        mantissa = np.int32(raw - (exponent << 23)).view(np.float32)
        s = (mantissa - f32(1)) / (mantissa + f32(1))
        s2 = s * s
        series = s * (f32(2) + s2 * (f32(2 / 3) + s2 * (f32(2 / 5) + s2 * f32(2 / 7))))
        delay[i] = -(f32(np.int32(exponent)) * f32(0.6931471805599453) + series)
        fraction = f32(np.int32(bits & np.uint64(0xFFFFFF))) * stretch
        pick[i] = np.int32(fraction if fraction < f32(65536) else f32(0))
    stream[0] = key + STEP * np.uint64(BLOCK)
    table = shape["draws"]
    for i in range(0 if shape["is_exponential"] else BLOCK):
        place = np.sqrt(abs(delay[i]) * f32((DRAW_KNOTS - 1) ** 2 / FURTHEST))
        knot = np.uint32(place)
        delay[i] = table[knot] + (place - f32(knot)) * (table[knot + np.uint32(1)] - table[knot])


@inner
def begin_trips(noise: Noise, budgets: Array, scales: Array, left: float, today: Belief) -> None:
    """Give each trip its budget. Each draws the day's factor, and counts its budget in that day's units.

    `scales`, unless it is empty, is set to what a whole budget is worth in those units.
    """
    if today.spread == 0.0:
        budgets[:], scales[:] = left / factor_at(today, 0.0), 1.0 / factor_at(today, 0.0)
        return
    for r in range(len(budgets)):
        factor = factor_at(today, normal(noise.stream))
        budgets[r] = left / factor
        if len(scales):
            scales[r] = 1.0 / factor


@inner
def _spend(shape: Any, noise: Noise, left: Array, mean: float, scale: float) -> None:
    done, certain, width = 0, np.float32(mean - scale), np.float32(scale)
    while done < len(left):
        if noise.used[0] >= BLOCK - 1:
            refill(shape, noise.stream, noise.delay, noise.pick, noise.random_share)
            noise.used[0] = 0
        batch = min(len(left) - done, BLOCK - noise.used[0])
        budgets, draws = left[done:], noise.delay[noise.used[0] :]
        for i in range(batch):
            budgets[i] -= certain + width * draws[i]
        noise.used[0] += batch
        done += batch


@inlined
def spend_leg(model: Model, noise: Noise, left: Array, tail: int, head: int) -> None:
    """Take from every entry of `left` its own draw of going to `head` and staying there."""
    spend_travel(model, noise, left, tail, head)
    spend_stay(model, noise, left, head)


@inlined
def spend_travel(model: Model, noise: Noise, left: Array, tail: int, head: int) -> None:
    _spend(model.delay, noise, left, model.cost[tail, head], leg_noise(model, tail, head) * model.cost[tail, head])


@inlined
def spend_stay(model: Model, noise: Noise, left: Array, head: int) -> None:
    if model.stay[head] > 0.0:
        _spend(model.delay, noise, left, model.stay[head], model.stay_noise[head])


@inlined
def drawn_travel(model: Model, tail: Any, head: Any, mean: np.float32, delay: np.float32) -> np.float32:
    noise = leg_noise(model, tail, head)
    return mean * (np.float32(1.0 - noise) + np.float32(noise) * delay)


@inlined
def drawn_stay(model: Model, vertex: Any, delay: np.float32) -> np.float32:
    return np.float32(model.stay[vertex] + model.stay_noise[vertex] * (delay - 1))
