"""Algorithm 1: ask the policy, move, pay, until the goal is reached or the mission has failed."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..costs.luck import Leg, luck_of, take_leg
from ..costs.model import SLACK
from ..costs.world import World
from ..problems.model import model_of
from ..problems.problem import Problem
from ..support import checks
from ..support.checks import Array
from ..support.display import ShowsItself
from ..support.effort import Halted, work_clock
from ..support.errors import InputError
from .schedule import counted_schedule

if TYPE_CHECKING:
    import pandas as pd

Chooser = Callable[[list[int], float, int], int]
_this_thread = threading.local()


class Missions(NamedTuple):
    """One entry a mission."""

    reward: Array
    failed: Array
    cost: Array
    rollouts: Array
    seconds: Array
    route: list[list[int]]  # the vertices reached and served in time


class Policy(ShowsItself, ABC):
    """Chooses the next vertex. A new planner's policy needs only `choose`."""

    # Only the policies that are planned once have these; `gap` is milp's alone.
    route: list[int]
    risk: float
    reward: float
    expected_cost: float
    gap: float

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.warnings: list[str] = problem.window_notes()
        self._missions_begun = 0

    def next_vertex(self, path: Iterable[int], budget_left: float, mission: int | None = None) -> int:
        """Return where to go after `path`, which may be on the plan or off it.

        `mission` picks a tree planner's random stream. Left out, missions are counted as they begin.
        """
        problem = self.problem
        vertices = problem.vertices(path, "path")
        left = checks.number("The budget left", budget_left) / problem.budget
        if mission is None:
            self._missions_begun += len(vertices) == 1
            mission = max(self._missions_begun - 1, 0)
        if vertices[-1] == problem.goal and (len(vertices) > 1 or problem.start != problem.goal):
            return problem.goal
        return self.choose(vertices, left, checks.whole("The mission", mission, 0, 2**53))

    @abstractmethod
    def choose(self, path: list[int], left: float, mission: int) -> int:
        """Return the next vertex, given a checked path and the *share* of the budget that is left."""

    def missions(self, seed: int, first: int, count: int, halt: Array) -> Missions:
        """Drive missions `first` onwards. Setting `halt[0]` from another thread returns the finished ones."""
        return self.missions_in(None, seed, first, count, halt)

    def missions_in(self, world: World | None, seed: int, first: int, count: int, halt: Array) -> Missions:
        routes, left, failed, seconds, rollouts = [], [], [], [], []
        for mission in range(first, first + count):
            began, _this_thread.rollouts = work_clock(), 0
            try:
                legs = drive(self.problem, self._unless_halted(halt), seed, mission, world)
            except Halted:
                break
            rollouts.append(_this_thread.rollouts)
            seconds.append(work_clock() - began)
            routes.append([self.problem.start] + [leg.head for leg in legs if not (leg.missed or leg.failed)])
            left.append(legs[-1].left)
            failed.append(legs[-1].failed)
        ends = np.array(left), np.array(failed, np.bool_)
        return tally(self.problem, routes, *ends, np.array(rollouts, np.int64), np.array(seconds))

    def schedule(self, missions: int = 200, seed: int = 0) -> "pd.DataFrame":
        """Return a row for each stop that the policy may go to, and a last one for the goal.

        `chance` is that of doing the stop's work in time, and `missed` that of arriving after its window. `start` and
        `wait` are means over the missions that begin the work. A policy that is planned once works them out exactly.
        Any other counts them over so many `missions`, with the luck of `seed`.
        """
        numbers, seed = range(checks.whole("The number of missions", missions, 1, 10**7)), checks.seed(seed)
        return counted_schedule(self.problem, (drive(self.problem, self.choose, seed, i) for i in numbers))

    def count_rollouts(self, count: int) -> None:
        """Count simulated trips, so that they show in the results. It is for `choose` to call."""
        _this_thread.rollouts = getattr(_this_thread, "rollouts", 0) + int(count)

    def _unless_halted(self, halt: Array) -> Chooser:
        def choose(path: list[int], left: float, mission: int) -> int:
            if halt[0]:
                raise Halted
            return self.choose(path, left, mission)

        return choose


def drive(problem: Problem, choose: Chooser, seed: int, mission: int, world: World | None = None) -> list[Leg]:
    """Drive one mission, and return its legs. The compiled loop gives the same ones."""
    model, luck = model_of(problem), luck_of(seed, problem.delay, world)
    path, left = [problem.start], 1.0
    legs: list[Leg] = []
    while True:
        head = checks.whole("The vertex that the policy chose", choose(list(path), left, mission), -(2**53), 2**53)
        if head != problem.goal and (head in path or not 0 <= head < problem.n):
            raise InputError(f"The policy chose vertex {head}, which is visited or does not exist.")
        legs.append(take_leg(model, luck, mission, np.array(path), head, left))
        path.append(head)
        left = legs[-1].left
        if legs[-1].failed or head == problem.goal:
            return legs


def tally(
    problem: Problem, routes: list[list[int]], left: Array, failed: Array, rollouts: Array, seconds: Array
) -> Missions:
    """Return missions in the problem's own units, from their routes and the shares of the budget left."""
    worth = problem.rewards.tolist()
    at_start, worth[problem.start] = worth[problem.start], 0.0
    reward = np.array([sum(map(worth.__getitem__, route), at_start) for route in routes])
    cost = (1 - np.where(left < -SLACK, left, np.maximum(left, 0))) * problem.budget
    return Missions(reward, failed, cost, rollouts, seconds, routes)
