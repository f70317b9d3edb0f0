"""The root of one search, as a rule written in Python sees it. Rewards are in the problem's own units."""

from typing import NamedTuple

import numpy as np

from ..bandit.intervals import OPEN, SAFE, UNSAFE, bounds
from ..bandit.records import CHECK, DROP, ELIMINATE, FIRST, SAMPLE, Rule
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..support import checks
from ..support.caching import cached_property
from ..support.effort import Halted
from ..support.errors import InputError
from .position import MoveTables
from .stepwise import begin_search, take_step
from .workspace import Recording, Search, Workspace

_SAFETY = {SAFE: "safe", OPEN: "open", UNSAFE: "unsafe"}


class CapReached(BaseException):
    """Ends a rule's search from inside a pull."""


class Pulled(NamedTuple):
    """What one pull's own rollouts gave: the reward from the new leaf on, and the share that overran."""

    q: float
    f: float


class Arm:
    """A possible next move. `q` and `f` are those of its subtree's best plan."""

    def __init__(self, slot: int, vertex: int, name: str, interval: Rule) -> None:
        self.slot, self.vertex, self.name, self._interval = slot, vertex, name, interval
        self.q = self.f = 0.0
        self.pulls = self.trials = self.failures = 0  # trials are the plan's fresh trips, made by `check`
        self.alive, self.safety = True, "open"

    @property
    def interval(self) -> tuple[float, float]:
        """Return the interval [L, U] for the plan's true F."""
        lower, upper = bounds(self._interval, np.array(float(self.failures)), np.array(float(self.trials)))
        return float(lower), float(upper)

    def __repr__(self) -> str:
        return f"Arm({self.name}, q={self.q:.4g}, f={self.f:.4g}, pulls={self.pulls})"


class Root:
    """Every arm has had one pull when a rule gets it. The player shows each action's `why`."""

    def __init__(
        self, problem: Problem, tables: MoveTables, search: Search, interval: Rule, work: Workspace,
        recording: Recording, path: list[int], left: float, mission: int,
    ) -> None:  # fmt: skip
        self.problem, self.pf, self.path, self.left = problem, problem.pf, list(path), left
        self.pulls = 0  # safety pulls included
        self.reasons: list[str] = []
        model = model_of(problem)
        count = begin_search(model, tables, work, search.key, np.array(path), left, mission)
        self._fixed = (model, tables, work, recording, interval, left)
        self._work, self._search, self._mission, self._unit = work, search, mission, reward_unit(problem)
        self._recorded = len(recording.leaf) > 0
        moves = work.tree.move[0, :count].tolist()
        self._all = [Arm(slot, v, problem.names[v], interval) for slot, v in enumerate(moves)]

    @property
    def arms(self) -> list[Arm]:
        """Return the arms that have not been eliminated."""
        return [arm for arm in self._all if arm.alive]

    @cached_property
    def rng(self) -> np.random.Generator:
        """Return random numbers that are fixed by the seed, the mission and the decision."""
        return np.random.default_rng([int(self._search.key[0]), self._mission, len(self.path)])

    def best(self) -> Arm | None:
        """Return the arm with the largest Q among those that look safe."""
        return max(
            (arm for arm in self.arms if arm.pulls and arm.f <= self.pf), key=lambda arm: (arm.q, -arm.f), default=None
        )

    def pull(self, arm: Arm, why: str = "") -> Pulled:
        """Grow the arm's subtree by one node, and roll out from it."""
        return self._pull(SAMPLE, arm, why)

    def check(self, arm: Arm, why: str = "") -> Pulled:
        """Simulate the arm's best plan afresh. Only such trips narrow its `interval` and settle its `safety`."""
        return self._pull(CHECK, arm, why)

    def drop(self, arm: Arm, why: str = "") -> None:
        """Put the checks' estimate of F in the tree. If it is above Pf, the arm falls back on its next best plan."""
        if not self._own(arm).trials:
            raise InputError(f"The root rule dropped the plan of {arm.name} before any check of it.")
        self._step(DROP, arm, why)

    def eliminate(self, arm: Arm, why: str = "") -> None:
        self._step(ELIMINATE, self._own(arm), why)
        arm.alive = self._work.arms[arm.slot]["alive"] = False

    def try_every_arm(self) -> None:
        for arm in self._all:
            self._pull(FIRST, arm, "")

    def finish(self, ending: int, arm: Arm | None, why: str) -> int:
        """Record the choice, and return its vertex."""
        homeward = next(one for one in self._all if one.vertex == self._work.position.homeward[0])
        self._step(ending, None if arm is None else self._own(arm), why)
        return (arm or homeward).vertex

    def _own(self, arm: Arm) -> Arm:
        if not any(arm is one for one in self._all):
            raise InputError(f"The root rule gave {checks.shown(arm)} where one of this search's arms was due.")
        if not arm.alive:
            raise InputError(f"The root rule used the arm {arm.name} after eliminating it.")
        return arm

    def _pull(self, action: int, arm: Arm, why: str) -> Pulled:
        if self._work.halt[0]:
            raise Halted
        if self.pulls == self._search.most_pulls:
            raise CapReached
        self.pulls += 1
        return self._step(action, self._own(arm), why)

    def _step(self, action: int, arm: Arm | None, why: str) -> Pulled:
        step = len(self.reasons)
        if self._recorded:
            leader = self.best()
            self._work.standing[0]["leader"] = leader.slot if leader else -1
        self.reasons.append(str(why))
        q, f, said = take_step(*self._fixed, step, action, arm.slot if arm else -1)
        if arm:
            pulls, mean, trials, failures, arm.f = self._work.arms[arm.slot].item()[:5]
            arm.pulls, arm.q, arm.trials, arm.failures = int(pulls), mean * self._unit, int(trials), int(failures)
            arm.safety = _SAFETY[said]
        return Pulled(q * self._unit, f)
