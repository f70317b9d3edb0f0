"""One recorded search for the player, and what long simulation says about it."""

from typing import Any

import numpy as np

from ..planners.tree_policy import TreePolicy
from ..problems.model import reward_unit
from ..search.truth import best_arm, regret
from ..search.workspace import Recording, Workspace
from .board import board_of, compact, step_count

_TESTED_PLAN_TRIPS, _OTHER_PLAN_TRIPS = 20_000, 2000


def search_entry(
    policy: TreePolicy, work: Workspace, recording: Recording, reasons: list[str] | None
) -> dict[str, Any]:
    """`reasons` are the words of a root rule that is written in Python."""
    problem = policy.problem
    steps, scale = step_count(recording.log), reward_unit(problem)
    nodes = work.tree.nodes[: max(recording.leaf.max(), 0) + 1]
    moves = work.tree.move[0, : nodes[0]["moves"]].tolist()
    depth = [0]
    for parent in nodes["parent"][1:].tolist():
        depth.append(depth[parent] + 1)
    leaves = recording.leaf[:steps].tolist()
    rounded = compact(recording.values[:steps, : max(depth) + 1] * (scale, 1))
    board = board_of(recording.log, [problem.names[v] for v in moves], policy.bandit_rule, scale, reasons is None)
    return {
        "board": board if reasons is None else board | {"why": reasons[:steps]},
        "moves": moves,
        "parent": nodes["parent"].tolist(),
        "vertex": nodes["vertex"].tolist(),
        "leaf": leaves,
        "values": [pairs[: depth[leaf] + 1] if leaf >= 0 else [] for pairs, leaf in zip(rounded, leaves, strict=True)],
        "trip": [trip[: (trip < 0).argmax()].tolist() for trip in recording.trip[:steps]],
    }


def truth_entry(policy: TreePolicy, work: Workspace, left: float, head: int, entry: dict[str, Any]) -> dict[str, Any]:
    """Each arm's long-run Q, null where it has no safe plan, and the true F of every plan that an arm shows."""
    pf, scale, chosen = policy.problem.pf, reward_unit(policy.problem), entry["moves"].index(head)
    hindsight, final = policy.hindsight(work, left), int(work.arms[chosen]["plan"])
    risks = {}
    for plan in sorted({*entry["board"]["plan"], final} - {0}):
        tested = plan == final or work.tree.nodes[plan]["trials"] > 0
        risks[plan] = hindsight.of_plan(plan, _TESTED_PLAN_TRIPS if tested else _OTHER_PLAN_TRIPS)[1]
    values = hindsight.of_arms(chosen)
    return {
        "q": np.where(values[:, 1] <= pf, compact(values[:, 0] * scale), np.array(None)).tolist(),
        "f": dict(zip(risks, compact(list(risks.values()), 6), strict=True)),
        "best": best_arm(values, pf),
        "chosen": chosen,
        "plan": final,
        "regret": regret(values, chosen, pf) * scale,
    }
