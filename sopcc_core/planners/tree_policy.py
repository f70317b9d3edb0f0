"""The policy of both tree planners: a fresh search at every vertex."""

import numpy as np

from ..bandit.records import ACTIONS, Rule
from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..search.decide import decide
from ..search.missions import search_mission
from ..search.moves import RolloutRule, new_move_tables
from ..search.truth import Hindsight
from ..search.workspace import Recording, Search, Workspace, new_recording, new_workspace
from ..support.checks import Array
from ..support.effort import work_clock
from ..support.rng import WORLD, new_stream
from .policy import Missions, Policy, tally


class TreePolicy(Policy):
    """`last_stop` says why the latest `next_vertex` search ended: confident, borderline, none-safe or cap."""

    def __init__(self, problem: Problem, search: Search, rollouts: int, rollout_rule: RolloutRule) -> None:
        super().__init__(problem)
        self.last_stop: str | None = None
        self._model = model_of(problem)
        self._tables = new_move_tables(self._model, safe_route(problem), rollout_rule)
        self.settings = search
        self.rollouts = rollouts

    @property
    def bandit_rule(self) -> Rule | None:
        """Algorithm 5's test, if the root has one."""
        return getattr(self.settings.root_rule, "rule", None)

    def choose(self, path: list[int], left: float, mission: int) -> int:
        return self.search(path, left, mission, new_recording(0, 0))[0]

    def search(self, path: list[int], left: float, mission: int, recording: Recording) -> tuple[int, Workspace]:
        """One decision, and the tree behind it."""
        work = self._workspace(np.zeros(1, np.bool_))
        head, _ = decide(self._model, self._tables, self.settings, work, recording, np.array(path), left, mission)
        self.last_stop = ACTIONS[work.standing[0]["action"]]
        return int(head), work

    def hindsight(self, work: Workspace, left: float) -> Hindsight:
        return Hindsight(self._model, self._tables, work, left)

    def missions(self, seed: int, first: int, count: int, halt: Array) -> Missions:
        work, nothing, world = self._workspace(halt), new_recording(0, 0), new_stream(seed, WORLD)
        path = np.zeros(self.problem.n + 1, np.int64)
        routes, figures = [], []
        for mission in range(first, first + count):
            began = work_clock()
            length, left, iterations = search_mission(
                self._model, self._tables, self.settings, work, nothing, path, world, mission
            )
            if halt[0]:
                break
            figures.append((left, iterations * self.rollouts, work_clock() - began))
            routes.append(path[:length].tolist())
        left, rollouts, seconds = np.reshape(figures, (-1, 3)).T
        return tally(self.problem, routes, left, rollouts.astype(np.int64), seconds)

    def _workspace(self, halt: Array) -> Workspace:
        return new_workspace(
            self.problem.n, self.settings.most_pulls, self.rollouts, self._tables.rule.random_share, halt
        )
