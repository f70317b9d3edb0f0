"""The dashboard's charts as Plotly figures. This module is `sc.plot`."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ..experiments.results_file import results_of
from ..experiments.sweeps import EFFORT
from ..planners.order_policy import OrderPolicy
from ..planners.policy import Policy, drive
from ..plots.comparison import legs_figure, map_figure, vertices_trace
from ..plots.sensitivity import line_figure, screening_figure
from ..plots.style import ACCENT, MEASURES, Figure, literal
from ..plots.teaching import race_figures
from ..problems.problem import Problem
from ..reports import comparison as comparisons
from ..reports import sensitivity
from ..reports.section import Analysis, measures_of
from ..support import checks
from ..support.errors import InputError

__all__ = ["comparison", "policy", "problem", "race", "screening", "sweep"]

_MOST_NAMED = 40
_TITLE_ROOM, _GAP = 50, 130  # pixels above the first chart, and between two rows of charts
_LOOK = {"template": "plotly_white", "margin": {"l": 10, "r": 20, "t": _TITLE_ROOM, "b": 10}}


def _together(figures: list[Figure]) -> go.Figure:
    """Return one figure with all of these, two abreast. A planner is in its legend once."""
    across, rows = min(len(figures), 2), math.ceil(len(figures) / 2)
    height = rows * (max(one["layout"]["height"] for one in figures) + 70) + _TITLE_ROOM
    if len(figures) == 1:
        return go.Figure(figures[0]).update_layout(_LOOK, height=height)
    titles = [one["layout"]["title"]["text"] for one in figures]
    spacing = {"horizontal_spacing": 0.17, "vertical_spacing": min(_GAP / height, 0.9 / rows)}
    whole, named = make_subplots(rows, across, subplot_titles=titles, **spacing).update_annotations(font_size=14), set()
    whole.update_annotations(yshift=16)
    for place, one in enumerate(figures):
        layout, cell = one["layout"], {"row": place // across + 1, "col": place % across + 1}
        for trace in one["data"]:
            is_listed = bool(layout.get("showlegend")) and trace.get("showlegend", True) and trace["name"] not in named
            named |= {trace["name"]} if is_listed else set()
            whole.add_trace(trace | {"showlegend": is_listed}, **cell)
        whole.update_xaxes(layout["xaxis"], **cell).update_yaxes(layout["yaxis"], **cell)
        for add, marks in ((whole.add_shape, "shapes"), (whole.add_annotation, "annotations")):
            for mark in layout.get(marks, ()):
                add(mark | {f"{axis}ref": _reference(mark, axis, place) for axis in "xy"})
    return whole.update_layout(_LOOK, height=height, legend=figures[0]["layout"]["legend"])


def _reference(mark: dict[str, Any], axis: str, place: int) -> str:
    return f"{axis}{place + 1 if place else ''}" + " domain" * (mark.get(f"{axis}ref") == "paper")


def _with_names(figure: Figure, mapped: Problem) -> go.Figure:
    if mapped.n <= _MOST_NAMED:
        names = {"mode": "markers+text", "text": list(map(literal, mapped.names)), "textposition": "top center"}
        figure["data"][-1] |= names | {"cliponaxis": False}
    return _together([figure])


def _picked(figures: dict[str, Figure], measure: str | None) -> go.Figure:
    return _together([figures[checks.choice("The measure", measure, figures)]] if measure else list(figures.values()))


def _analysis(table: pd.DataFrame, kind: str) -> Analysis:
    if (results := results_of(table)).kind != kind:
        raise InputError(f"sc.plot.{kind} draws a {kind}, and this table holds a {results.kind}.")
    return Analysis(results, {})


def problem(problem: Problem) -> go.Figure:
    """Return the map. The square is the start, the diamond is the goal, and a larger dot is a larger reward."""
    title = f"{problem.n:,} vertices, with B = {problem.budget:g} and Pf = {problem.pf:g}"
    return _with_names(map_figure([vertices_trace(problem)], title), problem)


def policy(policy: Policy, missions: int | None = None, seed: int = 0) -> go.Figure:
    """Return the map, on which a leg is the wider the more of so many `missions` use it.

    By default that is 2,000 for a policy that is planned once, and 100 for one that searches on the way.
    """
    if not isinstance(policy, Policy):
        raise InputError(f'Give a policy, such as sc.planner("route").policy(problem), not {checks.shown(policy)}.')
    count = checks.whole("missions", missions or (2000 if isinstance(policy, OrderPolicy) else 100), 1, 10**6)
    problem, seed = policy.problem, checks.seed(seed)
    driven = policy.missions(seed, 0, count, np.zeros(1, np.bool_))
    title, paths = f"The legs of {count:,} missions, of which {driven.failed.mean():.1%} failed", driven.route
    if problem.has_windows:  # a route lacks the stops that were reached too late
        paths = [[problem.start, *(leg.head for leg in drive(problem, policy.choose, seed, k))] for k in range(count)]
    return _with_names(legs_figure(problem, paths, title, ACCENT), problem)


def comparison(table: pd.DataFrame, measure: str | None = None) -> go.Figure:
    """Return Compare's overview of a table from `sc.compare`.

    A `measure` picks one chart: `reward`, `failure`, `rollouts` or `mission_seconds`.
    """
    analysis = _analysis(table, "comparison")
    figures = comparisons.overview(analysis).figures
    return _picked(dict(zip(measures_of(analysis.samples), figures, strict=False)), measure)


def sweep(table: pd.DataFrame, measure: str | None = None) -> go.Figure:
    """Return the charts of a table from `sc.sweep`, or only that of one `measure`.

    One parameter gives lines, and two give a heat map for each planner. `effort` gives the curves of reward and failure
    rate against rollouts and time.
    """
    analysis = _analysis(table, "sweep")
    if len(analysis.results.varied) > 1:
        return _together(
            sensitivity.heat(analysis, checks.choice("The measure", measure or "reward", MEASURES)).figures
        )
    if analysis.results.varied == [EFFORT]:
        curves, shown = sensitivity.effort(analysis).figures, ("reward", "failure")
        return _together(curves[shown.index(checks.choice("The measure", measure, shown)) :: 2] if measure else curves)
    lines = sensitivity.curves_of(analysis, None)
    return _picked({name: line_figure(lines, name, False) for name in measures_of(analysis.samples)}, measure)


def screening(effects: pd.DataFrame, measure: str | None = None) -> go.Figure:
    """Return a bar for each parameter of a table from `sc.screen`: for each measure, or only for one.

    A grey bar is not clearly more than the luck of the missions.
    """
    moved = set(effects["measure"][effects["mu_star"] > 0])
    names = [name for name in MEASURES if name in moved and (name != "plan_seconds" or "rollouts" not in moved)]
    names = [measure] if measure and measure in moved else names
    return _picked({name: screening_figure(effects, name) for name in names}, measure)


def race(table: pd.DataFrame) -> go.Figure:
    """Return the pulls that each method of `sc.bandit.race` took, and the reward that it gave up."""
    return _together(race_figures(table, 0.0))
