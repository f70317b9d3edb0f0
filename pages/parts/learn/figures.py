"""Each lesson's live figure. It is told whether the lesson has been answered, and returns where to see it in full."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
import streamlit as st

from sopcc_core import Scenario, planner, route_risk, summarise
from sopcc_core.cli import precompile
from sopcc_core.costs.risk import route_cost, route_reward
from sopcc_core.plots.teaching import cost_figure, rollout_figure, shares_figure
from sopcc_core.teaching import findings
from sopcc_core.teaching.lab import Lab

from ..bandits.views import lab_record, working
from ..common import links, state, work
from ..common.charts import chart
from ..common.compiling import warm
from ..common.widgets import choice, choose
from ..watch.player import mission_record, play
from .route_picker import own_figures, own_route, route_picker


class Target(NamedTuple):
    page: str
    open: Callable[[], None]


def _to_page(page: str, scenario: Scenario, frame: int | None = None) -> Target:
    def open_scenario() -> None:
        state.open_scenario(scenario, "The lesson")
        links.watch_plainly()
        links.stand_at("scenario", frame, 0)

    return Target(page, open_scenario)


def _records_of(scenario: Scenario) -> list[str]:
    with st.container():
        return [mission_record(scenario).text]


def _to_lab(lab: Lab, view: str = "Play") -> Target:
    def open_lab() -> None:
        work.replace("lab", lab, "The lesson")
        choose("view", view)

    return Target("Bandits", open_lab)


def _problem(answered: bool) -> Target:
    problem = findings.lesson_scenario().problem
    figures, answers = st.container(horizontal=True), {}
    with figures:
        own_figures(problem)
        if answered or not precompile.is_compiling("adaptive"):  # the map must not wait for these
            warm(planner("adaptive"))
            best, route = findings.planned("route", problem), own_route(problem)
            matched = route_risk(problem, route) <= problem.pf and route_reward(problem, route) >= best.reward - 1e-9
            st.metric("Best fixed route", f"{best.reward:.2f}{' ✓ yours too' if matched else ''}")
            st.metric("Adapting on the way", f"{findings.planned('adaptive', problem).reward:.2f}")
            if answered:
                answers = {"Three richest": findings.richest_route(), "Best allowed": best.route}
    route_picker(problem, answers)
    return _to_page("Problem", findings.lesson_scenario())


def _averages(answered: bool) -> Target:
    with st.container():
        warm(planner("route"))
    scenario, route = findings.lesson_scenario(), findings.route_on_averages()
    opening = scenario.problem.budget if answered else 2.7  # the question's own budget would give its answer away
    budget = choice(st.slider, "Budget", f"lesson-budget-{answered}", opening, min_value=1.6, max_value=3.2, step=0.05)
    scenario = scenario.with_problem(budget=budget)
    with st.container(horizontal=True, gap="large"):
        st.metric("The route", " → ".join(scenario.problem.names[v] for v in route), width="content")
        st.metric("Average cost", f"{route_cost(scenario.problem, route):.2f}")
        st.metric("Late share, in orange", f"{route_risk(scenario.problem, route):.1%}")
    chart(cost_figure(scenario.problem, route), "cost")
    return _to_page("Watch", scenario.replace(planner="route"))


def _exploring(_answered: bool) -> Target:
    lab = findings.SLOT_MACHINES
    pulls = choice(
        st.select_slider, "Pulls in a game", "lesson-pulls", 3000, options=[30, 100, 300, 1000, 3000, 10_000]
    )
    with working():
        counts = {method: findings.pull_counts(method, pulls) for method in ("Uniform", "Greedy", "UCB1")}
    shares = {method: games.mean(axis=0) / pulls for method, games in counts.items()}
    labels = [f"Arm {label} pays {mean:.0%}" for label, mean in zip(lab.labels, lab.means, strict=True)]
    chart(shares_figure(shares, labels), "shares")
    st.caption(
        "Means over 1,000 games. UCB1 is ahead: its exploring has paid off, and greedy never mends an early mistake."
        if shares["UCB1"][0] > shares["Greedy"][0]
        else "Means over 1,000 games. In so short a game greedy is ahead: UCB1 is still paying for its exploring."
    )
    return _to_lab(lab, "Pull by hand")


def _stopping(_answered: bool) -> Target:
    gap = choice(st.slider, "Gap between the arms", "lesson-gap", 0.2, min_value=0.05, max_value=0.5, step=0.05)
    lab = findings.with_gap(gap)
    play([lab_record(lab)], "lesson-stopping", compact=True)
    return _to_lab(lab)


def _unsafe(_answered: bool) -> Target:
    options = {"options": ["anytime", "wald"], "required": True, "format_func": str.capitalize}
    interval = choice(st.segmented_control, "Interval", "lesson-interval", "anytime", **options)
    lab = findings.UNSAFE_BEST.replace(interval=interval)
    play([lab_record(lab)], "lesson-unsafe", compact=True)
    return _to_lab(lab)


def _tree(_answered: bool) -> Target:
    scenario = findings.lesson_scenario().replace(planner="mcts")
    play(_records_of(scenario), "lesson-tree", compact=True, frame=14, phase=0, autoplay=True)
    return _to_page("Watch", scenario, 14)


def _whole(_answered: bool) -> Target:
    play(_records_of(findings.lesson_scenario()), "lesson-whole", compact=True)
    return _to_page("Watch", findings.lesson_scenario())


def _rollout(answered: bool) -> Target:
    with st.container():
        warm(planner("mcts-bai"))
        with st.spinner("Driving 150 missions for each point."):
            trials = [summarise(findings.rollout_trial(rule)) for rule in ("lab", "nearest")[: 1 + answered]]
    chart(rollout_figure(pd.concat(trials)), "rollout")
    st.caption("Forty vertices, 150 missions a point on the same luck. Bars are 95% intervals.")
    return _to_page("Watch", findings.rollout_scenario())


def _pace(answered: bool) -> Target:
    with st.container(horizontal=True, gap="large"):
        stops = choice(
            st.select_slider,
            "Stops on the route",
            f"lesson-stops-{answered}",
            40 if answered else 5,
            options=[1, 2, 5, 10, 20, 40, 80, 160],
        )
        pace = choice(st.slider, "Pace", f"lesson-pace-{answered}", 0.12, min_value=0.0, max_value=0.3, step=0.01)
    problem, route = findings.round_of(stops, pace)
    with st.container(horizontal=True):
        st.metric("Budget, in minutes", f"{problem.budget:.1f}")
        st.metric("Late if all days are alike", f"{route_risk(problem.replace(pace=0), route):.1%}")
        st.metric("Late at this pace, in orange", f"{route_risk(problem, route):.1%}")
    chart(cost_figure(problem, route), "paced-cost")
    return _to_page("Watch", findings.rollout_scenario().with_problem(pace=pace).replace(planner="route"))


FIGURES: dict[str, Callable[[bool], Target]] = {
    "problem": _problem,
    "averages": _averages,
    "exploring": _exploring,
    "stopping": _stopping,
    "unsafe": _unsafe,
    "tree": _tree,
    "whole": _whole,
    "rollout": _rollout,
    "pace": _pace,
}
# What a lesson's experiment needs to have compiled, beyond what its figure does.
NEEDED: dict[str, tuple[str, ...]] = dict.fromkeys(FIGURES, ()) | {"whole": ("mcts", "adaptive")}
