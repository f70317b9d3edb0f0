"""The Sensitivity page's audit: does mcts-bai do what δ and ε ask of it?"""

import pandas as pd
import streamlit as st

from sopcc_core import Scenario
from sopcc_core.experiments.audit import audit_figures
from sopcc_core.experiments.cases import Case, Experiment
from sopcc_core.plots.audit import regret_figure, safety_figure

from ..common.charts import chart
from .job import Job

_VALUES = (0.001, 0.01, 0.1, 0.5)
_NOISE = 0.01  # of the long simulation, as a share of the reward


def audit_experiment(scenario: Scenario, runs: int) -> tuple[Experiment, dict[str, float]]:
    """Each dial in turn, at the user's own value too, while the other stays as it is."""
    planner = scenario.configured("mcts-bai")
    own = {dial: getattr(planner, dial) for dial in ("delta", "epsilon")}
    cases = [
        Case(scenario.problem, planner.replace(**{dial: value}), planner.name, {"dial": dial, "value": value})
        for dial in own
        for value in sorted({*_VALUES, own[dial]})
    ]
    return Experiment(cases, runs, scenario.seed, audited=True), own


def _safety_words(row: pd.Series) -> str:
    if pd.isna(row["missed"]):
        return f"At ε = {row['value']:g}, no move was proven safe."
    kept = "more than" if row["missed_low"] > row["value"] / 2 else "against"
    return (
        f"At **ε = {row['value']:g}**, the true F lay above U in **{row['missed']:.1%}** of the proven calls, {kept} "
        f"the {100 * row['value'] / 2:g}% promised. {1 - row['proven']:.0%} of the calls were too close to prove, "
        "and went by the estimate."
    )


def _regret_words(rows: pd.DataFrame, own: pd.Series) -> str:
    small, large = rows.iloc[0], rows.iloc[-1]
    return (
        f"From **δ = {large['value']:g} to {small['value']:g}**, the reward lost in a mission goes from "
        f"**{large['lost']:.3g} to {small['lost']:.3g}**, for {small['pulls'] / large['pulls']:.1f} times the pulls. "
        f"At δ = {own['value']:g}, {own['wrong']:.1%} of moves lost more than counts as a tie."
    )


def draw_audit(job: Job) -> None:
    tolerance = getattr(job.run.experiment.cases[0].planner, "tolerance", 0.0)
    tie = max(tolerance, _NOISE) * job.results()[0]["reward"].mean()
    rows = [
        {"dial": dial, "value": value} | audit_figures(decisions, decisions["pf"].iloc[0], tie)
        for (dial, value), decisions in job.run.decisions().groupby(["dial", "value"])
    ]
    by_dial = dict(list(pd.DataFrame(rows).groupby("dial")))

    def nearest_own(dial: str) -> pd.Series:
        return by_dial[dial].loc[(by_dial[dial]["value"] - job.context[dial]).abs().idxmin()]

    left, right = st.columns(2, gap="medium")
    if "epsilon" in by_dial:
        with left:
            st.markdown(_safety_words(nearest_own("epsilon")))
            chart(safety_figure(by_dial["epsilon"]), "audit-safety")
    if "delta" in by_dial:
        with right:
            st.markdown(_regret_words(by_dial["delta"], nearest_own("delta")))
            chart(regret_figure(by_dial["delta"]), "audit-regret")
    st.caption(
        "Every decision is held against long, fresh simulation. A safety call is proven when the upper end U of the "
        "plan's interval is at most Pf. The interval may miss on either side, so U's share is ε/2. "
        "Regret is the reward by which the best safe move beats the one made; the long "
        "simulation is a little noisy too, so it never quite reaches 0. Bars are 95% intervals."
    )
