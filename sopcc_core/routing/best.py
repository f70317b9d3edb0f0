"""Which routes are the best so far. The estimate judges a long route, and the exact risk a short one.

With windows the exact risk is too slow for that, and `polish.py` applies it afterwards.
"""

import numpy as np

from ..costs.estimate import estimate_doubt, estimate_need, merged, piece_in
from ..costs.exact import route_keeps, route_need
from ..costs.model import SLACK
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import inlined, inner, kernel
from .draft import Draft, begin, put_in, settle_all, take_back
from .links import OUTSIDE, Links, detour_piece
from .parameters import ROUTING
from .team import Team, as_node

RANK = np.dtype([("overrun", "f8"), ("reward", "f8"), ("load", "f8")])
_CAUTION = 1.0 - 1e-5  # on Pf, so that rounding cannot put the stated risk above it


@inner
def _write_out(team: Team, after: Array, k: int, line: Array) -> int:
    """Put route k in `line`, from its start to its goal, and return its length."""
    node, length = len(team.allowed) + k, 1
    line[0] = team.vertex[node]
    while node < len(team.allowed) + len(team.budget):
        node = after[node]
        line[length], length = team.vertex[node], length + 1
    return length


@kernel
def exact_need(team: Team, after: Array, draft: Draft, k: int) -> float:
    """Return the share of its budget that route k needs to keep Pf."""
    model, route = team.model, draft.line[0, : _write_out(team, after, k, draft.line[0])]
    return route_need(model, route, team.slowness[k], model.pf * _CAUTION, model.pace, draft.scratch) / team.budget[k]


@inner
def _keeps_pf(team: Team, links: Links, draft: Draft, k: int) -> bool:
    """Return whether route k keeps Pf. A search meets the same routes often, so verdicts are kept by their need."""
    key = np.float64(np.float32(links.routes[k]["need"] + 1e-9)) * (1.0 + 1e-10 * k)
    slot = int(key * 2.0**24) % len(draft.verdicts)
    if abs(draft.verdicts[slot]) != key or abs(key - 1.0) < 1e-6:
        route = draft.line[0, : _write_out(team, links.after, k, draft.line[0])]
        budget, chance = team.budget[k] * (1.0 + 0.5 * SLACK), team.model.pf * _CAUTION**2
        keeps = route_keeps(team.model, route, team.slowness[k], budget, chance, draft.scratch)
        draft.verdicts[slot] = key if keeps else -key
    return draft.verdicts[slot] > 0.0


@inlined
def _is_short(team: Team, links: Links, k: int) -> bool:
    most = ROUTING.short_route if team.model.delay["is_exponential"] else ROUTING.short_route_of_any_delay
    return links.routes[k]["stops"] <= most and not is_timed(team.model)


@inlined
def _doubt(team: Team, links: Links, k: int) -> float:
    return estimate_doubt(team.margins, piece_in(links.routes[k]["piece"])) / team.budget[k]


@kernel
def keep_if_best(team: Team, links: Links, draft: Draft, best: Array, ranks: Array) -> None:
    """Keep the routes if they are the best: they overrun least, then collect most, then are lightest and most even."""
    overrun = reward = load = 0.0
    rank = ranks[0]
    if rank["overrun"] == np.inf:
        settle_all(team, links, draft)
    for route in links.routes:
        reward, load = reward + route["reward"] - route["missed"], load + route["load"] ** 4
    richer = reward - rank["reward"]
    is_better = richer > 1e-9 or (richer > -1e-9 and load < rank["load"] * (1.0 - 1e-9))
    if rank["overrun"] == 0.0 and not is_better:
        return
    for k in range(len(links.routes)):
        limit = 1.0 + _doubt(team, links, k) if _is_short(team, links, k) else links.routes[k]["limit"]
        overrun += max(links.routes[k]["need"] - limit - 0.5 * SLACK, 0.0)
    for k in range(len(links.routes)):
        is_in_doubt = _is_short(team, links, k) and links.routes[k]["need"] > 1.0 - 2.0 * _doubt(team, links, k)
        if overrun == 0.0 and is_in_doubt and not _keeps_pf(team, links, draft, k):
            overrun = SLACK
    if overrun < rank["overrun"] or (overrun == rank["overrun"] and is_better):
        rank["overrun"], rank["reward"], rank["load"] = overrun, reward, load
        for node in range(len(best)):
            best[node] = links.after[node]


@inlined
def _calibrate(team: Team, links: Links, draft: Draft, k: int) -> None:
    links.routes[k]["limit"] = 1.0 + SLACK + links.routes[k]["need"] - exact_need(team, links.after, draft, k)


@kernel
def top_up(team: Team, links: Links, draft: Draft, k: int, wanted: Array) -> bool:
    """Put in route k each of `wanted` that fits anywhere by the exact risk. Return whether any did."""
    route, added = links.routes[k], False
    _calibrate(team, links, draft, k)
    # One more stop changes a long route's error little.
    unsure = min(ROUTING.short_route / (route["stops"] + 1.0), 1.0)
    for vertex in wanted:
        v, tail = as_node(vertex), as_node(len(team.allowed) + k)
        if links.owner[v] != OUTSIDE or not team.allowed[v, k]:
            continue
        best, least = tail, np.inf
        while tail < len(team.allowed) + len(team.budget):
            head = links.after[tail]
            piece = merged(piece_in(route["piece"]), detour_piece(team, k, tail, v, head, links.leg[tail]))
            need = estimate_need(team.margins, piece)
            if need < least and need <= route["limit"] * team.budget[k] + unsure * estimate_doubt(team.margins, piece):
                begin(draft)
                put_in(team, links, draft, v, tail)
                if _keeps_pf(team, links, draft, k):
                    best, least = tail, need
                take_back(team, links, draft)
            tail = head
        if least < np.inf:
            begin(draft)
            put_in(team, links, draft, v, best)
            _calibrate(team, links, draft, k)
            added = True
    return added
