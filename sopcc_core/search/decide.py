"""One decision. `mcts` and `mcts-bai` differ only in the root rule."""

from typing import NamedTuple

import numpy as np

from ..bandit.clusters import cluster_scratch
from ..bandit.records import ARM, CAP, ELIMINATE, FIRST, GAUGE, SAMPLE, Rule, reset
from ..bandit.rule import advise
from ..bandit.run import Log, new_log, note
from ..checks import Array
from ..jit import as_int, inlined, kernel
from ..model import Model
from ..rng import branch
from .moves import Guide, Trail, begin_trail, new_trail
from .noise import BLOCK, Noise, new_noise
from .rollout import Menus, new_menus, write_menus
from .simd import LANES
from .tree import Tree, add_node, iterate, list_moves, new_tree, uctf_slot


class Search(NamedTuple):
    """A planner's settings."""

    bandit_root: bool  # Algorithm 5 at the root, or else UCTF
    iterations: int  # all of them for UCTF; the cap for Algorithm 5
    c: float
    tolerance: float  # as a share of the reward collected plus the best Q
    patience: int  # repeat pulls before their variance is believed
    rule: Rule
    key: Array  # [1] of the planner's random stream


class Workspace(NamedTuple):
    """Everything one thread writes to."""

    trail: Trail
    menus: Menus
    noise: Noise
    tree: Tree
    arms: Array  # [16] of ARM, in the order of the root's moves
    gauge: Array  # [1] of GAUGE
    returns: Array  # [16] mean of what each arm's pulls returned
    scratch: Array
    halt: Array  # [1] set by another thread to give up


class Recording(NamedTuple):
    """What each step did. With zero rows nothing is recorded; the search never reads it."""

    log: Log
    leaf: Array  # [steps]
    values: Array  # [steps, depth + 1, 2] Q and F: the rollouts' own, then each node's from the leaf up
    trip: Array  # [steps, n + 1] one rollout's vertices after the leaf, ended by -1


def new_workspace(n: int, iterations: int, rollouts: int, halt: Array) -> Workspace:
    return Workspace(
        new_trail(n), new_menus(n, rollouts), new_noise(), new_tree(iterations + 1),
        np.zeros(LANES, ARM), np.zeros(1, GAUGE), np.zeros(LANES), cluster_scratch(LANES), halt,
    )  # fmt: skip


def new_recording(n: int, steps: int) -> Recording:
    values = np.zeros((steps, min(n, steps) + 2, 2))
    return Recording(new_log(steps, LANES), np.full(steps, -1), values, np.zeros((steps, n + 1), np.int16))


@inlined
def _best_safe_slot(model: Model, work: Workspace) -> int:
    """The safe move with the largest Q, the safer one on a tie; -1 with none."""
    best, most, risk = -1, -1.0, 1.0
    for slot in range(work.tree.nodes[0]["tried"]):
        node = work.tree.nodes[work.tree.child[0, slot]]
        better = node["q"] > most or (node["q"] == most and node["f"] < risk)
        if work.arms[slot]["alive"] and node["f"] <= model.pf and better:
            best, most, risk = slot, node["q"], node["f"]
    return best


@inlined
def _record(recording: Recording, step: int, work: Workspace, leaf: int, q: float, f: float, length: int) -> None:
    recording.leaf[step] = leaf
    recording.values[step, 0, 0], recording.values[step, 0, 1] = q, f
    depth = 1
    while leaf > 0:
        node = work.tree.nodes[leaf]
        recording.values[step, depth, 0], recording.values[step, depth, 1] = node["q"], node["f"]
        leaf, depth = node["parent"], depth + 1
    for i in range(length):
        recording.trip[step, i] = work.menus.trip[i]
    recording.trip[step, length] = -1


@kernel
def decide(
    model: Model, guide: Guide, search: Search, work: Workspace, recording: Recording,
    path: Array, left: float, mission: int,
) -> tuple[int, int]:  # fmt: skip
    """Algorithm 2 or 5 from the end of `path`. Returns the vertex to go to and the iterations made."""
    trail, noise, tree, arms, now = work.trail, work.noise, work.tree, work.arms, work.gauge[0]
    noise.stream[0] = branch(branch(search.key[0], mission), len(path))
    noise.used[0] = BLOCK
    begin_trail(model, guide, trail, path, len(path))
    write_menus(model, guide, trail, work.menus, noise.stream)
    tree.size[0] = zero = as_int(0)
    root = add_node(tree, zero - 1, path[-1], zero)
    list_moves(model, guide, trail, tree, root, noise.stream)
    count = tree.nodes[root]["moves"]
    reset(arms, count, work.gauge)
    pulls, scatter, leaf_noise, collected = 0, 0.0, 0.0, 0.0
    for v in path:
        collected += model.reward[v]
    for step in range(search.iterations + count + 1):
        if search.bandit_root:
            top = 0.0
            for a in range(count):
                top = max(top, arms[a]["mean"] if arms[a]["alive"] else 0.0)
            repeats = pulls - count
            variance = scatter / repeats + leaf_noise / pulls + 1e-12 if repeats >= search.patience else np.inf
            tolerance = search.tolerance * (collected + top if collected + top > 0.0 else 1.0)
            action, slot = advise(search.rule, arms, count, work.gauge, variance, tolerance, work.scratch)
        else:
            action, slot = FIRST if pulls < count else SAMPLE, uctf_slot(tree, root, search.c)
            now["leader"] = _best_safe_slot(model, work) if len(recording.leaf) > 0 else -1
        if action < ELIMINATE and (pulls == search.iterations or work.halt[0]):
            action, slot = CAP, _best_safe_slot(model, work)
        now["action"], now["arm"] = action, slot
        note(recording.log, step, arms, count, work.gauge)
        if action > ELIMINATE:
            break
        if action == ELIMINATE:
            continue
        leaf, q, f, q_variance, length = iterate(model, guide, trail, work.menus, noise, tree, slot, search.c, left)
        if step < len(recording.leaf):
            _record(recording, step, work, leaf, q, f, length)
        # A pull returns the arm's backed-up Q and F, and every rollout counts as a trial of F.
        arm, node = arms[slot], tree.nodes[tree.child[0, slot]]
        pulls += 1
        arm["pulls"] += 1.0
        surprise = node["q"] - work.returns[slot] if arm["pulls"] > 1.0 else 0.0
        work.returns[slot] = node["q"] - surprise * (1.0 - 1.0 / arm["pulls"])
        scatter += surprise * (node["q"] - work.returns[slot])
        leaf_noise += q_variance
        arm["mean"] = node["q"]
        arm["trials"] += len(work.menus.left)
        arm["failures"] = node["f"] * arm["trials"]
    return (as_int(tree.move[0, now["arm"]]) if now["arm"] >= 0 else trail.anchors[0]), pulls
