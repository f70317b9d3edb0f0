"""The rules that a tree search is given: which child to select, how to back up, and how to roll out.

A rule is a named tuple of its settings, and a function that is listed for that type in one of the tables below.
"""

import math
from typing import Any, NamedTuple

from ..costs.blocks import Noise
from ..costs.model import Model
from ..costs.windows import is_timed
from ..support.jit import by_first_type
from .nodes import Tree
from .position import MoveTables, Position, RolloutRule
from .rollout import Menus, roll_out_by_menus, roll_out_by_steps


class TreeRules(NamedTuple):
    selection: Any  # a type in the table of `select`
    backup: Any  # in that of `back_up`
    rollout: Any  # in that of `roll_out`


class Uctf(NamedTuple):
    """Take an untried move first, and otherwise the largest UCTF = Q·(1 − F) + c·√(log t / N)."""

    c: float


class BestSafePlan(NamedTuple):
    """A safe node takes a safe child's plan if that collects more. An unsafe one takes any that fails less."""

    pf: float


class PricedUct(NamedTuple):
    """Take an untried move first, and otherwise the largest Q − price·F + c·√(log t / N)."""

    c: float
    price: float


class BestPricedPlan(NamedTuple):
    """A node takes a child's plan if that has the larger Q − price·F."""

    price: float


def uctf_rules(c: float, pf: float, rollout: RolloutRule) -> TreeRules:
    """Return the rules of the paper's tree."""
    return TreeRules(Uctf(c), BestSafePlan(pf), rollout)


_worth = by_first_type(
    {
        Uctf: lambda rule, node: node["q"] * (1.0 - node["f"]),
        PricedUct: lambda rule, node: node["q"] - rule.price * node["f"],
    }
)


def _select_by_score(rule: Uctf | PricedUct, tree: Tree, index: int) -> int:
    node = tree.nodes[index]
    if node["tried"] < node["moves"]:
        return node["tried"]
    reach = rule.c * math.sqrt(math.log(node["visits"]))
    best, most = 0, -math.inf
    for slot in range(node["moves"]):
        child = tree.nodes[tree.child[index, slot]]
        score = _worth(rule, child) + reach / math.sqrt(child["visits"])
        if score > most:
            best, most = slot, score
    return best


def _take_the_best_priced_plan(rule: BestPricedPlan, node: Any, child: Any, reward: float) -> None:
    if reward + child["q"] - rule.price * child["f"] > node["q"] - rule.price * node["f"]:
        node["q"], node["f"], node["plan"] = reward + child["q"], child["f"], child["plan"]


def _take_the_best_safe_plan(rule: BestSafePlan, node: Any, child: Any, reward: float) -> None:
    q = reward + child["q"]
    safe_and_richer = child["f"] <= rule.pf and q > node["q"]
    safer = child["f"] < node["f"]
    if safe_and_richer if node["f"] <= rule.pf else safer:
        node["q"], node["f"], node["plan"] = q, child["f"], child["plan"]


def _roll_out_greedily(
    rule: RolloutRule, model: Model, tables: MoveTables, position: Position, menus: Menus, noise: Noise,
    vertex: int, stage: int,
) -> tuple[int, float, float, int]:  # fmt: skip
    if model.roundabout or is_timed(model):
        return roll_out_by_steps(model, tables, position, menus, noise, vertex, stage)
    return roll_out_by_menus(model, tables, position, menus, noise, vertex, stage)


_BACKUPS: dict[type, Any] = {BestSafePlan: _take_the_best_safe_plan, BestPricedPlan: _take_the_best_priced_plan}

# Returns the slot of the move to follow from a node.
select = by_first_type({Uctf: _select_by_score, PricedUct: _select_by_score})
# Lets a node, whose own vertex pays `reward`, learn from a child.
back_up = by_first_type(_BACKUPS)
# Makes a batch of trips from a leaf; see `roll_out_by_menus`.
roll_out = by_first_type({RolloutRule: _roll_out_greedily})
