"""The library's ways to run many missions."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..costs.world import World
from ..planners.base import Planner
from ..planners.policy import Missions
from ..problems.problem import Problem
from ..support.display import showing_itself
from ..support.errors import InputError
from .audit import DECISION
from .cases import PLANS, Experiment, Planners, Problems, comparison, labelled
from .results import Results
from .results_file import read_results_file, whole_table
from .run import Run
from .screening import TRAJECTORIES, Ranges, screening, screening_effects
from .summary import samples_of
from .sweeps import grid
from .trials import Trial, results_of_trials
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
    table = compare(problem, [planner], runs, seed, workers=workers, world=world)[list(Missions._fields)]
    table.attrs.pop("remarks")
    return showing_itself(table)


def compare(
    problem: Problems,
    planners: Planners,
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    world: World | None = None,
    plans: int = PLANS,
) -> pd.DataFrame:
    """Return the missions of several planners on the same luck, with `planner`, `mission` and the settings.

    Given a list or dict of problems, it adds `graph`, and lists those that cannot be run in `attrs["refused"]`.
    On one problem, a planner that plans once makes so many `plans`, with other seeds. The missions follow the first,
    and the others tell `summarise` how much of its reward is the luck of planning.
    """
    experiment = comparison(problem, labelled(planners), runs, seed, world, plans)
    if not isinstance(problem, Problem):
        return _shown(_execute(experiment, workers, scheduler))
    for case in experiment.cases:
        case.planner.check_size(problem)
    return _shown(_unrefused(_execute(experiment, workers, scheduler)))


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
    plans: int = PLANS,
) -> pd.DataFrame:
    """Run `compare` at each value of the one or two parameters in `vary`.

    They are budget, pf, alpha, pace, n, effort, slower, world_pace, and the planners' settings.
    Settings that are infeasible have no rows; `attrs["refused"]` lists them with the reason.
    """
    return _shown(_execute(grid(problem, labelled(planners), vary, runs, seed, world, plans), workers, scheduler))


def screen(
    problem: Problem,
    planner: Planner | str,
    runs: int = 20,
    seed: int = 0,
    *,
    ranges: Ranges | None = None,
    trajectories: int = TRAJECTORIES,
    workers: int | None = None,
    world: World | None = None,
) -> pd.DataFrame:
    """Return how much each parameter moves each measure while the others vary too, by Morris's method.

    `ranges` gives the (low, high) of the parameters to vary; by default most are halved and doubled. Each of the
    `trajectories` changes every parameter once, and `runs` missions are driven at each of its points.
    """
    (chosen,) = labelled([planner]).values()
    run = _execute(screening(problem, chosen, runs, seed, world, ranges, trajectories), workers, None)
    effects = screening_effects(samples_of(run.table()))
    if effects.empty:
        reason = next((one["reason"] for one in run.refusals()), "At some points no mission got home.")
        raise InputError(f"Fewer than two trajectories could be run whole, so narrow the ranges. {reason}")
    return effects


def run_trials(trials: Iterable[Trial], *, audited: bool = False, workers: int | None = None) -> pd.DataFrame:
    """Return the missions of these trials, as `compare` does. If they are `audited`, there is a row a decision."""
    with open_workers(workers) as opened:
        return _shown(results_of_trials(list(trials), audited, opened))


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


def _shown(results: Results) -> pd.DataFrame:
    return showing_itself(whole_table(results))


def read_results(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Return the table in a results CSV of any version, as `compare` or `sweep` gave it."""
    results = read_results_file(path)
    return results.table() if results.audited else _shown(results)
