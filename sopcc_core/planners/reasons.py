"""Why each vertex was left off a route."""

import itertools

import numpy as np

from ..costs.model import FAR
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.ways import shortest_ways, through_each
from ..support.checks import Array
from ..support.notes import Kind, Note
from ..support.words import figure, window_words


def skip_reasons(problem: Problem, route: list[int], no_room: str = "Does not fit") -> dict[int, str]:
    """Return the reason for each vertex that is not on the route. `no_room` opens that of a stop which could be."""
    outside = np.setdiff1d(np.arange(problem.n), route)
    distances, unit = problem.distances, f" {problem.unit}" if problem.unit else ""
    alone = through_each(model_of(problem))[outside] * problem.budget
    detour = np.full(len(outside), np.inf)
    for tail, head in itertools.pairwise(route):
        if np.isfinite(direct := distances[tail, head]):
            detour = np.minimum(detour, distances[tail, outside] + distances[outside, head] - direct)
    reasons, ways = {}, shortest_ways(model_of(problem)) * problem.budget if problem.is_timed else None
    for v, there_and_back, extra in zip(outside.tolist(), alone, detour + problem.stays[outside], strict=True):
        if there_and_back >= FAR * problem.budget:
            reasons[v] = "There is no way there and back."
        elif there_and_back > problem.budget * (1 + 1e-9):
            reasons[v] = f"Too far: this stop alone takes {figure(there_and_back)}{unit} of {figure(problem.budget)}."
        elif ways is not None and (conflict := _conflict(problem, ways, route, v)):
            reasons[v] = conflict
        elif problem.rewards[v] == 0:
            reasons[v] = "It is worth nothing."
        elif not np.isfinite(extra):
            reasons[v] = "No leg of this route can take it in, and a route passes no vertex twice."
        else:
            more = "more minutes" if problem.unit == "min" else f"more {problem.unit or 'of the budget'}"
            window = window_words(problem.earliest[v], problem.latest[v])
            timing = f", and must begin {window}" * bool(window)
            reasons[v] = Note(f"{no_room}: it needs {figure(max(extra, 0))} {more}{timing}.", Kind.NO_ROOM)
    return reasons


def _conflict(problem: Problem, ways: Array, route: list[int], v: int) -> str:
    """Return why the windows or the order of the stops rule `v` out on an average day, or nothing if they do not."""
    names, earliest, latest, slack = problem.names, problem.earliest, problem.latest, 1e-9 * problem.budget
    soonest = np.maximum(ways[problem.start], earliest)
    deadline = min(problem.budget, latest[problem.goal])
    last = np.minimum(latest, deadline - problem.stays - ways[:, problem.goal]) + slack

    def can_precede(first: int, second: int) -> bool:
        is_in_time = soonest[first] + problem.stays[first] + ways[first, second] <= last[second]
        return is_in_time and second not in problem.after.get(first, ())

    if ways[problem.start, v] > latest[v] + slack:
        return f"Its window closes at {figure(latest[v])}, and the way there takes {figure(ways[problem.start, v])}."
    if soonest[v] > last[v]:
        return (
            f"It cannot begin before {figure(soonest[v])}, which is too late to reach the goal by {figure(deadline)}."
        )
    for must in (u for u in route[1:-1] if u in problem.must):
        if not can_precede(v, must) and not can_precede(must, v):
            own, other = (window_words(earliest[u], latest[u]) for u in (v, must))
            clash = f"It must begin {own}, which clashes" if own else "It clashes"
            return f"{clash} with the must-visit {names[must]}{f', which must begin {other}' * bool(other)}."
    before = [place for place, u in enumerate(route[1:-1], 1) if u in problem.after.get(v, ())]
    behind = [place for place, u in enumerate(route[1:-1], 1) if v in problem.after.get(u, ())]
    if before and behind and max(before) > min(behind):
        first, second = names[route[max(before)]], names[route[min(behind)]]
        return f"It must come after {first} and before {second}, and the route visits {second} first."
    return ""
