"""Root rules: which arm to pull next, and when to stop. The tree planners differ only here."""

from typing import NamedTuple

from ..bandit.records import CHECK, DROP, ELIMINATE, FIRST, NONE_SAFE, SAMPLE, SEEK, Rule
from ..bandit.rule import advise, eliminate
from ..problems.model import Model
from ..support.jit import as_int, by_first_type, inlined, inner
from .tree import correct, uctf_slot
from .workspace import Workspace

# A leader with no safe plan may grow to this many pulls before it is tested, unless its F is past hope.
SEEKING_PULLS = 30
_PAST_HOPE = 4.0  # times Pf


class Uctf(NamedTuple):
    """Algorithm 2: the root is a node like any other, and only the cap ends the search."""

    c: float


class TrackStopEliminate(NamedTuple):
    """Algorithm 5."""

    rule: Rule
    tolerance: float  # the leader's head start, as a share of the reward collected plus the best Q
    spread: float  # the prior standard deviation of a pull, as a share of the best Q


def _uctf_step(root: Uctf, model: Model, work: Workspace) -> tuple[int, int]:
    node = work.tree.nodes[0]
    work.standing[0]["leader"] = best_safe_slot(model, work)
    return FIRST if node["tried"] < node["moves"] else SAMPLE, uctf_slot(work.tree, as_int(0), root.c)


def _track_stop_eliminate_step(root: TrackStopEliminate, model: Model, work: Workspace) -> tuple[int, int]:
    variance, tolerance = _scales(root, work)
    count = work.tree.nodes[0]["moves"]
    action, slot = advise(root.rule, work.arms, count, work.standing, variance, tolerance, work.scratch)
    if action == NONE_SAFE:
        return NONE_SAFE, _least_bad_slot(work)
    if action in (CHECK, ELIMINATE) and _may_yet_find_a_safe_plan(model, work, slot):
        work.standing[0]["testing"] = False
        return SEEK, slot
    if action == ELIMINATE:
        return _reject_plan(model, work, slot), slot
    return action, slot


next_step = by_first_type({Uctf: _uctf_step, TrackStopEliminate: _track_stop_eliminate_step})


@inlined
def _scales(root: TrackStopEliminate, work: Workspace) -> tuple[float, float]:
    """The variance of a pull, and the leader's head start. With nothing to gain, all arms tie."""
    totals, best_q = work.totals[0], 0.0
    for a in range(work.tree.nodes[0]["moves"]):
        best_q = max(best_q, work.arms[a]["mean"] if work.arms[a]["alive"] else 0.0)
    at_stake = totals["collected"] + best_q if totals["collected"] + best_q > 0.0 else 1.0
    deviation = root.spread * max(best_q, 0.05 * at_stake)
    return deviation * deviation + totals["leaf_noise"] / max(totals["leaves"], 1), root.tolerance * at_stake


@inlined
def _may_yet_find_a_safe_plan(model: Model, work: Workspace, slot: int) -> bool:
    node = work.tree.nodes[work.tree.child[0, slot]]
    can_grow = node["vertex"] != model.goal and work.arms[slot]["pulls"] < SEEKING_PULLS
    return can_grow and model.pf < node["f"] <= _PAST_HOPE * model.pf


@inner
def _reject_plan(model: Model, work: Workspace, slot: int) -> int:
    """The leader's plan is unsafe. The arm falls back on its next best plan, and is out when none is safe."""
    arm, tree = work.arms[slot], work.tree
    correct(model, tree, arm["plan"], tree.nodes[arm["plan"]]["own_q"], arm["rate"])
    if tree.nodes[tree.child[0, slot]]["f"] <= model.pf or _may_yet_find_a_safe_plan(model, work, slot):
        work.standing[0]["testing"] = False
        return DROP
    eliminate(work.arms, work.standing, slot)
    return ELIMINATE


@inner
def _least_bad_slot(work: Workspace) -> int:
    """The largest Q among the moves that fail no more often than heading straight for the goal."""
    arms, count = work.arms, work.tree.nodes[0]["moves"]
    straight = best = _homeward_slot(work)
    for slot in range(count):
        if arms[slot]["rate"] <= arms[straight]["rate"] and arms[slot]["mean"] > arms[best]["mean"]:
            best = slot
    return best


@inlined
def _homeward_slot(work: Workspace) -> int:
    """The root's move that heads for the goal, or for the next must-visit."""
    slot = 0
    while work.tree.move[0, slot] != work.position.homeward[0]:
        slot += 1
    return slot


@inlined
def best_safe_slot(model: Model, work: Workspace) -> int:
    """The move that looks safe and has the largest Q, the safer one on a tie; -1 with none."""
    best, most, risk = -1, -1.0, 1.0
    for slot in range(work.tree.nodes[0]["tried"]):
        arm = work.arms[slot]
        better = arm["mean"] > most or (arm["mean"] == most and arm["rate"] < risk)
        if arm["alive"] and arm["rate"] <= model.pf and better:
            best, most, risk = slot, arm["mean"], arm["rate"]
    return best


@inlined
def read_arm(work: Workspace, slot: int) -> None:
    """An arm has its subtree's best plan. Only fresh trips of that very plan are trials of its F."""
    arm, node = work.arms[slot], work.tree.nodes[work.tree.child[0, slot]]
    plan = work.tree.nodes[node["plan"]]
    arm["mean"], arm["plan"] = node["q"], node["plan"]
    arm["trials"], arm["failures"], arm["checks"] = plan["trials"], plan["failures"], plan["checks"]
    arm["rate"] = plan["failures"] / plan["trials"] if plan["trials"] > 0 else node["f"]
