"""The driver of the route search: it runs chains from different beginnings, and halves their number round by round."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..costs.model import SLACK, Model, is_certain
from ..problems.shift import Shift
from ..support.checks import Array
from ..support.effort import Effort
from ..support.rng import PLANNER, new_stream
from ..support.threads import side_by_side
from .anneal import anneal, grow
from .best import RANK, exact_need, keep_if_best, top_up
from .draft import new_draft
from .links import Routes, new_links, relink, stops_of
from .parameters import ROUTING
from .team import Team, new_team

_GRACE = 0.04  # share of a time limit by which topping up may exceed it
_TOPPED_AT_ONCE = 256  # vertices, between looks at the clock


class Found(NamedTuple):
    routes: Routes
    needs: Array  # the exact share of each budget that keeps Pf
    runners_up: Sequence[Routes] = ()  # the other chains' best, by the estimate

    @property
    def fits(self) -> bool:
        return bool((self.needs <= 1 + 0.9 * SLACK).all())


class _Chain:
    def __init__(self, team: Team, routes: Routes, stream: Array) -> None:
        """What it begins with stays its best until something better is found, since growing can overrun."""
        self.team, self.links, self.draft = team, new_links(team, routes), new_draft(team, stream)
        self.best, self.ranks, model = self.links.after.copy(), np.zeros(1, RANK), team.model
        if len(team.stops):
            gaps = team.shortest[team.stops, team.near[team.stops, min(3, len(team.stops) - 1)]]
            step = (np.median(gaps) * team.slowness.mean() + model.stay[team.stops].mean()) / team.budget.mean()
            self._usual_price = float((model.reward[team.stops].mean() or 1.0) / np.clip(step, 1e-6, 1.0))
            self.links.routes["price"] = ROUTING.first_price * self._usual_price
            grow(team, self.links, self.draft, self._usual_price, 0)
            self._judge_anew()
            grow(team, self.links, self.draft, self._usual_price, 0 if model.roundabout else len(team.stops))

    def _judge_anew(self) -> None:
        self.ranks["overrun"] = np.inf
        keep_if_best(self.team, self.links, self.draft, self.best, self.ranks)

    def return_to_best(self, limits: Array) -> None:
        self.links.after[:], self.links.routes["limit"] = self.best, limits
        relink(self.team, self.links)
        self._judge_anew()

    def cool(self, heat: float, steps: int, effort: Effort, strictness: float = 1.0) -> None:
        period = min(steps / ROUTING.least_repricings, max(ROUTING.period, ROUTING.period_share * len(self.team.stops)))
        state = self.team, self.links, self.draft, self.best, self.ranks
        for number, (done, batch) in enumerate(effort.chunks(steps, min(2000, steps // 20 + 1))):
            if len(self.team.stops) <= ROUTING.few_stops:
                self.links.routes["thrift"] = ROUTING.thrifts[number % len(ROUTING.thrifts)]
            now = heat * (ROUTING.cold / heat) ** done
            strict = strictness + 2 * min(len(self.team.budget) - 1, 12) * max(done - 1 + ROUTING.late_share, 0.0)
            anneal(*state, now, strict, self._usual_price, float(period), batch)

    def rank(self) -> tuple[float, float, float]:
        overrun, reward, load = self.ranks[0]
        return overrun, -round(reward, 9), load

    def found(self) -> Found:
        needs = [exact_need(self.team, self.best, self.draft, k) for k in range(len(self.team.budget))]
        return Found(stops_of(self.team, self.best), np.array(needs))


class TeamSearch:
    """Searches one model's costs any number of times. The number of `threads` never changes a result."""

    def __init__(self, seed: int, threads: int | None = None) -> None:
        """Without `threads`, the last round has one chain and not two."""
        self._seed, self._threads, self._last = seed, threads or 1, 2 if threads else 1
        self._team: Team | None = None

    def best(
        self, model: Model, shifts: Sequence[Shift], allowed: Array, steps: int, effort: Effort,
        start: Routes | None = None, keep_outline: bool = True,
    ) -> Found:  # fmt: skip
        """Return the richest routes that keep Pf, or else those that overrun least.

        `allowed[v, k]` says whether shift k may make stop v. The search refines `start` if it is to `keep_outline`.
        Otherwise only its last chain begins there.
        """
        self._team = team = new_team(model, shifts, allowed, self._team)
        keep_outline, last = keep_outline and start is not None, self._last if effort.seconds is None else 1
        if not len(team.stops):
            return self._chain(team, start, 0).found()
        affordable = steps if effort.seconds is None else effort.seconds_left() * ROUTING.steps_a_second
        most = last if keep_outline or model.must[team.stops].all() else ROUTING.most_chains
        count = 2 ** int(math.log2(np.clip(affordable / (ROUTING.chain_steps * len(team.stops)), last, most)))
        from_start = range(count) if keep_outline or model.roundabout else [count - 1]
        chains = running = [self._chain(team, start if i in from_start else None, i) for i in range(count)]
        rounds, limits = max(int(math.log2(count // last)) + 1, 2), np.ones(len(shifts))
        for number in range(rounds):
            if number:
                limits = limits if is_certain(model) else _limits(running[0], limits)
                _even_out(running)
                for chain in running:
                    chain.return_to_best(limits)
            heat = ROUTING.warm if keep_outline else ROUTING.hot
            jobs = [partial(chain.cool, heat, steps // (rounds * len(running)) + 1) for chain in running]
            side_by_side(jobs, effort.part(number / rounds, (number + 1) / rounds), self._threads)
            running = sorted(running, key=_Chain.rank)[: max(last, len(running) // 2)]
        others = [stops_of(team, chain.best) for chain in sorted(chains, key=_Chain.rank) if chain is not running[0]]
        return _made_safe(running[0], limits)._replace(runners_up=others)

    def topped_up(
        self, model: Model, shifts: Sequence[Shift], allowed: Array, routes: Routes, effort: Effort
    ) -> Routes:
        """Return the routes with every free stop that still fits, the richest first, as far as time allows."""
        self._team = team = new_team(model, shifts, allowed, self._team)
        links, draft = new_links(team, routes), new_draft(team, new_stream(0))
        batches = np.array_split(np.argsort(-model.reward, kind="stable"), len(allowed) // _TOPPED_AT_ONCE + 1)
        for k in range(len(shifts)):
            is_full = False
            while not is_full:
                is_full = True
                for batch in batches:
                    if len(batches) == 1 or effort.seconds_left() > -_GRACE * (effort.seconds or 0):
                        is_full &= not top_up(team, links, draft, k, batch)
        return stops_of(team, links.after)

    def _chain(self, team: Team, start: Routes | None, number: int) -> _Chain:
        stream = new_stream(self._seed, PLANNER, 2, number)
        count = ROUTING.first_stops[(number + (len(team.budget) == 1)) % len(ROUTING.first_stops)]
        routes = start or _first_stops(team, 0 if team.model.roundabout else count, np.random.default_rng(stream))
        return _Chain(team, [[v for v in stops if team.allowed[v, k]] for k, stops in enumerate(routes)], stream)


def _first_stops(team: Team, count: int, rng: np.random.Generator) -> Routes:
    """Return a few far-flung stops for each route to grow from, since no local move reaches another cluster."""
    (n, m), model, cost = team.allowed.shape, team.model, team.model.cost
    routes, worth = [], model.reward[team.stops] * ~model.must[team.stops]
    drawn = rng.choice(team.stops, (m, count), p=worth / worth.sum()) if worth.any() else np.zeros((m, 0), int)
    used: set[int] = set()
    for k in range(m):
        route = team.vertex[[n + k, n + m + k]].tolist()
        room = (team.budget[k] - team.slowness[k] * cost[route[0], route[1]]) * rng.uniform(0.2, 0.8)
        for v in drawn[k].tolist():
            detours = cost[route[:-1], v] + cost[v, route[1:]] - cost[route[:-1], route[1:]]
            extra = team.slowness[k] * detours.min() + model.stay[v]
            if extra < room and v not in used and team.allowed[v, k]:
                route.insert(int(detours.argmin()) + 1, v)
                used.add(v)
                room -= extra
        routes.append(route[1:-1])
    return routes


def _limits(chain: _Chain, limits: Array) -> Array:
    """Return the estimates at which this chain's best routes would just keep Pf."""
    chain.return_to_best(limits)
    estimates = chain.links.routes["need"]
    bias = (chain.found().needs - estimates) / np.maximum(estimates, 1.0)
    return np.clip(1 - bias - 0.02 * np.abs(bias), 0.2, 5.0)


def _even_out(running: list[_Chain]) -> None:
    """Make every stop a must-visit once all are made, and let all routes pay alike. They then become even."""
    leader, team = running[0], running[0].team
    worth = team.model.reward * team.allowed.any(axis=1)
    if leader.ranks[0]["overrun"] == 0 and leader.ranks[0]["reward"] > worth.sum() - 1e-9:
        for chain in running:
            chain.team = team._replace(model=team.model._replace(must=team.model.must | (worth > 0)))
            chain.best[:], chain.links.routes["price"] = leader.best, chain.links.routes["price"].min()


def _made_safe(chain: _Chain, limits: Array) -> Found:
    """Mend what overruns by a hair, as the estimate allows on a route unlike the one that its limit was set by."""
    for _ in range(4):
        found = chain.found()
        if found.fits or (found.needs.max() > 1.01 and chain.ranks[0]["overrun"] > 0):
            return found
        chain.return_to_best(limits)
        limits = np.minimum(limits, chain.links.routes["need"] + 1 - found.needs - 1e-5 * (found.needs > 1))
        chain.return_to_best(limits)
        chain.cool(2 * ROUTING.cold, 2000 + 2 * len(chain.team.stops), Effort.of(None), ROUTING.mending_strictness)
    return chain.found()
