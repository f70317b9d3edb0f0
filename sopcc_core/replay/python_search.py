"""Records a `TreeSearch` in the form that a compiled search has, so that the player can show it."""

import math
from typing import Any

import numpy as np

from ..planners.tree_search import Node, TreeSearch
from ..planners.uct import Uct
from .board import DIGITS, compact
from .search import hand_entry

_STEPS = ("select", "evaluate", "back_up", "choose")


def rules_of(planner: TreeSearch | None) -> dict[str, str]:
    """Return whose rule each step follows: `paper`, `textbook`, or `own` where the player cannot know the formula."""
    kind = type(planner) if planner else TreeSearch
    rules = {}
    for step in _STEPS:
        method = getattr(kind, step)
        is_paper, is_textbook = method is getattr(TreeSearch, step), method is getattr(Uct, step)
        rules[step] = "paper" if is_paper else "textbook" if is_textbook else "own"
    return rules | ({} if kind.bonus is TreeSearch.bonus else {"select": "own"})


class SearchNotes:
    """Takes notes after each iteration. It calls none of a plugin's own methods, which could change the search."""

    def __init__(self, planner: TreeSearch, most_steps: int) -> None:
        self._planner, self._rules, self._most_steps = planner, rules_of(planner), most_steps
        self._numbers: dict[Node, int] = {}  # in the order in which the nodes joined the tree
        self._steps: list[dict[str, Any]] = []
        self._leader = -1

    def take(self, root: Node, leaf: Node, q: float, f: float) -> None:
        if len(self._steps) == self._most_steps:
            return
        self._numbers.setdefault(root, 0)
        is_first = leaf.parent is root and leaf not in self._numbers
        self._numbers.setdefault(leaf, len(self._numbers))
        upwards = [leaf]
        while (above := upwards[-1].parent) and above is not root:
            upwards.append(above)
        step = self._about_arm(root, upwards[-1]) | {"action": "first" if is_first else "sample"}
        step |= {"leaf": self._numbers[leaf], "values": [(q, f), *((node.q, node.f) for node in upwards)]}
        if self._rules["evaluate"] != "own" and (batch := root.simulator.latest):
            step |= {"trip": batch.trip, "route": batch.branch + batch.trip, "left_at": batch.left_at}
        self._steps.append(step)
        leader = (Uct if self._rules["choose"] == "textbook" else TreeSearch).choose(self._planner, root)
        self._leader = root.children.index(leader) if leader else -1

    def _about_arm(self, root: Node, arm: Node | None) -> dict[str, Any]:
        step = {"leader": self._leader, "arm": -1, "mean": 0.0, "f": 0.0, "plan": 0, "leaf": -1, "values": []}
        step |= {"trip": [], "route": [], "left_at": np.zeros(2 * root.problem.n + 1, np.float32)}
        if arm is None:
            return step
        return step | {"arm": root.children.index(arm), "mean": arm.q, "f": arm.f, "plan": self._plan_of(arm)}

    def _plan_of(self, node: Node) -> int:
        """Return the deepest node from which this one has its Q and F."""
        for child in node.children:
            if child.f == node.f and math.isclose(node.reward + child.q, node.q) and child in self._numbers:
                return self._plan_of(child)
        return self._numbers.get(node, 0)

    def entry(self, root: Node, head: int) -> dict[str, Any]:
        steps, nodes = self._steps, list(self._numbers)
        if len(steps) == self._planner.iterations:
            chosen = next((child for child in root.children if child.vertex == head), None)
            is_fallback = self._rules["choose"] == "paper" and self._leader < 0
            steps = [*steps, self._about_arm(root, None if is_fallback else chosen) | {"action": "cap"}]

        def column(name: str) -> list[Any]:
            return [step[name] for step in steps]

        board = {name: column(name) for name in ("action", "arm", "leader", "plan")}
        board |= {name: compact(column(name), DIGITS) for name in ("mean", "f")}
        board |= {"labels": [root.problem.names[v] for v in root.moves], "trials": [0] * len(steps)}
        moves, left_at = [node.listed_moves for node in nodes], np.array(column("left_at"))
        return hand_entry(root.problem, root.simulator.left, moves, column("route"), left_at) | {
            "board": board,
            "moves": root.moves,
            "parent": [self._numbers[node.parent] if node.parent else -1 for node in nodes],
            "vertex": [node.vertex for node in nodes],
            "leaf": column("leaf"),
            "values": [compact(pairs, DIGITS) for pairs in column("values")],
            "trip": column("trip"),
        }
