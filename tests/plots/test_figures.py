"""The dashboard skips Plotly's validation, so it is done here."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import sopcc_core as sc
from sopcc_core.experiments.audit import audit_figures
from sopcc_core.experiments.cases import grid, labelled
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.summary import paired_differences
from sopcc_core.experiments.workers import open_workers
from sopcc_core.field.learning.fit import Start, fit_steps
from sopcc_core.files.logs.read import read_log
from sopcc_core.plots import audit, comparison, field, learning, sensitivity
from sopcc_core.plots.style import MEASURES
from sopcc_core.support.resources import ASSETS

PROBLEM = sc.random_problem(6, 2.2, seed=1, names=["<b>x</b>", *"abcde"])


def validated(figure):
    assert type(figure.layout.height) is int, "Streamlit takes no other"
    return go.Figure(figure.to_dict())


def test_comparison_figures_show_the_summary_and_keep_names_as_text():
    table = sc.compare(PROBLEM, ["route", "greedy"], 30)
    summary = sc.summarise(table)
    for measure in MEASURES:
        means = [
            trace.x[0]
            for trace in validated(comparison.measure_figure(table, summary, measure)).data
            if trace.type == "scatter"
        ]
        assert means == summary[measure].tolist()
    assert len(validated(comparison.tradeoff_figure(summary)).data) == 2
    assert len(validated(comparison.paired_figure(paired_differences(table, "route"), "route")).data) == 1
    legs = validated(comparison.legs_figure(PROBLEM, table["route"].tolist(), "route"))
    assert legs.data[-1].hovertext[0].startswith("&lt;b&gt;x")


def test_sweep_figures_mark_infeasible_settings():
    run = Run(grid(PROBLEM, labelled(["greedy"]), {"budget": [0.01, 2, 3], "pf": [0.1]}, 10, 0))
    with open_workers(1) as workers:
        run.execute(workers)
    table, summary = run.table(), sc.summarise(run.table())
    lines = validated(sensitivity.line_figure(table, summary, run.refusals(), "budget", "B", "reward"))
    heat = validated(sensitivity.heat_figure(summary, run.refusals(), {"budget": "B", "pf": "Pf"}, "reward", "greedy"))
    assert [(shape.x0, shape.label.text.strip()) for shape in lines.layout.shapes] == [(0.01, "infeasible")]
    assert (heat.data[0].zsmooth, heat.layout.annotations[0].text) == (False, "infeasible")


def test_the_field_maps_scale_bar_is_true_and_tiles_are_opt_in():
    day = sc.read_scenario(ASSETS / "examples" / "vineyard.json").day
    layout = validated(field.field_map(day, [0, 5, 30, 0])).layout
    assert f"{layout.shapes[0].x1 - layout.shapes[0].x0:g} m" == layout.annotations[0].text
    assert not layout.images
    shares = field.finish_figure(day, np.random.default_rng(0).normal(85, 3, 5000)).to_dict()["data"][0]["hovertext"]
    assert sum(float(text.split(": ")[1].split("%")[0]) for text in shares) == pytest.approx(100, abs=2)


def test_audit_and_learning_figures_draw_what_was_found():
    found = audit_figures(sc.audit(PROBLEM, "mcts-bai", 10), PROBLEM.pf, 0.1)
    rows = pd.DataFrame([found | {"value": value} for value in (0.01, 0.5)])
    assert validated(audit.safety_figure(rows)).data[1].y[-1] == pytest.approx(0.25)
    assert list(validated(audit.regret_figure(rows)).data[0].y) == [found["lost"]] * 2
    log = ASSETS / "examples" / "synthetic-stop-times.csv"
    fit = fit_steps(read_log({log.name: log.read_bytes()}).steps, Start())
    assert len(validated(learning.days_figure(fit)).data[-1].x) == 10
    assert len(validated(learning.steps_figure(fit)).data[-1].x) == 5
