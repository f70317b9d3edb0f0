"""Each lesson's live figure. It returns the page, and the query, that open the same state in full."""

from collections.abc import Callable

import streamlit as st

from sopcc_core import Scenario, planner, route_risk
from sopcc_core.files.link import link_token, pack
from sopcc_core.plots.teaching import cost_figure, route_figure, shares_figure
from sopcc_core.risk import route_reward
from sopcc_core.teaching import findings
from sopcc_core.teaching.lab import Lab

from .bandit_views import WORKING, lab_record
from .player import mission_record, play, warm
from .shell import chart

Link = tuple[str, dict[str, str]]


def _to_watch(scenario: Scenario, **more: str) -> Link:
    return "Watch", {"s": link_token(scenario), **more}


def _to_lab(lab: Lab, view: str = "Play") -> Link:
    return "Bandits", {"arms": pack(lab.to_json()), "view": view}


def _problem() -> Link:
    scenario = findings.lesson_scenario()
    problem = scenario.problem
    stops = [name for v, name in enumerate(problem.names) if v not in (problem.start, problem.goal)]
    picked = st.multiselect("Your stops, in order", stops, stops[:1], key="own-route", persist_state="session")
    route = [problem.start, *map(problem.index, picked), problem.goal]
    risk, reward, figures = (
        route_risk(problem, route),
        route_reward(problem, route),
        st.container(horizontal=True),
    )
    chart(route_figure(problem, route), "own")
    figures.metric("Your reward", f"{reward:.2f}")
    figures.metric("Your exact risk", f"{risk:.1%} {'✓' if risk <= problem.pf else '✕'}")
    warm(planner("adaptive"))
    for name, label in (("route", "Best fixed route"), ("adaptive", "Adapting on the way")):
        figures.metric(label, f"{findings.planned(name, problem).reward:.2f}")
    if risk <= problem.pf and reward >= findings.planned("route", problem).reward - 1e-9:
        st.success("You have matched the best fixed route. Only changing the plan on the way can beat it.")
    return "Problem", {"s": link_token(scenario)}


def _averages() -> Link:
    warm(planner("route"))
    scenario, route = findings.lesson_scenario(), findings.route_on_averages()
    scenario = scenario.with_problem(budget=st.slider("Budget", 1.6, 3.2, scenario.problem.budget, 0.05))
    st.markdown(f"**The route {' → '.join(scenario.problem.names[v] for v in route)}**: orange trips are late.")
    chart(cost_figure(scenario.problem, route), "cost")
    return _to_watch(scenario.replace(planner="route"))


def _exploring() -> Link:
    pulls, lab = (
        st.select_slider("Pulls in a game", [10, 30, 100, 300, 1000, 3000], 100),
        findings.SLOT_MACHINES,
    )
    with st.spinner(WORKING):
        shares = {
            method: findings.pull_counts(method, pulls).mean(axis=0) / pulls for method in ("Uniform", "Greedy", "UCB1")
        }
    chart(
        shares_figure(
            shares,
            [f"Arm {label} pays {mean:.0%}" for label, mean in zip(lab.labels, lab.means, strict=True)],
        ),
        "shares",
    )
    return _to_lab(lab, "Pull by hand")


def _stopping() -> Link:
    lab = findings.with_gap(st.slider("Gap between the arms", 0.05, 0.5, 0.2, 0.05))
    play(lab_record(lab), "lesson-stopping", compact=True)
    return _to_lab(lab)


def _unsafe() -> Link:
    interval = st.segmented_control(
        "Interval", ["anytime", "wald"], default="anytime", required=True, format_func=str.capitalize
    )
    lab = findings.UNSAFE_BEST.replace(interval=interval)
    play(lab_record(lab), "lesson-unsafe", compact=True)
    return _to_lab(lab)


def _tree() -> Link:
    scenario = findings.lesson_scenario().replace(planner="mcts")
    play(mission_record(scenario)[0], "lesson-tree", compact=True, frame=14, phase=0, autoplay=True)
    return _to_watch(scenario, frame="14", phase="0")


def _whole() -> Link:
    play(mission_record(findings.lesson_scenario())[0], "lesson-whole", compact=True)
    return _to_watch(findings.lesson_scenario())


FIGURES: dict[str, Callable[[], Link]] = {
    "problem": _problem,
    "averages": _averages,
    "exploring": _exploring,
    "stopping": _stopping,
    "unsafe": _unsafe,
    "tree": _tree,
    "whole": _whole,
}
