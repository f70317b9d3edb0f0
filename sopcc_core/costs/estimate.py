"""The quick estimate of the budget that a route needs. It merges over the pieces of a route, in constant time."""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined
from .model import FAR, Model, leg_noise, leg_noises

STEPS = 64
_PACE_DOUBT = 0.05  # the estimate's error, as a share of the deviation that the day's factor causes


class Piece(NamedTuple):
    """What a stretch of a route costs. Arrays keep one in a row of `PIECE_SIZE` numbers."""

    mean: float
    squares: float  # the sum of the squares of its delays' means
    cubes: float  # and of their cubes


PIECE_SIZE = len(Piece._fields)


class Margins(NamedTuple):
    """A route's cost is judged by its size, √squares, and by its lopsidedness, cubes over the size cubed.

    That is 1 for one delay alone, and 1/√m for m equal ones. `table` has a row for each of `STEPS` + 1 values of it.
    """

    table: (
        Array  # in sizes: how far the quantile at Pf and the median lie above the mean, and how far the first may err
    )
    pace: float
    usual_day: float  # the median of the day's factor
    slow_day: float  # the logarithm of the factor that has chance Pf, over that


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
    delays = np.array([leg_noises(model, route[:-1], heads) * travel, model.stay_noise[heads]])
    return np.column_stack([travel + model.stay[heads], (delays**2).sum(axis=0), (delays**3).sum(axis=0)])


def squares_from(model: Model, tail: int) -> Array:
    """Return `Piece.squares` for going from `tail` to each vertex and staying there."""
    return (leg_noises(model, tail, slice(None)) * model.cost[tail]) ** 2 + model.stay_noise**2


def relative_deviation(model: Model, route: Array) -> float:
    """Return how much a route's cost usually varies at a known pace, as a share of it. Missing legs are left out."""
    pieces = pieces_along(model, route)
    mean, squares, _ = pieces[pieces[:, 0] < FAR].sum(axis=0)
    return float(model.delay["body"] * np.sqrt(squares) / max(mean, 1e-300))


@inlined
def _margin(margins: Margins, piece: Piece, column: int) -> float:
    if piece.squares <= 1e-14 * piece.mean * piece.mean:
        return 0.0
    size = math.sqrt(piece.squares)
    place = min(max(piece.cubes / (piece.squares * size), 0.0), 1.0) * STEPS
    step, table = np.uint64(place), margins.table
    low = table[step, column]
    return size * (low + (place - step) * (table[step + np.uint64(1), column] - low))


@inlined
def estimate_need(margins: Margins, piece: Piece) -> float:
    """Return about the budget with which a route that costs `piece` keeps Pf."""
    need = piece.mean + _margin(margins, piece, 0)
    if margins.pace == 0.0 or min(need, piece.mean) <= 0.0:  # an empty route's running sums are only about 0
        return need
    # The cost is taken as lognormal between its median and that need, as the day's factor is.
    median = max(piece.mean + _margin(margins, piece, 1), 0.3 * piece.mean)
    own, day = math.log(np.float32(need / median)), margins.slow_day
    return margins.usual_day * median * math.exp(np.float32(math.copysign(math.sqrt(own * own + day * day), day)))


@inlined
def estimate_doubt(margins: Margins, piece: Piece) -> float:
    """Return how far the estimate may err. It errs most where one delay dominates."""
    slower = math.exp(max(margins.slow_day, 0.0)) * margins.usual_day
    return slower * (_margin(margins, piece, 2) + _PACE_DOUBT * margins.pace * piece.mean)
