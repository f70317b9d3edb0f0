"""Runs chains from different beginnings and halves their number, round by round."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...costs.legs import is_certain
from ...problems.model import SLACK, Model
from ...support.checks import Array
from ...support.effort import Effort
from ...support.rng import PLANNER, new_stream
from ...support.threads import side_by_side
from .anneal import anneal, grow
from .best import RANK, exact_needs, keep_if_best
from .draft import new_draft
from .links import new_links, relink, set_routes, stops_of
from .team import Team, Traveller, new_team

_HOT, _WARM, _COLD = 1.2, 0.4, 0.03  # in the cost of a usual leg
_STEPS_A_SECOND = 250_000  # only to choose the number of chains under a time limit
_MOST_CHAINS = 32
_ANCHORS = (1, 8, 2, 5)  # drawn for each route, by the chain

Routes = list[list[int]]  # each traveller's stops, without the ends


class Shared(NamedTuple):
    routes: Routes
    needs: Array  # the exact share of each budget that keeps Pf

    @property
    def fits(self) -> bool:
        return bool((self.needs <= 1 + 0.9 * SLACK).all())


class _Chain:
    def __init__(self, team: Team, routes: Routes, stream: Array) -> None:
        self.team, self.links, self.draft = team, new_links(team, routes), new_draft(team, stream)
        self.best, self.ranks = self.links.after.copy(), np.zeros(1, RANK)
        gaps = team.cost[team.stops, team.near[team.stops, min(3, len(team.stops) - 1)]]
        step = np.median(gaps) * team.slowness.mean() + team.stay[team.stops].mean()
        self._usual_price = (team.reward[team.stops].mean() or 1.0) / np.clip(step / team.budget.mean(), 1e-6, 1.0)
        self.links.routes["price"] = 0.3 * self._usual_price

    def grow(self) -> None:
        """What it begins with stays its best until something better is found, as growing can overrun."""
        grow(self.team, self.links, self.draft, self._usual_price, 0)
        self._judge_anew()
        grow(self.team, self.links, self.draft, self._usual_price, len(self.team.stops))

    def _judge_anew(self) -> None:
        self.ranks["overrun"] = np.inf
        keep_if_best(self.team, self.links, self.draft.scales, self.best, self.ranks)

    def resume(self, limits: Array) -> None:
        """From its best."""
        self.links.after[:], self.links.routes["limit"] = self.best, limits
        relink(self.team, self.links)
        self._judge_anew()

    def cool(self, heat: float, steps: int, effort: Effort, strictness: float = 1.0) -> None:
        for done, batch in effort.chunks(steps, min(2000, steps // 20 + 1)):
            now = heat * (_COLD / heat) ** done
            # Many routes seldom all fit at once, until overrunning is made dear.
            strict = strictness + 2 * min(len(self.team.budget) - 1, 12) * max(done - 0.7, 0.0)
            anneal(self.team, self.links, self.draft, self.best, self.ranks, now, strict, self._usual_price, batch)

    def rank(self) -> tuple[float, float, float]:
        overrun, reward, load = self.ranks[0]
        return overrun, -round(reward, 9), load

    def shared(self) -> Shared:
        return Shared(stops_of(self.team, self.best), exact_needs(self.team, self.best, self.draft.scales))


class TeamSearch:
    """Searches one model's costs any number of times. The number of `threads` never changes a result."""

    def __init__(self, seed: int, threads: int | None = None) -> None:
        """Without `threads`, the last round has one chain and not two."""
        self._seed, self._threads, self._last = seed, threads or 1, 2 if threads else 1
        self._team: Team | None = None

    def best(
        self,
        model: Model,
        travellers: Sequence[Traveller],
        allowed: Array,
        steps: int,
        effort: Effort,
        start: Routes | None = None,
    ) -> Shared:
        """The richest routes that keep Pf, or else those that overrun least. `start` is kept in outline."""
        self._team = team = new_team(model, travellers, allowed, self._team)
        if not len(team.stops):
            links = new_links(team, [[]] * len(travellers))
            return Shared([[] for _ in travellers], exact_needs(team, links.after, np.zeros(2)))
        last = self._last if effort.seconds is None else 1
        affordable = steps if effort.seconds is None else effort.seconds_left() * _STEPS_A_SECOND
        is_settled = start is not None or team.must[team.stops].all()
        count = (
            last
            if is_settled
            else 2 ** int(math.log2(np.clip(affordable / (100 * len(team.stops)), last, _MOST_CHAINS)))
        )
        running = [self._chain(team, start, number) for number in range(count)]
        rounds, limits = max(int(math.log2(count // last)) + 1, 2), np.ones(len(travellers))
        for number in range(rounds):
            if number:
                limits = limits if is_certain(model) else _limits(running[0], limits)
                _even_out(running)
                for chain in running:
                    chain.resume(limits)
            heat = _WARM if start else _HOT
            jobs = [partial(chain.cool, heat, steps // (rounds * len(running)) + 1) for chain in running]
            side_by_side(jobs, effort.part(number / rounds, (number + 1) / rounds), self._threads)
            running = sorted(running, key=_Chain.rank)[: max(last, len(running) // 2)]
        return _made_safe(running[0], limits)

    def _chain(self, team: Team, start: Routes | None, number: int) -> _Chain:
        stream = new_stream(self._seed, PLANNER, 2, number)
        chain = _Chain(team, [[]] * len(team.budget), stream)
        routes = start or _anchors(
            team, _ANCHORS[(number + (len(team.budget) == 1)) % len(_ANCHORS)], np.random.default_rng(stream)
        )
        set_routes(team, chain.links, [[v for v in stops if team.allowed[v, k]] for k, stops in enumerate(routes)])
        chain.grow()
        return chain


def _anchors(team: Team, count: int, rng: np.random.Generator) -> Routes:
    """A few far-flung stops for each route to grow from, since no local move reaches another cluster."""
    n, m = team.allowed.shape
    routes, worth = [], team.reward[team.stops] * ~team.must[team.stops]
    drawn = rng.choice(team.stops, (m, count), p=worth / worth.sum()) if worth.any() else np.zeros((m, 0), int)
    used: set[int] = set()
    for k in range(m):
        route = team.vertex[[n + k, n + m + k]].tolist()
        room = (team.budget[k] - team.slowness[k] * team.cost[route[0], route[1]]) * rng.uniform(0.2, 0.8)
        for v in drawn[k].tolist():
            detours = team.cost[route[:-1], v] + team.cost[v, route[1:]] - team.cost[route[:-1], route[1:]]
            extra = team.slowness[k] * detours.min() + team.stay[v]
            if extra < room and v not in used and team.allowed[v, k]:
                route.insert(int(detours.argmin()) + 1, v)
                used.add(v)
                room -= extra
        routes.append(route[1:-1])
    return routes


def _limits(chain: _Chain, limits: Array) -> Array:
    """The estimates at which this chain's best routes would just keep Pf."""
    chain.resume(limits)
    estimates = chain.links.routes["need"]
    bias = (chain.shared().needs - estimates) / np.maximum(estimates, 1.0)
    return 1 - bias - 0.02 * np.abs(bias)


def _even_out(running: list[_Chain]) -> None:
    """Once every stop is made, none may go again, and all routes pay alike: they then become even."""
    leader = running[0]
    team = leader.team
    if leader.ranks[0]["overrun"] == 0 and leader.ranks[0]["reward"] > team.reward[team.stops].sum() - 1e-9:
        for chain in running:
            chain.team, chain.best[:] = team._replace(must=team.allowed.sum(axis=1) > 0), leader.best
            chain.links.routes["price"] = chain.links.routes["price"].min()


def _made_safe(chain: _Chain, limits: Array) -> Shared:
    """Mend what overruns by a hair, as the estimate can on a route unlike the one that it was set by."""
    for _ in range(4):
        shared = chain.shared()
        if shared.fits or shared.needs.max() > 1.01:
            return shared
        chain.resume(limits)
        limits = np.minimum(limits, chain.links.routes["need"] + 1 - shared.needs - 1e-5 * (shared.needs > 1))
        chain.resume(limits)
        chain.cool(2 * _COLD, 2000 + 2 * len(chain.team.stops), Effort.of(None), 30.0)
    return chain.shared()
