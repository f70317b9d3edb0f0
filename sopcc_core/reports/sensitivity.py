"""What a sweep, a ranking of all parameters and an audit show."""

import math
from typing import Any

import pandas as pd

from ..experiments.curves import Curves, setting_words, symbol_of
from ..experiments.dials import dial_figures
from ..experiments.influence import effects
from ..experiments.screening import screening_effects
from ..experiments.summary import TIMES, Observations
from ..experiments.sweeps import parameter_titles
from ..planners.registry import PLANNERS
from ..plots.audit import regret_figure, safety_figure
from ..plots.comparison import tradeoff_figure
from ..plots.sensitivity import effects_figure, heat_figure, line_figure, screening_figure
from ..plots.style import significant
from ..support.words import listed
from .section import CALLED_WITH_CARE, Analysis, Section, measures_of, more_or_less, too_few
from .tables import ReportTable

HEAT_TITLES = {
    "reward": "Mean reward",
    "failure": "Failure rate",
    "rollouts": "Number of rollouts",
    "mission_seconds": "Time for a mission",
    "plan_seconds": "Time to plan",
}
_GENERATED = "Each value of n, the number of vertices, is a newly generated problem and not your own."


def titles_of(analysis: Analysis) -> dict[str, str]:
    names = dict.fromkeys(columns["planner"].partition(":")[0] for columns in analysis.results.columns)
    titles = parameter_titles(PLANNERS[name]() for name in names if name in PLANNERS)
    return {name: titles.get(name, symbol_of(name)) for name in analysis.results.varied}


def curves_of(analysis: Analysis, base: Any) -> Curves:
    ((name, title),) = titles_of(analysis).items()
    return Curves(name, title, analysis.samples, analysis.results.refusals(), base)


def lines(analysis: Analysis, base: Any, relative: bool = True) -> Section:
    curves = curves_of(analysis, base)
    measures = measures_of([one for one in analysis.samples if one.row["planner"] in curves.responding])
    pairing = f"Changes are paired with the base setting, {analysis.samples[0].unit} by {analysis.samples[0].unit}. "
    caption = (
        f"{pairing * relative}Bands are plain 95% intervals. The margins in the sentence above are wider, since they "
        "allow for looking again as missions are added. A cross marks a setting that breaks Pf."
    )
    if relative and curves.responding and len(curves.responding) < len(curves.samples):
        caption += f" A planner with no {curves.symbol} is only a reference, set against {curves.responding[0]}'s base."
    figures = [line_figure(curves, measure, relative) for measure in measures]
    finding = what_it_buys(curves) + f" {_GENERATED}" * (analysis.results.varied == ["n"])
    return Section(finding, figures, caption + analysis.unit_note, folded=analysis.numbers)


def what_it_buys(curves: Curves) -> str:
    """Return what the step from the base to a tenth of it buys, or else the step to the furthest value."""
    label = next((label for label in curves.responding if curves.base in curves.samples[label]), None)
    if label is None or len(own := curves.samples[label]) < 2:
        return "A change needs results at two values."
    base, values = curves.base, list(own)
    other = max(values[::-1], key=lambda value: abs(values.index(value) - values.index(base)))
    opening = f"From {curves.words(base)} to {curves.words(other).partition(' = ')[2]}"
    for factor, word in ((10, "larger"), (0.1, "smaller")) if curves.is_numeric and base > 0 else ():
        if tenfold := [value for value in values if math.isclose(value, factor * base)]:
            other, opening = tenfold[0], f"Ten times {word} {curves.symbol} ({base:g} to {tenfold[0]:g})"
    reward = own[other].against(own[base], "reward", True, among=3)
    if not reward.is_enough:
        return too_few(own[base], reward)
    parts = [more_or_less(reward, "reward")]
    if (rollouts := own[other].against(own[base], "rollouts", True, among=3)).is_enough:
        parts.insert(0, more_or_less(rollouts, "rollouts", "fewer"))
    if own[other].against(own[base], "failure", among=3).is_clear:
        parts.append(f"{own[other].row['failure']:.1%} of missions over, against {own[base].row['failure']:.1%}")
    return f"{opening}, for {label}: {', '.join(parts)}."


def effort(analysis: Analysis) -> Section:
    """Return the curves of reward and failure rate against rollouts and against time."""
    planners: dict[str, dict[str, Observations]] = {}
    for one in sorted(analysis.samples, key=lambda one: one.row["effort"]):
        planners.setdefault(one.row["planner"], {}).setdefault(one.row["settings"], one)
    said = []
    for label, (least, *_, most) in ((label, own.values()) for label, own in planners.items() if len(own) > 1):
        if (gain := most.against(least, relative=True, among=len(planners))).is_enough:
            times = significant(most.row["effort"] / least.row["effort"])
            said.append(f"With {times} times the effort, {label} has {more_or_less(gain, 'reward')}.")
    costs = ["rollouts"] * ("rollouts" in measures_of(analysis.samples)) + ["first_seconds", "mission_seconds"]
    figures = [tradeoff_figure(analysis.summary, cost, measure) for cost in costs for measure in ("reward", "failure")]
    caption = (
        "Effort multiplies a planner's iterations, or else its time limit. With no limit, it multiplies one second. "
        "mcts-bai also gets a finer tolerance. A planner with no such setting is a single point. Bars are 95% "
        f"intervals, and a cross marks where Pf is broken.{analysis.unit_note}"
    )
    return Section(
        " ".join(said) or "A change needs results at two efforts.", figures, caption, folded=analysis.numbers
    )


def heat(analysis: Analysis, measure: str) -> Section:
    titles, summary, refused = titles_of(analysis), analysis.summary, pd.DataFrame(analysis.results.refusals())
    labels = summary["planner"].unique()
    rows = summary[(summary["planner"] == labels[0]) & summary[measure].notna()].sort_values(measure).to_dict("records")

    def where(row: dict[str, Any]) -> str:
        value = row[measure] * (1000 if measure in TIMES else 1)
        shown = f"{value:.1%}" if measure == "failure" else significant(value) + " ms" * (measure in TIMES)
        return f"{shown} ({', '.join(setting_words(name, row[name]) for name in titles)})"

    what = HEAT_TITLES[measure].lower()
    finding = f"For {labels[0]}, the {what} goes from {where(rows[0])} to {where(rows[-1])}." if rows else ""
    figures = [heat_figure(summary, refused, titles, measure, label) for label in labels]
    caption = f"✕ marks a setting that breaks Pf. Hover for the 95% interval.{analysis.unit_note}"
    return Section(finding, figures, caption, folded=analysis.numbers, across=min(len(labels), 2))


def ranking(analysis: Analysis) -> Section:
    changes = effects(analysis.samples)
    clear = changes[(changes["measure"] == "reward") & changes["clear"]].head(2).to_dict("records")
    parts = [f"{symbol_of(row['parameter'])} ({row['span']}: {row['change']:+.3g})" for row in clear]
    finding = f"Reward moves most with {', then '.join(parts)}." if parts else "No parameter clearly moves the reward."
    is_named = any(row["parameter"] == "n" for row in clear)
    caption = (
        "The change from each parameter's low value to its high one, on the same luck. "
        f"{CALLED_WITH_CARE} Grey bars may be only noise. A parameter with an infeasible end is left out."
    )
    return Section(
        finding + f" {_GENERATED}" * is_named,
        [effects_figure(changes, name) for name in measures_of(analysis.samples)],
        caption + f" {_GENERATED}" * (not is_named),
        folded=analysis.numbers,
    )


def _screening_words(effects: pd.DataFrame, what: str) -> str:
    """Return what moves a measure most, by the chart's longest bars, and which of those effects are unsure."""
    is_clear = effects["mu_star_low"] > effects["noise"]
    if not is_clear.any():
        return f"Nothing clearly moves the {what}."
    names = effects["parameter"].head(3).map(lambda name: symbol_of(name) + " a leaf" * (name == "setting_rollouts"))
    unsure = names[~is_clear.head(3)].tolist()
    caveat = f" For {listed(unsure)} that is not yet clear; more missions would tell." if unsure else ""
    return f"The {what} moves most with {listed(names.tolist())}.{caveat}"


def screening(analysis: Analysis) -> Section:
    found, measures = screening_effects(analysis.samples), measures_of(analysis.samples)
    if found.empty:
        return Section("The screening needs two whole trajectories, with missions that got home at every point.")
    said = []
    for measure in (name for name in ("reward", "rollouts") if name in measures):
        said.append(_screening_words(found[found["measure"] == measure], HEAT_TITLES[measure].lower()))
    asked, used = len({one["trajectory"] for one in analysis.results.columns}), found["trajectories"].iloc[0]
    caption = (
        "This is Morris's screening. Each trajectory starts from random values of all parameters, and changes each of "
        "them once. μ* is the mean size of the change over a parameter's range, with its 95% interval, and σ says how "
        "much that depends on the others. Grey bars are not clearly more than the luck of the missions. "
        f"{used} of the {asked} trajectories are complete and are counted."
    )
    rows = [
        [HEAT_TITLES[measure], symbol_of(row.parameter), f"{row.low:.4g} to {row.high:.4g}"]
        + [significant(scale * value) for value in (row.mu_star, row.mu_star_high - row.mu_star, row.mu, row.sigma)]
        for measure in measures
        if (scale := 1000 if measure in TIMES else 1)
        for row in found[found["measure"] == measure].itertuples()
    ]
    table = ReportTable(["measure", "parameter", "range", "μ*", "±", "μ", "σ"], rows, 3, "Times are in ms.")
    return Section(" ".join(said), [screening_figure(found, name) for name in measures], caption, folded=table)


def audit(analysis: Analysis) -> Section:
    dials, words, figures, rows = dial_figures(analysis.results), [], [], []
    if "epsilon" in dials:
        words.append(_safety_words(dials["epsilon"][1]))
        figures.append(safety_figure(dials["epsilon"][0]))
    if "delta" in dials:
        words.append(_regret_words(*dials["delta"]))
        figures.append(regret_figure(dials["delta"][0]))
    for row in (row for found, _ in dials.values() for row in found.to_dict("records")):
        shares = ["–" if pd.isna(row[name]) else f"{row[name]:.1%}" for name in ("proven", "missed", "unsafe", "wrong")]
        rows.append(
            [setting_words(row["dial"], row["value"]), *shares, significant(row["lost"]), f"{row['pulls']:,.0f}"]
        )
    head = [
        "setting",
        "proven",
        "true F above U",
        "true F above Pf",
        "wrong moves",
        "regret a mission",
        "pulls a mission",
    ]
    caption = (
        "Every decision is held against long, fresh simulation. A safety call is proven when the upper end U of the "
        "plan's interval is at most Pf. The interval may miss on either side, so U's share is ε/2. "
        "A move is clearly worse if it loses more than the search's tolerance for ties. "
        "Regret is the reward by which the best safe move beats the one made. It comes from a reference of long "
        "searches, which is a little noisy, so it never quite reaches 0. Bars are 95% intervals."
    )
    return Section("\n".join(words), figures, caption, folded=ReportTable(head, rows))


def _safety_words(row: pd.Series) -> str:
    if pd.isna(row["missed"]):
        return f"At ε = {row['value']:g}, no move was proven safe."
    kept = "more than" if row["missed_low"] > row["value"] / 2 else "against"
    return (
        f"At ε = {row['value']:g}, the true F lay above U in {row['missed']:.1%} of the proven calls "
        f"({row['missed_low']:.1%} to {row['missed_high']:.1%}), {kept} "
        f"the {100 * row['value'] / 2:g}% promised. {1 - row['proven']:.0%} of the calls were too close to prove, "
        f"and went by the estimate. Of all moves passed as safe, {row['unsafe']:.0%} were not."
    )


def _lost(row: pd.Series) -> str:
    margin = row["lost_high"] - row["lost"]
    return f"{row['lost']:.3g}" + ("" if pd.isna(margin) else f" ± {margin:.2g}")


def _regret_words(rows: pd.DataFrame, own: pd.Series) -> str:
    small, large = rows.iloc[0], rows.iloc[-1]
    return (
        f"From δ = {large['value']:g} to {small['value']:g}, the reward lost in a mission goes from "
        f"{_lost(large)} to {_lost(small)}, for {small['pulls'] / large['pulls']:.1f} times the pulls. "
        f"At δ = {own['value']:g}, {own['wrong']:.1%} of moves were clearly worse than the best."
    )
