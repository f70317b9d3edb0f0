"""How a measure moves with one parameter, with two, or with each in turn."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from .style import ACCENT, BAD, MEASURES, NEUTRAL, bars, colour_of, figure, limit_line, literal, log_axis, looks

_POINTS_A_CASE = 60


def line_figure(
    table: pd.DataFrame, summary: pd.DataFrame, refused: pd.DataFrame, name: str, title: str, measure: str
) -> go.Figure:
    """Means with their 95% band, over a sample of the missions. A cross marks a setting that breaks Pf."""
    traces, look = [], looks(summary["planner"])
    for label, unsorted in summary.groupby("planner", sort=False):
        rows = unsorted.sort_values(name)
        x, quiet = (
            rows[name].tolist(),
            {"type": "scatter", "showlegend": False, "hoverinfo": "skip", "legendgroup": label},
        )
        if measure != "failure":
            raw = table[(table["planner"] == label) & (table["mission"] < _POINTS_A_CASE)]
            raw = raw[~raw["failed"]] if measure == "reward" else raw
            marker = {"color": colour_of(label, 0.16), "size": 4}
            traces.append(
                quiet
                | {
                    "x": raw[name].to_numpy(),
                    "y": raw[measure].to_numpy(),
                    "mode": "markers",
                    "marker": marker,
                }
            )
        band = rows[f"{measure}_high"].tolist() + rows[f"{measure}_low"].clip(lower=0).tolist()[::-1]
        traces.append(
            quiet
            | {
                "x": x + x[::-1],
                "y": band,
                "fill": "toself",
                "fillcolor": colour_of(label, 0.18),
                "mode": "none",
            }
        )
        symbols = ["x" if breaks else look[label][1] for breaks in rows["breaks_pf"]]
        traces.append(
            {
                "type": "scatter",
                "x": x,
                "y": rows[measure].tolist(),
                "name": literal(label),
                "legendgroup": label,
            }
            | {"mode": "lines+markers", "line": {"color": colour_of(label), "dash": look[label][0]}}
            | {"marker": {"symbol": symbols, "size": [12 if s == "x" else 7 for s in symbols]}}
        )
    shapes = []
    if measure == "failure" and name == "pf":
        ends = [summary["pf"].min(), summary["pf"].max()]
        traces.append(
            {
                "type": "scatter",
                "x": ends,
                "y": ends,
                "name": "Pf",
                "mode": "lines",
                "line": {"color": BAD, "dash": "dash"},
            }
        )
    elif measure == "failure":
        shapes.append(limit_line("y", float(summary["pf"].iloc[0]), "Pf"))
    for value, rows in refused.groupby(name) if len(refused) else ():
        shape = limit_line("x", value, "infeasible" if rows["infeasible"].all() else "refused")
        shapes.append(shape | {"line": {"color": NEUTRAL, "dash": "dot"}})
    yaxis = {
        "failure": {"tickformat": "~%", "rangemode": "tozero"},
        "seconds": log_axis(summary["seconds"]),
    }.get(measure, {})
    return figure(traces, MEASURES[measure], title, height=262, shapes=shapes, yaxis=yaxis, showlegend=True)


def heat_figure(
    summary: pd.DataFrame, refused: pd.DataFrame, axes: dict[str, str], measure: str, label: str
) -> go.Figure:
    """One flat cell a setting, with no interpolation. `axes` maps the two parameters to their titles."""
    across, down = axes
    mine, barred = (rows[rows["planner"] == label] if len(rows) else rows for rows in (summary, refused))
    xs, ys = (sorted({*summary[name], *(refused[name] if len(refused) else ())}) for name in axes)
    values = np.full((len(ys), len(xs)), np.nan)
    texts, notes = np.full((2, *values.shape), "", dtype=object)
    form = ".1%" if measure == "failure" else ",.0f" if measure == "rollouts" else ".3g"
    for row in mine.to_dict("records"):
        cell = ys.index(row[down]), xs.index(row[across])
        values[cell], texts[cell] = (
            row[measure],
            f"{row[measure]:{form}}" + (" ✕" if row["breaks_pf"] else ""),
        )
        notes[cell] = f"{texts[cell]} (95%: {row[measure + '_low']:{form}} to {row[measure + '_high']:{form}})"
    x_names, y_names = ([v if isinstance(v, str) else f"{v:g}" for v in ticks] for ticks in (xs, ys))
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
    return figure([trace], literal(label), axes[across], axes[down], 380, xaxis=flat, yaxis=flat, annotations=marks)


def effects_figure(effects: pd.DataFrame, measure: str) -> go.Figure:
    """Grey bars are changes whose 95% interval includes 0."""
    rows = effects[effects["measure"] == measure][::-1]
    clear = (rows["low"] > 0) | (rows["high"] < 0)
    trace = {"type": "bar", "orientation": "h", "x": rows["change"].tolist(), "name": ""}
    trace |= {"y": [f"{p} {span}" for p, span in zip(rows["parameter"], rows["span"], strict=True)]}
    trace |= {"error_x": bars(rows, "change", "low", "high") | {"color": NEUTRAL}}
    trace |= {"marker": {"color": [ACCENT if real else "rgba(140,140,140,0.45)" for real in clear]}}
    xaxis = {"tickformat": "~%"} if measure == "failure" else {}
    return figure([trace], MEASURES[measure], "Change", height=110 + 24 * len(rows), xaxis=xaxis, yaxis={"dtick": 1})
