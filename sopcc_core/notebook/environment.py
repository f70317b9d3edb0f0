"""A problem as a Gymnasium environment. Only `sc.make_env` imports this, since Gymnasium is optional."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from ..costs.world import World
from ..planners.mission import Mission
from ..problems.problem import Problem
from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError

Observation = dict[str, Any]


class MissionEnv(gymnasium.Env[Observation, Any]):
    """An episode is one `Mission`, and an action is the vertex to go to next."""

    def __init__(self, problem: Problem, failure_price: float = 0.0, world: World | None = None) -> None:
        self.problem, self._world = problem, world
        self.failure_price = checks.number("The price of failing", failure_price, 0)
        self.action_space = spaces.Discrete(problem.n)
        self.observation_space = spaces.Dict(
            vertex=spaces.Discrete(problem.n),
            visited=spaces.MultiBinary(problem.n),
            budget_left=spaces.Box(0.0, 1.0, (1,), np.float32),
            action_mask=spaces.MultiBinary(problem.n),
        )
        self.mission = Mission(problem, world=world)
        self._has_begun, self._refusals = False, 0

    def action_masks(self) -> Array:
        """Return for each vertex whether it can come next."""
        return np.isin(np.arange(self.problem.n), self.mission.moves)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin mission 0 of this `seed`, or else the next mission. The option `number` picks another."""
        super().reset(seed=seed)
        if seed is None and self._has_begun:
            seed, number = self.mission.seed, self.mission.number + 1
        else:
            seed, number = int(self.np_random.integers(2**52)) if seed is None else seed, 0
        self.mission = Mission(self.problem, seed, (options or {}).get("number", number), world=self._world)
        self._has_begun, self._refusals = True, 0
        return self._observed()

    def step(self, action: int) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Make a move. One that the mask forbids changes nothing; after n of those the episode is truncated."""
        if self.mission.done or not self._has_begun:
            raise InputError("No mission is under way. Call reset first.")
        vertex = checks.whole("The action", np.asarray(action).item(), 0, self.problem.n - 1)
        is_refused, reward = vertex not in self.mission.moves, 0.0
        self._refusals += is_refused
        if not is_refused:
            at_start = self.mission.reward * (len(self.mission.path) == 1)
            reward = at_start + self.mission.go(vertex) - self.failure_price * self.mission.failed
        observation, info = self._observed(is_refused)
        return observation, reward, self.mission.done, self._refusals >= self.problem.n, info

    def _observed(self, is_refused: bool = False) -> tuple[Observation, dict[str, Any]]:
        mission, mask = self.mission, self.action_masks().astype(np.int8)
        observation = {
            "vertex": np.int64(mission.path[-1]),
            "visited": np.isin(np.arange(self.problem.n), mission.path).astype(np.int8),
            "budget_left": np.array([max(mission.budget_left, 0.0) / self.problem.budget], np.float32),
            "action_mask": mask,
        }
        return observation, {"action_mask": mask.copy(), "failed": mission.failed, "refused": is_refused}
