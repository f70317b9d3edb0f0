"""`sopcc plan`."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..experiments.intervals import rate_interval
from ..field.day import USUAL_PACE, Day, parse_clock
from ..field.forecast import risk_under
from ..field.plan import paper_plan
from ..field.points import Points
from ..field.printed import instruction
from ..field.sheet import day_sheet
from ..files.exports import EXPORTS
from ..files.scenario import Scenario
from ..files.text import check_writable, save
from ..planners.base import Planner
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy
from ..planners.policy import Policy
from ..planners.reasons import skip_reasons
from ..support import checks
from ..support.effort import Progress
from ..support.errors import InputError
from .changes import Changes
from .console import progress_bar, warn
from .load import load

_TRIAL_MISSIONS = 200
_OUTPUTS = (*EXPORTS, ".html", ".json")


def run_plan(
    file: Path,
    changes: Changes,
    planner: str,
    time_limit: float | None,
    begin: str | None,
    altitude: float | None,
    out: Path | None,
    as_json: bool,
) -> None:
    suffix = checks.choice("The ending of --out", out.suffix.lower(), _OUTPUTS) if out else ""
    scenario, notes = load(file, changes)
    chosen = scenario.configured(planner).replace(**({} if time_limit is None else {"time_limit": time_limit}))
    day = scenario.day
    if day and begin:
        day = day.replace(begins=parse_clock(begin))
    if day and altitude is not None:
        day = day.replace(altitude=altitude, mode="Drone")
    if out:
        check_writable(out)
        if out.exists() and out.samefile(file):
            raise InputError(f"--out would overwrite {file}, the file that is being read. Choose another name.")
    if suffix in (*EXPORTS, ".html"):
        day = day or _plain_day(scenario)
        EXPORTS.get(suffix, EXPORTS[".csv"])(day, [day.start, day.goal], ())  # fails now if it would fail later
    if suffix in EXPORTS and chosen.name not in ("route", "milp"):
        notes.append(f"A {suffix} file cannot skip stops, so this is the best fixed route that keeps Pf.")
        chosen = scenario.configured("route").replace(time_limit=getattr(chosen, "time_limit", None))
    with progress_bar(f"Planning with {chosen.name} (a first run also compiles)") as progress:
        policy = _policy(scenario, day, chosen, progress)
        report = _report(policy, day, scenario.seed, notes)
        if changes.pace is None and policy.problem.pace == 0:
            report["warnings"].append(_pace_warning(policy, report["route"]))
    if out:
        save(out, _content(suffix, day, policy, report))
    if as_json:
        print(json.dumps(report, allow_nan=False))
    else:
        _print(report, policy)


def _plain_day(scenario: Scenario) -> Day:
    """A benchmark problem, dressed as a day so that it can be written as a table or a sheet."""
    problem = scenario.problem
    day = Day(Points(problem.names, problem.xy, False, problem.unit), problem.budget, None, problem.rewards)
    day = day.replace(must=problem.must, start=problem.start, goal=problem.goal, pf=problem.pf, pace=problem.pace)
    day.__dict__["problem"] = problem
    return day


def _policy(scenario: Scenario, day: Day | None, chosen: Planner, progress: Progress) -> Policy:
    if not day or chosen.name != "adaptive":
        return chosen.policy(scenario.problem, scenario.seed, progress=progress)
    return paper_plan(day, None, scenario.seed, progress, getattr(chosen, "time_limit", None))


def _report(policy: Policy, day: Day | None, seed: int, notes: list[str]) -> dict[str, Any]:
    problem, notes = policy.problem, [*notes, *policy.warnings]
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
            f"{count} missions the planner collected {missions.reward.mean():.4g} and ran over in "
            f"{rate:.1%} ({low:.1%} to {high:.1%})."
        )
    report: dict[str, Any] = {
        "route": [problem.names[v] for v in route],
        "reward": reward,
        "risk": risk,
        "expected_cost": cost,
    }
    report["skipped"] = [{"name": problem.names[v], "reason": why} for v, why in skip_reasons(problem, route).items()]
    if isinstance(policy, SkipPolicy):
        notes.append("The route is an order with spare stops. The risk holds only if stops are skipped by the rule.")
        report["rule"] = [_rule_entry(policy, report["route"], day, place) for place in range(len(route) - 1)]
    return report | ({"gap": policy.gap} if hasattr(policy, "gap") else {}) | {"warnings": notes}


def _pace_warning(policy: Policy, names: list[str]) -> str:
    problem = policy.problem
    plan = policy if isinstance(policy, OrderPolicy) else FixedRoute(problem, list(map(problem.index, names)))
    return (
        f"The risk assumes that all days are alike. Real days differ, typically by a pace of {USUAL_PACE}, and this "
        f"plan then runs over {risk_under(plan, USUAL_PACE):.1%} of the time. Plan for that with --pace {USUAL_PACE}."
    )


def _rule_entry(policy: SkipPolicy, names: list[str], day: Day | None, place: int) -> dict[str, Any]:
    budget = policy.problem.budget
    branches = [
        {"least_left": max(least * budget, 0.0), "go": names[target]}
        for least, target in reversed(policy.rule.branches(place))
    ]
    plain = "; ".join(
        f"{b['go']} with {b['least_left']:.4g} left" if b["least_left"] else f"else {b['go']}" for b in branches
    )
    text = instruction(day, policy.rule, place) if day else plain.removeprefix("else ")
    return {"at": names[place], "chance": float(policy.visits[place]), "next": branches, "text": text}


def _content(suffix: str, day: Day | None, policy: Policy, report: dict[str, Any]) -> str:
    if suffix == ".json" or day is None:
        return json.dumps(report, indent=1) + "\n"
    if not isinstance(policy, OrderPolicy):
        raise InputError("A day sheet needs a plan made in advance. Use the adaptive or the route planner.")
    if suffix == ".html":
        return day_sheet(day, policy)
    if policy.risk > day.pf:
        raise InputError(
            f"The route's risk of {policy.risk:.1%} breaks Pf, so it was not saved. Use the route planner."
        )
    if suffix in (".plan", ".waypoints") and day.mode != "Drone":
        report["warnings"].append("The mission is for a ground vehicle, at altitude 0. For a drone, give --altitude.")
    return EXPORTS[suffix](day, policy.route, ())


def _print(report: dict[str, Any], policy: Policy) -> None:
    warn(report["warnings"])
    problem = policy.problem
    print(f"Route: {' > '.join(report['route'])}")
    for number, entry in enumerate(report.get("rule", [])):
        print(f"  #{number} {entry['at']}: {entry['text']}")
    print(f"Reward: {report['reward']:.6g}")
    print(f"Chance of running over: {report['risk']:.2%} (accepted: {problem.pf:.2%})")
    print(f"Expected cost: {report['expected_cost']:.6g} of {problem.budget:g} {problem.unit}".rstrip())
    print(f"Skipped: {len(report['skipped'])} (--json gives the reasons)")
