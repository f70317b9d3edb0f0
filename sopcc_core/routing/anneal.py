"""Ruin and rebuild under simulated annealing. An estimate of the budget needed steers; the exact risk decides."""

import math

import numpy as np

from ..costs.estimate import cost_of_variance, estimate_doubt, estimate_need
from ..costs.tails import route_need, route_tail
from ..problems.model import SLACK, Model
from ..support.jit import inner, kernel
from ..support.rng import uniform
from .rebuild import cheapest_place, fill, force, ruin, shed
from .rewire import rewire
from .tighten import tighten
from .tour import Legs, Scratch, Tour, copy_tour, insert, measure, with_stop

_SLACK_WORTH = 0.3  # budget to spare is worth this share of the route's reward for each unit


@inner
def _bias(model: Model, legs: Legs, tour: Tour, scratch: Scratch) -> float:
    """How much more budget the route really needs than the estimate says."""
    measure(model, legs, tour)
    return route_need(model, tour.route, tour.head[0]["length"], scratch.scales) - tour.head[0]["needs"]


@inner
def _mark_inside(tour: Tour, scratch: Scratch) -> None:
    for v in range(len(scratch.inside)):
        scratch.inside[v] = scratch.marked[v] = False
    for i in range(tour.head[0]["length"]):
        scratch.inside[tour.route[i]] = True


@inner
def _ruin_and_rebuild(
    model: Model, legs: Legs, bend: float, trial: Tour, scratch: Scratch, budget: float, limit: float
) -> None:
    stream = scratch.stream
    jitter = 2.0 * uniform(stream) ** 2
    forced = uniform(stream) < 0.3
    if forced:
        force(model, legs, bend, trial, scratch, budget)
    else:
        ruin(legs, trial, scratch)
        offset = int(uniform(stream) * len(model.must))
        for v in range(offset - len(model.must), offset):
            if model.must[v] and not scratch.inside[v]:
                must = v % len(model.must)
                insert(trial, scratch, cheapest_place(legs, bend, trial.route, trial.head[0]["length"], must), must)
    if forced or uniform(stream) < 0.5:
        tighten(legs, bend, trial, scratch)
    shed(model, legs, bend, trial, scratch, limit)
    shun = not forced and uniform(stream) < 0.4
    for _round in range(3):
        fill(model, legs, bend, trial, scratch, limit, jitter, shun)
        if not tighten(legs, bend, trial, scratch) and not shun:
            break
        shun = False


@kernel
def anneal(
    model: Model, legs: Legs, current: Tour, best: Tour, trial: Tour, scratch: Scratch,
    budget: float, heat: float, steps: int,
) -> None:  # fmt: skip
    """`heat` is in mean rewards of a stop. `best` only ever takes routes whose exact risk keeps Pf."""
    now, top, new, stream = current.head[0], best.head[0], trial.head[0], scratch.stream
    measure(model, legs, best)
    bias = _bias(model, legs, current, scratch)
    for _ in range(steps):
        worth = max(now["reward"], 1e-6)
        price = _SLACK_WORTH * worth / max(now["needs"], 0.5 * budget if worth > 1e-6 and budget < 2 else 1e-12)
        bend = 0.0
        if now["deviation"] > 0.0:
            bend = cost_of_variance(model, legs.margins, max(now["deviation"], 0.2 * top["deviation"]))
        # Under a pace the bias hardly differs between routes, and the exact risk is dear.
        doubt = 0.01 * now["deviation"] + (abs(bias) if model.pace == 0.0 else 0.0)
        limit = budget * (1.0 + 0.5 * SLACK) - bias + doubt * (2.5 * uniform(stream) - 1.0)
        copy_tour(current, trial)
        _mark_inside(trial, scratch)
        if not model.roundabout or uniform(stream) < 0.3:
            _ruin_and_rebuild(model, legs, bend, trial, scratch, budget, limit)
        elif not rewire(model, legs, trial, scratch, limit):
            continue
        elif uniform(stream) < 0.5:
            tighten(legs, bend, trial, scratch)
            fill(model, legs, bend, trial, scratch, limit, uniform(stream), uniform(stream) < 0.5)
        measure(model, legs, trial)
        if new["needs"] > limit:
            continue
        richer = new["reward"] - top["reward"]
        if richer > 1e-10 or (richer > -1e-10 and new["needs"] < top["needs"] * (1.0 - 1e-9)):
            if route_tail(model, trial.route, new["length"], scratch.scales, budget) > model.pf * (1.0 - 1e-7):
                continue
            copy_tour(trial, best)
        change = new["reward"] - now["reward"] - price * (new["needs"] - now["needs"])
        if change >= heat * worth / now["length"] * math.log(uniform(stream)):
            copy_tour(trial, current)


@kernel
def top_up(model: Model, legs: Legs, tour: Tour, trial: Tour, scratch: Scratch, wanted: np.ndarray) -> None:
    """Add each of `wanted` that fits anywhere by the exact risk, until none does."""
    head, added = tour.head[0], True
    _mark_inside(tour, scratch)
    while added:
        added = False
        limit = 1.0 + SLACK - _bias(model, legs, tour, scratch)
        for v in wanted:
            if scratch.inside[v]:
                continue
            moments = measure(model, legs, tour)
            place, least = 0, model.pf * (1.0 - 1e-7)
            shortest = 1e300
            for i in range(1, head["length"]):
                mean, variance, cubes = with_stop(model, moments, tour.route[i - 1], v, tour.route[i])
                needs = estimate_need(legs.margins, mean, variance, cubes)
                if needs <= limit + estimate_doubt(variance, cubes) and needs < shortest:
                    copy_tour(tour, trial)
                    insert(trial, scratch, i, v)
                    scratch.inside[v] = False
                    if route_tail(model, trial.route, head["length"] + 1, scratch.scales, 1.0) <= least:
                        place, shortest = i, needs
            if place > 0:
                insert(tour, scratch, place, v)
                limit, added = 1.0 + SLACK - _bias(model, legs, tour, scratch), True
