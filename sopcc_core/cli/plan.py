"""`sopcc plan`."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..experiments.intervals import rate_interval
from ..field.cautions import day_cautions, reasons_for
from ..field.day import USUAL_PACE, Day
from ..field.editing import as_listed
from ..field.plan import DayPlan, adaptive_plan, fixed_plan
from ..field.points import Points
from ..field.printed import instruction
from ..field.sheet import day_sheet
from ..field.spread import Cover
from ..files.exports import EXPORTS, MISSIONS
from ..files.exports.cautions import cautions, datum_caution, obstacle
from ..files.pocket import pocket_page, pocket_zip, whole_document
from ..files.scenario import Scenario
from ..files.text import check_writable, save
from ..planners.base import Planner
from ..planners.greedy import Greedy
from ..planners.mcts import Mcts
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy
from ..planners.other_days import risk_under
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


class Outputs(NamedTuple):
    out: Path | None
    pocket: Path | None
    as_json: bool

    @property
    def suffix(self) -> str:
        return self.out.suffix.lower() if self.out else ""

    def check(self, source: Path, endings: tuple[str, ...] = _OUTPUTS) -> None:
        for option, path, allowed in (("out", self.out, endings), ("pocket", self.pocket, (".html", ".zip"))):
            if path:
                checks.choice(f"The ending of --{option}", path.suffix.lower(), allowed)
                check_writable(path)
                if path.exists() and source.exists() and path.samefile(source):
                    raise InputError(
                        f"--{option} would overwrite {source}, the file that is being read. Choose another name."
                    )


def run_plan(file: Path, changes: Changes, planner: str, time_limit: float | None, outputs: Outputs) -> None:
    outputs.check(file)
    scenario, notes = load(file, changes)
    chosen = scenario.configured(planner).replace(**({} if time_limit is None else {"time_limit": time_limit}))
    suffix, day = outputs.suffix, scenario.day or _plain_day(scenario)
    if suffix in EXPORTS and (barred := obstacle(day, suffix)):
        raise InputError(barred)
    if outputs.pocket and not day.speed:
        raise InputError("The pocket page goes by the clock, so it needs a file of points and --speed.")
    if suffix in EXPORTS and isinstance(chosen, Mcts | Greedy):
        notes.append(f"{chosen.name} decides as it goes and a {suffix} file cannot, so this is the best fixed route.")
        chosen = scenario.configured("route")
    with progress_bar(f"Planning with {chosen.name} (a first run also compiles)") as progress:
        policy, plan = _planned(scenario, day, chosen, progress)
        if plan is None and (outputs.pocket or suffix not in ("", ".json")):
            raise InputError("A sheet or a file needs a plan made in advance. Use the adaptive or the route planner.")
        if plan and suffix in EXPORTS:
            policy, notes = plan.fixed, [*notes, *_export_notes(plan, suffix)]
        notes += [*day_cautions(day), *datum_caution(day)] if scenario.day else []
        report = _report(policy, plan if scenario.day else None, scenario.seed, notes)
        if changes.pace is None and policy.problem.pace == 0:
            report["warnings"].append(_pace_warning(policy, report["route"]))
        if scenario.day:
            _in_the_days_terms(report, day)
    if outputs.out:
        save(outputs.out, _content(suffix, plan, report))
    if outputs.pocket and plan:
        write = pocket_zip if outputs.pocket.suffix.lower() == ".zip" else pocket_page
        save(outputs.pocket, write(whole_document(plan)))
    if outputs.as_json:
        print(json.dumps(report, allow_nan=False))
    else:
        _print(report, policy, scenario.day)


def _plain_day(scenario: Scenario) -> Day:
    """A benchmark problem, dressed as a day so that it can be written as a table or a sheet."""
    problem = scenario.problem
    day = Day(Points(problem.names, problem.xy, False, problem.unit), problem.budget, None, problem.rewards)
    day = day.replace(must=problem.must, start=problem.start, goal=problem.goal, pf=problem.pf, pace=problem.pace)
    day.__dict__["problem"] = problem
    return day


def _planned(scenario: Scenario, day: Day, chosen: Planner, progress: Progress) -> tuple[Policy, DayPlan | None]:
    """A day gets the plan that the Field page gives it."""
    seed, limit = scenario.seed, getattr(chosen, "time_limit", None)
    if scenario.day and chosen.name == "adaptive":
        fixed = fixed_plan(day, seed, lambda done: progress(0.3 * done), limit and 0.3 * limit)
        plan = adaptive_plan(fixed, seed, lambda done: progress(0.3 + 0.7 * done), limit and 0.7 * limit)
    elif scenario.day and chosen.name == "route":
        plan = fixed_plan(day, seed, progress, limit)
    elif day.spread:
        raise InputError("Spreading over the field needs the adaptive or the route planner.")
    else:
        policy = chosen.policy(scenario.problem, seed, progress=progress)
        return policy, DayPlan(day, policy) if isinstance(policy, OrderPolicy) else None
    return plan.policy, plan


def _in_the_days_terms(report: dict[str, Any], day: Day) -> None:
    """A start that is sampled is listed once, under its own name."""
    route = list(map(day.points.index, report["route"]))
    report["skipped"] = [{"name": day.points.names[v], "reason": why} for v, why in reasons_for(day, route).items()]
    if day.spread:
        report["mean_gap"] = Cover(day).mean_gap(route)
    listed = dict(as_listed(day, route))
    shown = {report["route"][place]: name for place, name in listed.items()}
    report["route"] = list(listed.values())
    if "numbers" in report:
        report["numbers"] = [report["numbers"][place] for place in listed]
    if "rule" in report:
        report["rule"] = report["rule"][1 not in listed :][: len(listed) - 1]
        for branch in (branch for entry in report["rule"] for branch in entry["next"]):
            branch["go"] = shown.get(branch["go"], branch["go"])


def _export_notes(plan: DayPlan, suffix: str) -> list[str]:
    if plan.fixed.risk > plan.day.pf:
        raise InputError(
            f"The route's risk of {plan.fixed.risk:.1%} breaks Pf, so it was not saved. Use the route planner."
        )
    notes = cautions(plan, suffix)
    if plan.is_adaptive:
        notes.append(
            f"A {suffix} file cannot skip stops, so this is the plan's order with stops left out until it keeps Pf."
        )
    if suffix in MISSIONS and plan.day.mode != "Drone":
        notes.append("The mission is for a ground vehicle, at altitude 0. For a drone, give --altitude.")
    return notes


def _report(policy: Policy, plan: DayPlan | None, seed: int, notes: list[str]) -> dict[str, Any]:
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
        "expected_cost": cost + plan.day.vertical if plan else cost,
    }
    report["skipped"] = [{"name": problem.names[v], "reason": why} for v, why in skip_reasons(problem, route).items()]
    if plan:
        report["numbers"] = [0, *(plan.numbers[v] for v in route[1:-1]), len(plan.order) - 1]
    if isinstance(policy, SkipPolicy):
        notes.append("The route is an order with spare stops. The risk holds only if stops are skipped by the rule.")
        report["rule"] = [_rule_entry(policy, report["route"], plan, place) for place in range(len(route) - 1)]
    return report | ({"gap": policy.gap} if hasattr(policy, "gap") else {}) | {"warnings": notes}


def _pace_warning(policy: Policy, names: list[str]) -> str:
    problem = policy.problem
    plan = policy if isinstance(policy, OrderPolicy) else FixedRoute(problem, list(map(problem.index, names)))
    return (
        f"The risk assumes that all days are alike. Real days differ, typically by a pace of {USUAL_PACE}, and this "
        f"plan then runs over {risk_under(plan, USUAL_PACE):.1%} of the time. Plan for that with --pace {USUAL_PACE}."
    )


def _rule_entry(policy: SkipPolicy, names: list[str], plan: DayPlan | None, place: int) -> dict[str, Any]:
    budget = policy.problem.budget
    branches = [
        {"least_left": max(least * budget, 0.0), "go": names[target]}
        for least, target in reversed(policy.rule.branches(place))
    ]
    plain = "; ".join(
        f"{b['go']} with {b['least_left']:.4g} left" if b["least_left"] else f"else {b['go']}" for b in branches
    )
    text = instruction(plan, place) if plan else plain.removeprefix("else ")
    return {"at": names[place], "chance": float(policy.visits[place]), "next": branches, "text": text}


def _content(suffix: str, plan: DayPlan | None, report: dict[str, Any]) -> str:
    if suffix == ".json" or plan is None:
        return json.dumps(report, indent=1) + "\n"
    return day_sheet(plan) if suffix == ".html" else EXPORTS[suffix].write(plan)


def _print(report: dict[str, Any], policy: Policy, day: Day | None) -> None:
    warn(report["warnings"])
    problem = policy.problem
    print(f"Route: {' > '.join(report['route'])}")
    for number, entry in enumerate(report.get("rule", [])):
        print(f"  #{number} {entry['at']}: {entry['text']}")
    print(f"Reward: {report['reward']:.6g}")
    print(f"Chance of running over: {report['risk']:.2%} (accepted: {problem.pf:.2%})")
    print(
        (
            f"Expected cost: {report['expected_cost']:.6g} of {problem.budget + (day.vertical if day else 0):g} "
            f"{problem.unit}"
        ).rstrip()
    )
    print(f"Skipped: {len(report['skipped'])} (--json gives the reasons)")
