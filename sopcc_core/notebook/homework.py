"""Exercises that check a student's own code, on cases that the student's seed draws."""

import html
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..bandit import Arms, race
from ..bandit.methods import TRACK_AND_STOP
from ..bandit.strategy import OwnRule
from ..planners.mission import Mission
from ..problems.generate import random_problem
from ..problems.risk import route_risk
from ..support import checks
from ..support.caching import cached_property
from ..support.errors import InputError

_CASES, _RACES, _MISSIONS = 30, 200, 2000
_RISK_TOLERANCE, _PULLS_OVER_OURS, _SHARE_OF_THUMB = 0.02, 1.2, 0.9
_MARGINS = (1.4, 1.7, 2.0, 2.4, 3.0)


@dataclass(frozen=True)
class Verdict:
    """Whether an exercise is `passed`, and a `message` that says why."""

    passed: bool
    message: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{'✓ Passed' if self.passed else '✕ Not yet'}. {self.message}"

    def _repr_html_(self) -> str:
        edge = f"border-left:4px solid {'#009E73' if self.passed else '#D55E00'};padding:4px 10px;max-width:46em"
        return f'<p style="{edge}">{html.escape(repr(self))}</p>'


class Homework:
    """Five exercises. The `seed`, such as a student's number, draws their `arms`, their `problem` and their cases."""

    def __init__(self, seed: int = 0) -> None:
        self.seed = checks.seed(seed)
        rng = np.random.default_rng(self.seed)
        self.arms = Arms(rng.permutation([1.0, rng.uniform(0.72, 0.8), *rng.uniform(0.0, 0.4, 4)]).round(2), sigma=0.5)
        self.problem = random_problem(12, 3.0, 0.1, self.seed)
        self.verdicts: dict[str, Verdict] = {}

    def check_risk(self, risk: Callable[..., float]) -> Verdict:
        """Check `risk(legs, budget)`, the chance that legs of these mean costs overrun the budget, to within 0.02."""

        def check() -> Verdict:
            rng = np.random.default_rng([self.seed, 1])
            for count in range(1, 9):
                route = [self.problem.start, *rng.permutation(range(1, 11))[: count - 1].tolist(), self.problem.goal]
                legs = self.problem.distances[route[:-1], route[1:]].tolist()
                budget = sum(legs) * rng.uniform(0.85, 1.35)
                right, given = route_risk(self.problem.replace(budget=budget), route), _number(risk(list(legs), budget))
                if abs(given - right) > _RISK_TOLERANCE:
                    case = f"For the legs {np.round(legs, 3).tolist()} and a budget of {budget:.3f}"
                    return Verdict(False, f"{case}, you gave {given:.3f}. The exact chance is {right:.3f}.")
            return Verdict(True, f"On eight routes, your risk is within {_RISK_TOLERANCE} of the exact one.")

        return self._noted("risk", check)

    def check_uctf(self, score: Callable[..., float]) -> Verdict:
        """Check `score(q, f, visits, parent_visits, c)`, the paper's UCTF."""

        def check() -> Verdict:
            rng = np.random.default_rng([self.seed, 2])
            for _ in range(_CASES):
                q, f, c = (round(rng.uniform(0, most), 2) for most in (5, 1, 3))
                total = (visits := int(rng.integers(1, 50))) + int(rng.integers(1, 200))
                right, given = (
                    q * (1 - f) + c * math.sqrt(math.log(total) / visits),
                    _number(score(q, f, visits, total, c)),
                )
                if not math.isclose(given, right, rel_tol=1e-6):
                    case = f"For q = {q}, f = {f}, visits = {visits}, parent_visits = {total} and c = {c}"
                    return Verdict(False, f"{case}, you gave {given:.4f}. It should be {right:.4f}.")
            return Verdict(True, f"Your score is right in all {_CASES} cases.")

        return self._noted("uctf", check)

    def check_back_up(self, back_up: Callable[..., tuple[float, float]]) -> Verdict:
        """Check `back_up(own, offered, pf)`, which returns the (q, f) that a node keeps of two plans."""

        def check() -> Verdict:
            rng = np.random.default_rng([self.seed, 3])
            for _ in range(_CASES * 3):
                qs, fs = rng.permutation(50)[:2] / 10, rng.permutation(20)[:2] / 100
                own, offered = zip(qs.tolist(), fs.tolist(), strict=True)
                is_better = (offered[1] <= 0.1 and offered[0] > own[0]) if own[1] <= 0.1 else offered[1] < own[1]
                if tuple(np.ravel(given := back_up(own, offered, 0.1))) != (right := offered if is_better else own):
                    case = f"With pf = 0.1, a node has {own} and is offered {offered}"
                    return Verdict(False, f"{case}. You kept {checks.shown(given)}, but it should keep {right}.")
            return Verdict(True, f"Your backup is right in all {_CASES * 3} cases.")

        return self._noted("back_up", check)

    def check_bandit(self, rule: OwnRule) -> Verdict:
        """Check that a bandit rule keeps δ = 0.1 on `arms`, with at most 1.2 times the pulls of Track-and-Stop."""

        def check() -> Verdict:
            runs = race(self.arms, {"yours": rule}, runs=_RACES, seed=self.seed, max_pulls=3000)
            yours, ours = (runs[runs["method"] == name] for name in ("yours", TRACK_AND_STOP))
            pulls, most, wrong = yours["pulls"].mean(), _PULLS_OVER_OURS * ours["pulls"].mean(), yours["wrong"].mean()
            said = f"Over {_RACES} runs, your rule takes {pulls:,.0f} pulls on average, where {most:,.0f} are allowed."
            return Verdict(
                bool(pulls <= most and wrong <= 0.1), f"{said} It is wrong in {wrong:.1%}, where 10% is allowed."
            )

        return self._noted("bandit", check)

    def check_policy(self, choose: Callable[[Mission], int]) -> Verdict:
        """Check that `choose(mission)` keeps Pf on `problem`, and collects nearly as much as a rule of thumb does."""

        def check() -> Verdict:
            failed, reward = self._driven(choose)
            least = _SHARE_OF_THUMB * self._reward_by_thumb
            return Verdict(
                bool(failed <= self.problem.pf and reward >= least),
                f"Of {_MISSIONS:,} missions, {failed:.1%} fail, where {self.problem.pf:.0%} is allowed. "
                f"The others collect {reward:.3f} on average, where {least:.3f} is needed.",
            )

        return self._noted("policy", check)

    def _driven(self, choose: Callable[[Mission], int]) -> tuple[float, float]:
        """Return the share of missions that fail, and the mean reward of the others."""
        missions = [Mission(self.problem, self.seed, number) for number in range(_MISSIONS)]
        for mission in missions:
            while not mission.done:
                if (vertex := choose(mission)) is None:
                    raise InputError("Your function returned nothing. It must return the vertex to go to next.")
                mission.go(vertex)
        rewards = [one.reward for one in missions if not one.failed]
        return 1 - len(rewards) / _MISSIONS, float(np.mean(rewards or [0.0]))

    @cached_property
    def _reward_by_thumb(self) -> float:
        """Return what the notebook's hint collects with the smallest safe margin, so that every seed can be passed."""
        trials = (self._driven(partial(_by_thumb, margin=margin)) for margin in _MARGINS)
        return next((reward for failed, reward in trials if failed <= self.problem.pf), 0.0)

    def summary(self) -> Verdict:
        """Return the verdict on all five exercises, by the latest check of each."""
        left = [name for name in ("risk", "bandit", "uctf", "back_up", "policy") if not self.verdicts.get(name)]
        still = f" Still to do: {', '.join(left)}." * bool(left)
        return Verdict(not left, f"With seed {self.seed}, you have solved {5 - len(left)} of 5 exercises.{still}")

    def _noted(self, name: str, check: Callable[[], Verdict]) -> Verdict:
        self.verdicts.pop(name, None)  # an error in the student's code must not leave an earlier pass standing
        try:
            self.verdicts[name] = check()
        except NotImplementedError:
            self.verdicts[name] = Verdict(
                False, "Write your code in place of the line that raises NotImplementedError."
            )
        except InputError as error:
            self.verdicts[name] = Verdict(False, str(error))
        return self.verdicts[name]


def _by_thumb(mission: Mission, margin: float) -> int:
    here, costs, goal = mission.path[-1], mission.problem.distances, mission.problem.goal
    fits = [v for v in mission.moves if v != goal and margin * (costs[here, v] + costs[v, goal]) < mission.budget_left]
    return max(fits, key=lambda v: mission.problem.rewards[v] / costs[here, v], default=goal)


def _number(value: Any) -> float:
    return checks.number("What your function returns", value)
