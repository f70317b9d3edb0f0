"""Each lesson's live figure. It is told whether the lesson has been answered, and may return a `Target`."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from sopcc_core import Scenario, planner, route_risk, summarise
from sopcc_core.cli import precompile
from sopcc_core.planners.policy import drive
from sopcc_core.plots.teaching import cost_figure, failures_figure, rollout_figure
from sopcc_core.plots.timeline import arrivals_figure
from sopcc_core.problems.risk import route_cost, route_reward
from sopcc_core.teaching import findings
from sopcc_core.teaching.changes import CHANGES
from sopcc_core.teaching.lab import TRACK_AND_STOP, Lab

from ..bandits.views import lab_record, working
from ..common import links, state, work
from ..common.charts import chart
from ..common.compiling import warm
from ..common.widgets import choice, choices
from ..watch.player import mission_record, play
from .route_picker import own_figures, own_route, route_picker


class Target(NamedTuple):
    """A page that shows the same thing as the figure, with the label of the button that opens it."""

    label: str
    page: str
    open: Callable[[], None]


def _to_page(label: str, page: str, scenario: Scenario, *place: Any) -> Target:
    """Go to another page. Its player opens at `place`; see `links.stand_at`."""

    def open_scenario() -> None:
        state.open_scenario(scenario, "The lesson")
        links.watch_plainly()
        links.stand_at("scenario", *place or [None])

    return Target(label, page, open_scenario)


def _record_of(scenario: Scenario) -> str:
    with st.container():
        return mission_record(scenario).text


def _play_mission(scenario: Scenario, key: str, frame: int = 0, phase: int = 0, steps: str = "hand") -> Target:
    play([_record_of(scenario)], key, compact=True, frame=frame, phase=phase, steps=steps)
    return _to_page("Open this on the Watch page", "Watch", scenario, frame, phase, steps)


def _play_arms(lab: Lab, key: str, method: str = TRACK_AND_STOP, frame: int = 0, steps: str = "whole") -> Target:
    def open_lab() -> None:
        work.replace("lab", lab, "The lesson")
        choices().update({"view": "Play", "bandit-method": method})
        links.stand_at("lab", frame, 0, steps)

    play([lab_record(lab, method)], key, compact=True, frame=frame, phase=0, steps=steps)
    return Target("Open this on the Bandits page", "Bandits", open_lab)


def _problem(answered: bool) -> Target:
    problem = findings.lesson_scenario().problem
    figures, answers = st.container(horizontal=True), {}
    with figures:
        own_figures(problem)
        if answered or not precompile.is_compiling("route"):  # the map must not wait for this
            warm(planner("route"))
            best, route = findings.planned("route", problem), own_route(problem)
            matched = route_risk(problem, route) <= problem.pf and route_reward(problem, route) >= best.reward - 1e-9
            st.metric("The best allowed route collects", f"{best.reward:.2f}{' ✓ yours too' if matched else ''}")
            if answered:
                answers = {"Three richest": findings.richest_route(), "Best allowed": best.route}
    route_picker(problem, answers)
    return _to_page("Open this map on the Problem page", "Problem", findings.lesson_scenario())


def _averages(answered: bool) -> None:
    with st.container():
        warm(planner("route"))
    scenario, route = findings.lesson_scenario(), findings.route_on_averages()
    opening = scenario.problem.budget if answered else 2.7  # the question's own budget would give its answer away
    budget = choice(st.slider, "Budget", f"lesson-budget-{answered}", opening, min_value=1.6, max_value=3.2, step=0.05)
    scenario = scenario.with_problem(budget=budget)
    with st.container(horizontal=True, gap="large"):
        st.metric("The route", " → ".join(scenario.problem.names[v] for v in route), width="content")
        st.metric("Average cost", f"{route_cost(scenario.problem, route):.2f}")
        st.metric(f"Trips that run over {budget:g}, in orange", f"{route_risk(scenario.problem, route):.1%}")
    chart(cost_figure(scenario.problem, route), "cost")


def _slot_machines(method: str) -> Target:
    with working():
        lab = findings.unlucky_start()
    return _play_arms(lab, f"lesson-{method}", method, steps="hand")


def _exploring(_answered: bool) -> Target:
    return _slot_machines("Greedy")


def _bonus(_answered: bool) -> Target:
    return _slot_machines("UCB1")


def _uct(_answered: bool) -> Target:
    return _play_mission(findings.small_scenario("uct"), "lesson-uct")


def _dropping(_answered: bool) -> Target:
    return _play_arms(findings.FOUR_ARMS, "lesson-dropping", "Successive elimination", frame=3)


def _stopping(_answered: bool) -> Target:
    gap = choice(st.slider, "Gap between the arms", "lesson-gap", 0.2, min_value=0.05, max_value=0.5, step=0.05)
    with working():
        lab = findings.typical_run(round(gap, 2))
    target = _play_arms(lab, "lesson-stopping", frame=2)
    st.caption(f"Runs differ by luck. This one takes {lab.run().pulls:,} pulls, which is close to the average.")
    return target


def _unsafe(_answered: bool) -> Target:
    options = {"options": ["anytime", "wald"], "required": True, "format_func": str.capitalize}
    interval = choice(st.segmented_control, "Interval", "lesson-interval", "anytime", **options)
    with working():
        lab = findings.lucky_start().replace(interval=interval)
    target = _play_arms(lab, "lesson-unsafe", frame=2)
    st.caption("Both intervals meet the same luck. It was picked so that arm A starts without a failure.")
    return target


def _tree(_answered: bool) -> Target:
    options = {"options": list(CHANGES), "required": True, "label_visibility": "collapsed"}
    change = CHANGES[choice(st.segmented_control, "Change", "lesson-change", next(iter(CHANGES)), **options)]
    scenario = findings.small_scenario(change.planner)
    frame, stage = change.place(json.loads(_record_of(scenario))["searches"][0])
    return _play_mission(scenario, f"lesson-change-{list(CHANGES.values()).index(change)}", frame, stage)


def _whole(_answered: bool) -> Target:
    return _play_mission(findings.lesson_scenario(), "lesson-whole", steps="whole")


def _rollout(answered: bool) -> Target:
    with st.container():
        warm(planner("mcts-bai"))
        with st.spinner("Driving 150 missions for each point."):
            trials = [summarise(findings.rollout_trial(rule)) for rule in ("lab", "nearest")[: 1 + answered]]
    chart(rollout_figure(pd.concat(trials)), "rollout")
    st.caption("Forty vertices, 150 missions a point on the same luck. Bars are 95% intervals.")
    return _to_page("Watch a mission on this map", "Watch", findings.rollout_scenario())


def _pace(answered: bool) -> None:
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


def _appointments(answered: bool) -> Target:
    with st.container():
        warm(planner("route"))
    plans = ["The plan made on averages", "The plan that allows for delays"]
    options = {"options": plans, "required": True, "label_visibility": "collapsed", "disabled": not answered}
    keeps_risk = choice(st.segmented_control, "Plan", f"lesson-plan-{answered}", plans[0], **options) == plans[1]
    policy = findings.morning_route(keeps_risk)
    problem = policy.problem
    with st.container(horizontal=True):
        st.metric("Reward on the average day", f"{route_reward(problem, policy.route):g}")
        st.metric("Real days that fail", f"{policy.risk:.1%}" if answered else "?")
    days = [drive(problem, policy.choose, 0, day) for day in range(200 * answered)]
    chart(arrivals_figure(problem, drive(findings.on_average(problem), policy.choose, 0, 0), days), "arrivals")
    if answered:
        st.caption("The small marks are 200 real days. A day ends where it is late for a must-visit.")
    return _to_page("Watch a mission on this map", "Watch", findings.farm_morning())


def _promise(answered: bool) -> Target:
    if answered:
        with st.container():
            warm(planner("mcts-priced"))
            with st.spinner("Driving the missions."):
                missions = findings.promise_trial()
        chart(failures_figure(missions), "failures")
    options = {"options": ["mcts-priced", "mcts-bai"], "required": True, "label_visibility": "collapsed"}
    name = choice(st.segmented_control, "Planner", "lesson-promise-planner", "mcts-priced", **options)
    return _play_mission(findings.long_delays(name), f"lesson-promise-{name}", steps="whole")


FIGURES: dict[str, Callable[[bool], Target | None]] = {
    "problem": _problem,
    "averages": _averages,
    "exploring": _exploring,
    "bonus": _bonus,
    "uct": _uct,
    "dropping": _dropping,
    "stopping": _stopping,
    "unsafe": _unsafe,
    "tree": _tree,
    "whole": _whole,
    "rollout": _rollout,
    "pace": _pace,
    "appointments": _appointments,
    "promise": _promise,
}
# What a lesson's experiment needs to have compiled, beyond what its figure does.
NEEDED: dict[str, tuple[str, ...]] = dict.fromkeys(FIGURES, ()) | {
    "whole": ("mcts", "adaptive"),
    "tree": ("mcts",),
    "uct": ("route",),
    "appointments": ("adaptive",),
    "promise": ("mcts-bai", "mcts-priced"),
}
