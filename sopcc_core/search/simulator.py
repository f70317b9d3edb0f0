"""The compiled moves and rollouts of one decision, for code that keeps no compiled tree."""

from typing import NamedTuple

import numpy as np

from ..costs.blocks import new_noise
from ..costs.model import Model
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..support.checks import Array
from ..support.effort import Halted
from ..support.jit import as_int, inlined, kernel
from ..support.rng import REFERENCE, new_stream
from .decide import set_out
from .nodes import Tree, add_node, new_tree
from .position import MoveTables
from .rollout import with_trips
from .rules import uctf_rules
from .stepwise import begin_search
from .tree import finish_trips, list_moves, retrace
from .workspace import Workspace, new_workspace


class Batch(NamedTuple):
    """What one batch of rollouts found, and what the last of them did."""

    branch: list[int]
    q: float
    f: float
    trip: list[int]  # its vertices after the branch
    left_at: Array  # see `Menus.left_at`


class Simulator:
    """A branch is a list of the vertices that follow `path`. Rewards are in the problem's own units."""

    def __init__(
        self, problem: Problem, tables: MoveTables, key: Array, path: list[int], left: float, mission: int, halt: Array
    ) -> None:
        self.problem, self.path, self.left, self.reward_unit = problem, list(path), left, reward_unit(problem)
        self.rollouts = 0  # made so far
        self.latest: Batch | None = None
        self._model, self._tables = model_of(problem), tables
        self._work = new_workspace(self._model, uctf_rules(0.0, problem.pf, tables.rule), problem.n, 1, halt)
        count = begin_search(self._model, tables, self._work, key, np.array(path), left, mission)
        self._root_moves: list[int] = self._work.tree.move[0, :count].tolist()
        self.homeward = int(self._work.position.homeward[0])
        self.rng = np.random.default_rng([int(key[0]), mission, len(path)])

    def reward(self, vertex: int) -> float:
        """Return what arriving at `vertex` pays. The start pays on leaving, so it gives 0 here."""
        return float(self._model.reward[vertex]) * self.reward_unit

    def moves(self, branch: list[int]) -> list[int]:
        """Return the vertices to consider after `branch`, in a shuffled order."""
        if not branch:
            return list(self._root_moves)
        count = _list_moves_after(self._model, self._tables, self._work, np.array(branch))
        return self._work.tree.move[len(branch), :count].tolist()

    def roll_out(self, branch: list[int], count: int) -> tuple[float, float]:
        """Return the mean reward from the end of `branch` on, of the trips in time, and the share that ran over."""
        if self._work.halt[0]:
            raise Halted
        if count != len(self._work.menus.left):
            self._work = self._work._replace(menus=with_trips(self._model, self._work.menus, count))
        work = self._work
        q, f, length = _roll_out_along(self._model, self._tables, work, np.array(branch), self.left)
        self.rollouts += count
        trip, left_at = work.menus.trip[:length].tolist(), work.menus.left_at.copy()
        self.latest = Batch(branch, q * self.reward_unit, f, trip, left_at)
        return self.latest.q, f


def failures_along(
    model: Model, tables: MoveTables, work: Workspace, left: float, branch: list[int], trips: int
) -> int:
    """Return how many of `trips` trips run over, from where `work` stands. They draw the same numbers every time."""
    tree, noise = new_tree(len(branch) + 1), new_noise(tables.rule.random_share)
    tree.nodes[0], noise.stream[:] = work.tree.nodes[0], new_stream(1, REFERENCE)
    menus = with_trips(model, work.menus, trips)
    _, f, _ = _roll_out_along(model, tables, work._replace(tree=tree, noise=noise, menus=menus), np.array(branch), left)
    return round(f * trips)


@inlined
def _plant(model: Model, tree: Tree, branch: Array) -> int:
    """Make the tree one chain of nodes below its root, and return the last."""
    tree.size[0], leaf = 1, as_int(0)
    for vertex in branch:
        leaf = add_node(tree, leaf, vertex, tree.nodes[leaf]["stage"] + model.must[vertex])
    return leaf


@kernel
def _list_moves_after(model: Model, tables: MoveTables, work: Workspace, branch: Array) -> int:
    leaf, closed = _plant(model, work.tree, branch), work.position.closed
    for vertex in branch:
        closed[vertex] = 1
    list_moves(model, tables, work.position, work.tree, leaf, work.noise.stream)
    for vertex in branch:
        closed[vertex] = model.must[vertex] or vertex == model.goal
    return work.tree.nodes[leaf]["moves"]


@kernel
def _roll_out_along(
    model: Model, tables: MoveTables, work: Workspace, branch: Array, left: float
) -> tuple[float, float, int]:
    """Return Q, F and the length of the last trip. It overwrites the workspace's tree."""
    leaf = _plant(model, work.tree, branch)
    set_out(work, left)
    retrace(model, work.position, work.menus, work.noise, work.tree, leaf)
    sample = finish_trips(work.rules, model, tables, work.position, work.menus, work.noise, work.tree, leaf)
    return sample.q, sample.f, sample.trip_length
