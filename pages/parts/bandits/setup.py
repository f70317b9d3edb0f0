"""The bandit lab's arms and settings."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sopcc_core import InputError
from sopcc_core.bandit.arms import FAMILIES
from sopcc_core.bandit.records import INTERVALS
from sopcc_core.teaching.lab import PRESETS, Lab

from ..common import work
from ..common.tables import Cells, edited_table
from ..common.widgets import bound

_NAMES = {"anytime": "Anytime", "wald": "Wald (the paper's)", "gaussian": "Gaussian", "bernoulli": "0 or 1"}


def lab() -> Lab:
    return st.session_state.get("lab") or PRESETS["The best arm is unsafe"]


def set_lab(name: str, value: Any) -> None:
    work.edit("lab", lab().replace(**{name: value}))


def _arm_rows() -> list[dict[str, Any]]:
    now = lab()
    return [{"Arm": a, "Mean": m, "Fails": f} for a, m, f in zip(now.labels, now.means, now.failure, strict=True)]


def _take_rows(rows: list[dict[str, Any]]) -> None:
    for row in rows:
        for column, title in (("Mean", "mean"), ("Fails", "failure rate")):
            if row[column] is None:
                raise InputError(f"The {title} of arm {row['Arm']} cannot be empty.")
    work.edit("lab", lab().replace(means=[row["Mean"] for row in rows], failure=[row["Fails"] for row in rows]))


def _take_cells(cells: Cells) -> None:
    _take_rows([row | cells.get(number, {}) for number, row in enumerate(_arm_rows())])


def _resize(added: list[dict[str, Any]], deleted: list[int]) -> None:
    kept = [row for number, row in enumerate(_arm_rows()) if number not in deleted]
    _take_rows(kept + [{"Mean": row.get("Mean") or 0.0, "Fails": row.get("Fails") or 0.0} for row in added])


def _arm_table(shows_failures: bool) -> None:
    edited_table(
        pd.DataFrame(_arm_rows()),
        f"arms-{shows_failures}",
        _take_cells,
        _resize,
        num_rows="dynamic",
        disabled=["Arm"],
        row_height=28,
        height="auto",
        column_order=["Arm", "Mean", "Fails"] if shows_failures else ["Arm", "Mean"],
        column_config={"Arm": st.column_config.TextColumn(width=44)}
        | {c: st.column_config.NumberColumn(width=68) for c in ("Mean", "Fails")},
    )


def lab_sidebar(secret: bool) -> Lab:
    now = lab()

    def control(widget: Any, label: str, name: str, **options: Any) -> None:
        bound(widget, label, f"lab-{name}", getattr(now, name), partial(set_lab, name), **options)

    def take_preset(title: str | None) -> None:
        if title:
            work.replace("lab", PRESETS[title], "The preset")

    preset = next(
        (title for title, one in PRESETS.items() if (one.means, one.failure) == (now.means, now.failure)),
        None,
    )
    with st.sidebar:
        if secret:
            st.caption("The arms are hidden while you pull by hand. Choose or edit them under Play.")
        else:
            bound(
                st.selectbox, "Arms", "lab-preset", preset, take_preset, options=list(PRESETS), placeholder="Your own"
            )
            _arm_table(now.safety)
        control(st.number_input, "δ, accepted chance of a wrong arm", "delta", step=0.01, format="%g")
        control(st.toggle, "Arms can fail (Algorithm 4)", "safety")
        if now.safety:
            control(st.number_input, "Pf, accepted failure rate", "pf", step=0.01, format="%g")
            control(st.number_input, "ε, accepted chance of an unsafe arm", "epsilon", step=0.01, format="%g")
            control(
                st.selectbox,
                "Interval for the failure rate",
                "interval",
                options=INTERVALS,
                format_func=_NAMES.get,
            )
        expert = st.expander("Expert settings", key="lab-expert", on_change="rerun")
    if expert.open:
        with expert:
            control(st.selectbox, "Rewards", "family", options=FAMILIES, format_func=_NAMES.get)
            control(
                st.number_input,
                "σ, noise of a pull",
                "sigma",
                step=0.1,
                format="%g",
                disabled=now.family != "gaussian",
            )
            control(st.number_input, "Seed", "seed", step=1)
    return now
