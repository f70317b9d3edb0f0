"""Simulated annealing in which a route may overrun for a while, at a price that follows how often it does."""

import math

from ...support.checks import Array
from ...support.jit import inlined, inner, kernel
from ...support.rng import below, uniform
from .best import keep_if_best
from .draft import Draft, begin, gain, put_in, take_back
from .exchange import join
from .links import OUTSIDE, Links
from .remake import call_up, cheapest_place, rebuild, ruin
from .team import Team, as_node

_OVER = 0.25  # share of the time that a route should overrun
_PULL = 0.03  # on the logarithm of its price, each time
_JOINS = 4  # tried for each ruin


@inner
def _reprice(team: Team, links: Links, pull: float, usual: float, strictness: float) -> float:
    """Returns what a usual leg costs, which is the unit of heat. Overrunning costs a long route less."""
    cost = legs = 0.0
    for k in range(len(links.routes)):
        route = links.routes[k]
        miss = 1.0 - _OVER if route["need"] > route["limit"] else -_OVER - 4.0 * max(0.8 - route["need"], 0.0)
        route["price"] = min(max(route["price"] * math.exp(pull * miss), 1e-9 * usual), 1e3 * usual)
        route["high"] = max(route["price"], 0.05 * usual) * (0.15 + 6.0 / math.sqrt(route["stops"] + 1.0))
        route["high"] *= strictness
        time = team.slowness[k] * route["travel"] + 0.05 * route["stay"]
        cost += route["price"] * min(route["need"], 1.0) ** 3 * route["slope"] * time
        legs += route["stops"] + 1.0
    return cost / legs


@inlined
def _next_centre(team: Team, links: Links, draft: Draft) -> int:
    """Near the last, whose costs are in the processor's cache, the more often the larger the field; or on a route."""
    stream, counts = draft.stream, draft.counts[0]
    if uniform(stream) * (1.5 + (len(team.stops) / 600.0) ** 2) > 1.0:
        return team.near[counts["centre"], below(stream, min(team.near.shape[1], 16))]
    for _ in range(200 if uniform(stream) < 0.9 else 1):
        counts["centre"] = team.stops[below(stream, len(team.stops))]
        if links.owner[counts["centre"]] != OUTSIDE:
            break
    return as_node(counts["centre"])


@kernel
def anneal(
    team: Team,
    links: Links,
    draft: Draft,
    best: Array,
    ranks: Array,
    heat: float,
    strictness: float,
    usual: float,
    steps: int,
) -> None:
    """`usual` is a guess of the price of a whole budget, and `strictness` multiplies that of overrunning."""
    stream, unit = draft.stream, _reprice(team, links, 0.0, usual, strictness)
    period = max(30.0, 0.2 * len(team.stops))
    for _ in range(steps):
        if uniform(stream) * period < 1.0:
            unit = _reprice(team, links, _PULL, usual, strictness)
        centre = _next_centre(team, links, draft)
        begin(draft)
        ruin(team, links, draft, centre)
        call_up(team, links, draft, centre)
        rebuild(team, links, draft)
        change = gain(links, draft)
        if change < heat * unit * math.log(uniform(stream)):
            take_back(team, links, draft)
        elif abs(change) > 1e-9 * unit:
            keep_if_best(team, links, draft.scales, best, ranks)
        for _ in range(_JOINS):
            v = team.near[centre, below(stream, min(team.near.shape[1], 10))]
            if join(team, links, draft, v, heat * unit * math.log(uniform(stream))):
                keep_if_best(team, links, draft.scales, best, ranks)


@kernel
def grow(team: Team, links: Links, draft: Draft, usual: float, steps: int) -> None:
    """Put in every must-visit, and then what pays around the stops that the routes have."""
    _reprice(team, links, 0.0, usual, 1.0)
    for stop in team.stops:
        v = as_node(stop)
        if team.must[v] and links.owner[v] == OUTSIDE:
            begin(draft)
            put_in(team, links, draft, v, cheapest_place(team, links, draft, v)[0])
    for _ in range(steps):
        centre = _next_centre(team, links, draft)
        begin(draft)
        call_up(team, links, draft, centre)
        rebuild(team, links, draft)
