"""The Compare page's results."""

from functools import partial

import pandas as pd
import streamlit as st

from sopcc_core import Policy, Scenario, ceiling
from sopcc_core.costs.legs import is_certain
from sopcc_core.experiments.summary import paired_differences, readable
from sopcc_core.plots.comparison import legs_figure, measure_figure, paired_figure, tradeoff_figure
from sopcc_core.plots.style import MEASURES
from sopcc_core.problems.model import model_of
from sopcc_core.skipping.ceiling import MOST_VERTICES

from ..common import links, state
from ..common.charts import chart, chart_grid
from ..common.compiling import compiled
from ..common.widgets import choice, open_tab
from ..watch.player import Bar, plan_key
from .job import Job

_LISTED_MISSIONS = 2000


def draw_comparison(job: Job) -> None:
    table, summary = job.results()
    views = {"Overview": _overview, "Real or noise?": _paired, "Reward against time": _tradeoff}
    views |= {"Share of the ceiling": _ceiling, "Legs used": _legs, "Watch a mission": _missions}
    title, tab = open_tab(views, "compare-view")
    with tab:
        views[title](job, table, summary)


def _overview(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    st.dataframe(readable(summary, []), hide_index=True, row_height=28)
    chart_grid([measure_figure(table, summary, measure) for measure in MEASURES], "measure")
    st.caption(
        "Dots are means, with 95% intervals; shapes show the spread over missions. A cross marks a planner that "
        "breaks Pf: it is never ranked best. A plan made once is shared among its missions, "
        "and compiling is not counted."
    )


def _paired(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    if len(summary) < 2:
        st.info("Choose at least two planners to see their differences.")
        return
    labels = summary["planner"].tolist()
    baseline = choice(st.selectbox, "Against", "against", labels[summary["best"].argmax()], options=labels, width=280)
    chart(paired_figure(paired_differences(table, baseline), baseline), "paired")
    st.caption("Mission by mission, where both got home. A gap whose 95% interval includes 0 may be only noise.")


def _tradeoff(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    chart(tradeoff_figure(summary), "tradeoff")


def _ceiling(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    problem = job.context.problem
    if problem.n > MOST_VERTICES:
        st.info(
            f"The ceiling can be had for up to {MOST_VERTICES} vertices. On larger problems, adaptive is the yardstick."
        )
        return
    if job.running:
        st.info("The ceiling is computed when the run ends.")
        return
    explanation = "A prudent policy makes an optional visit only while the mean cost there and home still fits."
    prudent = choice(st.toggle, "Only prudent policies", "prudent", False, help=explanation)
    compiled("ceiling")
    bar = Bar("Computing the ceiling")
    most = state.remembered(
        ("ceiling", problem.fingerprint, prudent), lambda: ceiling(problem, prudent=prudent, progress=bar)
    )
    bar.clear()
    claim = (
        "The best prudent policy that keeps Pf expects about"
        if prudent
        else "No policy that keeps Pf can expect more than"
    )
    if is_certain(model_of(problem)):
        st.markdown(f"Nothing is random here, and no route within the budget collects more than **{most:.4g}**.")
    else:
        told = ", even if it were told the day's pace" * (problem.pace > 0)
        st.markdown(f"{claim} **{most:.4g}**, averaged over all missions, failed ones too{told}.")
    shares = (
        summary[["reward_all", "reward_all_low", "reward_all_high"]] / most
        if most
        else summary[[]].assign(a=1, b=1, c=1)
    )
    share, low, high = shares.to_numpy().T
    shown = {"planner": summary["planner"], "share of the ceiling": 100 * share}
    shown["95% interval"] = [f"{a:.1%} to {b:.1%}" for a, b in zip(low, high, strict=True)]
    shown["verdict"] = ["✕ breaks Pf" if breaks else "" for breaks in summary["breaks_pf"]]
    bars = st.column_config.ProgressColumn(format="%.1f%%", min_value=0, max_value=100, width="large")
    st.dataframe(pd.DataFrame(shown), hide_index=True, column_config={"share of the ceiling": bars})
    st.caption(
        f"A share above 100% is luck in the sample, or is bought by breaking Pf{' or by bold visits' * prudent}."
    )


def _legs(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    routes = table.groupby("planner", sort=False)["route"]
    chart_grid([legs_figure(job.context.problem, group.tolist(), label) for label, group in routes], "legs")
    st.caption("The wider a leg, the more missions used it. The square is the start, the diamond the goal.")


def _missions(job: Job, table: pd.DataFrame, summary: pd.DataFrame) -> None:
    labels = summary["planner"].tolist()
    label = choice(st.selectbox, "Planner", "missions-of", labels[0], options=labels, width=280)
    rows = table[table["planner"] == label].sort_values(["failed", "mission"], ascending=[False, True])
    watch = partial(_watch, job, label)
    failed = rows["mission"][rows["failed"]].tolist()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{len(failed):,} failed.**" + (" Watch mission:" if failed else ""), width="content")
        for mission in failed[:12]:
            if st.button(str(mission), f"failed-{mission}"):
                watch(mission)
    shown = rows[:_LISTED_MISSIONS][["mission", "failed", "reward", "cost", "rollouts", "route"]]
    names = job.context.problem.names
    shown = shown.assign(
        failed=shown["failed"].map({True: "✕ ran over", False: ""}),
        route=[" → ".join(names[v] for v in route) for route in shown["route"]],
    )
    st.caption("Or click any row to watch that mission.")
    picked = st.dataframe(shown, hide_index=True, height=260, on_select="rerun", selection_mode="single-cell")
    for row, _ in picked["selection"]["cells"]:
        watch(int(shown["mission"].iloc[row]))


def _watch(job: Job, label: str, mission: int) -> None:
    ran: Scenario = job.context
    case = next(one for one in job.run.states if one.case.label == label)
    watched, now = ran.with_planner(case.case.planner).replace(mission=mission), state.scenario()
    if (now.problem, now.seed, now.configured(watched.planner)) == (ran.problem, ran.seed, case.case.planner):
        state.change(now.replace(planner=watched.planner, mission=mission))
    else:
        state.open_scenario(watched, "That mission's scenario", own=True)
    links.watch_plainly()
    policy: Policy | None = case.policy
    if policy:  # a plan made against the clock would come out differently a second time
        key = plan_key(ran.problem, case.case.planner, ran.seed)
        st.session_state.setdefault("memory", {}).clear()
        state.remembered(key, lambda: policy)
    st.switch_page("pages/watch.py")
