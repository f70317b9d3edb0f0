"""Where a mission has left its plan: a quick fresh plan for the rest, which is then followed in its turn."""

from collections import deque
from typing import NamedTuple

from ..problems.problem import Problem
from ..problems.risk import route_risk
from ..routing.feasibility import safest_route
from ..support.effort import Effort
from .adaptive import adapt
from .order_policy import FixedRoute, OrderPolicy
from .rest import rest_of
from .route import best_route

_THOROUGHNESS = 0.25
_NEARLY_AS_MUCH = 0.99  # a plan made for this share of the budget left is used again
_KEPT_PAIRS = 2_000_000  # of vertices, over the plans that are kept


class Fresh(NamedTuple):
    after: list[int]  # the path so far
    left: float
    policy: OrderPolicy
    vertices: list[int]  # what each of its vertices is in the whole problem


class OffPlan:
    def __init__(self, problem: Problem, skipping: bool) -> None:
        self._problem, self._skipping = problem, skipping
        self._made: deque[Fresh] = deque(maxlen=max(1, min(_KEPT_PAIRS // problem.n**2, 500)))
        self._following: dict[int, Fresh] = {}  # by mission

    def follows(self, path: list[int], mission: int) -> bool:
        """Whether this mission has been given a fresh plan, earlier on this path."""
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
        return fresh.vertices[fresh.policy.route[1]]

    def _continued(self, path: list[int], left: float, fresh: Fresh) -> int | None:
        """None where the mission has left that plan too, or a fixed route is now likely to fail."""
        since = path[len(fresh.after) :]
        if not set(since) <= set(fresh.vertices[1:]):
            return None
        own, policy = [0, *map(fresh.vertices.index, since)], fresh.policy
        share = left * self._problem.budget / policy.problem.budget
        if not policy.is_on_plan(own, share):
            return None
        if isinstance(policy, FixedRoute) and len(policy.route) > len(own) + 1:
            rest, kept = rest_of(policy.problem, own, share)
            if route_risk(rest, [0, *map(kept.index, policy.route[len(own) : -1]), rest.goal]) > 0.5:
                return None
        return fresh.vertices[policy.by_rule(own[-1], share)]

    def _plan(self, path: list[int], left: float) -> Fresh:
        for fresh in self._made:
            if fresh.after == path and _NEARLY_AS_MUCH * left <= fresh.left <= left:
                return fresh
        rest, vertices = rest_of(self._problem, path, left)
        policy: OrderPolicy = FixedRoute(rest, safest_route(rest))
        if policy.risk <= rest.pf and rest.n > 2:
            plan = adapt if self._skipping else best_route
            policy = plan(rest, 0, Effort.of(None), thoroughness=_THOROUGHNESS)
        self._made.append(Fresh(list(path), left, policy, vertices))
        return self._made[-1]
