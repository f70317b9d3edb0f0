"""An experiment of any design, written out one trial at a time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..costs.world import World
from ..planners.base import Planner
from ..planners.policy import Missions
from ..problems.problem import Problem
from ..support import checks
from ..support.errors import InputError
from .cases import MAX_MISSIONS, Case, Experiment, labelled, unless_the_model
from .pool import Workers
from .results import CaseState, Results
from .run import Run


@dataclass(frozen=True)
class Trial:
    """One planner on one problem, for the `missions` with these numbers, such as `range(100)`.

    `columns` tell it from the other trials in the table. A planner that plans once makes so many `plans`.
    """

    problem: Problem
    planner: Planner | str
    missions: Iterable[int]
    seed: int = 0
    label: str | None = None
    columns: Mapping[str, Any] = field(default_factory=dict)
    world: World | None = None
    plans: int = 1


def _case_of(trial: Trial) -> Case:
    ((label, planner),) = labelled([trial.planner]).items()
    seed, world = checks.seed(trial.seed), unless_the_model(trial.world)
    return Case(trial.problem, planner, trial.label or label, seed, dict(trial.columns), world)


def results_of_trials(trials: list[Trial], audited: bool, workers: Workers) -> Results:
    if not trials or any(one.columns.keys() != trials[0].columns.keys() for one in trials):
        raise InputError("Give at least one trial, and give all trials the same names of columns.")
    varied = tuple(name for name in trials[0].columns if name != "graph")
    if len(varied) > 3:
        raise InputError(f"Trials can have three columns besides graph, not {len(varied)}.")
    numbers = [sorted({checks.whole("A mission", n, 0, MAX_MISSIONS - 1) for n in one.missions}) for one in trials]
    whole = Experiment(list(map(_case_of, trials)), 1 + max(max(own, default=0) for own in numbers), varied, audited)
    states = []
    for trial, case, own in zip(trials, whole.cases, numbers, strict=True):
        run = Run(Experiment([case], 1 + max(own, default=0), varied, audited, trial.plans))
        if own:
            run.execute(workers)
        states.append(_only(run.states[0], set(own)))
    return Results(whole.columns, states, whole.runs, audited)


def _only(state: CaseState, numbers: set[int]) -> CaseState:
    """Return the state with only these missions left in it."""
    if len(numbers) < state.done:
        state.batches = {
            first + row: Missions._make(values[row : row + 1] for values in batch)
            for first, batch in state.batches.items()
            for row in range(len(batch.route))
            if first + row in numbers
        }
        rows = state.decisions.items()
        state.decisions = {first: own[[n in numbers for n in own["mission"]]] for first, own in rows if len(own)}
        state.done = len(state.batches)
    state.policy = None
    return state
