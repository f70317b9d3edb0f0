"""A plan as `--json` gives it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..field.agenda import agenda_of
from ..field.cautions import reasons_for
from ..field.day import Day
from ..field.editing import as_listed, listed_number
from ..field.parts import USUAL_PACE
from ..field.plan import DayPlan
from ..field.printed import instruction
from ..field.spread import mean_gap
from ..field.surprises import surprises_in
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy
from ..planners.other_days import risk_under
from ..planners.policy import Policy
from ..planners.reasons import skip_reasons
from ..support.intervals import rate_interval
from ..support.words import share_text

_TRIAL_MISSIONS = 200


def report_of(policy: Policy, plan: DayPlan | None, seed: int, notes: list[str]) -> dict[str, Any]:
    problem, notes = policy.problem, [*notes, *policy.warnings]
    if problem.delay:
        notes.append(f"The plan assumes that delays follow {problem.delay.words}. {problem.delay.caution}".strip())
    if isinstance(policy, OrderPolicy):
        route, reward, risk, cost = policy.route, policy.reward, policy.risk, policy.expected_cost
    else:
        count = _TRIAL_MISSIONS if problem.n <= 100 else _TRIAL_MISSIONS // 10
        missions = policy.missions(seed, 0, count, np.zeros(1, np.bool_))
        route = missions.route[int(missions.failed.argmin())]
        route += [problem.goal] if missions.failed.all() else []
        followed = FixedRoute(problem, route)
        reward, risk, cost = followed.reward, followed.risk, followed.expected_cost
        rate, low, high = rate_interval(int(missions.failed.sum()), count)
        notes.append(
            f"This planner decides as it goes. The route is one mission's, "
            f"with the figures of following it blindly. Over "
            f"{count} missions the planner collected {missions.reward.mean():.4g} and failed in "
            f"{rate:.1%} ({low:.1%} to {high:.1%})."
        )
    report: dict[str, Any] = {
        "route": [problem.names[v] for v in route],
        "reward": reward,
        "risk": risk,
        "expected_cost": cost + plan.day.vertical if plan else cost,
    }
    report["skipped"] = [{"name": problem.names[v], "reason": why} for v, why in skip_reasons(problem, route).items()]
    if plan:
        report["schedule"] = day_schedule(plan if plan.policy is policy else DayPlan(plan.day, plan.fixed))
    elif problem.is_timed:
        report["schedule"] = schedule_entries(policy if isinstance(policy, OrderPolicy) else followed)
    if plan:
        places = (0, *(plan.numbers[v] for v in route[1:-1]), len(plan.order) - 1)
        report["numbers"] = [listed_number(plan.day, plan.order, place) for place in places]
    if isinstance(policy, SkipPolicy):
        notes.append("The route is an order with spare stops. The risk holds only if stops are skipped by the rule.")
        report["rule"] = [_rule_entry(policy, report["route"], plan, place) for place in range(len(route) - 1)]
    return report | ({"gap": policy.gap} if hasattr(policy, "gap") else {}) | {"warnings": notes}


def schedule_entries(policy: OrderPolicy) -> list[dict[str, Any]]:
    """Return each stop's window, chance, start and wait. JSON has null for no limit, and for a stop never begun."""
    table = policy.schedule().drop(columns="vertex").replace([np.inf, np.nan], None)
    return list(table.to_dict("records"))


def day_schedule(plan: DayPlan) -> list[dict[str, Any]]:
    """Return each task of the order. Its `start` is null where an average day leaves it out."""
    return [
        {"name": one.name, "start": one.start, "chance": one.chance, "notes": one.note, "field": one.field}
        | {"wait": one.wait, "window": one.window, "skip": one.skip}
        for one in agenda_of(plan).stops
    ]


def agenda_lines(plan: DayPlan) -> list[str]:
    day, lines = plan.day, list[str]()
    for one in agenda_of(plan).lines[1:]:
        lines += [f"  {'. '.join(filter(None, [one.field, one.drive]))}"] * one.opens_field
        when = "if time" if one.start is None else day.clock(one.start)
        said = [f"Begin {one.window}."] * bool(one.window) + [
            f"You wait {one.wait:.0f} min." * (one.wait >= 1),
            f"Done on {share_text(one.chance)} of days." * bool(one.window),
            one.skip,
            one.note,
        ]
        lines.append(f"    {when:>8}  {one.title}{' (must)' * one.must}  {' '.join(filter(None, said))}".rstrip())
    return lines + surprises_in(plan)


def pace_warning(policies: Sequence[OrderPolicy], whose: str) -> str:
    risk = max(risk_under(policy, USUAL_PACE) for policy in policies)
    return (
        f"The risk assumes that all days are alike. Real days differ, typically by a pace of {USUAL_PACE}, and {whose} "
        f"then runs over {risk:.1%} of the time. Plan for that with --pace {USUAL_PACE}."
    )


def _rule_entry(policy: SkipPolicy, names: list[str], plan: DayPlan | None, place: int) -> dict[str, Any]:
    budget = policy.problem.budget
    branches = [
        {"least_left": max(least * budget, 0.0), "go": names[target]}
        for least, target in reversed(policy.rule.branches(place))
        if least <= 1.0  # nobody has more than the whole budget left
    ]
    plain = "; ".join(
        f"{b['go']} with {b['least_left']:.4g} left" if b["least_left"] else f"else {b['go']}" for b in branches
    )
    text = instruction(plan, place) if plan else plain.removeprefix("else ")
    return {"at": names[place], "chance": float(policy.visits[place]), "next": branches, "text": text}


def in_the_days_terms(report: dict[str, Any], day: Day) -> None:
    """Reword the report for a field day. A start that is sampled is listed once, under its own name."""
    route = list(map(day.points.index, report["route"]))
    report["skipped"] = [{"name": day.points.names[v], "reason": why} for v, why in reasons_for(day, route).items()]
    if day.tasks.spread:
        report["mean_gap"] = mean_gap(day, [v for v in route if v in day.stops] or route)
    list_as(report, dict(as_listed(day, route)))


def list_as(report: dict[str, Any], listed: dict[int, str]) -> None:
    """Keep only these places of the report's route, under these names."""
    shown = {report["route"][place]: name for place, name in listed.items()}
    report["route"] = list(listed.values())
    if "numbers" in report:
        report["numbers"] = [report["numbers"][place] for place in listed]
    if "rule" in report:
        report["rule"] = report["rule"][1 not in listed :][: len(listed) - 1]
        for branch in (branch for entry in report["rule"] for branch in entry["next"]):
            branch["go"] = shown.get(branch["go"], branch["go"])
