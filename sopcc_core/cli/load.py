"""A file and the command line's options, as a scenario."""

from pathlib import Path
from typing import Any

from ..field.day import Day
from ..field.details import ANYWAY, NOT_TODAY
from ..field.editing import with_plain_ends, with_sampled_ends, with_start_on_open_ground
from ..field.ground.land import Land
from ..field.parts import FIRMWARES
from ..field.task_days import far_fields, with_choice, with_hours_for_tasks
from ..field.units import Display
from ..files.day_reader import day_from
from ..files.delays import delay_named
from ..files.kinds import holds_problem
from ..files.points.priorities import priorities
from ..files.points.read import PointFiles
from ..files.read import parse_scenario
from ..files.scenario import Scenario
from ..files.text import read_bytes
from ..routing.feasibility import is_feasible
from ..support import checks
from ..support.errors import InputError
from ..support.times import parse_clock
from .changes import Changes
from .ground import with_land, with_rows
from .points import source_of, with_priority_map

_OF_A_DAY = ("drive", "back_by", "date", "units", "clock", "anyway", "not_today")
_USUAL_TASK_DAY = 8 * 60.0


def load(file: Path, changes: Changes) -> tuple[Scenario, list[str]]:
    """Return the scenario, and notes on what was read."""
    return load_with_columns(file, changes)[:2]


def load_with_columns(file: Path, changes: Changes) -> tuple[Scenario, list[str], dict[str, list[str]] | None]:
    """Return those, and for a file of points what became of each column."""
    data, account = read_bytes(file), None
    notes: list[str] = []
    if changes.back_by and changes.budget is not None:
        raise InputError("Give --budget or --back-by, not both.")
    if holds_problem(file.name, data):
        saved = parse_scenario(file.name, data, budget=changes.budget)
        if saved.day and changes.budget is not None:  # the whole day's length, lunch included
            saved = saved.with_day(saved.day.replace(budget=changes.budget))
        scenario = changed_scenario(saved, changes, notes)
        if file.suffix.lower() == ".mat" and changes.budget is None:
            notes.append(f"The budget of {scenario.problem.budget:g} is the file's placeholder; set one with --budget.")
    else:
        source = source_of(file, changes)
        day = _changed_day(_new_day(source, changes, notes), changes._replace(priority=None, priority_map=None), notes)
        day, account = (
            _sampling_its_ends(_with_suitable_hours(day, changes, notes), changes, notes),
            source.reading.account(changes.priority),
        )
        scenario = Scenario(day.problem, day=day)
    return scenario if changes.seed is None else scenario.replace(seed=changes.seed), notes, account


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
        *_given(changes, "speed", "priority", "crs", "lunch", "spread", "priority_map", *_OF_A_DAY),
        *(["rows"] if changes.rows else []),
        *(key for key, value in changes.ground._asdict().items() if value is not None),
    ]:
        raise InputError(
            f"--{only_for_points[0].replace('_', '-')} is for a file of points, and this file holds a whole problem."
        )
    problem = scenario.problem
    ends = _ends(changes, problem.index, problem.must, problem.start == problem.goal)
    return scenario.with_problem(**_risk(changes), **_given(changes, "service"), **ends)


def _new_day(source: PointFiles, changes: Changes, notes: list[str]) -> Day:
    map_notes = list[str]()
    points, column = with_priority_map(source.points(), changes, map_notes)
    if changes.budget is None and not changes.back_by and not (source.reading.is_tasks and changes.speed):
        if source.reading.is_tasks:
            raise InputError("A list of tasks needs a speed and hours, as in --speed 3 --drive 50 --back-by 17:00.")
        raise InputError("A file of points holds no budget. Give --budget: minutes with --speed, or else a distance.")
    settings = {
        "budget": _USUAL_TASK_DAY if changes.budget is None else changes.budget,
        "minutes": changes.service or 0.0,
    }
    settings |= {"service_alpha": 1.0} if changes.alpha == 1 else {}
    reading: dict[str, Any] = {
        "priority": column,
        "overruled": changes.service is not None,
        "low_first": changes.low_first,
    }
    day = day_from(source, points.noting(*map_notes), settings, Land() if changes.ground.boundary else None, **reading)
    notes += day.replace(units=(changes.units or "metric").lower()).point_notes
    if changes.speed is None:
        unit = points.unit or "the file's units"
        notes.append(f"Without --speed, the budget and any time at stops are in {unit}.")
    return day


def _with_suitable_hours(day: Day, changes: Changes, notes: list[str]) -> Day:
    """Return the day of a new list, whose hours suit its set times as far as the options leave them open."""
    is_open = changes.budget is None and not changes.back_by
    new = with_hours_for_tasks(day, changes.budget is None)
    begins = day.hours.begins if changes.begin else new.hours.begins
    ends = sum((new if is_open else day).setting(name) for name in ("begins", "budget"))
    new = day.replace(begins=begins, budget=ends - begins if changes.budget is None else changes.budget)
    if is_open or begins != day.hours.begins:
        notes.append(f"The day runs from {new.hours_text}. Set other hours with --begin and --back-by.")
    if day.travel.speed and not day.travel.drive and day.is_task_list and (count := far_fields(day.points)) > 1:
        notes.append(
            f"The tasks lie in {count} far-apart places, and the plan walks between them. To drive, give --drive 50."
        )
    return new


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
    values = _risk(changes) | _given(changes, "speed", "name", "records", "spread", "drive", "date")
    values |= {"begins": parse_clock(changes.begin)} if changes.begin else {}
    if changes.back_by:
        if not (changes.speed or day.travel.speed):
            raise InputError("--back-by is a time of day, so it needs --speed, your speed on foot in km/h.")
        values["budget"] = (parse_clock(changes.back_by) - values.get("begins", day.hours.begins) - 1) % 1440 + 1
    values |= (
        {"units": changes.units.lower(), "clock_hours": 12 if changes.units.lower() == "us" else 24}
        if changes.units
        else {}
    )
    values |= {"clock_hours": changes.clock} if changes.clock else {}
    if values.get("units") == "us" and (speeds := _given(changes, "speed", "drive")):
        given = (f"--{name} {kmh:g} is {Display('us').speed(kmh)}" for name, kmh in speeds.items())
        notes.append(f"Speeds are given in km/h, whatever units are shown: {', and '.join(given)}.")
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
    day = day.replace(**values)
    for choice, tasks in ((ANYWAY, changes.anyway), (NOT_TODAY, changes.not_today)):
        for name in tasks or ():
            day = with_choice(day, name, choice)
    day = with_land(day, changes, notes)
    if not changes.start and changes.ground.avoid and (moved := with_start_on_open_ground(day)) is not day:
        notes.append(moved.points.notes[-1])
        day = moved
    return with_rows(day, changes, notes)
