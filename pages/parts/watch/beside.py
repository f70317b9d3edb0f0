"""What Watch plays beside the chosen planner, on the same luck."""

import streamlit as st

from sopcc_core import Scenario
from sopcc_core.planners.registry import PLANNERS

from ..common.widgets import bound, choice, choose, chosen

_DIALS = {"delta": "δ", "epsilon": "ε"}


def choose_beside(scenario: Scenario) -> tuple[Scenario, list[str], str]:
    """Return the other scenario, both titles, and the part of a link that asks for the same."""
    planner = scenario.configured()
    dials = {dial: f"Another {symbol}" for dial, symbol in _DIALS.items() if dial in planner.settings()}
    titles = dials | {name: name for name in PLANNERS if name != planner.name}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Beside **{planner.name}**, on the same luck:", width="content")
        options = {"options": list(titles), "format_func": titles.get, "label_visibility": "collapsed", "width": 170}
        kind = choice(st.selectbox, "Play beside it", "beside", next(iter(titles)), **options)
        if kind not in dials:
            return scenario.replace(planner=kind), [planner.name, kind], f"&beside={kind}"
        own, key = getattr(planner, kind), f"other-{kind}"
        value = chosen(key, 0.001 if own > 0.01 else 0.5)
        bound(
            st.number_input,
            f"The other {_DIALS[kind]}",
            key,
            value,
            lambda new: choose(key, getattr(planner.replace(**{kind: new}), kind)),
            step=0.01,
            format="%g",
            label_visibility="collapsed",
            width=150,
        )
    names = [f"{_DIALS[kind]} = {one:g}" for one in (own, value)]
    return scenario.with_planner(planner.replace(**{kind: value})), names, f"&beside={kind}&other={value}"
