"""A route under construction, and the data that its moves read."""

import math
from typing import NamedTuple

import numpy as np

from ..costs.estimate import Margins, estimate_need, margins_for
from ..costs.legs import leg_moments
from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import inlined, inner
from .ways import shortest_ways

HEAD = np.dtype([("length", "i8"), ("reward", "f8"), ("needs", "f8"), ("deviation", "f8")])


class Legs(NamedTuple):
    out: Array  # [n, n] float32 costs, for scans that vectorise
    into: Array  # their transpose
    symmetric: bool
    margins: Margins
    shortest: Array  # [n, n] float32: see `shortest_ways`


class Tour(NamedTuple):
    route: Array  # [n + 1]
    head: Array  # [1] of HEAD; `needs` is the budget that keeps Pf, by the estimate


class Scratch(NamedTuple):
    """Scratch for one search. Unless stated, one entry a vertex."""

    inside: Array  # bool: on the trial route
    dirty: Array  # bool: a neighbour changed, so `tighten` should look here
    marked: Array  # bool: just removed, or just forced in
    gain: Array  # float32: how much `fill` wants the vertex
    detour: Array  # float32: the cheapest insertion
    after: Array  # int32: the vertex that this insertion follows
    scales: Array  # [2n + 2]
    stream: Array  # [1]


def new_legs(model: Model) -> Legs:
    out = model.cost.astype(np.float32)
    symmetric = bool(np.array_equal(out, out.T))
    shortest = shortest_ways(model).astype(np.float32) if model.roundabout else out
    into = out if symmetric else np.ascontiguousarray(out.T)
    return Legs(out, into, symmetric, margins_for(model.pf, model.pace), shortest)


def new_tour(n: int, route: list[int]) -> Tour:
    tour = Tour(np.zeros(n + 1, np.int64), np.zeros(1, HEAD))
    tour.route[: len(route)], tour.head["length"] = route, len(route)
    return tour


def new_scratch(n: int, stream: Array) -> Scratch:
    inside, dirty, marked = np.zeros((3, n), np.bool_)
    gain, detour = np.zeros((2, n), np.float32)
    return Scratch(inside, dirty, marked, gain, detour, np.zeros(n, np.int32), np.zeros(2 * n + 2), stream)


def vertices_of(tour: Tour) -> list[int]:
    return tour.route[: tour.head[0]["length"]].tolist()


@inner
def copy_tour(source: Tour, target: Tour) -> None:
    target.head[0] = source.head[0]
    for i in range(source.head[0]["length"]):
        target.route[i] = source.route[i]


@inner
def measure(model: Model, legs: Legs, tour: Tour) -> tuple[float, float, float]:
    """Bring the head up to date, and return the route's moments."""
    head = tour.head[0]
    reward = mean = variance = cubes = 0.0
    for i in range(1, head["length"]):
        leg = leg_moments(model, tour.route[i - 1], tour.route[i])
        mean, variance, cubes = mean + leg[0], variance + leg[1], cubes + leg[2]
        reward += model.reward[tour.route[i]]
    head["reward"], head["deviation"] = reward, math.sqrt(variance)
    head["needs"] = estimate_need(legs.margins, mean, variance, cubes)
    return mean, variance, cubes


@inner
def with_stop(model: Model, moments: tuple[float, float, float], a: int, v: int, b: int) -> tuple[float, float, float]:
    """The moments once `v` is put between `a` and `b`."""
    there, on, gone = leg_moments(model, a, v), leg_moments(model, v, b), leg_moments(model, a, b)
    return (
        moments[0] + there[0] + on[0] - gone[0],
        moments[1] + there[1] + on[1] - gone[1],
        moments[2] + there[2] + on[2] - gone[2],
    )


@inlined
def weight(legs: Legs, bend: float, a: int, b: int) -> float:
    """What a leg adds to the budget needed, to first order: its mean, and `bend` times its square."""
    cost = np.float64(legs.out[np.uint64(a), np.uint64(b)])
    return cost + bend * cost * cost


@inner
def insert(tour: Tour, scratch: Scratch, place: int, v: int) -> None:
    route = tour.route
    for i in range(tour.head[0]["length"], place, -1):
        route[i] = route[i - 1]
    route[place] = v
    tour.head[0]["length"] += 1
    scratch.inside[v] = scratch.dirty[v] = True


@inner
def remove(tour: Tour, scratch: Scratch, place: int) -> None:
    route = tour.route
    scratch.inside[route[place]] = False
    tour.head[0]["length"] -= 1
    for i in range(place, tour.head[0]["length"]):
        route[i] = route[i + 1]
    scratch.dirty[route[place - 1]] = scratch.dirty[route[place]] = True
