"""What can be swept, and the grid of cases that a sweep makes."""

import dataclasses
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..costs.world import World
from ..planners.base import Planner
from ..planners.settings import Setting, parse_value
from ..problems.generate import graph_name, random_problem, recipe_of
from ..problems.problem import Problem
from ..support import checks
from ..support.errors import InputError
from .cases import MAX_CASES, PLANS, Case, Experiment, Problems, check_extent, graphs_of, unless_the_model
from .results import STANDARD_COLUMNS

PROBLEM_PARAMETERS = {
    "budget": "B, budget",
    "pf": "Pf, accepted chance of running over",
    "alpha": "α, certain share of a leg's cost",
    "pace": "Pace, how much whole days differ",
    "n": "Number of vertices",
}
WORLD_PARAMETERS = {
    "slower": "Slowness of the world, over what is believed",
    "world_pace": "The world's pace, whatever is believed",
}
EFFORT = "effort"  # a planner's own setting of this name comes first
_EFFORT_TITLE = {EFFORT: "Effort, as a multiple of each planner's own"}
_OTHERS = PROBLEM_PARAMETERS | WORLD_PARAMETERS
_OWN = "setting_"


def column_of(setting: str) -> str:
    """Return a setting's column. It has the setting's name, unless a result or the problem has that name."""
    return _OWN + setting if setting in STANDARD_COLUMNS or setting in _OTHERS else setting


def swept_settings(planners: Iterable[Planner], offered: bool = False) -> dict[str, Setting]:
    """Return the planners' settings by column. The first planner that has a setting describes it."""
    settings: dict[str, Setting] = {}
    for planner in planners:
        for name, described in (planner.offered_settings() if offered else planner.settings()).items():
            settings.setdefault(column_of(name), described)
    return settings


def parameter_titles(planners: Iterable[Planner]) -> dict[str, str]:
    own = {column: described.label for column, described in swept_settings(planners, offered=True).items()}
    return PROBLEM_PARAMETERS | _EFFORT_TITLE | own | WORLD_PARAMETERS


def own_value(name: str, problem: Problem, planners: Iterable[Planner]) -> Any:
    """Return what a parameter is when it is not swept."""
    own = {
        column_of(key): value for planner in reversed([*planners]) for key, value in planner.setting_values().items()
    }
    own |= {key: getattr(problem, key) for key in PROBLEM_PARAMETERS} | {"slower": 1.0, "world_pace": problem.pace}
    return ({EFFORT: 1.0} | own).get(name)


def parse_axis(name: str, text: str, planners: Iterable[Planner] = ()) -> list[Any]:
    """Return the values in `2,2.5,3`, or the evenly spaced ones in `from:to:count`."""
    if ":" in text:
        parts = [parse_value(part) for part in text.split(":")]
        if len(parts) != 3:
            raise InputError(f"Write a range of {name} as from:to:count, not {text!r}.")
        low, high = (checks.number(name, part) for part in parts[:2])
        return [float(f"{v:.12g}") for v in np.linspace(low, high, checks.whole("The count", parts[2], 1, MAX_CASES))]
    described = swept_settings(planners).get(name)
    return [(described.read if described else parse_value)(part) for part in text.split(",") if part.strip()]


def varied(case: Case, values: Mapping[str, Any], keys: Mapping[str, Any]) -> Case:
    """Return the case with these columns' values set. A new `n` draws a problem, in a drawn graph's own layout."""
    problem, world = case.problem, case.world or World()
    if "n" in values:
        layout = (recipe_of(case.keys.get("graph", "")) or ["uniform"])[0]
        problem = random_problem(
            values["n"], problem.budget, problem.pf, case.seed, layout=layout, **problem.randomness
        )
        keys = {"graph": graph_name(layout, problem.n, case.seed), **keys} if "graph" in case.keys else keys
    if own := {key: values[key] for key in ("budget", "pf", "alpha", "pace") if key in values}:
        problem = problem.replace(**own)
    if outside := {key.removeprefix("world_"): values[key] for key in WORLD_PARAMETERS if key in values}:
        world = world.replace(**outside)
    settings = {name: values[column_of(name)] for name in case.planner.settings() if column_of(name) in values}
    planner = case.planner.replace(**settings) if settings else case.planner
    if EFFORT in values and EFFORT not in settings:
        planner = planner.with_effort(checks.positive("The effort", values[EFFORT]))
    return Case(problem, planner, case.label, case.seed, case.keys | dict(keys), unless_the_model(world))


def _without_swept(planners: Mapping[str, Planner], swept: Iterable[str]) -> dict[str, Planner]:
    """Return the planners under labels that do not claim one value for a setting that is swept."""
    relabelled: dict[str, Planner] = {}
    for label, one in planners.items():
        kept = (f"{name}={value}" for name, value in one.changed_settings().items() if column_of(name) not in swept)
        relabelled.setdefault(":".join([one.name, *kept]) if label == one.label else label, one)
    return relabelled


def grid(
    problems: Problems,
    planners: Mapping[str, Planner],
    axes: Mapping[str, Sequence[Any]],
    runs: int,
    seed: int,
    world: World | None = None,
    plans: int = PLANS,
) -> Experiment:
    """Return every combination of one or two parameters' values, for every planner."""
    if not 1 <= len(axes) <= 2:
        raise InputError(f"A sweep varies one or two parameters, not {len(axes)}.")
    axes = {name if name in _OTHERS else column_of(name): values for name, values in axes.items()}
    planners = _without_swept(planners, list(axes))
    known = _OTHERS | _EFFORT_TITLE | swept_settings(planners.values())
    for name, values in axes.items():
        checks.choice("A swept parameter", name, known)
        if len(values) == 0:
            raise InputError(f"Give at least one value of {name}.")
    graphs = graphs_of(problems, seed)
    check_extent(len(graphs) * len(planners) * math.prod(map(len, axes.values())), 1)
    cases = []
    shared: dict[Problem, Problem] = {}  # equal problems share their distances
    for problem, own_seed, graph in graphs:
        for combination in itertools.product(*(dict.fromkeys(values) for values in axes.values())):
            point = dict(zip(axes, combination, strict=True))
            # Whole numbers are written as floats too, so that 3 and 3.0 name the same case.
            keys = {k: v if v is None or isinstance(v, str | bool) else checks.number(k, v) for k, v in point.items()}
            keys.pop("n", None)
            for label, planner in planners.items():
                case = varied(Case(problem, planner, label, own_seed, graph, unless_the_model(world)), point, keys)
                cases.append(dataclasses.replace(case, problem=shared.setdefault(case.problem, case.problem)))
    return Experiment(cases, runs, tuple(axes), plans=plans)
