"""Which moves are considered from a vertex, and which of them a rollout may take."""

from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..jit import inlined, inner
from ..model import FAR, SLACK, Model, leg_moments
from ..rng import below
from ..tails import gamma_quantile, gamma_table, quantile
from .simd import LANES

BEST, EXTRA, POOL = 11, 4, 22  # the 11 best, and 4 at random from the next 11
HOME = LANES - 1  # the slot of the move towards the goal


class RolloutRule(NamedTuple):
    """A rollout takes the allowed move with the most reward over cost, or now and then a random one."""

    onward_weight: float  # 1 if that cost includes going on to the goal, 0 if not
    random_share: float
    passes_through: bool  # a stop that needs less budget than the straight way home is always allowed


ROLLOUT_RULES = {"nearest": RolloutRule(0.0, 0.05, True), "lab": RolloutRule(1.0, 0.3, False)}


class Guide(NamedTuple):
    """What holds for every mission of a problem."""

    ranked: Array  # [n, n] uint16: vertices by reward over cost, best first
    need: Array  # [n, n] float32: budget that a stop and then the goal require; 0 until first asked for
    anchors: Array  # the must-visits in order, then the goal
    gamma: Array  # see `gamma_table`
    rule: RolloutRule


class Trail(NamedTuple):
    """Where one search stands."""

    closed: Array  # [n + 1] uint8: not an optional stop any more; entry n pads short lists
    anchors: Array  # [n] the anchors still ahead
    onward: Array  # [n, 3] moments of the way from each of those anchors to the goal
    pool: Array  # [n + POOL] scratch
    scales: Array  # [3] scratch


def new_guide(model: Model, safe_route: list[int], rule: RolloutRule) -> Guide:
    n = len(model.reward)
    ranked = np.empty((n, n), np.uint16)
    for v in range(n):
        worth = (model.reward + 1e-12) / (model.cost[v] + model.stay + 1e-12)
        ranked[v] = np.argsort(-worth, kind="stable")
    anchors = np.array([v for v in safe_route if model.must[v]] + [model.goal])
    return Guide(ranked, np.zeros((n, n), np.float32), anchors, gamma_table(model.pf), rule)


def new_trail(n: int) -> Trail:
    return Trail(
        np.ones(n + 1, np.uint8),
        np.zeros(n, np.int64),
        np.zeros((n, 3)),
        np.zeros(n + POOL, np.int64),
        np.zeros(3),
    )


@inner
def begin_trail(model: Model, guide: Guide, trail: Trail, path: Array, length: int) -> None:
    for v in range(len(model.reward)):
        trail.closed[v] = 0
    for i in range(length):
        trail.closed[path[i]] = 1
    ahead = 0
    for anchor in guide.anchors:
        if anchor == model.goal or not trail.closed[anchor]:
            trail.anchors[ahead] = anchor
            ahead += 1
        trail.closed[anchor] = 1
    trail.closed[model.start] = 1
    mean = variance = cubes = 0.0
    for stage in range(ahead - 1, -1, -1):
        trail.onward[stage, 0], trail.onward[stage, 1], trail.onward[stage, 2] = mean, variance, cubes
        if stage > 0:
            leg = leg_moments(model, trail.anchors[stage - 1], trail.anchors[stage])
            mean, variance, cubes = mean + leg[0], variance + leg[1], cubes + leg[2]


@inner
def list_stops(model: Model, guide: Guide, trail: Trail, here: int, stream: Array) -> int:
    """Put the optional stops to consider at the front of `trail.pool`, and return how many.

    They are ranked among the vertices still open, so the list cannot run dry while any is left.
    """
    pool, found = trail.pool, 0
    for v in guide.ranked[here]:
        pool[found] = v
        found += (trail.closed[v] == 0) & (v != here) & (model.cost[here, v] < FAR)
        if found == POOL:
            break
    if found <= BEST + EXTRA:
        return found
    for slot in range(BEST, BEST + EXTRA):
        other = slot + below(stream, found - slot)
        pool[slot], pool[other] = pool[other], pool[slot]
    return BEST + EXTRA


@inlined
def appeal(model: Model, guide: Guide, here: int, stop: int, anchor: int) -> float:
    onward = guide.rule.onward_weight * model.cost[stop, anchor]
    return model.reward[stop] / (model.cost[here, stop] + model.stay[stop] + onward + 1e-12)


@inner
def budget_needed(model: Model, guide: Guide, trail: Trail, here: int, stop: int, stage: int) -> float:
    """The budget with which `stop` and then the anchors from `stage` on overrun with chance Pf."""
    anchor = trail.anchors[stage]
    if anchor != model.goal:
        there, on, rest = (
            leg_moments(model, here, stop),
            leg_moments(model, stop, anchor),
            trail.onward[stage],
        )
        mean, variance = there[0] + on[0] + rest[0], there[1] + on[1] + rest[1]
        return gamma_quantile(guide.gamma, mean, variance, there[2] + on[2] + rest[2]) - SLACK
    if guide.need[here, stop] == 0.0:  # threads that race here write the same number
        out, back, stay = model.cost[here, stop], model.cost[stop, anchor], model.stay_noise[stop]
        trail.scales[0], trail.scales[1], trail.scales[2] = model.noise * out, model.noise * back, stay
        certain = (1.0 - model.noise) * (out + back) + model.stay[stop] - stay
        need = certain + quantile(trail.scales, len(trail.scales), model.pf)
        straight = model.cost[here, anchor] * (1.0 - model.noise * (1.0 + np.log(model.pf)))
        guide.need[here, stop] = -FAR if guide.rule.passes_through and need < straight else need
    return guide.need[here, stop]


@inner
def pick_stop(
    model: Model, guide: Guide, trail: Trail, here: int, left: float, stage: int, listed: int, pick: int
) -> int:
    """The rollout rule on `trail.pool[:listed]`: the most appealing allowed stop, or the anchor.

    A `pick` other than 0 takes a random one of these moves instead.
    """
    anchor, pool = trail.anchors[stage], trail.pool
    allowed, most = 0, -1.0
    for i in range(listed):
        stop = pool[i]
        if np.float32(budget_needed(model, guide, trail, here, stop, stage)) <= np.float32(left):
            pool[allowed] = stop
            if appeal(model, guide, here, stop, anchor) > most:
                most = appeal(model, guide, here, stop, anchor)
                pool[0], pool[allowed] = stop, pool[0]
            allowed += 1
    pool[allowed] = anchor
    return pool[(pick * (allowed + 1)) >> 16]
