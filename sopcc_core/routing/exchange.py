"""Join two nearby stops by a leg: on one route by reversing what lies between, on two by exchanging their ends."""

from ..costs.estimate import estimate_need, keep_piece, merged, piece_in, without
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import inlined, inner
from ..support.rng import uniform
from .draft import Draft, begin, gain, touch
from .links import OUTSIDE, Links, gap, judge, penalty, piece_between, remeasure
from .parameters import ROUTING
from .team import Team, as_node
from .timetable import settle


@inlined
def _flip(links: Links, first: int, last: int) -> None:
    """Reverse the stops from `first` to `last`, but for the legs at either end."""
    tail, head = links.before[first], links.after[last]
    node, behind, leg = first, head, 0.0
    while node != head:
        onward, own = links.after[node], links.leg[node]
        links.after[node], links.before[node], links.leg[node] = behind, onward, leg
        node, behind, leg = onward, node, own
    links.after[tail], links.before[last], links.before[head] = last, tail, first


@inner
def _reverse(team: Team, links: Links, draft: Draft, a: int, c: int, bar: float) -> bool:
    """Make the 2-opt move on the legs that leave `a` and `c`, if it gains more than `bar`."""
    k, b, d = links.owner[a], links.after[a], links.after[c]
    route, joined, others = links.routes[k], gap(team, a, c), gap(team, b, d)
    gone = merged(piece_between(team, k, a, b, links.leg[a]), piece_between(team, k, c, d, links.leg[c]))
    added = merged(piece_between(team, k, a, c, joined), piece_between(team, k, b, d, others))
    piece = merged(without(piece_in(route["piece"]), gone), added)  # as if costs were the same both ways
    load = estimate_need(team.margins, piece) / team.budget[k]
    if penalty(route, route["load"], route["need"]) - penalty(route, load, load) <= bar:
        return False
    from_a, from_c, ends = b, d, len(team.allowed)
    while from_a != c and from_c != a and from_a < ends and from_c < ends:
        from_a, from_c = links.after[from_a], links.after[from_c]
    if from_a != c and (from_c == a or from_a >= ends):
        a, b, c = c, d, a
    begin(draft)
    touch(links, draft, k)
    _flip(links, b, c)
    if team.symmetric:
        links.leg[a], links.leg[b] = joined, others
        keep_piece(route["piece"], piece)
        judge(team, links, k)
    else:
        remeasure(team, links, k)
    if gain(team, links, draft) > bar:
        return True
    _flip(links, c, b)
    remeasure(team, links, k)
    settle(team, links, draft.timetable, k)
    return False


@inlined
def _copy_out(team: Team, links: Links, line: Array, node: int) -> tuple[int, int]:
    """Copy the node's route to `line`. Return how many stops it has, and how many of them come up to the node."""
    count = upto = 0
    v = links.after[len(team.allowed) + links.owner[node]]
    while v < len(team.allowed):
        line[count] = v
        count += 1
        upto = count if v == node else upto
        v = links.after[v]
    return count, upto


@inlined
def _chain(links: Links, tail: int, line: Array, low: int, high: int, backwards: bool) -> int:
    for i in range(low, high):
        links.after[tail] = line[low + high - 1 - i if backwards else i]
        tail = links.after[tail]
    return tail


@inlined
def _may_take(team: Team, k: int, line: Array, low: int, high: int) -> bool:
    while low < high and team.allowed[line[low], k]:
        low += 1
    return low == high


@inlined
def _margin(links: Links, k: int) -> float:
    """Return a low guess of the penalty that a unit of travel adds to route k."""
    route = links.routes[k]
    return 0.5 * route["price"] * route["slope"] * min(route["load"], 1.0) ** 3


@inner
def _exchange_ends(team: Team, links: Links, draft: Draft, a: int, c: int, bar: float) -> bool:
    """Swap the routes' ends after `a` and `c`, or join them backwards, if that gains more than `bar`."""
    n, m, own, other = len(team.allowed), len(links.routes), links.owner[a], links.owner[c]
    backwards = team.symmetric and uniform(draft.stream) < 0.5 and not is_timed(team.model)
    mine, theirs = draft.line[0], draft.line[1]
    b, d = links.after[a], links.after[c]
    added = gap(team, a, c) + gap(team, b, d) if backwards else gap(team, a, d) + gap(team, c, b)
    if (added - links.leg[a] - links.leg[c]) * min(_margin(links, own), _margin(links, other)) > -bar:
        return False
    (my_count, kept), (their_count, cut) = _copy_out(team, links, mine, a), _copy_out(team, links, theirs, c)
    low, high = (0, cut) if backwards else (cut, their_count)
    if not (_may_take(team, own, theirs, low, high) and _may_take(team, other, mine, kept, my_count)):
        return False
    begin(draft)
    touch(links, draft, own)
    touch(links, draft, other)
    links.after[_chain(links, a, theirs, low, high, backwards)] = n + m + own
    tail = _chain(links, as_node(n + other) if backwards else c, mine, kept, my_count, backwards)
    links.after[_chain(links, tail, theirs, cut, their_count if backwards else cut, False)] = n + m + other
    remeasure(team, links, own)
    remeasure(team, links, other)
    if gain(team, links, draft) > bar:
        return True
    links.after[_chain(links, as_node(n + own), mine, 0, my_count, False)] = n + m + own
    links.after[_chain(links, as_node(n + other), theirs, 0, their_count, False)] = n + m + other
    remeasure(team, links, own)
    remeasure(team, links, other)
    settle(team, links, draft.timetable, own)
    settle(team, links, draft.timetable, other)
    return False


@inlined
def join(team: Team, links: Links, draft: Draft, v: int, bar: float) -> bool:
    """Try one such move around `v`, and keep it if it gains more than `bar`."""
    stream = draft.stream
    u = team.near[v, int(uniform(stream) ** 2 * min(team.near.shape[1], 16))]
    own, other = links.owner[v], links.owner[u]
    if u == v or own == OUTSIDE or other == OUTSIDE:
        return False
    if own == other:
        a, c = (v, u) if uniform(stream) < 0.5 else (links.before[v], links.before[u])
        return links.after[a] != c and links.after[c] != a and _reverse(team, links, draft, a, c, bar)
    if uniform(stream) * (links.routes[own]["stops"] + links.routes[other]["stops"]) > ROUTING.exchange_stops:
        return False
    a, c = v if uniform(stream) < 0.5 else links.before[v], u if uniform(stream) < 0.5 else links.before[u]
    return _exchange_ends(team, links, draft, a, c, bar)
