"""Means, 95% intervals and paired differences from a table of missions."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv, stdtrit

from ..planners.policy import Missions


def mean_interval(values: Any) -> tuple[float, float, float]:
    """The mean and Student's 95% interval; NaN where there are too few values."""
    values = np.asarray(values, dtype=float)
    if len(values) < 2:
        return (float(values[0]) if len(values) else np.nan), np.nan, np.nan
    mean, half = values.mean(), stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values))
    return float(mean), float(mean - half), float(mean + half)


def rate_interval(hits: int, trials: int) -> tuple[float, float, float]:
    """The rate and the exact (Clopper-Pearson) 95% interval."""
    low = betaincinv(hits, trials - hits + 1, 0.025) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1.0
    return hits / trials, float(low), float(high)


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """A row a case of `compare` or `sweep`, each figure with `_low` and `_high` of its 95% interval.

    `reward` is over the missions that got home, as in the paper, and `reward_all` over all. A case
    `breaks_pf` if its failure interval, or its computed risk, lies above Pf; it is then never `best`.
    """
    shared = [name for name in table if name not in ("mission", *Missions._fields)]
    columns = {name: table[name].to_numpy() for name in Missions._fields[:-1]}
    groups = list(table.groupby("case", sort=False).indices.values())
    rows = []
    for members, row in zip(groups, table[shared].iloc[[g[0] for g in groups]].to_dict("records"), strict=True):
        missions = {name: values[members] for name, values in columns.items()}
        failed = missions["failed"].astype(bool)
        figures = {
            "reward": mean_interval(missions["reward"][~failed]),
            "reward_all": mean_interval(missions["reward"]),
            "failure": rate_interval(int(failed.sum()), len(failed)),
            "rollouts": mean_interval(missions["rollouts"]),
            "seconds": mean_interval(missions["seconds"]),
        }
        row["runs"] = len(members)
        for name, (mean, low, high) in figures.items():
            row |= {name: mean, f"{name}_low": low, f"{name}_high": high}
        rows.append(row | {"breaks_pf": row["failure_low"] > row["pf"] or row["risk"] > row["pf"]})
    summary = pd.DataFrame(rows)
    if rows:
        honest = summary["reward"].where(~summary["breaks_pf"])
        summary["best"] = honest == honest.groupby(summary["problem"]).transform("max")
    return summary


def paired_differences(table: pd.DataFrame, baseline: str) -> pd.DataFrame:
    """Each planner's reward minus the baseline's, over the missions on which both got home."""
    home = table[~table["failed"]].pivot(index="mission", columns="planner", values="reward")
    home = home.reindex(columns=table["planner"].unique())
    rows = []
    for planner in home.columns.drop(baseline):
        gaps = (home[planner] - home[baseline]).dropna().round(12)
        mean, low, high = mean_interval(gaps)
        verdict = "more" if low > 0 else "less" if high < 0 else "only noise"
        rows.append(
            {
                "planner": planner,
                "gap": mean,
                "low": low,
                "high": high,
                "pairs": len(gaps),
                "verdict": verdict,
            }
        )
    return pd.DataFrame(rows)


def leg_use(routes: Any) -> dict[tuple[int, int], float]:
    """The share of missions that completed each leg."""
    counts = Counter(leg for route in routes for leg in pairwise(route))
    return {leg: count / len(routes) for leg, count in counts.items()}


def readable(summary: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The summary as text for people."""

    def with_margin(row: dict[str, Any], name: str, form: str) -> str:
        margin = row[f"{name}_high"] - row[name]
        return (
            "–" if np.isnan(row[name]) else f"{row[name]:{form}}" + ("" if np.isnan(margin) else f" ± {margin:{form}}")
        )

    def shown(row: dict[str, Any]) -> dict[str, Any]:
        digits = int(np.clip(3 - np.log10(max(summary["reward_all"].max(), 1e-9)), 0, 9) + 0.999)
        return {key: row[key] for key in ["planner", *keys, "runs"]} | {
            "reward": with_margin(row, "reward", f",.{digits}f"),
            "failure rate": f"{row['failure']:.1%} ({row['failure_low']:.1%} to {row['failure_high']:.1%})",
            "rollouts": with_margin(row, "rollouts", ",.0f") if row["rollouts"] else "–",
            "ms a mission": f"{1000 * max(row['seconds'] - row['plan_seconds'] / row['runs'], 0):,.3f}",
            "plan, once": f"{row['plan_seconds']:.2f} s",
            "verdict": "✕ breaks Pf" if row["breaks_pf"] else "★ best" if row["best"] else "",
        }

    return pd.DataFrame([shown(row) for row in summary.to_dict("records")])
