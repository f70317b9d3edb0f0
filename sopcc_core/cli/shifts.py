"""`sopcc plan`, for several workers or days."""

import json
from collections.abc import Sequence
from typing import Any

from ..crews.api import ShiftPlan, plan_shifts, planning_ahead
from ..field.cautions import day_cautions
from ..field.crew.days import CrewDays
from ..field.crew.plan import CrewPlan, crew_plan
from ..field.editing import as_listed
from ..field.roster import Crew
from ..files.crew_pack import crew_zip, shift_stems
from ..files.exports import EXPORTS
from ..files.exports.limits import datum_caution
from ..files.scenario import Scenario
from ..files.text import save
from ..planners.base import Planner
from ..planners.order_policy import OrderPolicy
from ..problems.shift import Shift, worker_label
from ..support.effort import Progress
from ..support.errors import InputError
from ..support.words import counted
from .console import progress_bar, warn
from .outputs import Outputs, export_notes
from .report import list_as, pace_warning, report_of

Report = dict[str, Any]


def run_shifts(
    scenario: Scenario, crew: Crew, chosen: Planner, notes: list[str], outputs: Outputs, says_pace: bool,
    columns: dict[str, list[str]] | None,
) -> None:  # fmt: skip
    with progress_bar("Sharing out the stops (a first run also compiles)") as progress:
        plan_it = _in_the_field if scenario.day else _on_a_graph
        report, policies = plan_it(scenario, crew, chosen, outputs, progress)
    notes = [*notes, *report["warnings"], *(note for shift in report["shifts"] for note in shift.pop("warnings"))]
    if not says_pace and scenario.problem.pace == 0:
        notes.append(pace_warning(policies, "the riskiest shift"))
    report["warnings"] = list(dict.fromkeys(notes))
    report |= {"columns": columns} if columns else {}
    if outputs.out and outputs.suffix == ".json":
        save(outputs.out, json.dumps(report, indent=1) + "\n")
    if outputs.as_json:
        print(json.dumps(report, allow_nan=False))
    else:
        _print(report, scenario.problem.pf)


def _shift_report(day: int | None, worker: str | None, report: Report) -> Report:
    """Return one shift's part of the report. A worker who has no name is a number."""
    del report["skipped"]
    return {"day": day, "worker": int(worker) if worker and worker.isdecimal() else worker} | report


def _whole_report(
    shifts: list[Report], skipped: dict[str, str], plan: CrewPlan | ShiftPlan, notes: list[str]
) -> Report:
    return {
        "shifts": shifts,
        "reward": sum(shift["reward"] for shift in shifts),
        "anyone_late": plan.anyone_late,
        "late_by_day": [{"day": day, "chance": chance} for day, chance in plan.late_by_day.items()],
        "skipped": [{"name": name, "reason": why} for name, why in skipped.items()],
        "warnings": notes,
    }


def _on_a_graph(
    scenario: Scenario, crew: Crew, chosen: Planner, outputs: Outputs, progress: Progress
) -> tuple[Report, Sequence[OrderPolicy]]:
    problem, is_all = scenario.problem, crew.days is None
    if outputs.pocket or outputs.suffix not in ("", ".json"):
        raise InputError("Sheets and field files for shifts need a file of points. This plan can be saved as .json.")
    if any(entry.begins is not None or entry.mode for entry in (*crew.workers, *crew.changes)):
        raise InputError("A worker's begin and mode are for a file of points, and this file holds a whole problem.")
    if is_all and crew.changes:
        raise InputError("With --days all, a worker's single days can be changed only for a file of points.")
    index = {name: v for v, name in enumerate(problem.names)}
    shifts = [
        Shift(
            budget=entry.budget,
            speed=entry.speed or 1.0,
            start=index.get(entry.start or ""),
            goal=index.get(entry.goal or ""),
            day=entry.day or 1,
            worker=entry.worker,
        )
        for entry in (crew.workers if is_all else crew.rota())
    ]
    tied, due = (
        {index[name]: who for name, who in crew.tied.items()},
        {index[name]: by for name, by in crew.due.items()},
    )
    days = "all" if is_all else 1
    plan = plan_shifts(problem, shifts, chosen, None, scenario.seed, days=days, tied=tied, due=due, progress=progress)
    reports = []
    for shift, policy, route, reward in zip(plan.shifts, plan.policies, plan.routes, plan.rewards, strict=True):
        reports.append(_shift_report(shift.day, shift.worker, report_of(policy, None, 0, []) | {"reward": reward}))
        list_as(reports[-1], {place: problem.names[v] for place, v in enumerate(route)})
        reports[-1]["stops"] = reports[-1]["route"][1:-1]
    skipped = {problem.names[v]: why for v, why in plan.reasons.items()}
    return _whole_report(reports, skipped, plan, []), plan.policies


def _in_the_field(
    scenario: Scenario, crew: Crew, chosen: Planner, outputs: Outputs, progress: Progress
) -> tuple[Report, Sequence[OrderPolicy]]:
    assert scenario.day
    limit = planning_ahead(chosen).time_limit
    day = scenario.day.replace(crew=crew, adaptive=chosen.name == "adaptive")
    days = CrewDays(day)
    for own in dict.fromkeys(map(days.hours_of, days.entries)):
        outputs.check_day(own)
    plan = crew_plan(day, scenario.seed, progress, limit)
    reports, is_for_devices = [], outputs.suffix in EXPORTS
    policies = [shift.plan.fixed if is_for_devices else shift.plan.policy for shift in plan.shifts]
    for shift, policy, stem in zip(plan.shifts, policies, shift_stems(plan), strict=True):
        notes = export_notes(shift.plan, outputs.suffix) if is_for_devices else []
        reports.append(_shift_report(shift.entry.day, shift.entry.worker, report_of(policy, shift.plan, 0, notes)))
        route = [shift.vertices[v] for v in policy.route]
        list_as(reports[-1], dict(as_listed(day, route)))
        reports[-1]["stops"] = [day.points.names[v] for v in route[1:-1]]
        outputs.save_for_the_field(shift.plan, f"-{stem}")
    if outputs.out and outputs.suffix == ".zip":
        save(outputs.out, crew_zip(plan))
    plan = plan.for_devices() if is_for_devices else plan
    skipped = {day.points.names[v]: why for v, why in plan.skipped.items()}
    notes = [*day_cautions(day), *datum_caution(day)]
    notes += ["The stops fit with time to spare; --days all finds the fewest shifts."] * plan.has_time_to_spare
    return _whole_report(reports, skipped, plan, notes), policies


def _print(report: Report, pf: float) -> None:
    warn(report["warnings"])
    for shift in report["shifts"]:
        label = f"Day {shift['day']}, {worker_label(str(shift['worker']))}"
        print(f"{label}: reward {shift['reward']:.6g}, chance of running over {shift['risk']:.2%}")
        print(f"  {' > '.join(shift['route'])}")
    count, days = len(report["shifts"]), len(report["late_by_day"])
    print(f"Shifts: {count}, on {counted(days, 'day')}")
    print(f"Reward: {report['reward']:.6g}")
    print(f"Chance that anyone runs over: {report['anyone_late']:.2%} (accepted for each shift: {pf:.2%})")
    rules = any("rule" in shift for shift in report["shifts"])
    print(f"Skipped: {len(report['skipped'])} (--json gives the reasons{', and the rules for skipping' * rules})")
