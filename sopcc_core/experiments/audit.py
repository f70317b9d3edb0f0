"""Each decision of a tree planner, held against long and fresh simulation."""

import numpy as np
import pandas as pd

from ..bandit.intervals import bounds
from ..bandit.records import ACTIONS
from ..planners.base import Planner
from ..planners.mcts import Mcts
from ..planners.policy import Missions, Policy
from ..planners.tree_policy import TreePolicy
from ..search.nodes import branch_to
from ..search.reference import Reference, regret
from ..search.workspace import new_recording
from ..support.checks import Array
from ..support.errors import InputError
from ..support.intervals import mean_interval, rate_interval

DECISION = np.dtype(
    [(name, "i8") for name in ("mission", "vertex", "move", "stop", "pulls", "eliminated")]
    + [(name, "f8") for name in ("f_upper", "f_true", "regret")]
)
_PLAN_TRIPS = 20_000
AUDITING = Mcts(iterations=6000)  # takes about as long as an audit does


def check_auditable(planner: Planner) -> None:
    if not isinstance(planner, Mcts):
        raise InputError(f"{planner.name} has no search to audit: only a compiled tree has. Choose mcts-bai or mcts.")


class _Auditor(Policy):
    def __init__(self, policy: TreePolicy) -> None:
        super().__init__(policy.problem)
        self._policy, self._reference = policy, Reference(policy.problem)
        self._at_start = self._reference.values([policy.problem.start], 1.0)  # every mission begins there
        self.rows: list[tuple[float, ...]] = []

    def choose(self, path: list[int], left: float, mission: int) -> int:
        policy = self._policy
        head, work = policy.search(path, left, mission, new_recording(0, 0))
        arms = work.arms[: work.tree.nodes[0]["moves"]]
        slot = work.tree.move[0].tolist().index(head)
        claimed = arms[slot : slot + 1]
        upper = np.nan
        if policy.bandit_rule and claimed["trials"][0] and claimed["alive"][0]:
            upper = bounds(policy.bandit_rule, claimed["failures"], claimed["trials"])[1][0]
        plan = branch_to(work.tree, arms[slot]["plan"]) or [head]  # a cap can leave the move untried
        f_true = policy.failures_along(work, left, plan, _PLAN_TRIPS) / _PLAN_TRIPS
        lost = regret(self._reference.values(path, left) if len(path) > 1 else self._at_start, head)
        effort = (work.standing[0]["action"], work.totals[0]["pulls"], np.sum(~arms["alive"]))
        self.rows.append((mission, path[-1], head, *effort, upper, f_true, lost))
        return head


def audit_missions(policy: TreePolicy, seed: int, first: int, count: int, halt: Array) -> tuple[Missions, Array]:
    """Return the very missions that `simulate` drives, and their decisions."""
    auditor = _Auditor(policy)
    missions = auditor.missions(seed, first, count, halt)
    decisions = np.array(auditor.rows, DECISION)
    pulls = np.bincount(decisions["mission"] - first, decisions["pulls"], len(missions.route))
    return missions._replace(rollouts=pulls.astype(np.int64) * policy.rollouts), decisions


def decision_table(decisions: Array) -> pd.DataFrame:
    table = pd.DataFrame(decisions)
    return table.assign(stop=np.array(ACTIONS, object)[table["stop"]])


def audit_figures(decisions: pd.DataFrame, pf: float, tie: float) -> dict[str, float]:
    """Return one setting's figures, each with the `_low` and `_high` of its 95% interval.

    `missed`: the share of confident stops whose true F lay above U. `unsafe`: the share of moves passed as safe, by
    proof or by estimate, whose true F lay above Pf. `proven`: the share of those passed by proof. `lost`: the regret
    of a whole mission. `wrong`: the share of moves whose regret is more than `tie`.
    """
    confident = decisions[decisions["stop"] == "confident"]
    passed = decisions[decisions["stop"].isin(["confident", "borderline"])]

    def share(hits: pd.Series) -> tuple[float, float, float]:
        return rate_interval(int(hits.sum()), len(hits)) if len(hits) else (np.nan, np.nan, np.nan)

    figures = {
        "missed": share(confident["f_true"] > confident["f_upper"]),
        "unsafe": share(passed["f_true"] > pf),
        "proven": share(passed["stop"] == "confident"),
        "lost": mean_interval(decisions.groupby("mission")["regret"].sum()),
        "wrong": share(decisions["regret"] > tie),
        "pulls": mean_interval(decisions.groupby("mission")["pulls"].sum()),
    }
    return {
        f"{name}{end}": value
        for name, interval in figures.items()
        for end, value in zip(("", "_low", "_high"), interval, strict=True)
    }
