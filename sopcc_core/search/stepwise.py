"""One search, a step at a time, for a root rule or a tree search that is written in Python."""

from ..bandit.intervals import verdict
from ..bandit.records import CHECK, DROP, Rule, is_pull
from ..bandit.run import note
from ..costs.model import Model
from ..support.checks import Array
from ..support.jit import kernel
from .decide import open_root, pull, record_step
from .nodes import Sample
from .position import MoveTables
from .root import read_arm
from .tree import correct
from .workspace import Recording, Workspace, root_of


@kernel
def begin_search(
    model: Model, tables: MoveTables, work: Workspace, key: Array, path: Array, left: float, mission: int
) -> int:
    return open_root(model, tables, work, key, path, left, mission)


@kernel
def take_step(
    model: Model, tables: MoveTables, work: Workspace, recording: Recording, rule: Rule, left: float,
    step: int, action: int, slot: int,
) -> tuple[float, float, int]:  # fmt: skip
    """Returns the Q and F of a pull's own rollouts, and what the arm's interval then says."""
    work.standing[0]["action"], work.standing[0]["arm"] = action, slot
    note(recording.log, step, work.arms, work.tree.nodes[0]["moves"], work.standing)
    arm = work.arms[slot]
    leaf, sample = arm["plan"], Sample(0.0, 0.0, 0.0, 0)
    if is_pull(action):
        leaf, sample = pull(model, tables, work, slot, action == CHECK, left)
    elif action == DROP:
        correct(work.rules, model, work.tree, leaf, work.tree.nodes[leaf]["own_q"], arm["rate"])
        read_arm(root_of(work), slot)
    if step < len(recording.leaf):
        record_step(recording, step, work, leaf, sample)
    return sample.q, sample.f, verdict(rule, arm["failures"], arm["trials"])
