"""A map on which the user clicks a route together, with its exact risk."""

import streamlit as st

from sopcc_core import Problem, route_risk
from sopcc_core.problems.risk import route_reward
from sopcc_core.replay.mission import map_of

from ..common.components import component
from ..common.widgets import choose, chosen


def own_route(problem: Problem) -> list[int]:
    stops = [name for v, name in enumerate(problem.names) if v not in (problem.start, problem.goal)]
    return [problem.start, *map(problem.index, dict.fromkeys(chosen("own-route", [], stops))), problem.goal]


def route_picker(problem: Problem, answers: dict[str, list[int]] | None = None) -> None:
    """Let the user pick a route on a map. `answers` are further routes to draw, by their titles."""

    def take() -> None:
        if picker := st.session_state.get("route-picker"):
            choose("own-route", [str(name) for name in (picker.get("picked") or {}).get("names", [])])

    data = {"map": map_of(problem), "stops": own_route(problem)[1:-1], "answers": list((answers or {}).items())}
    component("route-picker", "route-picker", data, on_picked_change=take)


def own_figures(problem: Problem) -> None:
    route = own_route(problem)
    risk = route_risk(problem, route)
    st.metric("Your reward", f"{route_reward(problem, route):.2f}")
    st.metric("Your exact risk", f"{risk:.1%} {'✓' if risk <= problem.pf else '✕'}")
