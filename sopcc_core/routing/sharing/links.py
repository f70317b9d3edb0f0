"""The routes as linked lists, with the sums from which each one's need follows in constant time."""

from typing import NamedTuple

import numpy as np

from ...costs.estimate import estimate_need
from ...support.checks import Array
from ...support.jit import inlined, inner, kernel
from .team import Team, as_node

OUTSIDE = -1

# `need` is the share of the traveller's budget that keeps Pf, by the estimate, and `slope` is about what a
# unit of mean cost adds to it. See `burden` for the prices.
_SUMS = "travel travel2 travel3 stay stay2 stay3 reward stops need"
_TERMS = "limit slope price high"
ROUTE = np.dtype([(name, "f8") for name in f"{_SUMS} {_TERMS}".split()])


class Links(NamedTuple):
    after: Array  # [nodes]
    before: Array  # [nodes]
    owner: Array  # [nodes] the traveller, or OUTSIDE
    leg: Array  # [nodes] the cost of going on to `after`
    routes: Array  # [m] of ROUTE


def new_links(team: Team, routes: list[list[int]]) -> Links:
    """`routes` are stops only."""
    nodes = len(team.vertex)
    after, before = np.zeros((2, nodes), np.uint32)
    links = Links(after, before, np.zeros(nodes, np.int32), np.zeros(nodes), np.zeros(len(routes), ROUTE))
    links.routes["limit"], links.routes["slope"] = 1.0, (1 + 1.5 * team.margins.pace) / team.budget
    set_routes(team, links, routes)
    return links


def set_routes(team: Team, links: Links, routes: list[list[int]]) -> None:
    n, m = len(team.reward), len(routes)
    for k, stops in enumerate(routes):
        links.after[[n + k, *stops]] = [*stops, n + m + k]
    relink(team, links)


def stops_of(team: Team, after: Array) -> list[list[int]]:
    n, following = len(team.reward), after.tolist()
    routes: list[list[int]] = [[] for _ in team.budget]
    for k, stops in enumerate(routes):
        node = following[n + k]
        while node < n:
            stops.append(node)
            node = following[node]
    return routes


@kernel
def relink(team: Team, links: Links) -> None:
    """All else, from `after`."""
    for node in range(len(links.owner)):
        links.owner[node] = OUTSIDE
    for k in range(len(links.routes)):
        remeasure(team, links, k)


@inner
def remeasure(team: Team, links: Links, k: int) -> None:
    route, n = links.routes[k], len(team.reward)
    route["travel"] = route["travel2"] = route["travel3"] = route["reward"] = route["stops"] = 0.0
    route["stay"] = route["stay2"] = route["stay3"] = 0.0
    node = as_node(n + k)
    links.owner[node] = k
    while node < n + len(links.routes):
        onward = links.after[node]
        links.before[onward], links.owner[onward], links.leg[node] = node, k, gap(team, node, onward)
        count_leg(route, links.leg[node], 1.0)
        if onward < n:
            count_stop(team, route, onward, 1.0)
        node = onward
    settle(team, route, k)


@inlined
def gap(team: Team, tail: int, head: int) -> float:
    return min(team.cost[team.vertex[tail], team.vertex[head]], team.no_way)


@inlined
def count_leg(route: Array, cost: float, sign: float) -> None:
    route["travel"] += sign * cost
    route["travel2"] += sign * cost * cost
    route["travel3"] += sign * cost * cost * cost


@inlined
def count_stop(team: Team, route: Array, v: int, sign: float) -> None:
    delay = team.stay_noise[v]
    route["stay"] += sign * team.stay[v]
    route["stay2"] += sign * delay * delay
    route["stay3"] += sign * delay * delay * delay
    route["reward"] += sign * team.reward[v]
    route["stops"] += sign


@inlined
def moments(team: Team, route: Array, k: int) -> tuple[float, float, float]:
    delay = team.noise * team.slowness[k]
    return (
        team.slowness[k] * route["travel"] + route["stay"],
        delay * delay * route["travel2"] + route["stay2"],
        delay * delay * delay * route["travel3"] + route["stay3"],
    )


@inlined
def settle(team: Team, route: Array, k: int) -> None:
    mean, variance, cubes = moments(team, route, k)
    route["need"] = estimate_need(team.margins, mean, variance, cubes) / team.budget[k]


@inlined
def burden(route: Array, need: float) -> float:
    """What a need costs, in reward. The fourth power keeps routes even, and a far-flung one from collapsing."""
    square = need * need
    return 0.25 * route["price"] * square * square + route["high"] * max(need - route["limit"], 0.0)


@inlined
def link(team: Team, links: Links, v: int, tail: int) -> None:
    head = links.after[tail]
    links.after[tail], links.after[v], links.before[v], links.before[head] = v, head, tail, v
    links.owner[v], links.leg[tail], links.leg[v] = links.owner[tail], gap(team, tail, v), gap(team, v, head)


@inlined
def unlink(team: Team, links: Links, v: int) -> None:
    tail, head = links.before[v], links.after[v]
    links.after[tail], links.before[head], links.owner[v], links.leg[tail] = head, tail, OUTSIDE, gap(team, tail, head)
