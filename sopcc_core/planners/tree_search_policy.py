"""The policy of a `TreeSearch`: a fresh tree at every vertex."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..problems.model import model_of
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..search.position import new_move_tables
from ..search.simulator import Simulator
from ..support import checks
from ..support.checks import Array
from ..support.effort import Halted
from ..support.errors import InputError
from ..support.rng import PLANNER, new_stream
from .policy import Chooser, Policy

# It is told the root, the evaluated node, and that node's Q and F, after every iteration.
Watcher = Callable[[Any, Any, float, float], None]


class TreeSearchPolicy(Policy):
    def __init__(self, problem: Problem, planner: Any, new_root: Callable[[Simulator], Any], seed: int) -> None:
        super().__init__(problem)
        self.planner, self._new_root = planner, new_root
        self._tables = new_move_tables(model_of(problem), safe_route(problem), planner.rollout_rule())
        self._key = new_stream(seed, PLANNER)

    def choose(self, path: list[int], left: float, mission: int) -> int:
        return self.search(path, left, mission)[0]

    def search(
        self, path: list[int], left: float, mission: int, watcher: Watcher | None = None, halt: Array | None = None
    ) -> tuple[int, Any]:
        """Make one decision. Return the vertex to go to, and the root of the tree."""
        halt = np.zeros(1, np.bool_) if halt is None else halt
        simulator = Simulator(self.problem, self._tables, self._key, path, left, mission, halt)
        root = self._new_root(simulator)
        for _ in range(self.planner.iterations):
            if halt[0]:
                raise Halted
            found = self.planner.iterate(root)
            if watcher:
                watcher(root, *found)
        self.count_rollouts(simulator.rollouts)
        chosen = self.planner.choose(root)
        if chosen is not None and not any(chosen is child for child in root.children):
            raise InputError(f"choose must return one of root.children, or None, not {checks.shown(chosen)}.")
        return (chosen.vertex if chosen else simulator.homeward), root

    def _unless_halted(self, halt: Array) -> Chooser:
        return lambda path, left, mission: self.search(path, left, mission, None, halt)[0]
