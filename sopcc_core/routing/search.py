"""The driver of the route search: it runs chains from different beginnings, and halves their number round by round."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..costs.model import FAR, SLACK, Model, is_certain
from ..costs.windows import EARLIEST, LATEST, is_timed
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
from .polish import Polisher
from .team import Team, new_team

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
        self._has_windows = bool((model.windows[:, EARLIEST] > 0).any() or (model.windows[:, LATEST] < FAR).any())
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
        state, cold = (self.team, self.links, self.draft, self.best, self.ranks), ROUTING.cold
        if self._has_windows and strictness == 1.0:
            heat, cold = ROUTING.timed_heat * heat, ROUTING.timed_cold
        sharpness = ROUTING.timed_strictness if self._has_windows else 1.0
        for number, (done, batch) in enumerate(effort.chunks(steps, min(2000, steps // 20 + 1))):
            if len(self.team.stops) <= ROUTING.few_stops:
                self.links.routes["thrift"] = ROUTING.thrifts[number % len(ROUTING.thrifts)]
            now = heat * (cold / heat) ** done
            strict = strictness + 2 * min(len(self.team.budget) - 1, 12) * max(done - 1 + ROUTING.late_share, 0.0)
            anneal(*state, now, sharpness * strict, self._usual_price, float(period), batch)

    def rank(self) -> tuple[float, float, float]:
        overrun, reward, load = self.ranks[0]
        return overrun, -round(reward, 9), load

    def found(self) -> Found:
        team, routes = self.team, stops_of(self.team, self.best)
        if is_timed(team.model):
            return Found(routes, np.array([Polisher(team, k).judged(stops).need for k, stops in enumerate(routes)]))
        return Found(routes, np.array([exact_need(team, self.best, self.draft, k) for k in range(len(routes))]))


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
        found = _made_safe(running[0], limits)
        return (_mended(team, found) if is_timed(team.model) else found)._replace(runners_up=others)

    def topped_up(
        self, model: Model, shifts: Sequence[Shift], allowed: Array, routes: Routes, effort: Effort
    ) -> Routes:
        """Return the routes with every free stop that still fits, the richest first, as far as time allows."""
        self._team = team = new_team(model, shifts, allowed, self._team)
        if is_timed(model):
            return _polished(team, routes, effort)
        links, draft = new_links(team, routes), new_draft(team, new_stream(0))
        batches = np.array_split(np.argsort(-model.reward, kind="stable"), len(allowed) // _TOPPED_AT_ONCE + 1)
        for k in range(len(shifts)):
            is_full = False
            while not is_full:
                is_full = True
                for batch in batches:
                    if len(batches) == 1 or effort.seconds_left() > -ROUTING.grace * (effort.seconds or 0):
                        is_full &= not top_up(team, links, draft, k, batch)
        return stops_of(team, links.after)

    def polished(
        self, model: Model, shift: Shift, allowed: Array, candidates: Routes, effort: Effort, thoroughness: float
    ) -> list[int]:
        """Return the best of these routes for one shift with windows, after polishing. The first must keep Pf."""
        self._team = team = new_team(model, [shift], allowed, self._team)
        polisher, trials = Polisher(team, 0), int(ROUTING.polish_trials * thoroughness**0.5)
        found = []
        for number, stops in enumerate(dict.fromkeys(map(tuple, candidates))):
            if number == 0 or (len(team.stops) <= ROUTING.few_to_polish and effort.seconds_left() > 0):
                found.append(polisher.polished(list(stops), team.stops, trials // (1 + number), effort))
        safe = [one for one in found if polisher.is_safe(one)] or found
        return max(safe, key=lambda one: one.reward).route[1:-1]

    def _chain(self, team: Team, start: Routes | None, number: int) -> _Chain:
        stream = new_stream(self._seed, PLANNER, 2, number)
        count = ROUTING.first_stops[(number + (len(team.budget) == 1)) % len(ROUTING.first_stops)]
        routes = start or _first_stops(team, 0 if team.model.roundabout else count, np.random.default_rng(stream))
        return _Chain(team, [[v for v in stops if team.allowed[v, k]] for k, stops in enumerate(routes)], stream)


def _first_stops(team: Team, count: int, rng: np.random.Generator) -> Routes:
    """Return a few far-flung stops for each route to grow from, since no local move reaches another cluster."""
    (n, m), model, cost = team.allowed.shape, team.model, team.model.cost
    routes, worth = [], model.reward[team.stops] * ~model.must[team.stops]
    worth = worth * ~model.related[team.stops].any(axis=1) if model.related.size else worth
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
    return np.clip(1 - bias - 0.02 * np.abs(bias), 0.2, 1.5 if is_timed(chain.team.model) else 5.0)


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


def _mended(team: Team, found: Found) -> Found:
    """Return routes with windows, of which those that fail too often are changed until they keep Pf if they can."""
    routes, needs = list(found.routes), found.needs.copy()
    for k in np.flatnonzero(needs > 1 + 0.9 * SLACK).tolist():
        if needs[k] < ROUTING.past_mending or not team.model.must[routes[k]].all():
            mended = Polisher(team, k).polished(routes[k], team.stops[:0], 0, Effort.of(None))
            routes[k], needs[k] = mended.route[1:-1], mended.need
    return Found(routes, needs)


def _polished(team: Team, routes: Routes, effort: Effort) -> Routes:
    """Return routes with windows that keep all of their stops, and take in the free ones that fit."""
    routes, trials = list(routes), ROUTING.polish_trials // min(len(routes), 4)
    for k in range(len(routes)):
        effort.report(k / len(routes))
        owner = np.full(len(team.allowed), -1)
        for shift, stops in enumerate(routes):
            owner[stops] = shift
        free = team.stops[(owner[team.stops] < 0) & team.allowed[team.stops, k]]
        if team.model.related.size:  # polishing sees one shift, so it leaves stops that are tied to another's
            entries = team.model.related[free]
            others = np.where(entries != 0, owner[np.abs(entries) - 1], -1)
            free = free[
                ~((others >= 0) & (others != k) & ((team.day[k] - team.day[others]) * entries <= 0)).any(axis=1)
            ]
        routes[k] = Polisher(team, k).polished(routes[k], free, trials, effort, may_drop=False).route[1:-1]
    return routes
