"""The HTML by which problems, policies, arms and results show themselves in a notebook."""

import html
from functools import singledispatch
from typing import Any

import numpy as np
import pandas as pd

from ..bandit import Arms, Identification, optimal_weights
from ..crews.api import ShiftPlan
from ..experiments.summary import samples_of
from ..files.scenario import Scenario
from ..planners.mission import Mission
from ..planners.order_policy import OrderPolicy, SkipPolicy
from ..planners.policy import Policy
from ..planners.priced_policy import PricedPolicy
from ..problems.problem import Problem
from ..reports.api import Report
from ..reports.comparison import who_wins
from ..reports.tables import ReportTable, summary_table
from ..support.intervals import mean_interval
from ..support.words import counted, figure, listed, share_text
from ..teaching.scores import race_summary, rate_text
from .drawing import map_svg

_MOST_ROWS = 60


def _said(*sentences: str) -> str:
    return f'<p style="max-width:46em">{html.escape(" ".join(filter(None, sentences)))}</p>'


def _table(rows: pd.DataFrame | ReportTable) -> str:
    if isinstance(rows, ReportTable):
        rows = pd.DataFrame(rows.rows, columns=rows.head)
    return rows.to_html(index=False, border=0, max_rows=_MOST_ROWS)


def _beside(*parts: str) -> str:
    cells = "".join(f"<div>{part}</div>" for part in parts)
    return f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px;align-items:flex-start">{cells}</div>'


@singledispatch
def html_of(thing: Any) -> str | None:
    return None


@html_of.register
def _problem(problem: Problem) -> str:
    timed = int(((problem.earliest > 0) | np.isfinite(problem.latest)).sum())
    return _said(
        f"This problem has {problem.n:,} vertices, whose rewards add up to {figure(problem.rewards.sum())}.",
        f"Its budget is {f'{problem.budget:.6g} {problem.unit}'.strip()},",
        f"and a mission may fail with a chance of {100 * problem.pf:.3g}%.",
        f"It has {counted(len(problem.must), 'must-visit')}." * bool(problem.must),
        f"It has {counted(timed, 'time window')}." * bool(timed),
        f"Delays follow {problem.delay.words}." if problem.delay else "",
        f"Whole days differ by {problem.pace:.0%}." * bool(problem.pace),
        "A larger dot is a larger reward.",
    ) + map_svg(problem)


@html_of.register
def _scenario(scenario: Scenario) -> str:
    return _said(scenario.note, f"Its planner is {scenario.planner}, with seed {scenario.seed}.") + _problem(
        scenario.problem
    )


@html_of.register
def _policy(policy: Policy) -> str:
    advice = "sc.plot.policy shows the legs that it uses, and sc.watch plays a mission."
    return _said("This policy decides on the way, so it has no route to show.", advice, *policy.warnings)


@html_of.register
def _priced_policy(policy: PricedPolicy) -> str:
    return _said(
        f"This policy searches at every vertex. It counts a failed mission as a loss of {figure(policy.price)} reward.",
        f"Its missions fail {policy.risk:.2%} of the time, and at most {policy.risk_bound:.2%} with 95% confidence.",
        "The map shows the order of stops that it planned beforehand. Its simulated trips follow that order.",
        *policy.warnings,
    ) + map_svg(policy.problem, [policy.order.route])


@html_of.register
def _order_policy(policy: OrderPolicy) -> str:
    problem, rows, does_skip = policy.problem, policy.schedule(), isinstance(policy, SkipPolicy)
    said = _said(
        f"This {'plan skips stops when it is behind, and' if does_skip else 'fixed route'} collects",
        f"{figure(policy.reward)}{' on average' * does_skip}. It fails with a chance of {policy.risk:.2%},",
        f"where {100 * problem.pf:.3g}% is allowed.",
        "A hollow stop is made less than half of the time." * bool(does_skip and rows["chance"].min() < 0.5),
        *policy.warnings,
    )
    shown = {"stop": rows["name"], "reward": map(figure, problem.rewards[rows["vertex"]])}
    shown |= {"chance of making it": rows["chance"].map(share_text), "mean start": rows["start"].map(figure)}
    chances = dict(zip(rows["vertex"], rows["chance"], strict=True))
    table = pd.DataFrame({title: list(cells) for title, cells in shown.items()})
    return said + _beside(map_svg(problem, [policy.route], chances), _table(table))


@html_of.register
def _shift_plan(plan: ShiftPlan) -> str:
    rows = [
        (shift.day, shift.worker, len(route) - 2, figure(reward), f"{risk:.1%}")
        for shift, route, reward, risk in zip(plan.shifts, plan.routes, plan.rewards, plan.risks, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["day", "worker", "stops", "reward", "chance of being late"])
    said = f"This plan has {counted(len(rows), 'shift')}, collects {figure(plan.reward)}, and leaves out"
    return _said(said, f"{counted(len(plan.skipped), 'stop')}.") + _beside(
        map_svg(plan.problem, plan.routes), _table(table)
    )


@html_of.register
def _mission(mission: Mission) -> str:
    here, left = mission.problem.names[mission.path[-1]], mission.budget_left
    state = f"failed on its leg to {here}" if mission.failed else "is home" if mission.done else f"stands at {here}"
    budget = f"is {figure(-left)} over its budget" if left < 0 else f"has {figure(left)} of its budget left"
    said = f"The mission {state}. It has collected {figure(mission.reward)}, and {budget}."
    late = [mission.problem.names[v] for v in mission.path[: -1 if mission.failed else None] if v not in mission.route]
    missed = f"It came too late for {listed(late)}." if late else ""
    return _said(said, missed) + map_svg(mission.problem, [mission.path])


@html_of.register
def _arms(arms: Arms) -> str:
    table = pd.DataFrame({"arm": range(len(arms)), "true mean": [f"{mean:g}" for mean in arms.means]})
    if arms.failure.any():
        table["failure rate"] = [f"{100 * rate:g}%" for rate in arms.failure]
    table["best share of the pulls"] = [f"{share:.1%}" for share in optimal_weights(arms)]
    pays = "0 or 1" if arms.bernoulli else f"its arm's mean plus Gaussian noise with σ = {arms.sigma:g}"
    return _said(f"A pull pays {pays}. The shares in the last column find the best mean soonest.") + _table(table)


@html_of.register
def _identification(found: Identification) -> str:
    table = pd.DataFrame(
        {"arm": range(len(found.counts)), "pulls": found.counts, "mean seen": map(figure, found.means)}
    )
    out = f"It eliminated {listed([f'arm {a}' for a in found.eliminated])} as unsafe." * bool(found.eliminated)
    named = "no arm" if found.arm is None else f"arm {found.arm}"
    return _said(f"The run named {named} after {counted(found.pulls, 'pull')}.", found.message, out) + _table(table)


@html_of.register
def _report(report: Report) -> str:
    return "".join(_said(part) if isinstance(part, str) else _table(part) for part in report.parts())


def _summed_up(table: pd.DataFrame) -> str:
    if "method" in table:
        return _table(race_summary(table))
    if "case" not in table:
        mean, _, high = mean_interval(table["reward"][~table["failed"]])
        margin = f" ± {high - mean:.2g}" * bool(np.isfinite(high))
        home = f"Those that got home collected {mean:.4g}{margin}." * bool(np.isfinite(mean))
        return _said(f"Of {counted(len(table), 'mission')}, {rate_text(table['failed'])} failed.", home)
    samples, keys = samples_of(table), table["varied"].iloc[0].split() if "varied" in table else []
    is_comparison = not keys and len({one.row["problem"] for one in samples}) == 1
    return (_said(who_wins(samples)) if is_comparison else "") + _table(summary_table(samples, keys))


@html_of.register
def _results(table: pd.DataFrame) -> str:
    rows = table.to_html(border=0, max_rows=10, max_cols=12)
    try:
        summary = "" if "move" in table else _summed_up(table)
    except (LookupError, TypeError, ValueError):  # it has been changed in place, and is now the user's own table
        summary = ""
    return (
        f"{summary}<details><summary>The {len(table):,} rows behind this</summary>{rows}</details>" if summary else rows
    )
