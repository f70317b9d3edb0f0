"""Runs several annealing chains and halves their number, round by round."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..costs.legs import among, moments_along
from ..problems.model import Model
from ..support.effort import Effort
from ..support.rng import PLANNER, new_stream
from .anneal import anneal, top_up
from .sharing.search import TeamSearch
from .sharing.team import Traveller
from .sharing.warm import warm_up
from .tour import Tour, new_legs, new_scratch, new_tour, vertices_of

_HOT, _COLD = 0.6, 0.03
_CHAINS = 16
_MOST_SCANNED = 250  # vertices; beyond, a step that scans them all is too dear
_GRACE = 0.04  # of a time limit, for topping up
_MOST_STEPS = 1_500_000
_WORK = 3.2e9  # legs times vertices scanned, over all steps, when there is no time limit


class Chain(NamedTuple):
    current: Tour
    best: Tour


class RouteSearch:
    """Searches one model any number of times, from a route that is known to fit."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._n = model, len(model.reward)
        self._legs = new_legs(model)
        self._scratch = new_scratch(self._n, new_stream(seed, PLANNER))
        self._trial, self._team = new_tour(self._n, []), TeamSearch(seed)

    def best_routes(
        self,
        start: list[int],
        effort: Effort,
        budget: float = 1.0,
        thoroughness: float = 1.0,
        chains: int = _CHAINS,
    ) -> list[list[int]]:
        """Each chain's best route within `budget` (a multiple of the problem's), the best of all first."""
        if needs_local_moves(self._n) and not self._model.roundabout:
            return [self._by_local_moves(start, effort, budget, thoroughness, chains)]
        return self._by_scans(start, effort, budget, thoroughness, chains, _HOT)

    def _by_local_moves(
        self, start: list[int], effort: Effort, budget: float, thoroughness: float, chains: int
    ) -> list[int]:
        """As a team of one. With few chains asked for, the route keeps the outline of `start`."""
        model, allowed = self._model, np.ones((self._n, 1), np.bool_)
        allowed[[model.start, model.goal]] = False
        steps = int(thoroughness * min(3000 * self._n, _MOST_STEPS))
        outline = [start[1:-1]] if chains < _CHAINS and len(start) > 2 else None
        shared = self._team.best(model, [Traveller(model.start, model.goal, budget)], allowed, steps, effort, outline)
        found = [model.start, *shared.routes[0], model.goal]
        return found if shared.fits and model.reward[found].sum() >= model.reward[start].sum() - 1e-9 else start

    def _by_scans(
        self, start: list[int], effort: Effort, budget: float, thoroughness: float, chains: int, hot: float
    ) -> list[list[int]]:
        first = self._chain(start)
        self._run(first, budget, 0.0, 4)
        step_work = (self._n + 300) * (int(first.best.head[0]["length"]) + 25)
        steps = int(thoroughness * min(15 * self._n**2 + 2000, 600 * self._n, _WORK / step_work))
        size = max(1, min(200, int(1e7 / step_work)))
        # Long routes gain more from one long chain than from many short ones.
        affordable = steps if effort.seconds is None else effort.seconds_left() * 2e9 / step_work
        count = int(np.clip(affordable / (25 * first.best.head[0]["length"]), 1, chains))
        everyone = [first] + [self._chain(start) for _ in range(count - 1)]
        running, rounds = everyone, int(math.log2(count)) + 1
        for number in range(rounds):
            share = effort.part(number / rounds, (number + 1) / rounds)
            for place, chain in enumerate(running):
                turn = share.part(place / len(running), (place + 1) / len(running))
                for done, batch in turn.chunks(steps // (rounds * len(running)) + 1, size):
                    self._run(chain, budget, hot * (_COLD / hot) ** done, batch)
            running = sorted(running, key=_rank)[: max(1, len(running) // 2)]
            for chain in running:
                chain.current.route[:], chain.current.head[:] = chain.best
        return [vertices_of(chain.best) for chain in sorted(everyone, key=_rank)]

    def full_routes(self, start: list[int], effort: Effort, **options: Any) -> list[list[int]]:
        """Like `best_routes`, with no room left on the first."""
        best, *others = self.best_routes(start, effort, **options)
        return [self._topped_up(best, effort), *others]

    def polished(self, start: list[int], effort: Effort, thoroughness: float) -> list[int]:
        """A route that is good already, after one short and cool chain."""
        return self._topped_up(self._by_scans(start, effort, 1.0, thoroughness, 1, _HOT / 3)[0], effort)

    def _topped_up(self, route: list[int], effort: Effort) -> list[int]:
        """The route with every skipped vertex that still fits, the richest first; or as many as there is time for."""
        tour = new_tour(self._n, route)
        wanted = np.argsort(-self._model.reward, kind="stable")
        for some in np.array_split(wanted, self._n // 32 if needs_local_moves(self._n) else 1):
            top_up(self._model, self._legs, tour, self._trial, self._scratch, some)
            if effort.seconds_left() < -_GRACE * (effort.seconds or 0):
                break
        return vertices_of(tour)

    def _chain(self, route: list[int]) -> Chain:
        return Chain(new_tour(self._n, route), new_tour(self._n, route))

    def _run(self, chain: Chain, budget: float, heat: float, steps: int) -> None:
        anneal(self._model, self._legs, *chain, self._trial, self._scratch, float(budget), heat, steps)


def needs_local_moves(n: int) -> bool:
    return n > _MOST_SCANNED


def warm_search(n: int) -> None:
    """The kernels that only a large problem needs."""
    if needs_local_moves(n):
        warm_up()


def _rank(chain: Chain) -> tuple[float, float]:
    head = chain.best.head[0]
    return -round(head["reward"], 9), head["needs"]


def shortest_order(model: Model, stops: list[int]) -> list[int]:
    """Start, all of `stops` and goal, in the order found to need the least budget."""
    kept = np.array(list(dict.fromkeys([model.start, *stops, model.goal])))
    goal = int(np.flatnonzero(kept == model.goal)[0])
    must = ~np.isin(np.arange(len(kept)), [0, goal])
    small = among(model, kept)._replace(reward=np.zeros(len(kept)), must=must, start=0, goal=goal)
    route, waiting = [0], list(range(1, len(stops) + 1))
    while waiting:
        route.append(waiting.pop(int(small.cost[route[-1], waiting].argmin())))
    plenty = (
        1e12
        if small.roundabout or len(kept) <= _MOST_SCANNED
        else 4 * moments_along(small, np.array([*route, goal]))[:, 0].sum() + 1e-9
    )
    best = RouteSearch(small, 0).best_routes([*route, goal], Effort.of(None), plenty, 0.1, 2)[0]
    return kept[best].tolist()
