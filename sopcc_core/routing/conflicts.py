"""The order in which must-visits keep their windows, and which of them are to blame where none does."""

import numpy as np

from ..costs.model import Model, among, is_certain, read_only
from ..costs.outlook import route_outlook
from ..costs.windows import in_order
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.shift import Shift
from ..support.effort import Effort
from ..support.errors import Infeasible
from ..support.words import figure, listed, window_words
from .search import TeamSearch
from .single import usual_steps
from .ways import shortest_ways

_THOROUGHNESS = (0.1, 0.6)  # of the first search for an order, and of the second if that fails
_MOST_SEARCHES = 40  # for the smallest set of must-visits in conflict
_MOST_NAMED = 8


def timely_order(model: Model, musts: list[int]) -> tuple[list[int], float]:
    """Return the safest route found through exactly these must-visits, and its risk. Legs take their shortest ways."""
    kept = np.array(list(dict.fromkeys([model.start, *musts, model.goal])))
    goal = int(np.flatnonzero(kept == model.goal)[0])
    must = ~np.isin(np.arange(len(kept)), [0, goal])
    ways = model._replace(cost=read_only(shortest_ways(model)), roundabout=False)
    small = among(ways, kept)._replace(reward=np.zeros(len(kept)), must=must, start=0, goal=goal)
    stops = in_order(small, sorted(np.flatnonzero(must).tolist(), key=lambda v: small.windows[v, :2].sum()))
    shifts, search = [Shift(budget=1.0, start=0, goal=goal)], TeamSearch(0)
    for thoroughness in _THOROUGHNESS if len(stops) > 1 else ():
        steps = int(thoroughness * usual_steps(len(kept))) + 400
        found = search.best(small, shifts, must[:, None], steps, Effort.of(None), [stops], keep_outline=False)
        stops = found.routes[0]
        if found.fits:
            break
    route = np.array([0, *stops, goal])
    return kept[route].tolist(), route_outlook(small, route).risk


def conflict(problem: Problem) -> Infeasible:
    """Return the error for a problem whose windows cannot be kept, though its budget is ample."""
    model = model_of(problem)
    musts = np.flatnonzero(model.must).tolist()
    alone = next(([v] for v in musts if timely_order(model, [v])[1] > model.pf), None)
    musts = [] if timely_order(model, [])[1] > model.pf else alone or _fewest_in_conflict(model, musts)
    route, risk = timely_order(model, musts)
    goal_counts = np.isfinite(problem.latest[problem.goal]) and (
        not musts or timely_order(model_of(_with_open_goal(problem)), musts)[1] <= model.pf
    )
    parts = [_named(problem, v) for v in route[1:-1][:_MOST_NAMED]]
    parts += [f"{len(musts) - _MOST_NAMED} more"] * (len(musts) > _MOST_NAMED)
    who = [f"must-visit{'s' * (len(musts) > 1)} {listed(parts)}"] * bool(musts)
    who += [f"goal {problem.names[problem.goal]} (by {figure(problem.latest[problem.goal])})"] * bool(goal_counts)
    together = {1: "", 2: " both"}.get(len(musts) + goal_counts, " all")
    often = " often enough" * (risk < 0.9)
    sentences = [f"The {' and the '.join(who)} cannot{together} be reached in time{often}."]
    sentences += [
        f"{problem.names[v]} must come after {problem.names[u]}."
        for v in musts[:_MOST_NAMED]
        for u in problem.after.get(v, ())[:_MOST_NAMED]
        if u in musts
    ]
    if not is_certain(model):
        way = "In the best order found" if len(musts) > 1 else "Even by the direct way"
        chance = "over 99%" if risk > 0.99 else f"{figure(100 * risk)}%"
        sentences.append(f"{way}, the chance of being late is {chance}, and only {100 * model.pf:g}% is accepted.")
    sentences.append("Widen a window, or make a stop optional." if musts else "Give the goal a later time.")
    return Infeasible(" ".join(sentences), stops=tuple(route[1:-1]))


def _with_open_goal(problem: Problem) -> Problem:
    return problem.replace(latest=np.where(np.arange(problem.n) == problem.goal, problem.budget, problem.latest))


def _named(problem: Problem, v: int) -> str:
    window = window_words(problem.earliest[v], problem.latest[v])
    return problem.names[v] + f" (to begin {window})" * bool(window)


def _fewest_in_conflict(model: Model, musts: list[int]) -> list[int]:
    """Return a few of the must-visits that still cannot all be kept, by leaving out ever smaller groups of them."""
    musts = timely_order(model, musts)[0][1:-1]
    size, searches = max(len(musts) // 2, 1), 0
    while size and searches < _MOST_SEARCHES:
        first = 0
        while first < len(musts) and len(musts) > size and searches < _MOST_SEARCHES:
            fewer, searches = musts[:first] + musts[first + size :], searches + 1
            if timely_order(model, fewer)[1] > model.pf:
                musts = fewer
            else:
                first += size
        size //= 2
    return musts
