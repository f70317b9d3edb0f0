"""One mission for the player. It is the very mission that `simulate` drives with the same seed."""

from typing import Any

import numpy as np

from ..effort import Progress
from ..mission import Policy, drive
from ..model import reward_unit
from ..planners.base import Planner
from ..planners.tree_policy import TreePolicy
from ..problem import Problem
from ..search.decide import new_recording
from ..search.simd import LANES
from .board import board_of, compact, step_count
from .plan import plan_story

# Keeps a record to a few megabytes. Decisions beyond it show their move but not their search.
MOST_ENTRIES = 400_000
MOST_STEPS = 5000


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
    }


def record_mission(
    planner: Planner, policy: Policy, seed: int, mission: int, detail_from: int = 0, progress: Progress | None = None
) -> dict[str, Any]:
    """Searches are recorded from decision `detail_from` on, while they fit `MOST_ENTRIES`."""
    problem = policy.problem
    record: dict[str, Any] = {"planner": planner.name, "map": map_of(problem), "pf": problem.pf}
    if isinstance(policy, TreePolicy):
        recorder = _Recorder(policy, detail_from, progress)
        legs = drive(problem, recorder.choose, seed, mission)
        record |= {"kind": "tree", "searches": recorder.searches, "tracking": policy.settings.bandit_root}
        record |= {"rollouts": policy.rollouts, "c": policy.settings.c * reward_unit(problem)}
    else:
        legs = drive(problem, policy.choose, seed, mission)
        record |= {"kind": "plan", **plan_story(policy, legs, seed)}
    lefts = [leg.left if leg.left < -1e-9 else max(leg.left, 0.0) for leg in legs]
    return record | {
        "path": [problem.start, *(leg.head for leg in legs)],
        "left": [problem.budget * x for x in (1, *lefts)],
    }


class _Recorder:
    def __init__(self, policy: TreePolicy, detail_from: int, progress: Progress | None) -> None:
        self._progress = progress
        self.searches: list[dict[str, Any] | None] = []
        self._policy, self._detail_from, self._entries = policy, detail_from, 0

    def choose(self, path: list[int], left: float, mission: int) -> int:
        policy, problem = self._policy, self._policy.problem
        if self._progress:
            self._progress(1 - left)
        if len(self.searches) < self._detail_from or self._entries > MOST_ENTRIES:
            self.searches.append(None)
            return policy.choose(path, left, mission)
        recording = new_recording(problem.n, min(policy.settings.iterations, MOST_STEPS) + LANES + 1)
        head, work = policy.search(path, left, mission, recording)
        steps, scale = step_count(recording.log), reward_unit(problem)
        nodes = work.tree.nodes[: max(recording.leaf.max(), 0) + 1]
        moves = work.tree.move[0, : nodes[0]["moves"]].tolist()
        depth = [0]
        for parent in nodes["parent"][1:].tolist():
            depth.append(depth[parent] + 1)
        leaves = recording.leaf[:steps].tolist()
        rounded = compact(recording.values[:steps, : max(depth) + 1] * (scale, 1))
        values: list[Any] = [
            pairs[: depth[leaf] + 1] if leaf >= 0 else [] for pairs, leaf in zip(rounded, leaves, strict=True)
        ]
        trips = [trip[: (trip < 0).argmax()].tolist() for trip in recording.trip[:steps]]
        labels = [problem.names[v] for v in moves]
        self.searches.append(
            {
                "board": board_of(recording.log, labels, policy.settings.rule, scale, policy.settings.bandit_root),
                "moves": moves,
                "parent": nodes["parent"].tolist(),
                "vertex": nodes["vertex"].tolist(),
                "leaf": leaves,
                "values": values,
                "trip": trips,
                "pulls": int(np.sum(work.arms["pulls"])),
            }
        )
        self._entries += 16 * steps + sum(map(len, trips)) + 2 * sum(map(len, values))
        return head
