"""`sopcc plan`."""

import json
from pathlib import Path
from typing import Any

from ..field.cautions import check_feasible, day_cautions, driving_note
from ..field.day import Day
from ..field.parts import MACHINE_CLEARANCE
from ..field.plan import DayPlan, adaptive_plan, fixed_plan
from ..files.exports import EXPORTS, MISSIONS
from ..files.exports.limits import datum_caution
from ..files.scenario import Scenario
from ..files.text import save
from ..planners.base import Planner
from ..planners.greedy import Greedy
from ..planners.mcts import Mcts
from ..planners.order_policy import FixedRoute, OrderPolicy
from ..planners.policy import Policy
from ..planners.tree_search import TreeSearch
from ..support.effort import Progress
from ..support.errors import InputError
from .changes import Changes
from .console import print_schedule, progress_bar, warn
from .crew import crew_of
from .load import load_with_columns
from .outputs import ENDINGS, Outputs, export_notes
from .report import agenda_lines, day_schedule, in_the_days_terms, pace_warning, report_of
from .shifts import run_shifts

_MOST_NAMED = 30


def run_plan(file: Path, changes: Changes, planner: str, time_limit: float | None, outputs: Outputs) -> None:
    outputs.check(file, (*ENDINGS, ".zip"))
    scenario, notes, columns = load_with_columns(file, changes)
    if scenario.day and outputs.suffix in MISSIONS and scenario.day.site.land and scenario.day.travel.clearance is None:
        scenario = scenario.with_day(scenario.day.replace(clearance=MACHINE_CLEARANCE))
        notes.append(
            f"The mission keeps {MACHINE_CLEARANCE:g} m clear of things. Set another distance with --clearance."
        )
    chosen = scenario.configured(planner).replace(**({} if time_limit is None else {"time_limit": time_limit}))
    if crew := crew_of(scenario, changes.crew, notes):
        run_shifts(scenario, crew, chosen, notes, outputs, changes.pace is not None, columns)
        return
    if outputs.suffix == ".zip":
        raise InputError("A .zip holds the files of several shifts. Give --crew or --days, or another ending.")
    suffix, day = outputs.suffix, scenario.day or Day.for_problem(scenario.problem)
    if scenario.problem.is_timed and not scenario.day and (outputs.pocket or suffix not in ("", ".json")):
        raise InputError("A sheet or a field file cannot show this problem's time windows. Save the plan as .json.")
    outputs.check_day(day)
    if suffix in EXPORTS and isinstance(chosen, Mcts | TreeSearch | Greedy):
        notes.append(f"{chosen.name} decides as it goes and a {suffix} file cannot, so this is the best fixed route.")
        chosen = scenario.configured("route")
    with progress_bar(f"Planning with {chosen.name} (a first run also compiles)") as progress:
        policy, plan = _planned(scenario, day, chosen, progress)
        if plan is None and (outputs.pocket or suffix not in ("", ".json")):
            raise InputError("A sheet or a file needs a plan made in advance. Use the adaptive or the route planner.")
        if plan and suffix in EXPORTS:
            policy, notes = plan.fixed, [*notes, *export_notes(plan, suffix)]
        notes += [*day_cautions(day), *datum_caution(day), *filter(None, [driving_note(day)])] if scenario.day else []
        report = report_of(policy, plan if scenario.day else None, scenario.seed, notes)
        route = list(map(policy.problem.index, report["route"]))
        followed = policy if isinstance(policy, OrderPolicy) else FixedRoute(policy.problem, route)
        shown = DayPlan(day, followed) if scenario.day else None
        if changes.pace is None and policy.problem.pace == 0:
            report["warnings"].append(pace_warning([followed], "this plan"))
        if shown:
            in_the_days_terms(report, day)
            report["schedule"] = day_schedule(shown)
        report |= {"columns": columns} if columns else {}
    if outputs.out and suffix == ".json":
        save(outputs.out, json.dumps(report, indent=1) + "\n")
    if plan:
        outputs.save_for_the_field(plan)
    if outputs.as_json:
        print(json.dumps(report, allow_nan=False))
    else:
        _print(report, policy, shown)


def _planned(scenario: Scenario, day: Day, chosen: Planner, progress: Progress) -> tuple[Policy, DayPlan | None]:
    """Return the policy, and the day's plan if there is one. A day gets the plan that Field gives it."""
    seed, limit = scenario.seed, getattr(chosen, "time_limit", None)
    if scenario.day and chosen.name == "adaptive":
        fixed = fixed_plan(day, seed, lambda done: progress(0.3 * done), limit and 0.3 * limit)
        plan = adaptive_plan(fixed, seed, lambda done: progress(0.3 + 0.7 * done), limit and 0.7 * limit)
    elif scenario.day and chosen.name == "route":
        plan = fixed_plan(day, seed, progress, limit)
    elif day.tasks.spread:
        raise InputError("Spreading over the field needs the adaptive or the route planner.")
    else:
        if scenario.day:
            check_feasible(day)
        policy = chosen.policy(scenario.problem, seed, progress=progress)
        return policy, DayPlan(day, policy) if isinstance(policy, OrderPolicy) else None
    return plan.policy, plan


def _print(report: dict[str, Any], policy: Policy, plan: DayPlan | None) -> None:
    warn(report["warnings"])
    problem, day = policy.problem, plan and plan.day
    print(f"Route: {' > '.join(report['route'])}")
    if plan and (plan.day.tasks.details or getattr(policy, "cutoffs", None)):
        print("\n".join(agenda_lines(plan)))
    else:
        for number, entry in enumerate(report.get("rule", [])):
            print(f"  #{number} {entry['at']}: {entry['text']}")
    if "schedule" in report and not plan:
        print_schedule(report["schedule"])
    print(f"Reward: {report['reward']:.6g}")
    failing = "running over, or of missing a must-visit" if problem.has_deadline else "running over"
    print(f"Chance of {failing}: {report['risk']:.2%} (accepted: {problem.pf:.2%})")
    print(
        (
            f"Expected cost: {report['expected_cost']:.6g} of {problem.budget + (day.vertical if day else 0):g} "
            f"{problem.unit}"
        ).rstrip()
    )
    print(f"Skipped: {len(report['skipped'])} (--json gives the reasons)")
    for entry in report["skipped"][:_MOST_NAMED] if day and day.is_task_list else ():
        print(f"  {entry['name']}: {entry['reason']}")
