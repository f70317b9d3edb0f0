"""Shorten a route without changing its stops: reverse a stretch, or move a short one."""

from ..support.checks import Array
from ..support.jit import inner
from .tour import Legs, Scratch, Tour, weight

_GAIN = 1e-7  # relative to the legs removed; above float32 noise


@inner
def reverse(route: Array, low: int, high: int) -> None:
    while low < high:
        route[low], route[high] = route[high], route[low]
        low, high = low + 1, high - 1


@inner
def move_stretch(route: Array, low: int, high: int, behind: int, flip: bool) -> None:
    """Put `route[low..high]` right after position `behind`, which lies outside it."""
    if not flip:
        reverse(route, low, high)
    if behind > high:
        reverse(route, high + 1, behind)
        reverse(route, low, behind)
    else:
        reverse(route, behind + 1, low - 1)
        reverse(route, behind + 1, high)


@inner
def _try_reversal(legs: Legs, bend: float, route: Array, length: int, scratch: Scratch, edge: int) -> bool:
    """2-opt between the leg that leaves position `edge` and any other."""
    a, b = route[edge], route[edge + 1]
    from_a, from_b, own = legs.out[a], legs.out[b], legs.out[a, b]
    for other in range(length - 1):
        c, d = route[other], route[other + 1]
        if (from_a[c] >= own and from_b[d] >= own) or abs(other - edge) < 2:
            continue
        low, high = min(edge, other), max(edge, other)
        removed = weight(legs, bend, a, b) + weight(legs, bend, c, d)
        added = weight(legs, bend, route[low], route[high])
        added += weight(legs, bend, route[low + 1], route[high + 1])
        if added < removed and not legs.symmetric:
            for i in range(low + 1, high):
                added += weight(legs, bend, route[i + 1], route[i])
                removed += weight(legs, bend, route[i], route[i + 1])
        if added < removed * (1.0 - _GAIN):
            reverse(route, low + 1, high)
            scratch.dirty[a] = scratch.dirty[b] = scratch.dirty[c] = scratch.dirty[d] = True
            return True
    return False


@inner
def _try_move(legs: Legs, bend: float, route: Array, length: int, scratch: Scratch, low: int, high: int) -> bool:
    """Or-opt for the stretch `route[low..high]`."""
    before, first, last, behind = route[low - 1], route[low], route[high], route[high + 1]
    cut = weight(legs, bend, before, first) + weight(legs, bend, last, behind)
    saved = cut * (1.0 - _GAIN) - weight(legs, bend, before, behind)
    to_first = legs.into[first]
    for place in range(length):
        if to_first[route[place]] >= cut or low <= place <= high:
            continue
        for flip in (False, True):
            edge = place - flip
            if edge < 0 or edge > length - 2 or low - 1 <= edge <= high:
                continue
            if flip and high > low and not legs.symmetric:
                continue
            c, d = route[edge], route[edge + 1]
            added = weight(legs, bend, c, last if flip else first)
            added += weight(legs, bend, first if flip else last, d)
            if added - weight(legs, bend, c, d) * (1.0 - _GAIN) < saved:
                move_stretch(route, low, high, edge, flip)
                scratch.dirty[before] = scratch.dirty[behind] = scratch.dirty[first] = scratch.dirty[last] = True
                return True
    return False


@inner
def tighten(legs: Legs, bend: float, tour: Tour, scratch: Scratch) -> bool:
    """Work on dirty vertices until none gains. Returns whether the route changed."""
    route, length = tour.route, tour.head[0]["length"]
    changed, again = False, True
    while again:
        again = False
        for i in range(length):
            if not scratch.dirty[route[i]]:
                continue
            scratch.dirty[route[i]] = False
            gained = False
            for edge in range(max(i - 1, 0), min(i + 1, length - 1)):
                gained = gained or _try_reversal(legs, bend, route, length, scratch, edge)
            for high in range(i, min(i + 3, length - 1) if i > 0 else 0):
                gained = gained or _try_move(legs, bend, route, length, scratch, i, high)
            again |= gained
        changed |= again
    return changed
