"""A root rule in plain Python: it says which arm of the compiled tree to pull, and when to stop."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..bandit.records import ACTIONS, CAP, CHOSEN, Rule, make_rule
from ..costs.world import World
from ..problems.problem import Problem
from ..search.open_root import Arm, CapReached, Root
from ..search.workspace import Recording, Workspace, new_recording
from ..support.checks import Array
from ..support.effort import Effort
from .base import toy_problem
from .mcts import Mcts
from .policy import Chooser, Missions, Policy
from .settings import setting
from .tree_policy import TreePolicy


@dataclass(frozen=True, kw_only=True)
class RootRule(Mcts):
    """Subclass it with a `name` and a `search`. Below the root, the tree grows by UCTF as in `mcts`."""

    iterations: int = setting(1000, "Cap on pulls a decision", 1, 100_000)
    rollouts: int = setting(20, "Rollouts a pull", 1, 10_000)
    c: float = setting(0.5, "c, weight of exploring", 0, 1000)
    epsilon: float = setting(0.1, "ε, accepted chance of a wrong safety call", 1e-12, 0.999)

    @abstractmethod
    def search(self, root: Root) -> Arm | tuple[Arm | None, str] | None:
        """Make one decision. Return the arm to move along, with a reason if you like, or None to head for the goal."""

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, min(self.iterations, 200) * stops * 1e-4

    def plan(self, problem: Problem, seed: int, effort: Effort) -> "RootRulePolicy":
        return RootRulePolicy(problem, self, seed)

    @classmethod
    def _warm_kernels(cls, paced: bool) -> None:
        warm_root_rules()


class _AnyArm(RootRule):
    def search(self, root: Root) -> Arm:
        return root.arms[0]


def warm_root_rules() -> None:
    _AnyArm().plan(toy_problem(False), 0, Effort.of(None)).missions(0, 0, 1, np.zeros(1, np.bool_))


class RootRulePolicy(TreePolicy):
    def __init__(self, problem: Problem, planner: RootRule, seed: int) -> None:
        interval = make_rule(False, 0.5, problem.pf, planner.epsilon, "anytime", 0, 0)
        super().__init__(problem, planner._search_settings(None, problem, seed), planner.rollouts)
        self._planner, self._interval = planner, interval

    @property
    def bandit_rule(self) -> Rule:
        return self._interval

    def search(self, path: list[int], left: float, mission: int, recording: Recording) -> tuple[int, Workspace]:
        return self.explained_search(path, left, mission, recording)[:2]

    def explained_search(
        self, path: list[int], left: float, mission: int, recording: Recording, halt: Array | None = None
    ) -> tuple[int, Workspace, list[str]]:
        """Return what `search` does, and the rule's own words for each step."""
        work = self._workspace(np.zeros(1, np.bool_) if halt is None else halt)
        root = Root(self.problem, self._tables, self.settings, self._interval, work, recording, path, left, mission)
        chosen: Any
        try:
            root.try_every_arm()
            ending, chosen = CHOSEN, self._planner.search(root)
        except CapReached:
            ending, chosen = CAP, root.best()
        head = root.finish(ending, *(chosen if isinstance(chosen, tuple) else (chosen, "")))
        self.last_stop = ACTIONS[ending]
        self.count_rollouts(root.pulls * self.rollouts)
        return head, work, root.reasons

    def missions_in(self, world: World | None, seed: int, first: int, count: int, halt: Array) -> Missions:
        return Policy.missions_in(self, world, seed, first, count, halt)

    def _unless_halted(self, halt: Array) -> Chooser:
        return lambda path, left, mission: self.explained_search(path, left, mission, new_recording(0, 0), halt)[0]
