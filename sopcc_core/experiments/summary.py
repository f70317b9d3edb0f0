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
from ..support.intervals import Change, mean_interval, paired_change, rate_interval

MEASURES = ("reward", "reward_all", "failure", "rollouts", "seconds")
# With fewer pairs nothing is called: Student's interval has no width when the few gaps happen to be equal.
LEAST_MISSIONS, LEAST_GRAPHS = 10, 6
_TIE = 1e-9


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

    def against(self, base: "Observations", measure: str = "reward", relative: bool = False) -> Change:
        _, mine, theirs = np.intersect1d(self.units, base.units, return_indices=True)
        return paired_change(self.values[measure][mine], base.values[measure][theirs], self.least, relative)


def summarise(table: pd.DataFrame, *, by_graph: bool = False) -> pd.DataFrame:
    """Return a row for each planner and setting, with each figure and the `_low` and `_high` of its interval.

    `reward` is over the missions that got home, as in the paper, and `reward_all` over all. A row `breaks_pf` if its
    failure interval, or its computed risk, lies above Pf. It is `best` if a paired test puts it above every other that
    keeps Pf there; where none is, those that cannot be told from the leader are `tied`.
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
        _rank(rivals)
    return samples


def _case_samples(table: pd.DataFrame) -> list[Observations]:
    columns = {name: table[name].to_numpy() for name in table}
    shared = [name for name in columns if name not in ("mission", *Missions._fields)]
    samples = []
    for members in table.groupby("case", sort=False).indices.values():
        row = {name: columns[name][members[:1]].tolist()[0] for name in shared}
        failed, reward = columns["failed"][members].astype(bool), columns["reward"][members].astype(float)
        values = {"reward": np.where(failed, np.nan, reward), "reward_all": reward, "failure": failed.astype(float)}
        values |= {name: columns[name][members].astype(float) for name in ("rollouts", "seconds")}
        row |= {"runs": len(members)} | _figures(values, rate_interval(int(failed.sum()), len(failed)))
        row["breaks_pf"] = bool(row["failure_low"] > row["pf"] or row["risk"] > row["pf"])
        samples.append(Observations(row, columns["mission"][members], values))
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
    values = {name: np.array([row[name] for row in rows]) for name in MEASURES}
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


def _rank(rivals: list[Observations]) -> None:
    leader = leader_of(rivals)
    for sample in rivals:
        sample.row |= {"best": False, "tied": False}
    if leader is None or len(leader.units) < leader.least:
        return
    keeping = [one for one in rivals if one is not leader and not one.row["breaks_pf"]]
    # A planner that lacks the swept setting stands there several times, and is no rival of itself.
    twins = [one for one in keeping if _planner_of(one) == _planner_of(leader)]
    close = [
        one for one in keeping if _planner_of(one) != _planner_of(leader) and leader.against(one).verdict != "more"
    ]
    for sample in [leader, *twins, *close]:
        sample.row["tied" if close else "best"] = True


def _planner_of(sample: Observations) -> tuple[str, str]:
    return sample.row["planner"], sample.row["settings"]


def performance_profile(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each graph, swept setting and planner, from results over a family of graphs.

    `shortfall` is the share by which its reward lies under the most that any collects there while keeping Pf. It is
    infinite where the planner breaks Pf or has no result. Equal leaders each have a `win`.
    """
    planners, graphs = list(table["planner"].unique()), defaultdict(list)
    if "graph" not in table:
        raise InputError("A performance profile needs results over a family of problems.")
    keys = ["graph", *(table["varied"].iloc[0].split() if "varied" in table else ())]
    for case in _case_samples(table):
        graphs[tuple(str(case.row[key]) for key in keys)].append(case)
    rows = []
    for cases in graphs.values():
        where = {key: cases[0].row[key] for key in keys}
        most = leader.row["reward"] if (leader := leader_of(cases)) else np.nan
        rewards = {case.row["planner"]: case.row["reward"] for case in cases if not case.row["breaks_pf"]}
        for planner in planners:
            reward = rewards.get(planner, np.nan)
            shortfall = np.inf if np.isnan(reward) else 1 - reward / most if most > 0 else 0.0
            rows.append(where | {"planner": planner, "shortfall": shortfall, "win": shortfall <= _TIE})
    return pd.DataFrame(rows)


def leg_use(routes: Any) -> dict[tuple[int, int], float]:
    """Return the share of missions that completed each leg."""
    counts = Counter(leg for route in routes for leg in pairwise(route))
    return {leg: count / len(routes) for leg, count in counts.items()}
