"""The sidebar: the problem's numbers and the planners' settings."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sopcc_core import Planner, Problem, Scenario
from sopcc_core.routing.feasibility import is_feasible, safe_route

from . import state
from .delays import delay_choice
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


def _alpha(problem: Problem) -> None:
    by_leg, label = bool(np.ndim(problem.alpha)), "α, certain share of a leg's cost"
    options: dict[str, Any] = {
        "step": 0.1,
        "format": "%g",
        "help": "The rest is a random delay. 1 means no randomness.",
    }
    if not by_leg:
        bound(st.number_input, label, "alpha", problem.alpha, partial(_set_problem, "alpha"), **options)
        return
    st.caption(f"Each leg has its own α, the certain share of its cost. Their mean is {problem.mean_alpha:.2f}.")
    st.button("Give all legs that α", on_click=_even_alpha)


def _even_alpha() -> None:
    old = state.scenario()
    state.open_scenario(old.with_problem(alpha=round(old.problem.mean_alpha, 2)), "One α for all legs", own=True)


def sidebar(planners: list[str] | None = None) -> Scenario:
    """Show the sidebar, and return the scenario. It offers the expert settings of `planners`, or of its own."""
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
        number(
            "Pf, accepted chance of running over",
            "pf",
            0.01,
            "0.05 is one mission in twenty. Being late for a must-visit with a window counts too.",
        )
        if problem.mean_alpha == 1 and problem.pace == 0 and not (problem.service * (1 - problem.service_alpha)).any():
            st.caption("Costs here are certain, so Pf plays no part. To add risk, lower α under Expert settings.")
        for name in ("delta", "epsilon"):
            setting_widget(scenario.configured("mcts-bai"), name, name, partial(_set_setting, "mcts-bai", name))
        st.caption("δ and ε are settings of mcts-bai.")
        number("Pace, how much whole days differ", "pace", 0.01, PACE_HELP)
        if problem.delay:
            st.caption(literal(f"The planners assume that delays follow {problem.delay.words}."))
        expert = st.expander("Expert settings", key="expert", on_change="rerun")
    if expert.open:
        with expert:
            _alpha(problem)
            delay_choice(
                "Delays", "delay", problem.delay, lambda new: state.change(state.scenario().with_problem(delay=new))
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
