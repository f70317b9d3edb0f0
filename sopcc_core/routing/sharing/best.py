"""Which routes are the best so far. The estimate judges a long route, and the exact risk a short one."""

import math

import numpy as np

from ...costs.estimate import estimate_doubt
from ...costs.tails import paced_tail, quantile
from ...problems.model import SLACK
from ...support.checks import Array
from ...support.jit import inlined, inner, kernel
from .links import Links, gap, moments
from .team import Team, as_node

RANK = np.dtype([("overrun", "f8"), ("reward", "f8"), ("load", "f8")])
_SHORT = 12  # stops


@kernel
def _parts(team: Team, after: Array, k: int, scales: Array) -> tuple[float, int]:
    """The certain part of a route's cost, and how many exponential means were put in `scales`; in its budgets."""
    n, certain, count = len(team.reward), 0.0, 0
    node = as_node(n + k)
    while node < n + len(team.budget):
        travel = team.slowness[k] * gap(team, node, after[node])
        node = after[node]
        stay, delay = (team.stay[node], team.stay_noise[node]) if node < n else (0.0, 0.0)
        certain += (1.0 - team.noise) * travel + stay - delay
        for scale in (team.noise * travel, delay):
            scales[count] = scale / team.budget[k]
            count += scale > 0.0
    return certain / team.budget[k], count


def exact_needs(team: Team, after: Array, scales: Array) -> Array:
    needs = np.zeros(len(team.budget))
    for k in range(len(needs)):
        certain, count = _parts(team, after, k, scales)
        needs[k] = quantile(certain, scales, count, team.pf * (1 - 1e-5), team.margins.pace)
    return needs


@inlined
def _doubt(team: Team, links: Links, k: int) -> float:
    """How far from 1 a short route's estimate must lie to be believed; 0 for a long route."""
    if links.routes[k]["stops"] > _SHORT:
        return 0.0
    mean, variance, cubes = moments(team, links.routes[k], k)
    deviation = math.sqrt(max(variance, 0.0) + (team.margins.pace * mean) ** 2)
    return (
        0.03 * deviation + (estimate_doubt(variance, cubes) if variance > 1e-12 * mean * mean else 0.0)
    ) / team.budget[k]


@inner
def _fails_exactly(team: Team, links: Links, scales: Array) -> bool:
    for k in range(len(links.routes)):
        doubt = _doubt(team, links, k)
        if doubt > 0.0 and links.routes[k]["need"] > 1.0 - doubt:
            certain, count = _parts(team, links.after, k, scales)
            if paced_tail(certain, scales, count, 1.0, team.margins.pace) > team.pf * (1.0 - 2e-5):
                return True
    return False


@kernel
def keep_if_best(team: Team, links: Links, scales: Array, best: Array, ranks: Array) -> None:
    """The least overrun, then the most reward, then the lightest and most even routes."""
    overrun = reward = load = 0.0
    rank = ranks[0]
    for route in links.routes:
        reward, load = reward + route["reward"], load + route["need"] ** 4
    richer = reward - rank["reward"]
    is_better = richer > 1e-9 or (richer > -1e-9 and load < rank["load"] * (1.0 - 1e-9))
    if rank["overrun"] == 0.0 and not is_better:
        return
    for k in range(len(links.routes)):
        doubt = _doubt(team, links, k)
        limit = 1.0 + doubt if doubt > 0.0 else links.routes[k]["limit"]
        overrun += max(links.routes[k]["need"] - limit - 0.5 * SLACK, 0.0)
    if overrun == 0.0 and _fails_exactly(team, links, scales):
        overrun = SLACK
    if overrun < rank["overrun"] or (overrun == rank["overrun"] and is_better):
        rank["overrun"], rank["reward"], rank["load"] = overrun, reward, load
        for node in range(len(best)):
            best[node] = links.after[node]
