"""The library's three ways to run many missions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from ..mission import Missions
from ..planners.base import Planner
from ..problem import Problem
from .cases import Experiment, comparison, grid, labelled
from .run import Run
from .workers import open_workers


def simulate(
    problem: Problem, planner: Planner | str, runs: int = 100, seed: int = 0, *, workers: int | None = 1
) -> pd.DataFrame:
    """A row a mission: reward, failed, cost, rollouts, seconds, route.

    `route` and `reward` hold what was reached and served in time. A plan is made once, and each row's
    `seconds` has an equal share of it. Nothing but `seconds` depends on `workers`.
    """
    return compare(problem, [planner], runs, seed, workers=workers)[list(Missions._fields)]


def compare(
    problem: Problem,
    planners: Iterable[Planner | str] | Mapping[str, Planner],
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Several planners on the same luck: `simulate`'s columns, `planner`, `mission` and the settings."""
    experiment = comparison(problem, labelled(planners), runs, seed)
    for case in experiment.cases:
        case.planner.check_size(problem)
    run = _execute(experiment, workers, scheduler)
    for state in run.states:
        if state.refusal:
            raise state.refusal
    return run.table()


def sweep(
    problem: Problem,
    planners: Iterable[Planner | str] | Mapping[str, Planner],
    vary: Mapping[str, Sequence[Any]],
    runs: int = 100,
    seed: int = 0,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """`compare` at each value of one or two of budget, pf, alpha, n and the planners' settings.

    Settings that are infeasible have no rows; `attrs["refused"]` lists them with the reason.
    """
    run = _execute(grid(problem, labelled(planners), vary, runs, seed), workers, scheduler)
    table = run.table()
    table.attrs["refused"] = run.refusals().to_dict("records")
    return table


def _execute(experiment: Experiment, workers: int | None, scheduler: str | None) -> Run:
    run = Run(experiment)
    with open_workers(workers, scheduler) as opened:
        run.execute(opened)
    return run
