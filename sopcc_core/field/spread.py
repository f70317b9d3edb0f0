"""Cover the field: the stops that leave every place nearest to a sample, among those that fit the day."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_cost, route_risk
from ..routing.feasibility import safe_route
from ..routing.single import shortest_order
from ..support.checks import Array
from ..support.effort import Effort
from .day import Day
from .sampling import centres_of

_MOST_PLACES = 1500  # at which the cover is measured
_GROUND_CELLS = 150  # each way
_NEIGHBOURS, _ROUNDS = 12, 6
_CORE_WORTH = 4.0  # a stop of the safe route, over what its loss alone would cost: spare ones are skipped first


def _places(day: Day) -> Array:
    return np.setdiff1d(day.stops[~day.points.strays[day.stops]], day.unreachable)


def mean_gap(day: Day, stops: list[int]) -> float:
    """Return the mean distance from a spot on the ground to the nearest of these stops.

    The ground is what lies inside the boundary, or else among the points.
    """
    xy, land = day.points.xy[_places(day)], day.site.land.moved(day.points.to_xy)
    ground = shapely.union_all(shapely.make_valid(land.parcels)) if land.parcels else shapely.MultiPoint(xy).convex_hull
    ground = ground.difference(shapely.union_all(shapely.make_valid(land.obstacles))) if land.obstacles else ground
    if ground.area > 0:
        west, south, east, north = ground.bounds
        grid = np.mgrid[west : east : _GROUND_CELLS * 1j, south : north : _GROUND_CELLS * 1j].reshape(2, -1).T
        inside = grid[shapely.contains_xy(ground, *grid.T)]
        xy = inside if len(inside) > len(xy) else xy
    return float(KDTree(day.points.xy[stops]).query(xy)[0].mean())


class Cover:
    """The mean distance from a place to its nearest stop, with places weighed by priority if the day says so."""

    def __init__(self, day: Day, seed: int = 0) -> None:
        points, problem = day.points, day.problem
        self._problem, self._xy, self._rng = problem, points.xy, np.random.default_rng(seed)
        alone = problem.distances[problem.start] + problem.stays + problem.distances[:, problem.goal]
        places = _places(day)
        self.open = places[
            (alone[places] <= problem.budget) & ((day.tasks.priority[places] > 0) | (day.tasks.spread == "evenly"))
        ]
        if len(places) > _MOST_PLACES:
            places = self._rng.choice(places, _MOST_PLACES, replace=False)
        weights = (
            day.tasks.priority[places]
            if day.tasks.spread == "by priority" and day.tasks.priority[places].any()
            else np.ones(len(places))
        )
        self._places, self._weights = points.xy[places], weights / (weights.sum() or 1.0)
        self._gaps = cdist(points.xy, self._places).astype(np.float32)
        self._far = 2 * float(self._gaps[self.open].max(initial=1.0))

    def _nearest(self, stops: list[int]) -> Array:
        """Return two rows: each place's distance to the nearest stop, and to the next nearest."""
        padded = np.vstack([self._gaps[stops], np.full((2, len(self._places)), self._far, np.float32)])
        return np.partition(padded, 1, axis=0)[:2]

    def mean_gap(self, route: list[int]) -> float:
        return float(self._nearest(route[1:-1])[0] @ self._weights)

    def losses(self, route: list[int]) -> Array:
        """Return by how much the mean gap would grow without each stop."""
        first, second = self._nearest(route[1:-1])
        return (self._gaps[route[1:-1]] == first) @ ((second - first) * self._weights)

    def _fits(self, route: list[int]) -> bool:
        return route_risk(self._problem, route) <= self._problem.pf

    def best_route(self, effort: Effort) -> list[int]:
        best = safe_route(self._problem)
        if not len(self.open):
            return best
        low, high = (
            0,
            min(len(self.open), int(self._problem.budget / max(self._problem.stays[self.open].min(), 1e-9))) + 1,
        )
        while high - low > max(1, low // 50):
            effort.report(0.6 * low / high)
            count = (low + high) // 2
            route = self._through_centres(count)
            low, high, best = (count, high, route) if self._fits(route) else (low, count, best)
        for number in range(_ROUNDS):
            effort.report(0.6 + 0.4 * number / _ROUNDS)
            trial = self._through_centres(min(low + number // 2, len(self.open))) if number % 2 else best
            trial = self._fitted(self._shifted(trial, 0.5 + 0.25 * number))
            if self._fits(trial) and self.mean_gap(trial) < self.mean_gap(best):
                best = trial
        return best

    def _in_order(self, stops: list[int]) -> list[int]:
        return shortest_order(model_of(self._problem), stops)

    def _through_centres(self, count: int) -> list[int]:
        musts = np.flatnonzero(model_of(self._problem).must).tolist()
        chosen = self.open
        if count < len(self.open):
            centres = centres_of(self._places, count, self._rng, self._weights, self._xy[musts])
            chosen = self.open[KDTree(self._xy[self.open]).query(centres)[1]]
        return self._in_order(list(dict.fromkeys([*musts, *chosen.tolist()])))

    def _shifted(self, route: list[int], thrift: float) -> list[int]:
        """Return the route with each stop moved to a neighbour where the better cover pays for the time."""
        problem, route = self._problem, list(route)
        price = thrift * self.mean_gap(route) / (2 * route_cost(problem, route) or 1.0)
        tree, costs = KDTree(self._xy[self.open]), problem.distances
        first, second = self._nearest(route[1:-1])
        for place in [*range(1, len(route) - 1)] * 2:
            before, stop, after = route[place - 1 : place + 2]
            near = self.open[np.atleast_1d(tree.query(self._xy[stop], min(_NEIGHBOURS, len(self.open)))[1])]
            options = np.array([stop, *(() if stop in problem.must else np.setdiff1d(near, route))])
            gaps = np.minimum(self._gaps[options], np.where(self._gaps[stop] == first, second, first)) @ self._weights
            best = int(
                options[
                    np.argmin(gaps + price * (costs[before, options] + problem.stays[options] + costs[options, after]))
                ]
            )
            if best != stop:
                route[place] = best
                first, second = self._nearest(route[1:-1])
        return self._in_order(route[1:-1])

    def _fitted(self, route: list[int]) -> list[int]:
        """Return the route without its least useful stops until it keeps Pf, and then with whatever still fits."""
        problem, route = self._problem, list(route)
        while not self._fits(route) and (optional := ~np.isin(route[1:-1], problem.must)).any():
            before, stop, after = np.array([route[:-2], route[1:-1], route[2:]])
            costs = problem.distances
            saved = costs[before, stop] + problem.stays[stop] + costs[stop, after] - costs[before, after]
            del route[1 + int(np.where(optional, self.losses(route) / (saved + 1e-9), np.inf).argmin())]
        while fuller := next(filter(self._fits, self.with_one_more(route)), None):
            route = fuller
        return route

    def with_one_more(self, route: list[int]) -> list[list[int]]:
        """Return routes with one more stop: the few that gain most for their time, and the one that takes least."""
        problem, outside = self._problem, np.setdiff1d(self.open, route)
        if not len(outside):
            return []
        tails, heads, costs = np.array(route[:-1]), np.array(route[1:]), problem.distances
        detours = costs[np.ix_(tails, outside)] + costs[np.ix_(heads, outside)] - costs[tails, heads][:, None]
        legs, extra = detours.argmin(axis=0), detours.min(axis=0) + problem.stays[outside]
        gains = np.maximum(self._nearest(route[1:-1])[0] - self._gaps[outside], 0) @ self._weights
        ranked = [*np.argsort(-gains / (extra + 1e-9), kind="stable")[:4], extra.argmin()]
        return [[*route[: legs[i] + 1], int(outside[i]), *route[legs[i] + 1 :]] for i in ranked]

    def with_spares(self, core: list[int]) -> tuple[list[int], Problem]:
        """Return an order with stops for a fast day, and the problem whose rewards say how much each is missed."""
        problem, order, worth = self._problem, core, np.zeros(self._problem.n)
        worth[core[1:-1]] = _CORE_WORTH * self.losses(core)
        while route_cost(problem, order) < (1.05 + problem.pace) * problem.budget and (
            more := self.with_one_more(order)
        ):
            (new,) = set(more[0]) - set(order)
            worth[new], order = self.mean_gap(order) - self.mean_gap(more[0]), more[0]
        return order, problem.replace(rewards=np.maximum(worth, 0.0))
