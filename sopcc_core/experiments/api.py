"""The library's ways to run many missions."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..costs.world import World
from ..planners.base import Planner
from ..planners.policy import Missions
from ..problems.problem import Problem
from .audit import DECISION
from .cases import Experiment, Planners, Problems, comparison, labelled
from .results import Results
from .results_file import read_results_file
from .run import Run
from .sweeps import grid
from .workers import open_workers


def simulate(
    problem: Problem,
    planner: Planner | str,
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = 1,
    world: World | None = None,
) -> pd.DataFrame:
    """Return a row for each mission, with its reward, failed, cost, rollouts, seconds and route.

    `route` and `reward` hold what was reached and served in time. A plan is made once, and each row's
    `seconds` has an equal share of it. Nothing but `seconds` depends on `workers`.
    """
    return compare(problem, [planner], runs, seed, workers=workers, world=world)[list(Missions._fields)]


def compare(
    problem: Problems,
    planners: Planners,
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    world: World | None = None,
) -> pd.DataFrame:
    """Return the missions of several planners on the same luck, with `planner`, `mission` and the settings.

    Given a list or dict of problems, it adds `graph`, and lists those that cannot be run in `attrs["refused"]`.
    """
    experiment = comparison(problem, labelled(planners), runs, seed, world)
    if not isinstance(problem, Problem):
        return _with_refusals(_execute(experiment, workers, scheduler))
    for case in experiment.cases:
        case.planner.check_size(problem)
    return _unrefused(_execute(experiment, workers, scheduler)).table()


def sweep(
    problem: Problems,
    planners: Planners,
    vary: Mapping[str, Sequence[Any]],
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    world: World | None = None,
) -> pd.DataFrame:
    """Run `compare` at each value of one or two of budget, pf, alpha, pace, n, slower, world_pace and settings.

    Settings that are infeasible have no rows; `attrs["refused"]` lists them with the reason.
    """
    return _with_refusals(_execute(grid(problem, labelled(planners), vary, runs, seed, world), workers, scheduler))


def audit(
    problem: Problem, planner: Planner | str, runs: int = 100, seed: int = 0, *, workers: int | None = None
) -> pd.DataFrame:
    """Return a row for each decision of a tree planner, on the missions that `simulate` drives.

    `f_upper` is the U that the search claimed for the plan behind its move, or NaN where it claimed none. `f_true` is
    that plan's chance of running over, and `regret` the reward by which the best safe move beats the one made: both
    from long, fresh simulation.
    """
    experiment = dataclasses.replace(comparison(problem, labelled([planner]), runs, seed), audited=True)
    return _unrefused(_execute(experiment, workers, None)).decisions()[list(DECISION.names or ())]


def _unrefused(run: Run) -> Run:
    for state in run.states:
        if state.refusal:
            raise state.refusal
    return run


def _execute(experiment: Experiment, workers: int | None, scheduler: str | None) -> Run:
    run = Run(experiment)
    with open_workers(workers, scheduler) as opened:
        run.execute(opened)
    return run


def _with_refusals(results: Results) -> pd.DataFrame:
    table = results.table()
    table.attrs["refused"] = results.refusals()
    return table


def read_results(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Return the table in a results CSV of any version, as `compare` or `sweep` gave it."""
    return read_results_file(path).table()
