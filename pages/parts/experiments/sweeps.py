"""The Sensitivity page's inputs and results."""

from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import Planner
from sopcc_core.experiments.curves import level_of
from sopcc_core.experiments.influence import low_and_high
from sopcc_core.experiments.sweeps import EFFORT, own_value, parameter_titles, swept_settings
from sopcc_core.planners import PLANNERS
from sopcc_core.plots.style import MEASURES
from sopcc_core.reports import comparison, sensitivity
from sopcc_core.reports.section import Analysis, measures_of

from ..common import state
from ..common.charts import show
from ..common.widgets import bound, choice, choose, chosen
from .job import Job

NOTHING = "Nothing"
_SUGGESTED = {
    "pf": "0.01, 0.02, 0.05, 0.1, 0.2",
    "alpha": "0, 0.25, 0.5, 0.75, 1",
    "pace": "0, 0.05, 0.12, 0.2, 0.3",
    "slower": "0.9, 1, 1.1, 1.2",
    "world_pace": "0, 0.05, 0.12, 0.2",
    "effort": "0.1, 0.3, 1, 3",
    "n": "10, 20, 30, 40",
    "delta": "0.001, 0.01, 0.1, 0.3",
    "epsilon": "0.001, 0.01, 0.1, 0.3",
    "iterations": "30, 100, 350, 1000",
    "rollouts": "10, 20, 50, 100",
    "c": "0.1, 0.5, 1, 3",
    "rollout": "nearest, lab",
    "tolerance": "0.02, 0.04, 0.06, 0.1",
    "spread": "0.03, 0.08, 0.15, 0.25",
    "clusters": "0, 2, 3, 5",
    "interval": "wald, anytime",
    "checks": "0, 3, 20, 200",
    "time_limit": "0.1, 0.3, 1, 3",
    "scenarios": "20, 40, 80",
}


def _suggested(name: str, budget: float, planners: list[Planner]) -> str:
    if name == "budget":
        return ", ".join(f"{budget * times:.3g}" for times in (0.8, 0.9, 1, 1.15, 1.3))
    owner = next((one for one in planners if name in swept_settings([one])), None)
    if owner is None or owner.is_built_in() or name in ("delta", "epsilon"):
        return _SUGGESTED.get(name.removeprefix("setting_"), "")
    low, high = low_and_high(state.example().problem, owner).get(name, ("", ""))
    own = getattr(owner, name.removeprefix("setting_"))
    return ", ".join(dict.fromkeys(str(value) for value in (low, own, high) if value not in ("", None)))


def choose_axes(budget: float, planners: list[Planner]) -> dict[str, str]:
    """Return each chosen parameter, with its values as typed."""
    titles = parameter_titles(planners)
    axes: dict[str, str] = {}
    for label, options in (("Vary", list(titles)), ("And", [NOTHING, *titles])):
        offered = [name for name in options if name not in axes]
        name = choice(
            st.selectbox,
            "Also vary" if axes else label,
            f"axis-{label}",
            offered[0],
            options=offered,
            format_func=lambda n: titles.get(n, n),
        )
        if name != NOTHING:
            suggested = _suggested(name, budget, planners)
            key = f"values-{name}-{suggested if name == 'budget' else ''}"
            explanation = "A list, or from:to:count. Each number of vertices is a new problem, drawn at random."
            axes[name] = choice(st.text_input, "Values", key, suggested, help=explanation)
    return axes


def chosen_base(job: Job) -> Any:
    """Return the value that changes are measured from: the one picked, or else the user's own setting."""
    if job.results.kind != "sweep":
        return None
    name, scenario = job.results.varied[0], state.scenario()
    picked = chosen(f"base-{name}", None)
    if picked is not None and picked in {level_of(columns[name]) for columns in job.results.columns}:
        return picked
    kinds = dict.fromkeys(columns["planner"].partition(":")[0] for columns in job.results.columns)
    return own_value(name, scenario.problem, [scenario.configured(kind) for kind in kinds if kind in PLANNERS])


def draw_sweep(job: Job, analysis: Analysis) -> None:
    views = {name: name for name in ["Curves"] * (job.results.varied == [EFFORT]) + ["Changes", "Values"]}
    if len(job.results.varied) > 1:
        views = {name: sensitivity.HEAT_TITLES[name] for name in measures_of(analysis.samples)}
    if analysis.is_family and analysis.summary["planner"].nunique() > 1:
        views["profile"] = "Who wins how often"
    with st.container(horizontal=True, vertical_alignment="center"):
        quiet: dict[str, Any] = {"options": list(views), "format_func": views.get, "label_visibility": "collapsed"}
        view = choice(st.segmented_control, "Show", "sweep-shown", next(iter(views)), required=True, **quiet)
        if view == "Changes":
            curves = job.view(analysis, sensitivity.curves_of, chosen_base(job))
            quiet |= {
                "options": curves.values,
                "format_func": lambda value: f"from {curves.words(value)}",
                "width": 230,
            }
            bound(st.selectbox, "Base setting", "base", curves.base, partial(choose, f"base-{curves.name}"), **quiet)
    if view == "profile":
        section = job.view(analysis, comparison.profile)
    elif view == "Curves":
        section = job.view(analysis, sensitivity.effort)
    elif view in MEASURES:
        section = job.view(analysis, sensitivity.heat, view)
    else:
        section = job.view(analysis, sensitivity.lines, chosen_base(job), view == "Changes")
    show(section, "sweep")


def draw_ranking(job: Job, analysis: Analysis) -> None:
    show(job.view(analysis, sensitivity.ranking), "ranking")


def draw_screening(job: Job, analysis: Analysis) -> None:
    show(job.view(analysis, sensitivity.screening), "screening")


def draw_audit(job: Job, analysis: Analysis) -> None:
    show(job.view(analysis, sensitivity.audit), "audit")
