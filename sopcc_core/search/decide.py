"""One decision: do what the root rule says until it stops, or the pulls are spent."""

from typing import NamedTuple

from ..bandit.records import CAP, CHECK, DROP, ends_search, is_pull, reset
from ..bandit.run import note
from ..costs.blocks import BLOCK, begin_trips
from ..costs.model import Model
from ..costs.pace import Belief, belief_after
from ..costs.windows import is_timed
from ..support.checks import Array
from ..support.jit import as_int, inlined, inner, kernel
from ..support.rng import branch
from .appointments import set_deadlines
from .nodes import Sample, add_node
from .position import MoveTables, set_position
from .rollout import write_menus
from .root import best_safe_slot, next_step, read_arm
from .tree import add_sample, descend, finish_trips, list_moves, retrace
from .workspace import Recording, Search, Workspace, root_of


class TreeChooser(NamedTuple):
    tables: MoveTables
    search: Search
    work: Workspace
    recording: Recording


def tree_move(chooser: TreeChooser, model: Model, path: Array, left: float, mission: int) -> tuple[int, int]:
    return decide(model, chooser.tables, chooser.search, chooser.work, chooser.recording, path, left, mission)


@kernel
def decide(
    model: Model, tables: MoveTables, search: Search, work: Workspace, recording: Recording,
    path: Array, left: float, mission: int,
) -> tuple[int, int]:  # fmt: skip
    """Run Algorithm 2 or 5 from the end of `path`. Return the vertex to go to, and the pulls made."""
    count = open_root(model, tables, work, search.key, path, left, mission)
    now, totals = work.standing[0], work.totals[0]
    root, step = root_of(work), as_int(0)
    while True:
        action, slot = next_step(search.root_rule, model, root)
        if is_pull(action) and (totals["pulls"] == search.most_pulls or work.halt[0]):
            action, slot = CAP, best_safe_slot(model, root)
        now["action"], now["arm"] = action, slot
        note(recording.log, step, work.arms, count, work.standing)
        if ends_search(action):
            return (as_int(work.tree.move[0, slot]) if slot >= 0 else work.position.homeward[0]), totals["pulls"]
        leaf, sample = work.arms[slot]["plan"], Sample(0.0, 0.0, 0.0, 0)
        if is_pull(action):
            leaf, sample = pull(model, tables, work, slot, action == CHECK, left)
        elif action == DROP:
            read_arm(root, slot)
        if step < len(recording.leaf):
            record_step(recording, step, work, leaf, sample)
        step += 1


@inner
def open_root(
    model: Model, tables: MoveTables, work: Workspace, key: Array, path: Array, left: float, mission: int
) -> int:
    """Begin a tree of one node, at the end of `path`, and return how many moves it has."""
    tree, stream, totals = work.tree, work.noise.stream, work.totals[0]
    stream[0] = branch(branch(key[0], mission), len(path))
    work.noise.used[0] = BLOCK
    set_position(model, tables, work.position, path, len(path))
    if is_timed(model):
        set_deadlines(model, tables, work.position)
    elif not model.roundabout:
        write_menus(model, tables, work.position, work.menus, stream)
    tree.size[0] = zero = as_int(0)
    root = add_node(tree, zero - 1, path[-1], zero)
    tree.nodes[root]["time"] = 1.0 - left
    list_moves(model, tables, work.position, tree, root, stream)
    reset(work.arms, tree.nodes[root]["moves"], work.standing)
    totals["collected"] = totals["leaf_noise"] = 0.0
    totals["pace_centre"], totals["pace_spread"] = belief_after(model, path, 1.0 - left)
    totals["leaves"] = totals["pulls"] = 0
    for v in path:
        totals["collected"] += model.reward[v]
    return tree.nodes[root]["moves"]


@inlined
def set_out(work: Workspace, left: float) -> None:
    """Begin a batch of trips at the root."""
    today = Belief(work.totals[0]["pace_centre"], work.totals[0]["pace_spread"])
    begin_trips(work.noise, work.menus.left, work.menus.timed[0], left, today)
    work.menus.timed[1][:] = 0.0
    work.menus.left_at[-1] = work.menus.left[-1]


@inlined
def pull(
    model: Model, tables: MoveTables, work: Workspace, slot: int, for_safety: bool, left: float
) -> tuple[int, Sample]:
    """Grow the arm's subtree by one iteration or, `for_safety`, simulate its plan afresh."""
    arm, totals, tree = work.arms[slot], work.totals[0], work.tree
    position, menus, noise, leaf = work.position, work.menus, work.noise, arm["plan"]
    set_out(work, left)
    if for_safety:
        retrace(model, position, menus, noise, tree, leaf)
    else:
        leaf = descend(work.rules, model, tables, position, menus, noise, tree, slot)
    sample = finish_trips(work.rules, model, tables, position, menus, noise, tree, leaf)
    if for_safety:
        node, rollouts = tree.nodes[leaf], len(work.menus.left)
        node["checks"] += 1
        node["trials"] += rollouts
        node["failures"] += round(sample.f * rollouts)
    else:
        add_sample(work.rules, model, tree, leaf, sample)
        arm["pulls"] += 1.0
        totals["leaves"] += 1
        totals["leaf_noise"] += sample.q_variance
    totals["pulls"] += 1
    read_arm(root_of(work), slot)
    return leaf, sample


@inlined
def record_step(recording: Recording, step: int, work: Workspace, leaf: int, sample: Sample) -> None:
    recording.leaf[step] = leaf
    recording.values[step, 0, 0], recording.values[step, 0, 1] = sample.q, sample.f
    depth = 1
    while leaf > 0:
        node = work.tree.nodes[leaf]
        recording.values[step, depth, 0], recording.values[step, depth, 1] = node["q"], node["f"]
        leaf, depth = node["parent"], depth + 1
    for i in range(sample.trip_length):
        recording.trip[step, i] = work.menus.trip[i]
    recording.trip[step, sample.trip_length] = -1
    for v in range(recording.left_at.shape[1]):
        recording.left_at[step, v] = work.menus.left_at[v]
