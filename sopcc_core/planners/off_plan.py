"""Where a mission has left its plan: a quick fresh plan for the rest, which is then followed in its turn."""

from collections import deque
from typing import NamedTuple

from ..costs.rule import fixed_rule
from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..routing.feasibility import safest_route
from ..skipping.adapt import Plan, adapt, best_route
from ..skipping.rule import RuleReader
from ..support.effort import Effort
from .rest import rest_of

_THOROUGHNESS = 0.25
_NEARLY_AS_MUCH = 0.99  # a plan made for this share of the budget left is used again
_KEPT_PAIRS = 2_000_000  # of vertices, over the plans that are kept


class Fresh(NamedTuple):
    after: list[int]  # the path so far
    left: float
    problem: Problem  # the rest of the mission
    reader: RuleReader
    is_fixed: bool
    vertices: list[int]  # what each of its vertices is in the whole problem


class OffPlan:
    def __init__(self, problem: Problem, skipping: bool) -> None:
        self._problem, self._skipping = problem, skipping
        self._made: deque[Fresh] = deque(maxlen=max(1, min(_KEPT_PAIRS // problem.n**2, 500)))
        self._following: dict[int, Fresh] = {}  # by mission

    def follows(self, path: list[int], mission: int) -> bool:
        """Return whether this mission has been given a fresh plan, earlier on this path."""
        fresh = self._following.get(mission)
        if fresh and len(path) > len(fresh.after) and path[: len(fresh.after)] == fresh.after:
            return True
        self._following.pop(mission, None)
        return False

    def choose(self, path: list[int], left: float, mission: int) -> int:
        head = self._continued(path, left, self._following[mission]) if self.follows(path, mission) else None
        if head is not None:
            return head
        fresh = self._following[mission] = self._plan(path, left)
        if len(self._following) > (self._made.maxlen or 1):
            del self._following[next(iter(self._following))]
        return fresh.vertices[fresh.reader.order[1]]

    def _continued(self, path: list[int], left: float, fresh: Fresh) -> int | None:
        """Return the next vertex, or None if the mission has left that plan too, or is now likely to fail on it."""
        since = path[len(fresh.after) :]
        if not set(since) <= set(fresh.vertices[1:]):
            return None
        own, route = [0, *map(fresh.vertices.index, since)], fresh.reader.order
        share = left * self._problem.budget / fresh.problem.budget
        if not fresh.reader.could_lead_along(own, share):
            return None
        if fresh.is_fixed and len(route) > len(own) + 1:
            rest, kept = rest_of(fresh.problem, own, share)
            if not set(route[len(own) : -1]) <= set(kept):  # a stop ahead has closed
                return None
            if route_risk(rest, [0, *map(kept.index, route[len(own) : -1]), rest.goal]) > 0.5:
                return None
        return fresh.vertices[fresh.reader.next_vertex(own[-1], share)]

    def _plan(self, path: list[int], left: float) -> Fresh:
        for fresh in self._made:
            if fresh.after == path and _NEARLY_AS_MUCH * left <= fresh.left <= left:
                return fresh
        rest, vertices = rest_of(self._problem, path, left)
        plan = Plan(safest_route(rest))
        if route_risk(rest, plan.route) <= rest.pf and rest.n > 2:
            search = adapt if self._skipping else best_route
            plan = search(rest, 0, Effort.of(None), thoroughness=_THOROUGHNESS)
        reader = RuleReader(plan.tuned.rule if plan.tuned else fixed_rule(plan.route))
        self._made.append(Fresh(list(path), left, rest, reader, plan.tuned is None, vertices))
        return self._made[-1]
