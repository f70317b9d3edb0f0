"""The quick estimate of the budget that a route needs. It merges over the pieces of a route, in constant time."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainccinv, ndtri

from ..support.checks import Array
from ..support.jit import inlined
from .model import FAR, Model, leg_noise

_SKEW_STEPS = 64
_DOUBT, _SKEW_DOUBT = 0.03, 0.6  # the estimate's error in deviations: for any route, and added for a single leg


class Piece(NamedTuple):
    """What a stretch of a route costs. Arrays keep one in a row of `PIECE_SIZE` numbers."""

    mean: float
    squares: float  # the sum of the squares of its delays' means
    cubes: float  # and of their cubes


PIECE_SIZE = len(Piece._fields)


class Margins(NamedTuple):
    table: Array  # how many standard deviations above its mean a gamma's quantile lies, for skewness 0 to 2
    pace: float


@inlined
def travel_piece(model: Model, tail: int, head: int, mean: float) -> Piece:
    """Return the piece for the leg alone. The caller gives its `mean`, which may be that of a slower worker."""
    delay = leg_noise(model, tail, head) * mean
    return Piece(mean, delay * delay, delay * delay * delay)


@inlined
def stay_piece(model: Model, vertex: int) -> Piece:
    delay = model.stay_noise[vertex]
    return Piece(model.stay[vertex], delay * delay, delay * delay * delay)


@inlined
def leg_piece(model: Model, tail: int, head: int) -> Piece:
    """Return the piece for going to `head` and staying there."""
    return merged(travel_piece(model, tail, head, model.cost[tail, head]), stay_piece(model, head))


@inlined
def merged(first: Piece, second: Piece) -> Piece:
    return Piece(first.mean + second.mean, first.squares + second.squares, first.cubes + second.cubes)


@inlined
def without(whole: Piece, part: Piece) -> Piece:
    return Piece(whole.mean - part.mean, whole.squares - part.squares, whole.cubes - part.cubes)


@inlined
def piece_in(row: Array) -> Piece:
    return Piece(row[0], row[1], row[2])


@inlined
def keep_piece(row: Array, piece: Piece) -> None:
    row[0], row[1], row[2] = piece


def pieces_along(model: Model, route: Array) -> Array:
    """Return a row with the piece of each leg of the route."""
    travel, heads = model.cost[route[:-1], route[1:]], route[1:]
    delays = np.array([model.noise * travel, model.stay_noise[heads]])
    return np.column_stack([travel + model.stay[heads], (delays**2).sum(axis=0), (delays**3).sum(axis=0)])


def squares_from(model: Model, tail: int) -> Array:
    """Return `Piece.squares` for going from `tail` to each vertex and staying there."""
    return (model.noise * model.cost[tail]) ** 2 + model.stay_noise**2


def relative_deviation(model: Model, route: Array) -> float:
    """Return the coefficient of variation of a route's cost at a known pace, over the legs that exist."""
    pieces = pieces_along(model, route)
    mean, squares, _ = pieces[pieces[:, 0] < FAR].sum(axis=0)
    return float(np.sqrt(squares) / max(mean, 1e-300))


@lru_cache(maxsize=64)
def margins_for(chance: float, pace: float) -> Margins:
    shape = (_SKEW_STEPS / np.arange(1, _SKEW_STEPS + 2)) ** 2
    return Margins(np.append(-ndtri(chance), (gammainccinv(shape, chance) - shape) / np.sqrt(shape)), pace)


@inlined
def estimate_need(margins: Margins, piece: Piece) -> float:
    """Return the budget that keeps Pf, as the quantile of a shifted gamma with the piece's three moments."""
    mean, variance, cubes = piece
    if margins.pace > 0.0:  # the moments of the product with the day's factor
        growth, third = 1.0 + margins.pace**2, 2.0 * cubes + mean * (3.0 * variance + mean * mean)
        variance = growth * variance + (margins.pace * mean) ** 2
        cubes = 0.5 * (growth**3 * third - mean * (3.0 * variance + mean * mean))
    if variance <= 1e-30:
        return mean
    deviation = math.sqrt(variance)
    place = min(max(cubes / (variance * deviation), 0.0), 1.0) * _SKEW_STEPS
    step, table = int(place), margins.table
    return mean + deviation * (table[step] + (place - step) * (table[step + 1] - table[step]))


@inlined
def estimate_doubt(margins: Margins, piece: Piece) -> float:
    """Return how far the estimate may err. It errs most where one leg dominates, which shows as skewness."""
    mean, variance, cubes = piece
    always = _DOUBT * math.sqrt(max(variance, 0.0) + (margins.pace * mean) ** 2)
    return always + (_SKEW_DOUBT * cubes**2 / variance**2.5 if variance > 1e-12 * mean * mean else 0.0)
