"""The Compare page's results."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from sopcc_core import Policy, ceiling
from sopcc_core.costs.model import is_certain
from sopcc_core.experiments.cases import Case
from sopcc_core.experiments.saved_plan import read_plan
from sopcc_core.experiments.sweeps import EFFORT
from sopcc_core.problems.model import model_of
from sopcc_core.reports import comparison
from sopcc_core.reports.section import Analysis, Section
from sopcc_core.skipping.ceiling import MOST_VERTICES

from ..common import links, state
from ..common.charts import show
from ..common.compiling import compiled
from ..common.messages import literal
from ..common.progress import Bar
from ..common.widgets import choice, choices, chosen, open_tab
from ..watch.player import plan_key
from .job import Job
from .sweeps import NOTHING

DEFAULT_PLANNERS = ["mcts-bai", "mcts", "adaptive", "route"]
_LISTED_MISSIONS = 2000


def draw_comparison(job: Job, analysis: Analysis) -> None:
    views: dict[str, Callable[[Job, Analysis], None]] = {"Overview": partial(_section, comparison.overview)}
    views |= {"Who wins how often": partial(_section, comparison.profile)} if analysis.is_family else {}
    views |= {"Real or noise?": _paired, "Reward against time": _tradeoff}
    if not analysis.is_family:
        views |= {"Share of the ceiling": _ceiling, "Legs used": partial(_section, comparison.legs)}
    views |= {"Watch a mission": _missions}
    title, tab = open_tab(views, "compare-view")
    with tab:
        views[title](job, analysis)


def _section(make: Callable[[Analysis], Section], job: Job, analysis: Analysis) -> None:
    show(job.view(analysis, make), make.__name__)


def _paired(job: Job, analysis: Analysis) -> None:
    labels = [sample.row["planner"] for sample in analysis.samples]
    baseline = choice(
        st.selectbox, "Against", "against", comparison.default_baseline(analysis), options=labels, width=280
    )
    show(job.view(analysis, comparison.paired, baseline), "paired")


def _tradeoff(job: Job, analysis: Analysis) -> None:
    _section(comparison.tradeoff, job, analysis)
    if st.button("Draw curves from less effort to more", icon=":material/show_chart:"):
        planners = {"swept": chosen("compared", DEFAULT_PLANNERS)}
        choices().update(
            planners | {"sweep-view": "Sweep", "sweep-shown": "Curves", "axis-Vary": EFFORT, "axis-And": NOTHING}
        )
        st.session_state["start-job"] = "sweep"
        st.switch_page("pages/sensitivity.py")


def _ceiling(job: Job, analysis: Analysis) -> None:
    problem, summary = job.problems.get(job.results.columns[0]["problem"]), analysis.summary
    if problem is None or "world" in summary:
        st.info(
            "The ceiling holds in the model's own world only." if problem else "The file does not hold its problem."
        )
        return
    if problem.n > MOST_VERTICES or problem.is_timed:
        st.info(
            f"The ceiling can be worked out for up to {MOST_VERTICES} vertices, with no time windows and no order "
            "among the stops. On this problem, take adaptive as the yardstick."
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
    bars = st.column_config.ProgressColumn(format="%.1f%%", min_value=0, max_value=100, width="medium")
    st.dataframe(pd.DataFrame(shown), hide_index=True, column_config={"share of the ceiling": bars})
    st.caption(
        f"A share above 100% is luck in the sample, or is bought by breaking Pf{' or by bold visits' * prudent}."
    )


def _missions(job: Job, analysis: Analysis) -> None:
    ran, table = job.repeatable, analysis.table
    if isinstance(ran, str):
        st.info(f"These missions cannot be played again. {literal(ran)}")
        return
    with st.container(horizontal=True):
        for column in ["planner", *["graph"] * analysis.is_family]:
            names = table[column].unique().tolist()
            name = choice(st.selectbox, column.capitalize(), f"missions-{column}", names[0], options=names, width=280)
            table = table[table[column] == name]
    place = [columns["case"] for columns in job.results.columns].index(table["case"].iloc[0])
    rows = table.sort_values(["failed", "mission"], ascending=[False, True])
    case, saved = ran.cases[place], job.results.states[place]
    watch = partial(_watch, case, saved.policy or read_plan(case.problem, saved.plan, saved.risk))
    failed = rows["mission"][rows["failed"]].tolist()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{len(failed):,} failed.**" + (" Watch mission:" if failed else ""), width="content")
        for mission in failed[:12]:
            if st.button(str(mission), f"failed-{mission}"):
                watch(mission)
    shown = rows[:_LISTED_MISSIONS][["mission", "failed", "reward", "cost", "rollouts", "route"]]
    shown = shown.assign(
        failed=shown["failed"].map({True: "✕ failed", False: ""}),
        route=[" → ".join(case.problem.names[v] for v in route) for route in shown["route"]],
    )
    st.caption("Or click any row to watch that mission.")
    picked = st.dataframe(shown, hide_index=True, height=260, on_select="rerun", selection_mode="single-cell")
    for row, _ in picked["selection"]["cells"]:
        watch(int(shown["mission"].iloc[row]))


def _watch(case: Case, policy: Policy | None, mission: int) -> None:
    now, name = state.scenario(), case.planner.name
    if (now.problem, now.seed, now.configured(name)) == (case.problem, case.seed, case.planner):
        state.change(now.replace(planner=name, mission=mission))
    else:
        same = now if now.problem == case.problem else now.with_vertices(case.problem).replace(note="")
        watched = same.with_planner(case.planner).replace(seed=case.seed, mission=mission)
        state.borrow_scenario(watched, "That mission's scenario")
    links.watch_plainly(case.world)
    if policy:  # a plan made against the clock would come out differently a second time
        st.session_state.setdefault("memory", {}).clear()
        state.remembered(plan_key(case.problem, case.planner, case.seed), lambda: policy)
    st.switch_page("pages/watch.py")
