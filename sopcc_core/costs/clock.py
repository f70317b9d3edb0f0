"""The quick estimate where stops have windows. Waiting stops costs from adding up, so a route is walked in order.

It follows two days at once: the usual one, and the slow one that has chance Pf.
"""

import math
from typing import NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner
from .estimate import Margins, Piece, estimate_need, merged, stay_piece, travel_piece
from .model import FAR, SLACK, Model
from .windows import EARLIEST, LATEST, is_firm

_SURE = 1.6  # deviations; the mean wait is a parabola within so many of the opening, and beyond them a straight line
_TAIL = 0.62  # deviations over which the risk of being late changes e-fold

# What `walk` writes for each place of a route.
TIMES = np.dtype(
    [
        ("usual", "f8"),  # when the place is left on the usual day
        ("slow", "f8"),  # and on the slow one
        ("usual_due", "f8"),  # the latest arrival on the usual day that misses no further window from here on
        ("slow_due", "f8"),  # the latest arrival on the slow day that misses no further deadline
        ("usual_wait", "f8"),
        ("slow_wait", "f8"),
    ]
)


class Clock(NamedTuple):
    """A random time: a certain `base`, such as the end of a wait, and then what a piece costs at the day's pace."""

    base: float
    piece: Piece


class Verdict(NamedTuple):
    need: float  # 1 plus the share of the budget by which the route is late, or less the share that it has to spare
    missed: float  # the reward that is lost on average at windows that have closed
    tail: float  # the share of the budget over which the risk changes e-fold


@inlined
def clock_at(time: float) -> Clock:
    return Clock(time, Piece(0.0, 0.0, 0.0))


@inlined
def after(clock: Clock, piece: Piece) -> Clock:
    return Clock(clock.base, merged(clock.piece, piece))


@inlined
def usual_time(clock: Clock) -> float:
    return clock.base + clock.piece.mean


@inlined
def slow_time(margins: Margins, clock: Clock) -> float:
    return clock.base + estimate_need(margins, clock.piece)


@inlined
def slow_factor(margins: Margins) -> float:
    """Return about how much later the slow day is for each unit that the usual day is."""
    return margins.usual_day * math.exp(margins.slow_day)


@inlined
def _deviation(model: Model, margins: Margins, piece: Piece) -> float:
    return math.sqrt(model.delay["scatter"] ** 2 * piece.squares + (margins.pace * piece.mean) ** 2)


@inlined
def _scaled(piece: Piece, share: float) -> Piece:
    return Piece(share * piece.mean, share * share * piece.squares, share * share * share * piece.cubes)


@inlined
def chance_within(room: float, deviation: float) -> float:
    """Return about the chance of being at most `room` later than the mean. Most days are a little quicker than that."""
    if abs(room) >= 6.0 * deviation:
        return 1.0 if room >= -SLACK else 0.0
    return 1.0 / (1.0 + math.exp(np.float32(-1.7 * room / deviation - 0.15)))


@inlined
def waited(clock: Clock, slow: float, deviation: float, earliest: float) -> tuple[Clock, float]:
    """Return the clock after waiting for `earliest`, and the share of its randomness that is left.

    The slow day waits like any other, and the piece shrinks until it spans the gap between the two days.
    """
    usual = usual_time(clock)
    if earliest - usual >= _SURE * deviation:
        mean, open_share = earliest, 0.0
    elif usual - earliest >= _SURE * deviation:
        return clock, 1.0
    else:
        reach = (earliest - usual) / deviation + _SURE
        mean, open_share = usual + deviation * reach * reach / (4.0 * _SURE), 1.0 - reach / (2.0 * _SURE)
    if slow - usual > 0.5 * deviation > 0.0:
        open_share = min(max(max(slow, earliest) - mean, 0.0) / (slow - usual), 1.0)
    piece = _scaled(clock.piece, open_share)
    return Clock(mean - piece.mean, piece), open_share


@inner
def walk(
    model: Model, margins: Margins, route: Array, slowness: float, budget: float, gambles: bool, times: Array
) -> Verdict:
    """Judge a route of vertices, and fill in `times` for its places. Travel takes `slowness` times as long as usual.

    Where it is late, the clock is put back to the deadline, so that each lateness counts once. Unless the route
    `gambles`, the usual day must also meet the window of every optional stop.
    """
    clock, slow, slope, last = clock_at(0.0), 0.0, slow_factor(margins), len(route) - 1
    late = missed = 0.0
    spare, tail = np.inf, 0.0  # at the tightest deadline
    # Risks are counted in Pf. The same slow days miss deadlines that follow each other, unless a wait lies between.
    earlier_risks = running_risk = top_risk = 0.0
    times[0]["usual"] = times[0]["slow"] = 0.0
    for place in range(1, last + 1):
        v, own = route[place], times[place]
        leg = travel_piece(model, route[place - 1], v, min(slowness * model.cost[route[place - 1], v], 30.0 * budget))
        clock, slow, stay = after(clock, leg), slow + slope * leg.mean, stay_piece(model, v)
        earliest, latest, firm = model.windows[v, EARLIEST], model.windows[v, LATEST], is_firm(model, v)
        if place == last:
            earliest, latest, firm = 0.0, min(latest, budget), True
        usual_room = slow_room = np.inf
        own["usual_wait"] = own["slow_wait"] = 0.0
        if earliest > 0.0 or latest < FAR:
            deviation = _deviation(model, margins, clock.piece)
            slow = slow_time(margins, clock) if deviation > 0.0 else usual_time(clock)
            room = latest - (slow if firm else usual_time(clock))
            if room < 0.0 and (firm or not gambles):
                late, clock, slow, room = late - room, Clock(clock.base + room, clock.piece), slow + room, 0.0
            if firm:
                slow_room, risk = room, 0.0
                if room < 8.0 * deviation:
                    risk = math.exp(np.float32(-room / (_TAIL * deviation)))
                if risk > top_risk or (top_risk == 0.0 and room < spare):
                    spare, tail, top_risk = room, _TAIL * deviation, risk
                running_risk = max(running_risk, risk)
            else:
                usual_room, chance = max(room, 0.0), chance_within(room, deviation)
                missed, stay = missed + (1.0 - chance) * model.reward[v], _scaled(stay, chance)
            own["usual_wait"], own["slow_wait"] = max(earliest - usual_time(clock), 0.0), max(earliest - slow, 0.0)
            clock, open_share = waited(clock, slow, deviation, earliest)
            earlier_risks, running_risk = earlier_risks + (1.0 - open_share) * running_risk, open_share * running_risk
            slow = max(slow, earliest)
        clock, slow = after(clock, stay), slow + slope * stay.mean
        own["usual"], own["slow"] = usual_time(clock), slow
        # `_fill_dues` turns these rooms into times.
        own["usual_due"], own["slow_due"] = usual_room, slow_room
    _fill_dues(model, route, slowness, slope, times)
    if top_risk > 0.0:
        spare -= tail * math.log((earlier_risks + running_risk) / top_risk)
    over = late + max(-spare, 0.0) if late > 0.5 * SLACK * budget else -spare
    return Verdict(1.0 + over / budget, missed, tail / budget)


@inlined
def _fill_dues(model: Model, route: Array, slowness: float, slope: float, times: Array) -> None:
    """Turn each place's own room into the latest arrival that also suits all later places."""
    usual_room = slow_room = np.inf
    for place in range(len(route) - 1, 0, -1):
        own, before, leg = times[place], times[place - 1], slowness * model.cost[route[place - 1], route[place]]
        usual_room = min(own["usual_due"], own["usual_wait"] + usual_room)
        slow_room = min(own["slow_due"], own["slow_wait"] + slow_room)
        own["usual_due"], own["slow_due"] = before["usual"] + leg + usual_room, before["slow"] + slope * leg + slow_room
