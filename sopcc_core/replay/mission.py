"""One mission for the player. It is the very mission that `simulate` drives with the same seed."""

from typing import Any

import numpy as np

from ..bandit.rule import REACH
from ..costs.model import FAR
from ..costs.world import World
from ..planners.base import Planner
from ..planners.elimination import SuccessiveElimination
from ..planners.mcts_bai import trials_to_decide
from ..planners.policy import Policy, drive
from ..planners.priced_policy import PricedPolicy
from ..planners.root_rule import RootRulePolicy
from ..planners.tree_policy import TreePolicy
from ..planners.tree_search_policy import TreeSearchPolicy
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..search.reference import Reference
from ..search.root import SEEKING_PULLS
from ..search.simd import LANES
from ..search.workspace import MOST_BY_HAND, new_recording
from ..support.effort import Progress
from ..support.version import __version__
from .arrivals import arrivals_of
from .board import DIGITS, compact, formula_settings
from .plan import plan_story
from .python_search import SearchNotes, rules_of
from .search import plan_risks, reference_entry, search_entry

# Keeps a record to a few megabytes. Decisions beyond it show their move but not their search.
MOST_ENTRIES = 400_000
MOST_STEPS = 5000

Searching = TreePolicy | TreeSearchPolicy | PricedPolicy


def map_of(problem: Problem) -> dict[str, Any]:
    return {
        "x": problem.xy[:, 0].tolist(),
        "y": problem.xy[:, 1].tolist(),
        "reward": problem.rewards.tolist(),
        "names": list(problem.names),
        "start": problem.start,
        "goal": problem.goal,
        "must": list(problem.must),
        "budget": problem.budget,
        "pf": problem.pf,
        "unit": problem.unit,
        "earliest": [0.0 if v in (problem.start, problem.goal) else t for v, t in enumerate(problem.earliest.tolist())],
        "latest": [time if time < np.inf else None for time in problem.latest.tolist()],
        "after": [[v, list(before)] for v, before in problem.after.items()],
        "hasDeadline": problem.has_deadline,
    }


def settings_line(planner: Planner, problem: Problem, seed: int, mission: int) -> str:
    """Return all that makes this mission, apart from the vertices."""
    symbols = {"delta": "δ", "epsilon": "ε"}
    own = {symbols.get(name, name): getattr(planner, name) for name in planner.offered_settings()}
    values = (
        {"B": problem.budget, "Pf": problem.pf, "α": "by leg" if np.ndim(problem.alpha) else problem.alpha}
        | {"pace": problem.pace, "delays follow": problem.delay and problem.delay.words}
        | own
        | {"seed": seed, "mission": mission}
    )
    shown = (
        f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in values.items()
        if value is not None
    )
    return " · ".join([planner.name, f"{problem.n} vertices", *shown, f"SOPCC Lab {__version__}"])


def record_mission(
    planner: Planner,
    policy: Policy,
    seed: int,
    mission: int,
    detail_from: int = 0,
    progress: Progress | None = None,
    truth: bool = False,
    world: World | None = None,
) -> dict[str, Any]:
    """Return a mission's record. Its searches are kept from decision `detail_from` on, up to `MOST_ENTRIES`."""
    problem = policy.problem
    record: dict[str, Any] = {"planner": planner.name, "map": map_of(problem), "pf": problem.pf}
    record["settings"] = settings_line(planner, problem, seed, mission) + (
        f" · in a world where {world.words()}" if world else ""
    )
    if isinstance(policy, Searching):
        recorder = _Recorder(policy, detail_from, progress, truth)
        legs = drive(problem, recorder.choose, seed, mission, world)
        record |= {"kind": "tree", "searches": recorder.searches, "pulls": recorder.pulls}
        record |= _search_settings(planner, policy)
    else:
        legs = drive(problem, policy.choose, seed, mission, world)
        record |= {"kind": "plan", **plan_story(policy, legs, seed, world)}
    lefts = [leg.left if leg.left < -1e-9 else max(leg.left, 0.0) for leg in legs]
    record |= {"arrivals": arrivals_of(problem, legs)} if problem.is_timed else {}
    return record | {
        "failed": bool(legs[-1].failed),
        "path": [problem.start, *(leg.head for leg in legs)],
        "left": [problem.budget * x for x in (1, *lefts)],
    }


def _search_settings(planner: Planner, policy: Searching) -> dict[str, Any]:
    """Return what the player needs to put a search's formulas into words and numbers."""
    problem = policy.problem
    settings: dict[str, Any] = {"largestReward": reward_unit(problem), "seeking": SEEKING_PULLS}
    if problem.n <= MOST_BY_HAND:
        legs = np.where(model_of(problem).cost < FAR, problem.distances, -1.0)
        settings |= {"legs": compact(legs, DIGITS), "stays": compact(problem.stays, DIGITS)}
    if isinstance(policy, TreeSearchPolicy):
        rules = rules_of(policy.planner)
        rollouts = 1 if rules["evaluate"] == "own" else policy.planner.rollouts  # the player then counts iterations
        return settings | {"rules": rules, "rollouts": rollouts, "c": policy.planner.c, "tolerance": 0.0}
    if isinstance(policy, PricedPolicy):
        settings |= {"rules": dict.fromkeys(rules_of(None), "priced"), "rollouts": policy.rollouts, "c": policy.c}
        settings |= {"price": policy.price, "headStart": policy.head_start, "isBound": policy.confirmed_on == 0}
        return settings | {"risk": policy.risk, "confirmedOn": policy.confirmed_on, "tolerance": 0.0}
    own, rule = isinstance(policy, RootRulePolicy), policy.bandit_rule
    settings |= {"rules": rules_of(None), "rollouts": policy.rollouts, "c": policy.settings.tree_rules.selection.c}
    settings |= {"tracking": bool(rule) and not own, "ownRule": own, "tolerance": getattr(planner, "tolerance", 0.0)}
    if rule and not own:
        settings |= {"spread": policy.settings.root_rule.spread, "trialsInReach": REACH * rule.enough_trials}
        settings |= {"mostTrials": rule.max_checks * policy.rollouts, "trialsToDecide": rule.enough_trials}
    if isinstance(planner, SuccessiveElimination):
        settings |= {
            "ruleNotes": planner.worked_rule(),
            "trialsToDecide": trials_to_decide(planner.epsilon, problem.pf),
        }
    return settings | (formula_settings(rule) if rule else {})


class _Recorder:
    def __init__(self, policy: Searching, detail_from: int, progress: Progress | None, truth: bool) -> None:
        self.searches: list[dict[str, Any] | None] = []
        self.pulls: list[int] = []
        self._policy, self._detail_from, self._progress = policy, detail_from, progress
        self._reference = Reference(policy.problem) if truth and not isinstance(policy, PricedPolicy) else None
        self._entries = 0

    def choose(self, path: list[int], left: float, mission: int) -> int:
        if self._progress:
            self._progress(1 - left)
        policy, in_full = self._policy, len(self.searches) >= self._detail_from and self._entries <= MOST_ENTRIES
        if isinstance(policy, TreeSearchPolicy):
            head, entry = self._search_in_python(policy, path, left, mission, in_full)
        else:
            head, entry = self._search_compiled(policy, path, left, mission, in_full)
        if entry:
            self._entries += sum(
                16 + len(trip) + 2 * len(pairs) for trip, pairs in zip(entry["trip"], entry["values"], strict=True)
            )
            if self._reference:
                entry["truth"] = reference_entry(self._reference.values(path, left), entry["moves"], head)
        self.searches.append(entry)
        return head

    def _search_compiled(
        self, policy: TreePolicy | PricedPolicy, path: list[int], left: float, mission: int, in_full: bool
    ) -> tuple[int, dict[str, Any] | None]:
        # Each pull can be followed by a dropped plan, and each arm by its elimination.
        pulls = policy.settings.most_pulls if isinstance(policy, TreePolicy) else policy.guide.iterations
        steps = min(2 * pulls, MOST_STEPS) + LANES + 1
        recording = new_recording(policy.problem.n, steps if in_full else 0)
        if isinstance(policy, RootRulePolicy):
            head, work, reasons = policy.explained_search(path, left, mission, recording)
        else:
            (head, work), reasons = policy.search(path, left, mission, recording), None
        self.pulls.append(int(work.totals[0]["pulls"]))
        entry = search_entry(policy, work, recording, left, reasons) if in_full else None
        if entry and self._reference and isinstance(policy, TreePolicy):
            entry |= plan_risks(policy, work, left, head, entry)
        return head, entry

    def _search_in_python(
        self, policy: TreeSearchPolicy, path: list[int], left: float, mission: int, in_full: bool
    ) -> tuple[int, dict[str, Any] | None]:
        notes = SearchNotes(policy.planner, MOST_STEPS) if in_full else None
        head, root = policy.search(path, left, mission, notes.take if notes else None)
        self.pulls.append(policy.planner.iterations)
        return head, notes.entry(root, head) if notes else None
