"""A file and the command line's options, as a scenario."""

from pathlib import Path
from typing import Any

from ..field.day import Day, parse_clock
from ..field.editing import with_plain_ends, with_sampled_ends
from ..field.ground.land import Land
from ..field.parts import FIRMWARES
from ..files.day_reader import day_from
from ..files.delays import delay_named
from ..files.kinds import holds_problem
from ..files.points.priorities import priorities
from ..files.read import parse_scenario
from ..files.scenario import Scenario
from ..files.text import read_bytes
from ..routing.feasibility import is_feasible
from ..support import checks
from ..support.errors import InputError
from .changes import Changes
from .ground import with_land, with_rows
from .points import source_of, with_priority_map


def load(file: Path, changes: Changes) -> tuple[Scenario, list[str]]:
    """Return the scenario, and notes on what was read."""
    data = read_bytes(file)
    notes: list[str] = []
    if holds_problem(file.name, data):
        saved = parse_scenario(file.name, data, budget=changes.budget)
        if saved.day and changes.budget is not None:  # the whole day's length, lunch included
            saved = saved.with_day(saved.day.replace(budget=changes.budget))
        scenario = changed_scenario(saved, changes, notes)
        if file.suffix.lower() == ".mat" and changes.budget is None:
            notes.append(f"The budget of {scenario.problem.budget:g} is the file's placeholder; set one with --budget.")
    else:
        day = _sampling_its_ends(
            _changed_day(_new_day(file, changes, notes), changes._replace(priority=None, priority_map=None), notes),
            changes,
            notes,
        )
        scenario = Scenario(day.problem, day=day)
    return scenario if changes.seed is None else scenario.replace(seed=changes.seed), notes


def _given(changes: Changes, *names: str) -> dict[str, Any]:
    return {name: getattr(changes, name) for name in names if getattr(changes, name) is not None}


def _risk(changes: Changes) -> dict[str, Any]:
    delay = {"delay": delay_named(changes.known_delay)} if changes.known_delay else {}
    return _given(changes, "pf", "alpha", "pace", "service_alpha") | delay


def _ends(changes: Changes, index: Any, must: tuple[int, ...], round_trip: bool) -> dict[str, Any]:
    ends = {role: index(name) for role, name in _given(changes, "start", "goal").items()}
    if round_trip and "start" in ends:
        ends.setdefault("goal", ends["start"])
    return ends | {"must": (*must, *map(index, changes.must or ()))}


def changed_scenario(scenario: Scenario, changes: Changes, notes: list[str]) -> Scenario:
    if scenario.day:
        if changes.crs:
            raise InputError("--crs is for a file of points; a saved day already knows where it is.")
        day = (
            with_plain_ends(scenario.day)
            if changes.start or changes.goal or changes.sample_start is False
            else scenario.day
        )
        changed = _changed_day(day, changes, notes)
        return scenario.with_day(
            changed if day is scenario.day and not changes.sample_start else _sampling_its_ends(changed, changes, notes)
        )
    if only_for_points := [
        *_given(changes, "speed", "priority", "crs", "lunch", "spread", "priority_map"),
        *(["rows"] if changes.rows else []),
        *(key for key, value in changes.ground._asdict().items() if value is not None),
    ]:
        raise InputError(
            f"--{only_for_points[0].replace('_', '-')} is for a file of points, and this file holds a whole problem."
        )
    problem = scenario.problem
    ends = _ends(changes, problem.index, problem.must, problem.start == problem.goal)
    return scenario.with_problem(**_risk(changes), **_given(changes, "service"), **ends)


def _new_day(file: Path, changes: Changes, notes: list[str]) -> Day:
    source, map_notes = source_of(file, changes), list[str]()
    points, column = with_priority_map(source.points(), changes, map_notes)
    if changes.budget is None:
        raise InputError("A file of points holds no budget. Give --budget: minutes with --speed, or else a distance.")
    settings = {"budget": changes.budget, "minutes": changes.service or 0.0}
    settings |= {"service_alpha": 1.0} if changes.alpha == 1 else {}
    reading = {"priority": column, "overruled": changes.service is not None, "low_first": changes.low_first}
    day = day_from(source, points.noting(*map_notes), settings, Land() if changes.ground.boundary else None, **reading)
    notes += day.points.notes
    if changes.speed is None:
        unit = points.unit or "the file's units"
        notes.append(f"Without --speed, the budget and any time at stops are in {unit}.")
    return day


def _sampling_its_ends(day: Day, changes: Changes, notes: list[str]) -> Day:
    sampled = day if changes.sample_start is False else with_sampled_ends(day, bool(changes.sample_start))
    # Where a stop takes no time, passing it is sampling it.
    if sampled is day or not (day.tasks.minutes[[day.site.start, day.site.goal]].any() or changes.sample_start):
        return day
    if changes.sample_start is None and not is_feasible(sampled.problem):
        notes.append("There is no time to sample the start itself.")
        return day
    names = [day.points.names[v] for v in dict.fromkeys([day.site.start, day.site.goal]) if v in sampled.tasks.must]
    notes.append(
        f"The day begins or ends at {' and '.join(names)}, which is sampled too; --no-sample-start says otherwise."
    )
    return sampled


def _changed_day(day: Day, changes: Changes, notes: list[str]) -> Day:
    values = _risk(changes) | _given(changes, "speed", "name", "records", "spread")
    values |= {"begins": parse_clock(changes.begin)} if changes.begin else {}
    values |= {"lunch": (parse_clock(changes.lunch), changes.lunch_minutes)} if changes.lunch else {}
    values |= {} if changes.altitude is None else {"altitude": changes.altitude, "mode": "Drone"}
    if changes.firmware:
        names = {name.lower(): name for name in FIRMWARES}
        values["firmware"] = names[checks.choice("--firmware", changes.firmware.lower(), names)]
    values |= _ends(changes, day.points.index, day.tasks.must, day.site.start == day.site.goal)
    if changes.service is not None:
        values["minutes"] = changes.service
    points, column = with_priority_map(day.points, changes, notes)
    if column:
        values |= {"points": points, "priority": priorities(points, column, notes, changes.low_first)}
    return with_rows(with_land(day.replace(**values), changes, notes), changes, notes)
