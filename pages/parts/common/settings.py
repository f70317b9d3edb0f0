"""The sidebar: the problem's numbers and the planners' settings."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import Planner, Scenario
from sopcc_core.routing.feasibility import is_feasible, safe_route

from . import state
from .messages import literal
from .widgets import bound

PACE_HELP = (
    "One random factor slows or speeds a whole mission. 0 is the paper's model; field days differ by about 0.12."
)


def _set_problem(name: str, value: Any) -> None:
    old = state.scenario()
    new = old.with_problem(**{name: value})
    if is_feasible(old.problem):
        safe_route(new.problem)
    state.change(new)


def _set_setting(planner: str, name: str, value: Any) -> None:
    old = state.scenario()
    state.change(old.with_planner(old.configured(planner).replace(**{name: value})).replace(planner=old.planner))


def set_field(name: str, value: Any) -> None:
    state.change(state.scenario().replace(**{name: value}))


def setting_widget(planner: Planner, name: str, key: str, commit: Callable[[Any], None]) -> None:
    described, value = planner.settings()[name], getattr(planner, name)
    if described.options:
        bound(st.selectbox, described.label, key, value, commit, options=described.options)
    elif described.kind is bool:
        bound(st.toggle, described.label, key, bool(value), commit)
    elif described.kind is str:
        bound(st.text_input, described.label, key, value or "", commit)
    elif described.kind is int:
        bound(st.number_input, described.label, key, value, commit, described.optional, step=1)
    else:
        step = 0.01 if described.high <= 1 or 0 < abs(value or 0) < 1 else 1.0
        options: dict[str, Any] = {"step": step, "format": "%g", "placeholder": "None"}
        bound(st.number_input, described.label, key, value, commit, described.optional, **options)


def sidebar(planners: list[str] | None = None) -> Scenario:
    """`planners` are those whose expert settings are offered; by default the scenario's own."""
    scenario = state.scenario()
    problem = scenario.problem

    def number(label: str, name: str, step: float, explanation: str) -> None:
        commit = partial(_set_problem, name)
        bound(
            st.number_input,
            label,
            name,
            getattr(problem, name),
            commit,
            step=step,
            format="%g",
            help=explanation,
        )

    with st.sidebar:
        st.markdown(f"**{problem.n:,} vertices**" + (", round trip" if problem.start == problem.goal else ""))
        unit = f" ({literal(problem.unit)})" if problem.unit else ""
        step = 10.0 ** (math.floor(math.log10(problem.budget)) - 1)
        number(f"B, budget{unit}", "budget", step, "What the whole trip may cost.")
        number("Pf, accepted chance of running over", "pf", 0.01, "0.05 is one mission in twenty.")
        if problem.alpha == 1 and problem.pace == 0 and not (problem.service * (1 - problem.service_alpha)).any():
            st.caption("Costs here are certain, so Pf plays no part. To add risk, lower α under Expert settings.")
        for name in ("delta", "epsilon"):
            setting_widget(scenario.configured("mcts-bai"), name, name, partial(_set_setting, "mcts-bai", name))
        st.caption("δ and ε steer mcts-bai. Sensitivity's audit shows what each buys.")
        number("Pace, how much whole days differ", "pace", 0.01, PACE_HELP)
        expert = st.expander("Expert settings", key="expert", on_change="rerun")
    if expert.open:
        with expert:
            number(
                "α, certain share of a leg's cost",
                "alpha",
                0.1,
                "The rest is exponential. 1 means no randomness.",
            )
            if scenario.seed < 2**53:  # a browser's numbers end there
                bound(st.number_input, "Seed", "seed", scenario.seed, partial(set_field, "seed"), step=1)
            for kind in planners or [scenario.planner]:
                planner = scenario.configured(kind)
                above = ("delta", "epsilon") if kind == "mcts-bai" else ()
                names = [name for name in planner.offered_settings() if name not in above]
                if names:
                    st.markdown(f"**{kind}**")
                for name in names:
                    setting_widget(planner, name, f"{kind}-{name}", partial(_set_setting, kind, name))
    return scenario
