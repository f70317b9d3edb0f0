"""Finishes a route with windows by its exact figures, since the estimate is rougher there than elsewhere.

The estimate rates every small change, and the most promising ones are then worked out exactly.
"""

import math
from typing import NamedTuple

import numpy as np

from ..costs.clock import TIMES, walk
from ..costs.estimate import Margins
from ..costs.model import SLACK, Model
from ..costs.outlook import route_outlook
from ..costs.windows import FIRM, keeps_order
from ..support.checks import Array
from ..support.effort import Effort
from ..support.jit import kernel
from .parameters import ROUTING
from .team import Team

_NONE, _REVERSE = -1, -2  # in a change, in place of the stop that is put in


class Judged(NamedTuple):
    route: list[int]  # from the start to the goal
    risk: float
    reward: float  # each stop counts by its chance of meeting its window
    need: float  # like the estimate's: 1 where the risk is Pf
    bias: float  # that need, less the estimate's
    tail: float  # see `Verdict`
    least_chance: float  # of any optional stop to meet its window


@kernel
def _changed(route: Array, change: Array, line: Array) -> int:
    """Write the changed route to `line`, and return its length.

    A change is the place to take out or 0, the stop to put in, and the place to put it behind. With `_REVERSE` for
    the stop, the stretch between those two places is reversed.
    """
    out, v, behind, length = change[0], change[1], change[2], 0
    for place in range(len(route)):
        if v == _REVERSE:
            line[length], length = route[out + behind - place if out <= place <= behind else place], length + 1
            continue
        if place != out or place == 0:
            line[length], length = route[place], length + 1
        if place == behind and v >= 0:
            line[length], length = v, length + 1
    return length


@kernel
def _rate(
    model: Model, margins: Margins, route: Array, slowness: float, budget: float, changes: Array, line: Array,
    times: Array, out: Array,
) -> None:  # fmt: skip
    """Put the estimate's need, reward and tail for each of the changes in a row of `out`."""
    for i in range(len(changes)):
        trial = line[: _changed(route, changes[i], line)]
        verdict = walk(model, margins, trial, slowness, budget, len(route) > 0, times)
        out[i, 0], out[i, 1], out[i, 2] = verdict.need + (not keeps_order(model, trial)), -verdict.missed, verdict.tail
        for v in trial[1:-1]:
            out[i, 1] += model.reward[v]


class Polisher:
    """Judges and improves routes for shift k of a team."""

    def __init__(self, team: Team, k: int) -> None:
        self._team, self._k, self._model = team, k, team.model
        self._slowness, self._budget = float(team.slowness[k]), float(team.budget[k])
        self._limit = team.model.pf * (1 - 1e-5)  # so that rounding cannot put the stated risk above Pf
        self._known: dict[tuple[tuple[int, ...], bool], Judged] = {}

    def judged(self, stops: list[int], rough: bool = False) -> Judged:
        n, m = self._team.allowed.shape
        start, goal = self._team.vertex[[n + self._k, n + m + self._k]].tolist()
        return self._judged([start, *stops, goal], rough)

    def is_safe(self, judged: Judged) -> bool:
        return judged.risk <= self._limit

    def polished(self, stops: list[int], free: Array, trials: int, effort: Effort, may_drop: bool = True) -> Judged:
        """Return the best route found that keeps Pf, or else the safest. About `trials` routes are worked out exactly.

        The stops in `free` may be put in. Unless it `may_drop` them, a safe route keeps all of its own.
        """
        best, last_trial = self.judged(stops), len(self._known) + trials
        for _ in range(len(stops) + trials):
            is_spent = len(self._known) >= last_trial or effort.seconds_left() < -ROUTING.grace * (effort.seconds or 0)
            if is_spent and self.is_safe(best):
                break
            patience = max(min(last_trial - len(self._known), trials // 2), 0) * (not is_spent) + ROUTING.least_trials
            better = self._improved(best, np.setdiff1d(np.union1d(free, stops), best.route), patience, may_drop)
            if better is None:
                break
            best = better
        return best

    def _improved(self, now: Judged, free: Array, patience: int, may_drop: bool) -> Judged | None:
        route, is_safe = np.array(now.route), self.is_safe(now)
        changes = self._changes(route, free.astype(int), may_drop or not is_safe)
        needs, rewards, tails = self._rated(route, changes).T
        own_need, own_reward, _ = self._rated(route, np.array([[0, _NONE, 0]]))[0]
        gains, over = rewards - own_reward, needs + (now.bias if now.risk > 0.2 * self._model.pf else 0.0) - 1
        doubt = ROUTING.timed_doubt * np.maximum(tails, now.tail) + SLACK
        fits = 1 / (1 + np.exp(np.clip(over / doubt, -30, 30)))
        if is_safe:  # a change that only makes the route safer can make room for another
            worth = np.maximum(gains + ROUTING.unsure_gain * (now.reward < self._model.reward[route[1:-1]].sum()), 0)
            promise = (worth + 1e-3 * np.maximum(own_need - needs, 0) * (gains > -1e-9)) * fits * (fits > 0.02)
        else:
            promise = fits * np.exp(np.maximum(2 * gains, -30)) * (fits > 0.02) + 1e-15 * np.maximum(
                own_need - needs, 0
            )
        offset, line, safest = (
            now.risk / max(self._judged(now.route, True).risk, 1e-12),
            np.zeros(len(route) + 1, int),
            now,
        )
        for i in np.argsort(-promise, kind="stable")[: min(patience, np.count_nonzero(promise > 1e-18))]:
            trial = self._judged(line[: _changed(route, changes[i], line)].tolist(), True)
            looks_safe = trial.risk * min(offset, 1.0) <= 1.03 * self._limit
            if looks_safe and (not is_safe or self._beats(trial, self._judged(now.route, True))):
                trial = self._judged(trial.route, False)
                if self.is_safe(trial) and (not is_safe or self._beats(trial, now)):
                    return trial
            safest = min(safest, trial, key=lambda one: one.need)
        if is_safe or safest is now:
            return None
        safest = self._judged(safest.route, False)
        return safest if safest.need < now.need - 1e-9 else None

    def _beats(self, trial: Judged, now: Judged) -> bool:
        if trial.least_chance < min(ROUTING.least_chance, now.least_chance) and not self._model.roundabout:
            return False
        richer = trial.reward - now.reward
        return richer > 1e-4 or (richer > -1e-9 and trial.need < now.need - 1e-4)

    def _changes(self, route: Array, free: Array, may_drop: bool) -> Array:
        places, cost = np.arange(1, len(route) - 1), self._model.cost
        free = free[np.argsort(cost[route[:-1, None], free].min(axis=0), kind="stable")[: ROUTING.most_free]]
        spare = places[~self._model.must[route[places]]] if may_drop else places[:0]
        legs, reach = np.arange(len(route) - 1), max(3, ROUTING.most_changes // len(route) ** 2)

        def every(*columns: object) -> Array:
            return np.stack(np.meshgrid(*columns, indexing="ij"), axis=-1).reshape(-1, 3).astype(int)

        moved, swapped, turned = every(places, [0], legs), every(spare, free, [0]), every(places, [_REVERSE], places)
        moved[:, 1], swapped[:, 2] = route[moved[:, 0]], swapped[:, 0]
        if len(spare) * len(free) * len(route) ** 2 <= ROUTING.most_changes:
            swapped = every(spare, free, legs)
            swapped = swapped[swapped[:, 2] != swapped[:, 0] - 1]
        step, span = moved[:, 2] - moved[:, 0], turned[:, 2] - turned[:, 0]
        moved, turned = moved[(step > 0) | (step < -2)], turned[(span > 1) & (span <= reach)]
        moved = moved[np.abs(moved[:, 2] - moved[:, 0]) <= reach]
        return np.concatenate([every([0], free, legs), every(spare, [_NONE], [0]), moved, swapped, turned])

    def _rated(self, route: Array, changes: Array) -> Array:
        out, line, times = np.zeros((len(changes), 3)), np.zeros(len(route) + 1, int), np.zeros(len(route) + 1, TIMES)
        _rate(self._model, self._team.margins, route, self._slowness, self._budget, changes, line, times, out)
        return out

    def _judged(self, route: list[int], rough: bool) -> Judged:
        if (key := (tuple(route), rough)) not in self._known:
            model, vertices = self._model, np.array(route)
            outlook = route_outlook(model, vertices, self._slowness, self._budget, rough)
            estimate, _, tail = self._rated(vertices, np.array([[0, _NONE, 0]]))[0].tolist()
            risk = outlook.risk if keeps_order(model, vertices) else 1.0
            # Far from Pf the risk says little about the time that is lacking, and the estimate says more.
            need = 1 + (tail + SLACK) * math.log(max(risk / self._limit, 0.02))
            need = min(need, estimate) if risk < 0.1 * model.pf else need
            need = max(need, estimate) if risk > max(0.5, self._limit) else need
            chances = np.where(model.windows[vertices, FIRM] > 0, 1.0, 1 - outlook.late)[1:-1]
            reward = float(chances @ model.reward[vertices[1:-1]])
            self._known[key] = Judged(route, risk, reward, need, need - estimate, tail, float(chances.min(initial=1)))
        return self._known[key]
