"""Morris's screening: which parameters matter, while all the others vary too. SALib draws and analyses the design."""

import itertools
import json
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..costs.world import World
from ..planners.base import Planner
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..support import checks
from ..support.errors import Infeasible, InputError
from .cases import Case, Experiment, unless_the_model
from .influence import low_and_high
from .summary import Observations
from .sweeps import PROBLEM_PARAMETERS, swept_settings, varied

TRAJECTORIES = 10
SCREENED = ("reward", "failure", "rollouts", "mission_seconds", "plan_seconds")
_LEVELS = 4
_STEP = _LEVELS / (2 * (_LEVELS - 1))  # of a parameter's range, as Morris advises
_TIGHT_END = {"budget": 0, "pf": 0, "alpha": 0, "pace": 1}

Ranges = Mapping[str, tuple[float, float]]


def usual_ranges(problem: Problem, planner: Planner) -> dict[str, tuple[float, float]]:
    """Return the ranges of `low_and_high` that are numbers. A problem with no slack is only made easier."""
    ranges = {
        name: (low, high)
        for name, (low, high) in low_and_high(problem, planner).items()
        if name != "n" and not isinstance(low, str | bool) and low < high
    }
    tight = {name: ranges[name][end] for name, end in _TIGHT_END.items() if name in ranges}
    try:
        safe_route(problem.replace(**tight))
    except Infeasible:
        for name in tight:
            low, high = sorted((getattr(problem, name), ranges[name][1 - _TIGHT_END[name]]))
            ranges[name] = low, high
    return {name: (low, high) for name, (low, high) in ranges.items() if low < high}


def _levels(name: str, ends: Any, is_whole: bool) -> list[float]:
    """Return evenly spaced values: by ratio where both ends are positive, and else by difference."""
    if np.shape(ends) != (2,):
        raise InputError(f"Give the range of {name} as (low, high), not {checks.shown(ends)}.")
    low, high = (checks.number(f"An end of the range of {name}", end) for end in ends)
    if not low < high:
        raise InputError(f"The range of {name} must rise, but it runs from {low:g} to {high:g}.")
    values = (np.geomspace if low > 0 else np.linspace)(low, high, _LEVELS)
    return [round(value) if is_whole else float(f"{value:.12g}") for value in values]


def _design(names: list[str]) -> dict[str, Any]:
    return {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}


def screening(
    problem: Problem, planner: Planner, runs: int, seed: int, world: World | None = None, ranges: Ranges | None = None,
    trajectories: int = TRAJECTORIES,
) -> Experiment:  # fmt: skip
    """Return the experiment. A trajectory starts at a random point, and changes each parameter once."""
    from SALib.sample import morris

    ranges, settings = usual_ranges(problem, planner) if ranges is None else ranges, swept_settings([planner])
    if not ranges:
        raise InputError("Give the range of at least one parameter.")
    names = [checks.choice("A screened parameter", name, [*_TIGHT_END, *settings]) for name in ranges]
    is_whole = {name: name not in PROBLEM_PARAMETERS and settings[name].kind is int for name in names}
    levels = [_levels(name, ranges[name], is_whole[name]) for name in names]
    count, seed = checks.whole("The number of trajectories", trajectories, 2, 1000), checks.seed(seed)
    shares = morris.sample(_design(names), count, _LEVELS, seed=seed)
    base, cases = Case(problem, planner, planner.name, seed, {}, unless_the_model(world)), []
    for row, places in enumerate(np.rint(shares * (_LEVELS - 1)).astype(int)):
        point = {name: own[place] for name, own, place in zip(names, levels, places, strict=True)}
        trajectory, step = divmod(row, len(names) + 1)
        cases.append(varied(base, point, {"trajectory": trajectory, "step": step, "point": json.dumps(point)}))
    return Experiment(cases, runs, ("trajectory", "step", "point"))


def _whole_trajectories(samples: list[Observations]) -> list[list[Observations]]:
    grouped = defaultdict(list)
    for sample in sorted(samples, key=lambda one: one.row["step"]):
        if not np.isnan(sample.row["reward"]):
            grouped[sample.row["trajectory"]].append(sample)
    return [steps for _, steps in sorted(grouped.items()) if len(steps) == len(_point(steps[0])) + 1]


def _point(sample: Observations) -> dict[str, float]:
    try:
        return {str(name): float(value) for name, value in json.loads(sample.row["point"]).items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError("A point of the screening is damaged.") from None


def screening_effects(samples: list[Observations]) -> pd.DataFrame:
    """Return a row for each parameter and measure, largest effect first. It is empty under two whole trajectories.

    `mu_star` is the mean size of the measure's change over the parameter's range, and `mu_star_low` and
    `mu_star_high` are its 95% interval. `mu` keeps the sign, and `sigma` says how much the change depends on the other
    parameters. `noise` is the `mu_star` that the luck of the missions would give alone.
    """
    from SALib.analyze import morris

    columns = ["parameter", "low", "high", "measure", "mu_star", "mu_star_low", "mu_star_high", "mu", "sigma", "noise"]
    whole, rows = _whole_trajectories(samples), []
    if len(whole) < 2:
        return pd.DataFrame(columns=[*columns, "trajectories"])
    steps = list(itertools.chain(*whole))
    points = pd.DataFrame(map(_point, steps))
    names, pairs = list(points), [pair for one in whole for pair in itertools.pairwise(one)]
    moved = np.array([next((k for k, v in _point(a).items() if v != _point(b)[k]), "") for a, b in pairs])
    for measure in SCREENED:
        outputs = np.array([one.row[measure] for one in steps], float)
        found = morris.analyze(_design(names), points.to_numpy(), outputs, num_levels=_LEVELS, seed=1)
        # Half a 95% interval is about two standard errors, and the mean size of a normal error is 0.8 of one.
        noises = np.nan_to_num([0.4 * b.against(a, measure).margin / _STEP for a, b in pairs])
        for k, name in enumerate(names):
            size, margin = float(found["mu_star"][k]), float(found["mu_star_conf"][k])
            figures = size, max(size - margin, 0.0), size + margin, found["mu"][k], found["sigma"][k]
            noise = noises[moved == name].sum() / len(whole)
            rows.append((name, points[name].min(), points[name].max(), measure, *figures, noise))
    effects = pd.DataFrame(rows, columns=columns).assign(trajectories=len(whole))
    return effects.sort_values("mu_star", ascending=False, kind="stable", ignore_index=True)
