"""The route search for one shift, which is the model's own."""

import numpy as np

from ..costs.estimate import pieces_along
from ..costs.model import FAR, Model, among, is_certain
from ..costs.windows import is_timed, stretched
from ..problems.shift import Shift
from ..support.effort import Effort
from .parameters import ROUTING
from .search import TeamSearch

_LEAST_STEPS = 400


def usual_steps(n: int) -> float:
    """Return the steps of a search among n vertices. They grow ever more slowly with n."""
    return min(1.3 * n**3 + 2000, max(2400 * n, 28 * n**2), max(3000 * n, 900_000), 1_500_000)


class RouteSearch:
    """Searches one model any number of times. Routes run from its start to its goal."""

    def __init__(self, model: Model, seed: int) -> None:
        self._model, self._search = model, TeamSearch(seed)
        self._allowed = ~np.isin(np.arange(len(model.reward)), [model.start, model.goal])[:, None]

    def best_routes(
        self,
        start: list[int],
        effort: Effort,
        budget: float = 1.0,
        thoroughness: float = 1.0,
        keep_outline: bool = False,
        start_fits: bool = True,
    ) -> list[list[int]]:
        """Return the best route within `budget`, a multiple of the problem's, and then the other chains' best.

        Windows stretch with the budget. `start` is returned if nothing fits, or if it fits and is no poorer. See
        `TeamSearch.best` for `keep_outline`.
        """
        model = stretched(self._model, budget)
        steps = int(max(thoroughness * usual_steps(len(self._allowed)), _LEAST_STEPS))
        stops = [start[1:-1]] if len(start) > 2 else None
        found = self._search.best(model, self._shifts(budget), self._allowed, steps, effort, stops, keep_outline)
        best, *others = ([model.start, *routes[0], model.goal] for routes in (found.routes, *found.runners_up))
        is_poorer = start_fits and model.reward[best].sum() < model.reward[start].sum() - 1e-9
        return [best if found.fits and not is_poorer else start, *others]

    def full_routes(self, start: list[int], effort: Effort, thoroughness: float) -> list[list[int]]:
        """Return `best_routes`, with every vertex that still fits added to the first, even a worthless one."""
        model = self._model
        if is_timed(model):
            searching = 1.0 if is_certain(model) else ROUTING.timed_searching
            routes = self.best_routes(start, effort.part(0, searching), thoroughness=thoroughness)
            candidates, shift = [route[1:-1] for route in (*routes[:4], start)], self._shifts(1.0)[0]
            stops = self._search.polished(model, shift, self._allowed, candidates, effort, thoroughness)
            return [[model.start, *stops, model.goal], *routes[1:]]
        best, *others = self.best_routes(start, effort, thoroughness=thoroughness)
        (stops,) = self._search.topped_up(self._model, self._shifts(1.0), self._allowed, [best[1:-1]], effort)
        return [[best[0], *stops, best[-1]], *others]

    def _shifts(self, budget: float) -> list[Shift]:
        return [Shift(budget=budget, start=self._model.start, goal=self._model.goal)]


def shortest_order(model: Model, stops: list[int]) -> list[int]:
    """Return the start, all of `stops` and the goal, in the order found to need the least budget."""
    kept = np.array(list(dict.fromkeys([model.start, *stops, model.goal])))
    goal = int(np.flatnonzero(kept == model.goal)[0])
    must = ~np.isin(np.arange(len(kept)), [0, goal])
    small = among(model, kept)._replace(reward=np.zeros(len(kept)), must=must, start=0, goal=goal)
    route, waiting = [0], list(range(1, len(stops) + 1))
    while waiting:
        route.append(waiting.pop(int(small.cost[route[-1], waiting].argmin())))
    means = pieces_along(small, np.array([*route, goal]))[:, 0]
    longest = means.max() if means.max() < FAR else (small.cost + small.stay)[small.cost < FAR].max()
    plenty = 4 * np.minimum(means, longest).sum() * (1 - np.log(model.pf)) ** 0.5 * (1 + 10 * model.pace) + 1e-9
    best = RouteSearch(small, 0).best_routes([*route, goal], Effort.of(None), plenty, 0.1, keep_outline=True)[0]
    return kept[best].tolist()
