"""Simulated annealing in which a route may overrun for a while, at a price that follows how often it does."""

import math

import numpy as np

from ..costs.estimate import piece_in
from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from ..support.rng import below, uniform
from .best import keep_if_best
from .draft import Draft, begin, gain, put_in, settle_all, take_back
from .exchange import join
from .links import OUTSIDE, Links
from .parameters import ROUTING
from .remake import cheapest_place, enqueue_nearby, force, rebuild, ruin
from .rewire import rewire
from .team import Team, as_node


@inner
def _reprice(team: Team, links: Links, pull: float, usual: float, strictness: float) -> float:
    """Move each route's price by `pull`, and return what a usual leg then costs, which is the unit of heat."""
    cost = legs = 0.0
    for route in links.routes:
        miss = (route["need"] > route["limit"]) - ROUTING.overrun_share
        miss -= ROUTING.slack_pull * max(ROUTING.slack_need - route["need"], 0.0) * (miss < 0.0)
        route["price"] = min(max(route["price"] * math.exp(pull * miss), 1e-9 * usual), 1e3 * usual)
        fine = ROUTING.long_fine + ROUTING.short_fine / math.sqrt(route["stops"] + 1.0)
        route["fine"] = strictness * fine * max(route["price"], ROUTING.least_fine * usual)
        time = min(piece_in(route["piece"]).mean, 2.0 / route["slope"]) - (1.0 - ROUTING.stay_weight) * route["stay"]
        cost += route["price"] * min(route["load"], 1.0) ** 3 * route["slope"] * max(time, 0.0)
        legs += route["stops"] + 1.0
    return cost / legs


@inlined
def _next_centre(team: Team, links: Links, draft: Draft) -> int:
    """Return a stop near the last centre, whose costs are in the processor's cache, or else mostly one on a route."""
    stream, counts = draft.stream, draft.counts[0]
    if uniform(stream) * (1.5 + (len(team.stops) / ROUTING.roaming_stops) ** 2) > 1.0:
        return team.near[counts["centre"], below(stream, min(team.near.shape[1], 16))]
    for _ in range(200 if uniform(stream) < 0.9 else 1):
        counts["centre"] = team.stops[below(stream, len(team.stops))]
        if links.owner[counts["centre"]] != OUTSIDE:
            break
    return as_node(counts["centre"])


@kernel
def anneal(
    team: Team, links: Links, draft: Draft, best: Array, ranks: Array,
    heat: float, strictness: float, usual: float, period: float, steps: int,
) -> None:  # fmt: skip
    """Take `steps` steps, and reprice the routes about once in each `period` of them.

    `usual` is a guess of the price of a whole budget, and `strictness` multiplies the fine for overrunning.
    """
    settle_all(team, links, draft)
    stream, unit = draft.stream, _reprice(team, links, 0.0, usual, strictness)
    force_share = ROUTING.force_share * min(ROUTING.few_stops / len(team.stops), 1.0)
    for _ in range(steps):
        if uniform(stream) * period < 1.0:
            unit = _reprice(team, links, ROUTING.price_pull, usual, strictness)
        centre = _next_centre(team, links, draft)
        begin(draft)
        if team.model.roundabout and uniform(stream) < ROUTING.rewire_share:
            rewire(team, links, draft)
        else:
            if uniform(stream) < force_share:
                force(team, links, draft)
            else:
                ruin(team, links, draft, centre)
            enqueue_nearby(team, links, draft, centre)
        rebuild(team, links, draft)
        change = gain(team, links, draft)
        is_kept = change >= heat * unit * math.log(uniform(stream))
        # Among few stops, routes that do not pay at today's prices may still be the best that fit.
        if abs(change) > 1e-9 * unit and (is_kept or len(team.stops) <= ROUTING.few_stops):
            keep_if_best(team, links, draft, best, ranks)
        if not is_kept:
            take_back(team, links, draft)
        for _ in range(ROUTING.joins):
            v = team.near[centre, below(stream, min(team.near.shape[1], 10))]
            if join(team, links, draft, v, heat * unit * math.log(uniform(stream))):
                keep_if_best(team, links, draft, best, ranks)


@kernel
def grow(team: Team, links: Links, draft: Draft, usual: float, steps: int) -> None:
    """Put in every must-visit, and then what pays around the stops that the routes have."""
    _reprice(team, links, 0.0, usual, 1.0)
    for stop in team.stops:
        v = as_node(stop)
        if team.model.must[v] and links.owner[v] == OUTSIDE:
            begin(draft)
            put_in(team, links, draft, v, cheapest_place(team, links, draft, v, np.inf)[0])
    for _ in range(steps):
        centre = _next_centre(team, links, draft)
        begin(draft)
        enqueue_nearby(team, links, draft, centre)
        rebuild(team, links, draft)
