"""Why each vertex was left off a route."""

import itertools
from collections.abc import Callable

import numpy as np

from ..costs.model import FAR
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.ways import shortest_ways, through_each
from ..support.checks import Array
from ..support.notes import Kind, Note
from ..support.words import figure, listed, window_words

Clock = Callable[[float], str]


def skip_reasons(
    problem: Problem, route: list[int], no_room: str = "Does not fit", clock: Clock = figure
) -> dict[int, str]:
    """Return the reason for each vertex that is not on the route.

    `no_room` opens that of a stop which could be, and `clock` words a time since the mission began.
    """
    outside = np.setdiff1d(np.arange(problem.n), route)
    distances, unit = problem.distances, f" {problem.unit}" if problem.unit else ""
    alone = through_each(model_of(problem))[outside] * problem.budget
    detour = np.full(len(outside), np.inf)
    for tail, head in itertools.pairwise(route):
        if np.isfinite(direct := distances[tail, head]):
            detour = np.minimum(detour, distances[tail, outside] + distances[outside, head] - direct)
    reasons, ways = {}, shortest_ways(model_of(problem)) * problem.budget if problem.is_timed else None
    extras = _time_added(problem, route, outside) if problem.is_timed else detour + problem.stays[outside]
    for v, there_and_back, shortest, extra in zip(outside.tolist(), alone, detour, extras, strict=True):
        if there_and_back >= FAR * problem.budget:
            reasons[v] = "There is no way there and back."
        elif there_and_back > problem.budget * (1 + 1e-9):
            reasons[v] = f"Too far: this stop alone takes {figure(there_and_back)}{unit} of {figure(problem.budget)}."
        elif ways is not None and (conflict := _conflict(problem, ways, route, v, clock)):
            reasons[v] = conflict
        elif problem.rewards[v] == 0:
            reasons[v] = "It is worth nothing."
        elif not np.isfinite(shortest):
            reasons[v] = "No leg of this route can take it in, and a route passes no vertex twice."
        else:
            reasons[v] = Note(f"{no_room}: {_lacking(problem, route, v, max(extra, 0), clock)}.", Kind.NO_ROOM)
    return reasons


def hopeless_windows(problem: Problem) -> dict[int, str]:
    """Return the reason for each optional stop whose window no route can meet on an average day."""
    if not problem.has_windows:
        return {}
    ways, route = shortest_ways(model_of(problem)) * problem.budget, [problem.start, *problem.must, problem.goal]
    timed = np.setdiff1d(np.flatnonzero((problem.earliest > 0) | np.isfinite(problem.latest)), route).tolist()
    unordered = problem.replace(after=None)
    return {v: why for v in timed if (why := _conflict(unordered, ways, route, v, figure))}


def _time_added(problem: Problem, route: list[int], outside: Array) -> Array:
    """Return the least time, waiting included, that each stop adds where an average day could meet its window."""
    least, now, distances = np.full(len(outside), np.inf), 0.0, problem.distances
    first, last = np.zeros(problem.n), np.full(problem.n, np.inf)  # the legs that `after` leaves to each stop
    places = {v: place for place, v in enumerate(route[1:-1], 1)}
    for v, before in problem.after.items():
        for u in before:
            first[v], last[u] = max(first[v], places.get(u, 0)), min(last[u], places.get(v, np.inf) - 1)
    for leg, (tail, head) in enumerate(itertools.pairwise(route)):
        if not np.isfinite(distances[tail, head]):
            continue
        arrival = now + distances[tail, outside]
        onward = np.maximum(arrival, problem.earliest[outside]) + problem.stays[outside] + distances[outside, head]
        is_open = (arrival <= problem.latest[outside]) & (first[outside] <= leg) & (leg <= last[outside])
        least = np.minimum(least, np.where(is_open, onward - now - distances[tail, head], np.inf))
        now = max(now + distances[tail, head], problem.earliest[head]) + problem.stays[head]
    return least


def _lacking(problem: Problem, route: list[int], v: int, extra: float, clock: Clock) -> str:
    """Return what the stop would need of the route: its time, its window and its place in the order."""
    window, stops = window_words(problem.earliest[v], problem.latest[v], clock), route[1:-1]
    needs = [f"must begin {window}"] * bool(window)
    needs += [f"must come after {problem.names[u]}" for u in problem.after.get(v, ()) if u in stops][-1:]
    needs += [f"must come before {problem.names[u]}" for u in stops if v in problem.after.get(u, ())][:1]
    if not np.isfinite(extra):
        return f"it {listed(needs)}, and this route is elsewhere until then"
    extra = round(extra) if problem.unit == "min" and extra >= 10 else extra
    amount = figure(extra) if extra > 1e-3 * problem.budget or not extra else f"under {figure(1e-3 * problem.budget)}"
    time = f"would add {f'{amount} {problem.unit}'.strip()} to the cost"
    time = f"would take {amount} minutes, with the way there" if problem.unit == "min" else time
    return f"it {time}" + f". It also {listed(needs)}" * bool(needs)


def _conflict(problem: Problem, ways: Array, route: list[int], v: int, clock: Clock) -> str:
    """Return why the windows or the order of the stops rule `v` out on an average day, or nothing if they do not."""
    names, earliest, latest, slack = problem.names, problem.earliest, problem.latest, 1e-9 * problem.budget
    soonest = np.maximum(ways[problem.start], earliest)
    deadline = min(problem.budget, latest[problem.goal])
    last = np.minimum(latest, deadline - problem.stays - ways[:, problem.goal]) + slack

    def can_precede(first: int, second: int) -> bool:
        is_in_time = soonest[first] + problem.stays[first] + ways[first, second] <= last[second]
        return is_in_time and second not in problem.after.get(first, ())

    if ways[problem.start, v] > latest[v] + slack:
        return (
            f"Its window closes at {clock(latest[v])}, and it cannot be reached before {clock(ways[problem.start, v])}."
        )
    if soonest[v] > last[v]:
        return f"It cannot begin before {clock(soonest[v])}, which is too late to be back by {clock(deadline)}."
    for must in (u for u in route[1:-1] if u in problem.must):
        if not can_precede(v, must) and not can_precede(must, v):
            own, other = (window_words(earliest[u], latest[u], clock) for u in (v, must))
            clash = f"It must begin {own}, which clashes" if own else "It clashes"
            return f"{clash} with the must-visit {names[must]}{f', which must begin {other}' * bool(other)}."
    before = [place for place, u in enumerate(route[1:-1], 1) if u in problem.after.get(v, ())]
    behind = [place for place, u in enumerate(route[1:-1], 1) if v in problem.after.get(u, ())]
    if before and behind and max(before) > min(behind):
        first, second = names[route[max(before)]], names[route[min(behind)]]
        return f"It must come after {first} and before {second}, and the route visits {second} first."
    return ""
