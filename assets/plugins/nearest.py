"""A whole planner in one file. Try it with `sopcc app --plugin nearest.py`."""

from dataclasses import dataclass

import sopcc_core as sc


class NearestPolicy(sc.Policy):
    def __init__(self, problem: sc.Problem, caution: float) -> None:
        super().__init__(problem)
        self.caution = caution

    def choose(self, path: list[int], left: float, mission: int) -> int:
        problem, here = self.problem, path[-1]
        cost = problem.distances + problem.stays
        owed = [v for v in problem.must if v not in path and v != problem.goal]
        fitting = [
            v
            for v in range(problem.n)
            if v not in path
            and v != problem.goal
            and self.caution * (cost[here, v] + cost[v, problem.goal]) <= left * problem.budget
        ]
        return min(owed or fitting, key=lambda v: cost[here, v], default=problem.goal)


@sc.register
@dataclass(frozen=True)
class Nearest(sc.Planner):
    """Always the nearest stop, while there and home fit with a margin."""

    name = "nearest"
    caution: float = 1.8  # the budget must cover this many times the mean cost

    def plan(self, problem: sc.Problem, seed: int, effort: sc.Effort) -> sc.Policy:
        return NearestPolicy(problem, self.caution)
