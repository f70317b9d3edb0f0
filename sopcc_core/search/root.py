"""RootView rules: which arm to pull next, and when to stop. The tree planners differ only here."""

from typing import NamedTuple

from ..bandit.records import CHECK, DROP, ELIMINATE, FIRST, NONE_SAFE, SAMPLE, SEEK, Rule
from ..bandit.rule import advise, eliminate
from ..costs.model import Model
from ..support.jit import as_int, by_first_type, inlined, inner
from .rules import Uctf, select
from .tree import correct
from .workspace import RootView

# A leader with no safe plan may grow to this many pulls before it is tested, unless its F is past hope.
SEEKING_PULLS = 30
PAST_HOPE = 4.0  # times Pf
_LEAST_SCALE = 0.05  # a pull's spread is reckoned on at least this share of the mission's reward


class TrackStopEliminate(NamedTuple):
    """Algorithm 5."""

    rule: Rule
    tolerance: float  # the leader's head start, as a share of the reward collected plus the best Q
    spread: float  # the prior standard deviation of a pull, as a share of the best Q


def _uctf_step(settings: Uctf, model: Model, root: RootView) -> tuple[int, int]:
    """Return Algorithm 2's next step. The root is a node like any other, and only the cap ends the search."""
    node = root.tree.nodes[0]
    root.standing[0]["leader"] = best_safe_slot(model, root)
    return FIRST if node["tried"] < node["moves"] else SAMPLE, select(settings, root.tree, as_int(0))


def _track_stop_eliminate_step(settings: TrackStopEliminate, model: Model, root: RootView) -> tuple[int, int]:
    variance, tolerance = _scales(settings, root)
    count = root.tree.nodes[0]["moves"]
    action, slot = advise(settings.rule, root.arms, count, root.standing, variance, tolerance, root.scratch)
    if action == NONE_SAFE:
        return NONE_SAFE, _least_bad_slot(root)
    if action in (CHECK, ELIMINATE) and _may_yet_find_a_safe_plan(model, root, slot):
        root.standing[0]["testing"] = False
        return SEEK, slot
    if action == ELIMINATE:
        return _reject_plan(model, root, slot), slot
    return action, slot


next_step = by_first_type({Uctf: _uctf_step, TrackStopEliminate: _track_stop_eliminate_step})


@inlined
def _scales(settings: TrackStopEliminate, root: RootView) -> tuple[float, float]:
    """Return the variance of a pull, and the leader's head start. With nothing to gain, all arms tie."""
    totals, best_q = root.totals[0], 0.0
    for a in range(root.tree.nodes[0]["moves"]):
        best_q = max(best_q, root.arms[a]["mean"] if root.arms[a]["alive"] else 0.0)
    at_stake = totals["collected"] + best_q if totals["collected"] + best_q > 0.0 else 1.0
    deviation = settings.spread * max(best_q, _LEAST_SCALE * at_stake)
    return deviation * deviation + totals["leaf_noise"] / max(totals["leaves"], 1), settings.tolerance * at_stake


@inlined
def _may_yet_find_a_safe_plan(model: Model, root: RootView, slot: int) -> bool:
    node = root.tree.nodes[root.tree.child[0, slot]]
    can_grow = node["vertex"] != model.goal and root.arms[slot]["pulls"] < SEEKING_PULLS
    return can_grow and model.pf < node["f"] <= PAST_HOPE * model.pf


@inner
def _reject_plan(model: Model, root: RootView, slot: int) -> int:
    """Drop the leader's unsafe plan. The arm falls back on its next best one, and is out when none is safe."""
    arm, tree = root.arms[slot], root.tree
    correct(root.rules, model, tree, arm["plan"], tree.nodes[arm["plan"]]["own_q"], arm["rate"])
    if tree.nodes[tree.child[0, slot]]["f"] <= model.pf or _may_yet_find_a_safe_plan(model, root, slot):
        root.standing[0]["testing"] = False
        return DROP
    eliminate(root.arms, root.standing, slot)
    return ELIMINATE


@inner
def _least_bad_slot(root: RootView) -> int:
    """Return the move with the largest Q among those that fail no more often than heading for the goal."""
    arms, count = root.arms, root.tree.nodes[0]["moves"]
    straight = best = _homeward_slot(root)
    for slot in range(count):
        if arms[slot]["rate"] <= arms[straight]["rate"] and arms[slot]["mean"] > arms[best]["mean"]:
            best = slot
    return best


@inlined
def _homeward_slot(root: RootView) -> int:
    """Return the root's move that heads for the goal, or for the next must-visit."""
    slot = 0
    while root.tree.move[0, slot] != root.homeward[0]:
        slot += 1
    return slot


@inlined
def best_safe_slot(model: Model, root: RootView) -> int:
    """Return the move that looks safe and has the largest Q, the safer one on a tie; -1 with none."""
    best, most, risk = -1, -1.0, 1.0
    for slot in range(root.tree.nodes[0]["tried"]):
        arm = root.arms[slot]
        better = arm["mean"] > most or (arm["mean"] == most and arm["rate"] < risk)
        if arm["alive"] and arm["rate"] <= model.pf and better:
            best, most, risk = slot, arm["mean"], arm["rate"]
    return best


@inlined
def read_arm(root: RootView, slot: int) -> None:
    """Give an arm its subtree's best plan. Only fresh trips of that very plan are trials of its F."""
    arm, node = root.arms[slot], root.tree.nodes[root.tree.child[0, slot]]
    plan = root.tree.nodes[node["plan"]]
    arm["mean"], arm["plan"] = node["q"], node["plan"]
    arm["trials"], arm["failures"], arm["checks"] = plan["trials"], plan["failures"], plan["checks"]
    arm["rate"] = plan["failures"] / plan["trials"] if plan["trials"] > 0 else node["f"]
