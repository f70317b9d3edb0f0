"""Repeated runs of bandit methods, summed up for a reader."""

import pandas as pd

from ..support.intervals import mean_interval, rate_interval


def rate_text(hits: pd.Series) -> str:
    rate, low, high = rate_interval(int(hits.sum()), len(hits))
    return f"{rate:.1%} ({low:.1%} to {high:.1%})"


def mean_text(values: pd.Series) -> str:
    mean, _, high = mean_interval(values)
    return f"{mean:,.0f}" + f" ± {high - mean:,.0f}" * (len(values) > 1)


def race_summary(runs: pd.DataFrame) -> pd.DataFrame:
    unsure = f"Unsure after {runs['pulls'].max():,}" if runs["capped"].any() else "Never sure"
    rows = [
        (method, mean_text(one["pulls"]), rate_text(one["wrong"]), f"{one['capped'].mean():.0%}")
        for method, one in runs.groupby("method", sort=False)
    ]
    return pd.DataFrame(rows, columns=["Method", "Mean pulls", "Wrong arm", unsure])
