"""The Sensitivity page's inputs and results."""

from collections.abc import Mapping

import streamlit as st

from sopcc_core import Planner, Problem
from sopcc_core.experiments.cases import PROBLEM_PARAMETERS
from sopcc_core.experiments.influence import effects
from sopcc_core.experiments.summary import readable
from sopcc_core.plots.sensitivity import effects_figure, heat_figure, line_figure
from sopcc_core.plots.style import MEASURES

from ..common.charts import chart_grid
from ..common.widgets import choice
from .job import Job

_NONE = "Nothing"
_SUGGESTED = {
    "pf": "0.01, 0.02, 0.05, 0.1, 0.2",
    "alpha": "0, 0.25, 0.5, 0.75, 1",
    "pace": "0, 0.05, 0.12, 0.2, 0.3",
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


def parameter_titles(planners: Mapping[str, Planner]) -> dict[str, str]:
    return PROBLEM_PARAMETERS | {
        name: one.label for p in planners.values() for name, one in p.offered_settings().items()
    }


def choose_axes(problem: Problem, titles: dict[str, str]) -> dict[str, str]:
    """Each chosen parameter, with its values as typed."""
    axes: dict[str, str] = {}
    budgets = ", ".join(f"{problem.budget * times:.3g}" for times in (0.8, 0.9, 1, 1.15, 1.3))
    with st.container(horizontal=True):
        for label, options in (("Vary", list(titles)), ("And", [_NONE, *titles])):
            offered = [name for name in options if name not in axes]
            name = choice(
                st.selectbox,
                label,
                f"axis-{label}",
                offered[0],
                options=offered,
                format_func=lambda n: titles.get(n, n),
            )
            if name != _NONE:
                key = f"values-{name}-{budgets if name == 'budget' else ''}"
                explanation = (
                    "A list, or from:to:count. Each number of vertices is a new problem, drawn by the paper's recipe."
                )
                suggested = budgets if name == "budget" else _SUGGESTED.get(name, "")
                axes[name] = choice(st.text_input, "Values", key, suggested, help=explanation)
    return axes


def draw_sweep(job: Job) -> None:
    table, summary = job.results()
    axes, refused = job.context, job.run.refusals()
    if len(axes) == 1:
        ((name, title),) = axes.items()
        chart_grid([line_figure(table, summary, refused, name, title, measure) for measure in MEASURES], "line")
        st.caption(
            "Bands are 95% intervals of the mean, and faint dots single missions. "
            "A cross marks a setting that breaks Pf."
        )
    else:
        measure = choice(
            st.segmented_control,
            "Show",
            "heat",
            "reward",
            options=list(MEASURES),
            required=True,
            format_func=MEASURES.get,
        )
        labels = summary["planner"].unique()
        chart_grid(
            [heat_figure(summary, refused, axes, measure, label) for label in labels],
            "heat",
            min(len(labels), 2),
        )
        st.caption("✕ marks a setting that breaks Pf. Hover for the 95% interval.")
    st.expander("The numbers").dataframe(readable(summary, list(axes)), hide_index=True)


def draw_effects(job: Job) -> None:
    changes = effects(job.results()[0])
    chart_grid([effects_figure(changes, measure) for measure in MEASURES], "effect")
    st.caption(
        "The change from each parameter's low value to its high one, on the same luck, with its 95% interval. "
        "Grey bars may be only noise. A parameter with an infeasible end is left out."
    )
