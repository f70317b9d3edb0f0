"""One recorded search for the player, and what the reference says about it."""

from typing import Any

import numpy as np

from ..planners.priced_policy import PricedPolicy
from ..planners.tree_policy import TreePolicy
from ..problems.model import reward_unit
from ..problems.problem import Problem
from ..search.appointments import BLUR
from ..search.nodes import branch_to
from ..search.reference import Values, best_move
from ..search.workspace import MOST_BY_HAND, Recording, Workspace
from ..support.checks import Array
from ..support.intervals import rate_interval
from .board import DIGITS, board_of, compact, step_count

_TESTED_PLAN_TRIPS, _OTHER_PLAN_TRIPS = 20_000, 2000
_FORGIVEN = 1e-6  # of the budget, as in a rollout


def search_entry(
    policy: TreePolicy | PricedPolicy, work: Workspace, recording: Recording, left: float, reasons: list[str] | None
) -> dict[str, Any]:
    """Return a compiled search as plain data. `reasons` are the words of a root rule that is written in Python."""
    problem = policy.problem
    steps, scale = step_count(recording.log), reward_unit(problem)
    nodes = work.tree.nodes[: max(recording.leaf.max(), 0) + 1]
    moves = [row[:count] for row, count in zip(work.tree.move[: len(nodes)].tolist(), nodes["moves"], strict=True)]
    branches: list[list[int]] = [[]]
    for parent, vertex in zip(nodes["parent"][1:].tolist(), nodes["vertex"][1:].tolist(), strict=True):
        branches.append([*branches[parent], vertex])
    leaves = recording.leaf[:steps].tolist()
    rounded = compact(recording.values[:steps, : max(map(len, branches)) + 1] * (scale, 1), DIGITS)
    rule = policy.bandit_rule if isinstance(policy, TreePolicy) else None
    board = board_of(recording.log, [problem.names[v] for v in moves[0]], rule, scale, reasons is None)
    trips = [trip[: (trip < 0).argmax()].tolist() for trip in recording.trip[:steps]]
    entry = {
        "board": board if reasons is None else board | {"why": reasons[:steps]},
        "moves": moves[0],
        "parent": nodes["parent"].tolist(),
        "vertex": nodes["vertex"].tolist(),
        "leaf": leaves,
        "values": [
            pairs[: len(branches[leaf]) + 1] if leaf >= 0 else [] for pairs, leaf in zip(rounded, leaves, strict=True)
        ],
        "trip": trips,
    }
    routes: list[list[int]] = [
        branches[leaf] + trip if leaf >= 0 else [] for leaf, trip in zip(leaves, trips, strict=True)
    ]
    return entry | hand_entry(problem, left, moves, routes, recording.left_at[:steps])


def hand_entry(
    problem: Problem, left: float, moves: list[list[int]], routes: list[list[int]], left_at: Array
) -> dict[str, Any]:
    """Return what only the view by hand needs: each node's moves, and what one trip of each step paid for each leg."""
    if problem.n > MOST_BY_HAND:
        return {}
    costs, late = [], []
    for row, route in zip(left_at.astype(float), routes, strict=True):
        # A trip draws a pace for its day, and counts its budget in that day's units.
        unit = problem.budget * (left / row[-1] if row[-1] else 1.0)
        costs.append(np.maximum(-np.diff(row[[-1, *route]]), 0) * unit)
        late.append(int(bool(route) and row[route[-1]] < -_FORGIVEN))
    rounded = iter(compact(np.concatenate(costs), 5))
    trips = zip(left_at.astype(float), routes, strict=True)
    timed = {"times": [_trip_times(problem, left, *trip) for trip in trips]} if problem.has_windows else {}
    return timed | {
        "options": {node: listed for node, listed in enumerate(moves) if listed},
        "costs": [[next(rounded) for _ in route] for route in routes],
        "late": late,
    }


def _trip_times(problem: Problem, left: float, row: Array, route: list[int]) -> list[list[Any]]:
    """Return when a trip reached and left each vertex, and whether it was late. It ends at a missed deadline."""
    scale, times = row[-1] / left if row[-1] else 1.0, []
    for v in route:
        arrived, leaves = (problem.budget * (1 - row[[problem.n + v, v]] / scale)).tolist()
        is_late = bool(row[problem.n + v] + BLUR < (1 - problem.latest[v] / problem.budget) * scale)
        times.append([*compact(np.array([arrived, arrived if is_late else leaves]), 6), is_late])
        if is_late and v in (*problem.must, problem.goal):
            break
    return times


def reference_entry(values: Values, moves: list[int], head: int) -> dict[str, Any]:
    """Return the reference for each arm, as the most and the least that its searches found; null if none is safe."""
    best = best_move(values)
    return {
        "q": [value and compact(value) for value in map(values.get, moves)],
        "best": None if best is None else {"vertex": best, "q": compact(values[best])},
        "chosen": moves.index(head),
    }


def plan_risks(policy: TreePolicy, work: Workspace, left: float, head: int, entry: dict[str, Any]) -> dict[str, Any]:
    """Return the F of every plan that an arm shows, with its 95% interval, and the plan behind the move to `head`."""
    final, risks = int(work.arms[entry["moves"].index(head)]["plan"]), {}
    for plan in sorted({*entry["board"]["plan"], final} - {0}):
        trips = _TESTED_PLAN_TRIPS if plan == final or work.tree.nodes[plan]["trials"] else _OTHER_PLAN_TRIPS
        failures = policy.failures_along(work, left, branch_to(work.tree, plan), trips)
        risks[plan] = compact(rate_interval(failures, trips), 6)
    return {"risks": risks, "finalPlan": final}
