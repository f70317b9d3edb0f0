"""Monte Carlo tree search in plain Python, written to be read and changed.

The tree holds possible continuations of the mission. Each iteration selects a branch, expands it by one move,
evaluates the new node by simulated trips, and backs the result up to the root. Only those trips are compiled.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..problems.problem import Problem
from ..search.simulator import Simulator
from ..support import checks
from ..support.effort import Effort
from ..support.errors import InputError
from .tree_planner import TreePlanner
from .tree_search_policy import TreeSearchPolicy


class Node:
    """One way for the mission to go on. `path` is the mission so far, and then the branch down to this node.

    `q` is the reward expected from `vertex` on, its own included, and `f` is the chance of running over the budget.
    """

    def __init__(self, simulator: Simulator, parent: "Node | None" = None, vertex: int = -1) -> None:
        self.simulator, self.problem, self.parent = simulator, simulator.problem, parent
        self.branch: list[int] = [*parent.branch, vertex] if parent else []
        self.path = simulator.path + self.branch
        self.vertex = self.path[-1]
        self.reward = simulator.reward(self.vertex)
        self.is_goal = parent is not None and vertex == self.problem.goal
        self.children: list[Node] = []
        self.visits, self.q, self.f = 0, 0.0, 0.0
        self.listed_moves: list[int] = []

    @property
    def moves(self) -> list[int]:
        """Return the vertices that may come next, in the shuffled order in which they are tried."""
        self.listed_moves = self.listed_moves or self.simulator.moves(self.branch)
        return self.listed_moves

    def __repr__(self) -> str:
        return f"Node({self.path}, visits={self.visits}, q={self.q:.4g}, f={self.f:.4g})"


@dataclass(frozen=True, kw_only=True)
class TreeSearch(TreePlanner):
    """The paper's MCTS. Subclass it with a `name`, and override `select`, `evaluate`, `back_up` or `choose`.

    It has the settings of `mcts`: the `iterations` of a decision, the `rollouts` that evaluate a leaf, the weight `c`
    of exploring, and the `rollout` rule.
    """

    name: ClassVar[str] = "tree-search"
    summary: ClassVar[str] = "The paper's tree search, in plain Python."

    def iterate(self, root: Node) -> tuple[Node, float, float]:
        """Run one iteration. Return the node that was evaluated, with the Q and F that were found for it."""
        node = root
        while not node.is_goal and len(node.children) == len(node.moves):
            parent, node = node, self.select(node)
            if not any(node is child for child in parent.children):
                raise InputError(f"select must return one of node.children, not {checks.shown(node)}.")
        if not node.is_goal:  # expand: the next untried move joins the tree
            node.children.append(Node(node.simulator, node, node.moves[len(node.children)]))
            node = node.children[-1]
        q, f = _checked(self.evaluate(node))
        visits = root.visits
        self.back_up(node, q, f)
        if not node.visits or root.visits == visits:
            raise InputError("back_up must add 1 to the visits of the node, and of every node above it.")
        return node, q, f

    def select(self, node: Node) -> Node:
        """Return the child of `node` to go down to: the one with the largest UCTF. Every child has been visited."""
        return largest(node.children, lambda child: child.q * (1 - child.f) + self.bonus(child))

    def bonus(self, node: Node) -> float:
        """Return c √(ln t / N). Here c is scaled by the largest reward, so that it suits rewards of any size."""
        assert node.parent
        return self.c * node.simulator.reward_unit * math.sqrt(math.log(node.parent.visits) / node.visits)

    def evaluate(self, node: Node) -> tuple[float, float]:
        """Return (q, f) for a leaf, from simulated trips that follow its branch and then a rule of thumb."""
        return node.simulator.roll_out(node.branch, self.rollouts)

    def back_up(self, node: Node, q: float, f: float) -> None:
        """Give the leaf `node` its result, and count the visit. Each node above it keeps its best safe plan."""
        node.visits += 1
        node.f += (f - node.f) / node.visits  # only a leaf at the goal is evaluated more than once
        node.q = q if f < 1 or node.visits == 1 else node.q
        pf = node.problem.pf
        while parent := node.parent:
            parent.visits += 1
            offered = parent.reward + node.q
            is_richer = offered > parent.q and not math.isclose(offered, parent.q)
            if (node.f <= pf and is_richer) if parent.f <= pf else node.f < parent.f:
                parent.q, parent.f = offered, node.f
            node = parent

    def choose(self, root: Node) -> Node | None:
        """Return the child to move to: the largest Q among those that look safe. None heads straight for the goal."""
        safe = sorted((child for child in root.children if child.f <= root.problem.pf), key=lambda child: child.f)
        return largest(safe, lambda child: child.q) if safe else None

    def plan(self, problem: Problem, seed: int, effort: Effort) -> TreeSearchPolicy:
        return TreeSearchPolicy(problem, self, Node, seed)

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        return 0.01, self.iterations * stops * (1e-4 + self.rollouts * (1.5e-8 + 3.5e-9 * stops))

    @classmethod
    def _warm_kernels(cls, paced: bool) -> None:
        TreeSearch.warm_up(paced)


def _checked(result: Any) -> tuple[float, float]:
    if np.shape(result) != (2,):
        raise InputError(f"evaluate must return two numbers, q and f, not {checks.shown(result)}.")
    return checks.number("The q from evaluate", result[0]), checks.number("The f from evaluate", result[1], 0, 1)


def largest(nodes: Iterable[Node], score: Callable[[Node], float]) -> Node:
    """Return the first node with the largest score. Rounding errors break no tie, so units change no choice."""
    return max(nodes, key=lambda node: round(score(node) / node.simulator.reward_unit, 9))
