"""What long, fresh simulation says about a search that has ended.

A plan's truth is its Q and F over many new trips. An arm's is that of its best safe plan, once its subtree has grown
far beyond what the search gave it and every plan that came out on top has been simulated anew.
"""

import math

import numpy as np

from ..problems.model import Model
from ..support.checks import Array
from ..support.jit import inner, kernel
from .decide import pull, set_out
from .position import MoveTables
from .tree import correct, finish_trips, new_tree, retrace
from .workspace import Workspace

_BATCH = 100
_FIRST_PULLS, _FURTHER_PULLS = 40, 160  # for every arm; then for those within reach of the best
_WITHIN_REACH = 0.85
_ROUGH_TRIPS, _FINE_TRIPS = 800, 3200
_C = 0.5


class Hindsight:
    """Works on a copy of the tree. Q is in the model's units."""

    def __init__(self, model: Model, tables: MoveTables, work: Workspace, left: float) -> None:
        size, self._arms = int(work.tree.size[0]), range(work.tree.nodes[0]["moves"])
        tree = new_tree(size + len(self._arms) * (_FIRST_PULLS + _FURTHER_PULLS))
        for copy, original in zip(tree, work.tree, strict=True):
            copy[:size] = original[:size]
        for counted in ("checks", "trials", "failures"):
            tree.nodes[counted] = 0
        menus = work.menus._replace(left=np.zeros(_BATCH, np.float32))
        self._work = work._replace(tree=tree, menus=menus, arms=work.arms.copy(), totals=work.totals.copy())
        self._given = (model, tables, self._work, left)
        self._pf = model.pf

    def of_plan(self, leaf: int, trips: int) -> tuple[float, float]:
        home, reward = _retry(*self._given, int(leaf), trips // _BATCH)
        return (reward / home if home else 0.0), 1 - home / trips

    def of_arms(self, chosen: int) -> Array:
        """A row of Q and F for each arm. An F above Pf says that the arm has no safe plan."""
        values = np.array([_settle(*self._given, a, _FIRST_PULLS, _ROUGH_TRIPS) for a in self._arms])
        best = values[values[:, 1] <= self._pf, 0].max(initial=0.0)
        for a in self._arms:
            if a == chosen or values[a, 0] >= _WITHIN_REACH * best:
                values[a] = _settle(*self._given, a, _FURTHER_PULLS, _FINE_TRIPS)
        return values


def best_arm(values: Array, pf: float) -> int:
    """The safe arm with the largest Q; -1 with none."""
    safe = values[:, 1] <= pf
    return int(np.where(safe, values[:, 0], -1.0).argmax()) if safe.any() else -1


def regret(values: Array, chosen: int, pf: float) -> float:
    """The reward given up by not taking the best safe arm."""
    best = best_arm(values, pf)
    return max(float(values[best, 0] - values[chosen, 0]), 0.0) if best >= 0 else 0.0


@kernel
def _retry(
    model: Model, tables: MoveTables, work: Workspace, left: float, leaf: int, batches: int
) -> tuple[int, float]:
    """New trips of one plan: how many got home, and the sum of their rewards."""
    home, reward = 0, 0.0
    for _ in range(batches):
        set_out(work, left)
        retrace(model, work.position, work.menus, work.noise, work.tree, leaf)
        sample = finish_trips(model, tables, work.position, work.menus, work.noise, work.tree, leaf)
        home += round((1.0 - sample.f) * _BATCH)
        reward += sample.q * (1.0 - sample.f) * _BATCH
    return home, reward


@inner
def _measure_further(model: Model, tables: MoveTables, work: Workspace, left: float, leaf: int, enough: int) -> None:
    """Double a plan's fresh trips. Until it has enough, it gets one standard error of doubt on its F."""
    plan = work.tree.nodes[leaf]
    batches, home_before = max(plan["trials"] // _BATCH, 2), plan["trials"] - plan["failures"]
    home, reward = _retry(model, tables, work, left, leaf, batches)
    plan["checks"] += batches
    plan["trials"] += batches * _BATCH
    plan["failures"] += batches * _BATCH - home
    q = (plan["own_q"] * home_before + reward) / max(home_before + home, 1)
    doubt = math.sqrt(model.pf * (1.0 - model.pf) / plan["trials"]) if plan["trials"] < enough else 0.0
    correct(model, work.tree, leaf, q, plan["failures"] / plan["trials"] - doubt)


@kernel
def _settle(
    model: Model, tables: MoveTables, work: Workspace, left: float, slot: int, pulls: int, trips: int
) -> tuple[float, float]:
    """Grow an arm, then measure whichever plan is on top until one stays there with enough trips."""
    tree, for_safety = work.tree, pulls < 0  # False; as a literal it would compile `pull` a second time
    for first in range(tree.nodes[0]["tried"], slot + 1):  # a cap can leave arms untried
        pull(model, tables, work, first, for_safety, _C, left)
    arm = tree.nodes[tree.child[0, slot]]
    for _ in range(pulls if arm["vertex"] != model.goal else 0):
        pull(model, tables, work, slot, for_safety, _C, left)
    while tree.nodes[arm["plan"]]["trials"] < trips:
        _measure_further(model, tables, work, left, arm["plan"], trips)
    plan = tree.nodes[arm["plan"]]
    return arm["q"], plan["failures"] / plan["trials"]
