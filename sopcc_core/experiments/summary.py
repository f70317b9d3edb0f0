"""Means, intervals and paired tests from a table of missions. Over a family, the graph is the unit."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..planners.policy import Missions
from ..support.checks import Array
from ..support.errors import InputError
from ..support.intervals import Change, PlanLuck, mean_interval, paired_change, rate_interval

MEASURES = ("reward", "reward_all", "failure", "rollouts", "seconds", "mission_seconds")
TIMES = ("seconds", "mission_seconds", "plan_seconds")
# With fewer pairs nothing is called: Student's interval has no width when the few gaps happen to be equal.
LEAST_MISSIONS, LEAST_GRAPHS, LEAST_PLANS = 10, 6, 3
_DEVIATIONS = {"reward": "plan_reward_sd", "reward_all": "plan_reward_sd", "failure": "plan_risk_sd"}
_TIE = 1e-9
_NEAR = 0.9  # of the leader's reward. A rival with less is not called tied, however noisy it is.


@dataclass
class Observations:
    """One planner at one setting: its row of the summary, and each unit's figures. A failed mission has no `reward`."""

    row: dict[str, Any]
    units: Array  # missions' numbers, or graphs' names
    values: dict[str, Array]

    @property
    def unit(self) -> str:
        return "graph" if "graphs" in self.row else "mission"

    @property
    def least(self) -> int:
        return LEAST_GRAPHS if self.unit == "graph" else LEAST_MISSIONS

    @property
    def lacks_plans(self) -> bool:
        """Return whether this is one plan, of a planner whose luck in planning is unknown."""
        return self.unit == "mission" and not np.isnan(self.row["risk"]) and self.row.get("plans", 1) < LEAST_PLANS

    def plan_luck(self, measure: str) -> PlanLuck:
        """Return how much the measure varies between plans. Over graphs it is 0, since each graph has its own plan."""
        if self.unit == "graph" or _DEVIATIONS.get(measure) not in self.row:
            return PlanLuck(0.0, 1)
        return PlanLuck(self.row[_DEVIATIONS[measure]], self.row["plans"])

    def against(self, base: "Observations", measure: str = "reward", relative: bool = False, among: int = 0) -> Change:
        """Return the paired change from `base`. To call it clear or not, say `among` how many it is shown."""
        _, mine, theirs = np.intersect1d(self.units, base.units, return_indices=True)
        luck = [] if self is base else [one.plan_luck(measure) for one in (self, base)]
        change = paired_change(
            self.values[measure][mine], base.values[measure][theirs], self.least, relative, among, luck
        )
        if measure == "plan_seconds" and self.unit == "mission":  # it was measured once
            return change._replace(is_enough=False)
        if among and change.is_enough and measure in _DEVIATIONS and (self.lacks_plans or base.lacks_plans):
            return change._replace(is_enough=False, lacks_plans=True)
        return change


def summarise(table: pd.DataFrame, *, by_graph: bool = False) -> pd.DataFrame:
    """Return a row for each planner and setting, with each figure and the `_low` and `_high` of its interval.

    `reward` is over the missions that got home, as in the paper, and `reward_all` over all. A row `breaks_pf` if its
    failure interval, or its computed risk, lies above Pf. The leader has the most reward of those that keep Pf. It is
    `best` if paired tests put it above every rival. Rivals that they cannot tell from it are `tied`, and so is the
    leader then. With too few missions or plans to tell, nobody is either.
    """
    return pd.DataFrame([sample.row for sample in samples_of(table, by_graph)])


def samples_of(table: pd.DataFrame, by_graph: bool = False) -> list[Observations]:
    samples = _case_samples(table)
    if "graph" in table and not by_graph:
        samples = _pooled(samples)
    contests = defaultdict(list)
    for sample in samples:
        contests[sample.row["problem"], sample.row.get("world"), sample.row.get("graph")].append(sample)
    for rivals in contests.values():
        _rank(rivals, len(contests))
    return samples


def _case_samples(table: pd.DataFrame) -> list[Observations]:
    columns = {name: table[name].to_numpy() for name in table}
    shared = [name for name in columns if name not in ("mission", "mission_seconds", *Missions._fields)]
    samples = []
    for members in table.groupby("case", sort=False).indices.values():
        row = {name: columns[name][members[:1]].tolist()[0] for name in shared}
        failed, reward = columns["failed"][members].astype(bool), columns["reward"][members].astype(float)
        values = {"reward": np.where(failed, np.nan, reward), "reward_all": reward, "failure": failed.astype(float)}
        values |= {name: columns[name][members].astype(float) for name in ("rollouts", "seconds")}
        driving = np.maximum(values["seconds"] - row["plan_seconds"] / len(members), 0)  # for a table of release 0.2
        values["mission_seconds"] = columns["mission_seconds"][members] if "mission_seconds" in columns else driving
        values["plan_seconds"] = np.full(len(members), row["plan_seconds"])
        row |= {"runs": len(members)} | _figures(values, rate_interval(int(failed.sum()), len(failed)))
        row["breaks_pf"] = bool(row["failure_low"] > row["pf"] or row["risk"] > row["pf"])
        samples.append(sample := Observations(row, columns["mission"][members], values))
        for name in ("reward", "reward_all"):
            if luck := sample.plan_luck(name).margin():
                half = float(np.hypot(row[f"{name}_high"] - row[name], luck))
                row |= {f"{name}_low": row[name] - half, f"{name}_high": row[name] + half}
    return samples


def _figures(values: dict[str, Array], failure: tuple[float, float, float]) -> dict[str, float]:
    figures: dict[str, float] = {}
    for name in MEASURES:
        interval = failure if name == "failure" else mean_interval(values[name][~np.isnan(values[name])])
        figures |= dict(zip((name, f"{name}_low", f"{name}_high"), interval, strict=True))
    return figures


def _pooled(cases: list[Observations]) -> list[Observations]:
    """Return the means over graphs. A graph that some setting lacks is left out of all, so that they compare."""
    varied = str(cases[0].row.get("varied") or "").split() if cases else []
    settings = defaultdict(list)
    for case in cases:
        settings[(case.row["planner"], *(str(case.row[key]) for key in varied))].append(case)
    common: dict[Any, set[str]] = {}
    for members in settings.values():
        size, graphs = members[0].row["n"] if "n" in varied else None, {case.row["graph"] for case in members}
        common[size] = common.get(size, graphs) & graphs
    pooled = []
    for members in settings.values():
        graphs = common[members[0].row["n"] if "n" in varied else None]
        pooled.append(_over_graphs([case for case in members if case.row["graph"] in graphs] or members))
    return pooled


def _over_graphs(cases: list[Observations]) -> Observations:
    rows = [case.row for case in cases]
    values = {name: np.array([row[name] for row in rows]) for name in (*MEASURES, "plan_seconds")}
    row: dict[str, Any] = {
        key: value if all(one[key] == value for one in rows) else np.nan for key, value in rows[0].items()
    }
    row |= {key: float(np.mean([one[key] for one in rows])) for key in ("plan_seconds", "risk")}
    row |= {"pf": np.mean([one["pf"] for one in rows]) if np.isnan(row["pf"]) else row["pf"]}
    row |= {"graphs": len(rows), "runs": sum(one["runs"] for one in rows)}
    row |= {key: " ".join(one[key] for one in rows) for key in ("problem", "case")}
    del row["graph"]
    # Graphs may all show the same rate by chance, so the interval is never narrower than that of all missions.
    rate, low, high = mean_interval(values["failure"])
    _, least, most = rate_interval(round(rate * row["runs"]), row["runs"])
    row |= _figures(values, (rate, max(float(np.fmin(low, least)), 0.0), min(float(np.fmax(high, most)), 1.0)))
    row["breaks_pf"] = bool(row["failure_low"] > row["pf"] or any(one["risk"] > one["pf"] for one in rows))
    return Observations(row, np.array([one["graph"] for one in rows]), values)


def leader_of(samples: list[Observations]) -> Observations | None:
    """Return the one with the most reward among those that keep Pf, by however little."""
    keeping = [one for one in samples if not one.row["breaks_pf"] and not np.isnan(one.row["reward"])]
    return max(keeping, key=lambda one: one.row["reward"], default=None)


def _rank(samples: list[Observations], contests: int) -> None:
    """Mark who is best, or tied, on one problem. So many `contests` share the accepted chance of a false call."""
    for sample in samples:
        sample.row |= {"best": False, "tied": False}
    if (leader := leader_of(samples)) is None:
        return
    # A planner that lacks the swept setting stands there several times, and is no rival of itself.
    twins = [one for one in samples if _planner_of(one) == _planner_of(leader)]
    standing = [one for one in unbeaten(leader, samples, contests) if _planner_of(one) != _planner_of(leader)]
    close = [one for one in standing if not one.row["breaks_pf"] and leader.against(one, among=contests).is_enough]
    close = [one for one in close if one.row["reward"] >= _NEAR * leader.row["reward"]]
    if close or (not standing and len(twins) < len(samples)):
        for sample in [*twins, *close]:
            sample.row["tied" if close else "best"] = True


def unbeaten(leader: Observations, samples: list[Observations], contests: int = 1) -> list[Observations]:
    """Return the rivals that neither collect clearly less than the leader, nor break Pf and fail clearly more.

    The test allows for the number of rivals, as the chart of differences does.
    """
    rivals = len(set(map(_planner_of, samples))) - 1

    def is_beaten(one: Observations) -> bool:
        among = contests * max(rivals, 1 + one.row["breaks_pf"])
        is_riskier = one.row["breaks_pf"] and one.against(leader, "failure", among=among).verdict == "more"
        return is_riskier or leader.against(one, among=among).verdict == "more"

    return [one for one in samples if one is not leader and not is_beaten(one)]


def _planner_of(sample: Observations) -> tuple[str, str]:
    return sample.row["planner"], sample.row["settings"]


def performance_profile(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each graph, swept setting and planner, from results over a family of graphs.

    `shortfall` is the share by which its reward lies under the most that any collects there while keeping Pf. It is
    infinite where the planner breaks Pf or has no result. Equal leaders each have a `win`. A graph is left out if a
    planner has not run on it, unless `attrs["refused"]` says that it cannot.
    """
    planners, graphs = list(table["planner"].unique()), defaultdict(list)
    if "graph" not in table:
        raise InputError("A performance profile needs results over a family of problems.")
    keys = ["graph", *(table["varied"].iloc[0].split() if "varied" in table else ())]
    for case in _case_samples(table):
        graphs[tuple(str(case.row[key]) for key in keys)].append(case)
    rows = []
    refused = {(*(str(one[key]) for key in keys), one["planner"]) for one in table.attrs.get("refused", ())}
    for place, cases in graphs.items():
        ran = {case.row["planner"] for case in cases}
        if not all(planner in ran or (*place, planner) in refused for planner in planners):
            continue
        where = {key: cases[0].row[key] for key in keys}
        most = leader.row["reward"] if (leader := leader_of(cases)) else np.nan
        rewards = {case.row["planner"]: case.row["reward"] for case in cases if not case.row["breaks_pf"]}
        for planner in planners:
            reward = rewards.get(planner, np.nan)
            shortfall = np.inf if np.isnan(reward) else 1 - reward / most if most > 0 else 0.0
            rows.append(where | {"planner": planner, "shortfall": shortfall, "win": shortfall <= _TIE})
    return pd.DataFrame(rows, columns=[*keys, "planner", "shortfall", "win"])


def leg_use(routes: Any) -> dict[tuple[int, int], float]:
    """Return the share of missions that completed each leg."""
    counts = Counter(leg for route in routes for leg in pairwise(route))
    return {leg: count / len(routes) for leg, count in counts.items()}
