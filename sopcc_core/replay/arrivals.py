"""What happened on arriving at each vertex of a mission with time windows, in numbers and in words."""

from typing import Any

from ..costs.luck import Leg
from ..costs.model import SLACK
from ..problems.problem import Problem
from ..support.words import figure


def arrivals_of(problem: Problem, legs: list[Leg]) -> list[dict[str, Any]]:
    """Return an entry for each vertex of the path. Its `text` is empty where the robot simply began its work."""
    path, entries = [problem.start], [{"at": 0.0, "wait": 0.0, "missed": False, "text": ""}]
    for leg in legs:
        times = {"at": leg.arrived * problem.budget, "wait": leg.wait * problem.budget, "missed": bool(leg.missed)}
        entries.append(times | {"text": _in_words(problem, path, leg)})
        path.append(leg.head)
    return entries


def _in_words(problem: Problem, path: list[int], leg: Leg) -> str:
    v, unit = leg.head, f" {problem.unit}" * bool(problem.unit)
    reached = f"The robot reaches {problem.names[v]} at {figure(leg.arrived * problem.budget)}"
    if not leg.missed:
        waiting = f"waits {figure(leg.wait * problem.budget)}{unit} for its window to open"
        return f"{reached}, and {waiting} at {figure(problem.earliest[v])}." if leg.wait > SLACK else ""
    if leg.arrived * problem.budget > problem.latest[v]:
        late = f"{reached}, {figure(leg.arrived * problem.budget - problem.latest[v])}{unit} after its window closed"
    else:
        later = next(u for u in path if v in problem.after.get(u, ()))
        late = f"{reached}, but had to do so before {problem.names[later]}"
    return f"{late}." if leg.failed else f"{late}, and gets no reward there."
