"""The dashboard skips Plotly's validation, so it is done here."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import sopcc_core as sc
from sopcc_core.experiments.audit import audit_figures
from sopcc_core.field.learning.fit import Start, fit_steps
from sopcc_core.field.plan import DayPlan
from sopcc_core.files.logs.read import read_log
from sopcc_core.plots import audit, field, field_map, learning
from sopcc_core.support.resources import ASSETS

PROBLEM = sc.random_problem(6, 2.2, seed=1, names=["<b>x</b>", *"abcde"])


def validated(figure):
    return go.Figure(figure)


def test_the_field_maps_scale_bar_is_true_and_tiles_are_opt_in():
    day = sc.read_scenario(ASSETS / "examples" / "vineyard.json").day
    layout = validated(field_map.plan_map(day, DayPlan(day, sc.FixedRoute(day.problem, [0, 5, 30, 0])))).layout
    assert f"{layout.shapes[0].x1 - layout.shapes[0].x0:g} m" == layout.annotations[0].text
    assert not layout.images
    shares = field.finish_figure(day, np.random.default_rng(0).normal(85, 3, 5000))["data"][0]["hovertext"]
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
