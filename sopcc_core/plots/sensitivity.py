"""How a measure moves with one parameter, with two, or with each in turn."""

from typing import Any

import numpy as np
import pandas as pd

from ..experiments.curves import Curves, in_order, level_of, symbol_of
from ..experiments.summary import TIMES
from .style import (
    ACCENT,
    BAD,
    MEASURES,
    NEUTRAL,
    Figure,
    bars,
    colour_of,
    figure,
    in_shown_units,
    limit_line,
    literal,
    log_axis,
    looks,
    significant,
)

_CHANGES = {"reward": "Reward", "rollouts": "Rollouts per mission", "mission_seconds": "Time for each mission"}


def line_figure(curves: Curves, measure: str, relative: bool) -> Figure:
    """Return means with their 95% band, or `relative` changes from the base. A cross marks where Pf is broken."""
    relative = relative and measure in _CHANGES
    traces, look, ends = [], looks(curves.samples), [0.0] if relative or measure == "failure" else []
    for label in curves.responding:
        x, y, low, high, breaks = curves.line(label, measure, relative)
        if x and (measure != "rollouts" or any(sample.row[measure] for sample in curves.samples[label].values())):
            traces += _line(label, look[label], x, y, (low, high), breaks)
            ends += [*y, *low, *high]
    layout = _limits(curves, measure, traces, ends)
    finite = [end for end in ends if np.isfinite(end)] or [0.0]
    least, most, notes = min(finite), max(finite), list[str]()
    room = (most - least) or abs(most) / 10 or 0.01
    for label, level in curves.references(measure, relative).items():
        name = f"{literal(label)}, which has no {literal(curves.symbol)}"
        if least - room <= level <= most + room:
            line = {"color": colour_of(label), "dash": "dot", "width": 1.5}
            across = {"x": [curves.values[0], curves.values[-1]], "y": [level, level]}
            traces.append({"type": "scatter", "name": name, "mode": "lines", "line": line} | across)
        else:  # it would flatten the rest
            shown = f"{level:+,.1%}" if relative else f"{level:.1%}" if measure == "failure" else significant(level)
            notes.append(f"{'↑' if level > most else '↓'} {name}: {shown}")
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "bottom", "showarrow": False}
    layout["annotations"] = [corner | {"text": " · ".join(notes), "font": {"size": 11}}] if notes else []
    yaxis: dict[str, Any] = {"tickformat": "+,~%"} if relative else {}
    if measure == "failure":
        yaxis = {"tickformat": "~%", "rangemode": "tozero"}
    elif measure != "reward" and not relative and most > 30 * least > 0:
        yaxis = log_axis(finite)
    title = f"{_CHANGES[measure]}: change from {literal(curves.words(curves.base))}" if relative else MEASURES[measure]
    return figure(
        traces, title, literal(curves.title), "", 225, xaxis=_axis(curves), yaxis=yaxis, showlegend=True, **layout
    )


def _line(
    label: str, look: tuple[str, str], x: list[Any], y: list[float], band: tuple[list[float], ...], breaks: list[bool]
) -> list[dict[str, Any]]:
    common = {"type": "scatter", "legendgroup": label}
    area = {"x": x + x[::-1], "y": band[1] + band[0][::-1], "fill": "toself", "fillcolor": colour_of(label, 0.18)}
    line, marker = {"color": colour_of(label), "dash": look[0]}, {"symbol": look[1], "size": 7}
    broken = {"x": np.compress(breaks, x), "y": np.compress(breaks, y), "name": "breaks Pf", "mode": "markers"}
    traces: list[dict[str, Any]] = [
        common | area | {"mode": "none", "showlegend": False, "hoverinfo": "skip"},
        common | {"x": x, "y": y, "name": literal(label), "mode": "lines+markers", "line": line, "marker": marker},
    ]
    return traces + [common | broken | {"marker": {"symbol": "x", "size": 12, "color": colour_of(label)}}] * any(breaks)


def _limits(curves: Curves, measure: str, traces: list[dict[str, Any]], ends: list[float]) -> dict[str, Any]:
    """Return the marks for Pf, and for the values that could not be run."""
    shapes = []
    if measure == "failure" and curves.name == "pf":
        along = np.geomspace(curves.values[0], curves.values[-1], 40)
        line = {"color": BAD, "dash": "dash", "width": 1.5}
        traces.append({"type": "scatter", "x": along, "y": along, "name": "Pf", "mode": "lines", "line": line})
        ends.append(curves.values[-1])
    elif measure == "failure":
        shapes.append(limit_line("y", curves.pf, "Pf"))
        ends.append(curves.pf)
    for value, why in curves.refused.items():
        shapes.append(limit_line("x", value, why) | {"line": {"color": NEUTRAL, "dash": "dot"}})
    return {"shapes": shapes}


def _axis(curves: Curves) -> dict[str, Any]:
    if not curves.is_numeric:
        return {"type": "category"}
    values = sorted({*curves.values, *curves.refused})
    if values[0] > 0 and (curves.name in ("delta", "epsilon", "pf") or values[-1] >= 30 * values[0]):
        ticks = {"tickvals": values, "ticktext": [f"{value:g}" for value in values]} if len(values) <= 7 else {}
        return log_axis(values) | ticks
    return {}


def heat_figure(summary: pd.DataFrame, refused: pd.DataFrame, axes: dict[str, str], measure: str, label: str) -> Figure:
    """Return one flat cell a setting, with no interpolation. `axes` maps the two parameters to their titles."""
    across, down = axes
    summary = in_shown_units(summary).assign(**{name: summary[name].map(level_of) for name in axes})
    refused = refused.assign(**{name: refused[name].map(level_of) for name in axes}) if len(refused) else refused
    mine, barred = (rows[rows["planner"] == label] if len(rows) else rows for rows in (summary, refused))
    xs, ys = (sorted({*summary[name], *(refused[name] if len(refused) else ())}, key=in_order) for name in axes)
    values = np.full((len(ys), len(xs)), np.nan)
    texts, notes = np.full((2, *values.shape), "", dtype=object)
    form = "{:.1%}".format if measure == "failure" else significant
    for row in mine.to_dict("records"):
        cell = ys.index(row[down]), xs.index(row[across])
        values[cell], texts[cell] = (
            row[measure],
            form(row[measure]) + (" ✕" if row["breaks_pf"] else ""),
        )
        notes[cell] = f"{texts[cell]} (95%: {form(row[measure + '_low'])} to {form(row[measure + '_high'])})"
    x_names, y_names = ([literal(v) if isinstance(v, str) else f"{v:g}" for v in ticks] for ticks in (xs, ys))
    trace = {
        "type": "heatmap",
        "z": values,
        "x": x_names,
        "y": y_names,
        "zsmooth": False,
        "xgap": 2,
        "ygap": 2,
    }
    trace |= {
        "text": texts,
        "texttemplate": "%{text}",
        "hovertext": notes,
        "hoverinfo": "text",
        "colorscale": "Cividis",
    }
    trace |= {"zmin": summary[measure].min(), "zmax": summary[measure].max(), "colorbar": {"thickness": 10}}
    marks = [
        {"x": xs.index(row[across]), "y": ys.index(row[down]), "showarrow": False, "font": {"color": NEUTRAL}}
        | {"text": "infeasible" if row["infeasible"] else "refused"}
        for row in barred.to_dict("records")
    ]
    flat = {"type": "category", "showgrid": False}
    return figure(
        [trace],
        f"{literal(label)}: {MEASURES[measure][0].lower()}{MEASURES[measure][1:]}",
        literal(axes[across]),
        literal(axes[down]),
        360,
        xaxis=flat,
        yaxis=flat,
        annotations=marks,
    )


def effects_figure(effects: pd.DataFrame, measure: str, title: str = "Change") -> Figure:
    """Return a bar for each parameter's effect. Grey bars may be only noise."""
    rows = effects[effects["measure"] == measure][::-1]
    if measure in TIMES:
        rows = rows.assign(**{name: 1000 * rows[name] for name in ("change", "low", "high")})
    trace = {"type": "bar", "orientation": "h", "x": rows["change"].tolist(), "name": ""}
    trace |= {"y": [literal(f"{symbol_of(p)} {span}") for p, span in zip(rows["parameter"], rows["span"], strict=True)]}
    trace |= {"error_x": bars(rows, "change", "low", "high") | {"color": NEUTRAL}}
    trace |= {"marker": {"color": [ACCENT if real else "rgba(140,140,140,0.45)" for real in rows["clear"]]}}
    xaxis = {"tickformat": "~%"} if measure == "failure" else {}
    return figure([trace], MEASURES[measure], title, height=90 + 22 * len(rows), xaxis=xaxis, yaxis={"dtick": 1})


def screening_figure(effects: pd.DataFrame, measure: str) -> Figure:
    """Return a bar for each parameter's μ*. Grey bars are not clearly above what noise would give."""
    spans = [f"{low:.4g} to {high:.4g}" for low, high in zip(effects["low"], effects["high"], strict=True)]
    is_clear = effects["mu_star_low"] > effects["noise"]
    ends = {"change": effects["mu_star"], "low": effects["mu_star_low"], "high": effects["mu_star_high"]}
    return effects_figure(effects.assign(span=spans, clear=is_clear, **ends), measure, "Mean size of the change, μ*")
