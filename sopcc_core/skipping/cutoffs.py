"""A skip rule that can be followed on paper: each optional stop has one time by which to set off for it.

Someone who is later goes on to the stop's `instead`, which is mostly the next one, and reads that one's time. The
times are improved one at a time, from the last stop back, on a fixed sample of days.
"""

import math
from typing import NamedTuple

from ..costs.model import SLACK
from ..costs.rule import Branches, SkipRule, make_rule
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel
from .parameters import SKIPPING


class Cutoffs(NamedTuple):
    """Times are shares of the budget that have been spent."""

    by: Array  # [places] infinite for a stop that is never skipped
    instead: Array  # [places] a later place


class SampledDays(NamedTuple):
    """An order of stops, and the luck that each of many days meets on it."""

    cost: Array  # [places, places] mean
    noise: Array  # [places, places] the random share of that
    reward: Array  # [places]
    earliest: Array
    latest: Array
    firm: Array  # being late there fails the mission
    factor: Array  # [days] the pace
    delay: Array  # [days, places] of the leg to each place, with mean 1
    stay: Array  # [days, places] at the day's pace


class Passed(NamedTuple):
    """How each day stood when it read each place's time."""

    origin: Array  # [places, days] the place that it was leaving, or -1 if it never read that time
    time: Array
    spare: Array  # the least time that it has had to spare at a deadline
    made: Array  # [places] the share of days that go there


def rule_of(order: list[int], cutoffs: Cutoffs) -> SkipRule:
    by, instead, branches = cutoffs.by.tolist(), cutoffs.instead.tolist(), list[Branches]()
    for place in range(len(order) - 1):
        options: Branches = []
        target, passed = place + 1, -math.inf
        while passed < math.inf:
            if by[target] > passed:
                options.append((1 - by[target], target))
            target, passed = instead[target], max(passed, by[target])
        branches.append(options[::-1])
    return make_rule(order, branches)


@inlined
def _visit(days: SampledDays, day: int, here: int, there: int, time: float, spare: float) -> tuple[float, float, float]:
    """Return the time on leaving `there`, the least time spared so far, and the reward gained."""
    time += days.factor[day] * days.cost[here, there] * (1.0 + days.noise[here, there] * (days.delay[day, there] - 1.0))
    if days.firm[there]:
        spare = min(spare, days.latest[there] + SLACK - time)
    if time > days.latest[there] + SLACK:
        return time, spare, 0.0
    time = max(time, days.earliest[there]) + days.stay[day, there]
    return time, spare, days.reward[there] * (time <= 1.0 and spare >= 0.0)


@inlined
def _lateness(spare: float) -> float:
    """Return 1 for a day that failed and 0 for one that did not, blurred so that a sample of days gives less noise."""
    return min(max(0.5 - spare / SKIPPING.cutoff_blur, 0.0), 1.0)


@inner
def _worth(
    days: SampledDays, cutoffs: Cutoffs, price: float, day: int, here: int, there: int, time: float, spare: float
) -> float:
    """Return the reward from here on, less the price of failing, for a day that goes `there` next."""
    total, last = 0.0, len(days.reward) - 1
    while True:
        time, spare, reward = _visit(days, day, here, there, time, spare)
        total += reward
        if there == last:
            return total - price * _lateness(spare)
        here, there = there, there + 1
        while time >= cutoffs.by[there]:
            there = cutoffs.instead[there]


@kernel
def follow(days: SampledDays, cutoffs: Cutoffs, passed: Passed) -> float:
    """Fill in `passed`, and return the share of the days that fail."""
    (places, count), failed = passed.origin.shape, 0.0
    passed.origin[:], passed.made[:] = -1, 0.0
    for day in range(count):
        here, there, time, spare = 0, 1, 0.0, 1.0
        while here < places - 1:
            passed.origin[there, day], passed.time[there, day], passed.spare[there, day] = here, time, spare
            if time >= cutoffs.by[there]:
                there = cutoffs.instead[there]
            else:
                time, spare, _ = _visit(days, day, here, there, time, spare)
                passed.made[there] += 1.0 / count
                here, there = there, there + 1
        failed += _lateness(spare)
    return failed / count


@kernel
def weigh_skipping(
    days: SampledDays, cutoffs: Cutoffs, passed: Passed, price: float, place: int, readers: Array, targets: Array,
    gains: Array,
) -> None:  # fmt: skip
    """Set `gains[k, i]` to what day `readers[i]` gains by skipping the place, and going on to `targets[k]`."""
    for i, day in enumerate(readers):
        here, time, spare = as_int(passed.origin[place, day]), passed.time[place, day], passed.spare[place, day]
        going, before = _worth(days, cutoffs, price, day, here, place, time, spare), -1
        for k, there in enumerate(targets):
            while time >= cutoffs.by[there]:
                there = cutoffs.instead[there]
            is_same, before = there == before, there
            gains[k, i] = (
                gains[k - 1, i] if is_same else _worth(days, cutoffs, price, day, here, there, time, spare) - going
            )
