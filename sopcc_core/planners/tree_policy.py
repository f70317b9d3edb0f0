"""The policy of both tree planners: a fresh search at every vertex."""

import numpy as np

from ..bandit.records import ACTIONS, Rule
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..search.decide import TreeChooser, decide
from ..search.position import new_move_tables
from ..search.simulator import failures_along
from ..search.workspace import Recording, Search, Workspace, new_recording, new_workspace
from ..support.checks import Array
from .compiled import CompiledPolicy


class TreePolicy(CompiledPolicy):
    """`last_stop` says why the latest `next_vertex` search ended: confident, borderline, none-safe or cap."""

    def __init__(self, problem: Problem, search: Search, rollouts: int) -> None:
        super().__init__(problem, problem.n + 1)
        self.last_stop: str | None = None
        self._tables = new_move_tables(self._model, safe_route(problem), search.tree_rules.rollout)
        self.settings = search
        self.rollouts = rollouts

    @property
    def bandit_rule(self) -> Rule | None:
        """Return Algorithm 5's test, if the root has one."""
        return getattr(self.settings.root_rule, "rule", None)

    def choose(self, path: list[int], left: float, mission: int) -> int:
        return self.search(path, left, mission, new_recording(0, 0))[0]

    def search(self, path: list[int], left: float, mission: int, recording: Recording) -> tuple[int, Workspace]:
        """Make one decision, and return its vertex and the tree behind it."""
        work = self._workspace(np.zeros(1, np.bool_))
        head, _ = decide(self._model, self._tables, self.settings, work, recording, np.array(path), left, mission)
        self.last_stop = ACTIONS[work.standing[0]["action"]]
        return int(head), work

    def failures_along(self, work: Workspace, left: float, branch: list[int], trips: int) -> int:
        """Return how many of `trips` new trips run over, following `branch` and then this search's rollout rule."""
        return failures_along(self._model, self._tables, work, left, branch, trips)

    def chooser(self, halt: Array) -> TreeChooser:
        return TreeChooser(self._tables, self.settings, self._workspace(halt), new_recording(0, 0))

    def _workspace(self, halt: Array) -> Workspace:
        return new_workspace(self._model, self.settings.tree_rules, self.settings.most_pulls, self.rollouts, halt)
