"""Is there any route that keeps Pf? The direct one is not always the safest: short legs vary less."""

import math
import weakref

import numpy as np

from ..costs.estimate import Piece, pieces_along, squares_from
from ..costs.model import FAR, Model, is_certain, read_only
from ..costs.windows import keeps_order
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_budget, route_cost, route_risk
from ..support.checks import Array
from ..support.effort import Effort
from ..support.errors import Infeasible
from ..support.words import figure
from .conflicts import conflict, timely_order
from .single import RouteSearch, shortest_order
from .ways import shortest_ways, through_each

# Weights on variance, in units of the best route's own; each gives one candidate route.
_CAUTION = (0.0, 1.0, 0.4, 3.0, 10.0)
_MOST_TRIALS = 20_000
_MOST_ADVICE = 12  # budgets that are tried
_LAST_RESORT = 0.03  # the thoroughness of the route search, where nothing simpler finds a safe route
_WORTH_A_SEARCH = 2.5  # times Pf; with windows, other stops on the way are not tried against a larger risk

_found: "weakref.WeakKeyDictionary[Problem, list[int]]" = weakref.WeakKeyDictionary()


def safe_route(problem: Problem) -> list[int]:
    """Return a route through the must-visits whose exact risk is at most Pf. Raises `Infeasible` without one."""
    if problem not in _found:
        route = safest_route(problem)
        if route_risk(problem, route) > problem.pf:
            raise _explain_in_time(problem, route) if problem.is_timed else _explain(problem, route)
        _found[problem] = route
    return list(_found[problem])


def safest_route(problem: Problem) -> list[int]:
    """Return the first route found that keeps Pf, or else the one that needs the least budget."""
    model = model_of(problem)
    if problem.is_timed:
        return _safest_in_time(problem)
    best = _through_musts(model)
    if route_risk(problem, best) <= problem.pf:
        return best
    if problem.matrix is None and model.noise == 0:
        return best
    spine = best
    for caution in _CAUTION[: 1 if is_certain(model) else None]:
        deviation = math.sqrt(Piece(*pieces_along(model, np.array(best)).sum(axis=0)).squares) or 1.0
        candidate = _with_detours(model, spine, caution * -math.log(problem.pf) / (3 * deviation))
        best = min(best, candidate, key=lambda route: route_budget(problem, route))
        if route_risk(problem, best) <= problem.pf:
            return best
    if problem.delay or len(model.alphas):  # a longer way can then be the safer one, for other reasons than variance
        found = RouteSearch(model, 0).best_routes(best, Effort.of(None), thoroughness=_LAST_RESORT)[0]
        best = min(best, found, key=lambda route: route_budget(problem, route))
    return _by_trial(problem, best) if model.roundabout else best


def _safest_in_time(problem: Problem) -> list[int]:
    """Do the same with windows, where the safest route is the one with the least risk."""
    model = model_of(problem)
    best = spine = timely_order(model, np.flatnonzero(model.must).tolist())[0]

    def risk(route: list[int]) -> float:
        return (
            route_risk(problem, route)
            + (not keeps_order(model, np.array(route)))
            + (route_cost(problem, route) == np.inf)
        )

    for caution in _CAUTION[: 1 if is_certain(model) else None]:
        if risk(best) <= problem.pf:
            return best
        deviation = math.sqrt(Piece(*pieces_along(model, np.array(best)).sum(axis=0)).squares) or 1.0
        best = min(best, _with_detours(model, spine, caution * -math.log(problem.pf) / (3 * deviation)), key=risk)
    if problem.pf < risk(best) < _WORTH_A_SEARCH * problem.pf or (model.roundabout and risk(best) > problem.pf):
        found = RouteSearch(model, 0).best_routes(best, Effort.of(None), thoroughness=_LAST_RESORT, start_fits=False)
        best = min(best, *found, key=risk)
    return best


def _by_trial(problem: Problem, best: list[int]) -> list[int]:
    """Return the safest route found by trying them in turn, since shortest ways can block each other."""
    model = model_of(problem)
    ways, steps = shortest_ways(model) + model.stay, model.cost + model.stay
    least, waiting = route_budget(problem, best) / problem.budget, [([model.start], 0.0)]
    for _ in range(_MOST_TRIALS):
        if not waiting or least <= 1:
            break
        path, cost = waiting.pop()
        due = [v for v in np.flatnonzero(model.must) if v not in path]
        if not due and steps[path[-1], model.goal] < FAR:
            needed = route_budget(problem, [*path, model.goal]) / problem.budget
            best, least = ([*path, model.goal], needed) if needed < least else (best, least)
        onward = ways[:, model.goal]
        for must in due:
            onward = np.maximum(
                onward, np.where(np.arange(problem.n) == must, 0, ways[:, must]) + ways[must, model.goal]
            )
        bound = cost + steps[path[-1]] + onward
        bound[[*path, model.goal]] = np.inf
        hopeful = np.flatnonzero(bound < min(least, FAR))
        waiting += [([*path, int(v)], cost + steps[path[-1], v]) for v in hopeful[np.argsort(-bound[hopeful])]]
    return best


def _through_musts(model: Model) -> list[int]:
    musts = np.flatnonzero(model.must).tolist()
    if len(musts) < 2:
        return [model.start, *musts, model.goal]
    return shortest_order(model._replace(cost=read_only(shortest_ways(model)), roundabout=False), musts)


def _with_detours(model: Model, spine: list[int], caution: float) -> list[int]:
    """Replace each leg by the path with the least mean + caution·variance."""
    free = np.ones(len(model.reward), dtype=bool)
    free[spine] = False
    route = spine[:1]
    for head in spine[1:]:
        route += [*_cheapest_path(model, route[-1], head, free, caution), head]
        free[route] = False
    return route


def _cheapest_path(model: Model, tail: int, head: int, free: Array, caution: float) -> list[int]:
    """Return the vertices between the ends of the cheapest path through free ones, by Dijkstra's algorithm."""
    waiting = free.copy()
    waiting[head] = True
    distance, came_from = np.full(len(free), np.inf), np.full(len(free), tail)
    here, so_far = tail, 0.0
    while True:
        reach = so_far + model.cost[here] + model.stay + caution * squares_from(model, here)
        closer = waiting & (reach < distance)
        distance[closer], came_from[closer] = reach[closer], here
        here = int(np.where(waiting, distance, np.inf).argmin())
        if distance[here] >= distance[head]:
            break
        waiting[here], so_far = False, distance[here]
    path = [int(came_from[head])]
    while path[-1] != tail:
        path.append(int(came_from[path[-1]]))
    return path[-2::-1]


def _budget_to_advise(problem: Problem, needed: float) -> float:
    """Return a round budget from `needed` up that is known to be accepted. The search differs a little with it."""
    for attempt in range(_MOST_ADVICE):
        digit, margin = 10.0 ** (math.floor(math.log10(needed)) - 3), -1e-12 if is_certain(model_of(problem)) else 1e-6
        advised = round(math.ceil(needed / digit * (1 + margin)) * digit, 3 - math.floor(math.log10(needed)))
        larger = problem.replace(budget=advised)
        if route_risk(larger, route := safest_route(larger)) <= problem.pf:
            break
        needed = min(max(route_budget(larger, route), advised + 2**attempt * digit), 2 * advised)
    return advised


def _explain_in_time(problem: Problem, route: list[int]) -> Infeasible:
    """Return the error about the budget if a larger one would help, and otherwise the one about the windows."""
    plain = problem.replace(earliest=0.0, latest=np.inf, after=None)
    enough = route_budget(plain, route, 1e-3 * problem.pf) + problem.earliest[route].max()
    if not math.isfinite(enough):
        return _explain(problem, route)
    ample = problem.replace(budget=max(1.01 * enough, problem.budget))
    if route_risk(ample, timely := safest_route(ample)) > problem.pf:
        return conflict(ample)
    return _explain(problem, min(route, timely, key=lambda one: route_budget(problem, one)))


def _explain(problem: Problem, route: list[int]) -> Infeasible:
    names, model = problem.names, model_of(problem)
    musts = sorted(np.flatnonzero(model.must), key=lambda v: -model.cost[model.start, v])
    through = ""
    if musts:
        listed = ", ".join(names[v] for v in musts[:6]) + (", …" if len(musts) > 6 else "")
        through = f" through the must-visit{'s' if len(musts) > 1 else ''} {listed}"
    needed = route_budget(problem, route)
    if not math.isfinite(needed) and (through_each(model)[np.append(musts, model.goal).astype(int)] < FAR).all():
        return Infeasible(
            f"No route was found from the start {names[problem.start]} to the goal {names[problem.goal]}{through} "
            "that passes no vertex twice. To allow passing through, give the costs of the shortest paths."
        )
    if not math.isfinite(needed):
        return Infeasible(
            f"The goal {names[problem.goal]} is unreachable from the start {names[problem.start]}{through}."
        )
    needed = _budget_to_advise(problem, needed) if needed < FAR * problem.budget else needed
    unit = f" {problem.unit}" if problem.unit else ""
    opening = [f" {names[v]} cannot begin before {figure(problem.earliest[v])}." for v in musts if problem.earliest[v]]
    at_risk = "" if is_certain(model) else f" with at most a {100 * problem.pf:g}% chance of running over"
    return Infeasible(
        f"A budget of {problem.budget:g}{unit} is too small to reach the goal {names[problem.goal]}{through}"
        f"{at_risk}.{''.join(opening[:3])} The smallest budget found that would do is {needed:g}{unit}.",
        needed,
    )


def is_feasible(problem: Problem) -> bool:
    try:
        safe_route(problem)
    except Infeasible:
        return False
    return True
