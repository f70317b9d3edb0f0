"""From results back to the experiment that gave them, so that it can be extended, watched or reproduced."""

import contextlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..costs.delay import EXPONENTIAL, delay_of
from ..costs.presets import PRESETS
from ..costs.world import World
from ..planners.base import Planner
from ..planners.matched import MatchedMcts
from ..planners.registry import PLANNERS
from ..problems.generate import random_problem, recipe_of
from ..problems.problem import Problem
from ..support.errors import InputError
from .cases import Case, Experiment, unless_the_model
from .results import Results

_OWN_VALUES = ("budget", "pf", "alpha", "pace")


def find_problems(results: Results, known: Iterable[Problem]) -> dict[str, Problem]:
    """Return the results' problems by digest, where they are among the `known` or can be drawn again."""
    known = list(known)
    budgets = list(dict.fromkeys([*(one["budget"] for one in results.columns), *(one.budget for one in known), 2.0]))
    found = {f"p{problem.fingerprint}": problem for problem in known}
    delays = (
        list(dict.fromkeys([*(problem.delay for problem in known), *map(delay_of, PRESETS)]))
        if "delay" in results.columns[0]
        else [None]
    )
    for digest, columns in {columns["problem"]: columns for columns in results.columns}.items():
        with contextlib.suppress(InputError):
            for problem in () if digest in found else _variants(columns, _candidates(columns, known, budgets), delays):
                if f"p{problem.fingerprint}" == digest:
                    found[digest] = problem
                    break
    return {columns["problem"]: found[columns["problem"]] for columns in results.columns if columns["problem"] in found}


def _variants(columns: dict[str, Any], candidates: Iterable[Problem], delays: list[Any]) -> Iterator[Problem]:
    """Yield each candidate with the file's own numbers, and with each delay that has the name that the file gives."""
    named = [delay for delay in delays if (delay.words if delay else EXPONENTIAL) == columns.get("delay", EXPONENTIAL)]
    for candidate, delay in ((one, delay) for one in candidates for delay in named):
        own = {name: columns[name] for name in _OWN_VALUES}
        if np.ndim(candidate.alpha) and np.isclose(own["alpha"], candidate.mean_alpha, 1e-12, 0):
            del own["alpha"]
        yield candidate.replace(delay=delay, **own)


def _candidates(columns: dict[str, Any], known: list[Problem], budgets: list[float]) -> Iterator[Problem]:
    n, seed = columns["n"], int(columns["seed"])
    if recipe := recipe_of(str(columns.get("graph"))):
        for budget in budgets:  # a tempting layout is scaled to the budget that it was made for
            yield random_problem(recipe[1], budget, seed=recipe[2], layout=recipe[0])
    yield from (problem for problem in known if problem.n == n)
    yield random_problem(n, seed=seed)  # a swept number of vertices
    yield random_problem(n, seed=seed + n)  # the paper's experiment


def recover(results: Results, problems: dict[str, Problem], worlds: Iterable[World] = ()) -> Experiment:
    """Return the experiment that gave these results, or raise `InputError` with what is missing."""
    worlds, cases = list(worlds), []
    for columns in results.columns:
        if columns["problem"] not in problems:
            where = "Add its file under Problems" if "graph" in columns else "Open it on the Problem page"
            raise InputError(f"The file names its problem but does not hold it. {where}, then open the results again.")
        keys = {key: columns[key] for key in ("graph", *results.varied) if key in columns}
        world = _world_of(columns["world"], worlds) if columns.get("world") else None
        problem, seed = problems[columns["problem"]], int(columns["seed"])
        cases.append(Case(problem, _planner_of(columns), columns["planner"], seed, keys, world))
    plans = max(results.plans, *(len(state.replans) for state in results.states))
    return Experiment(cases, results.runs, tuple(results.varied), results.audited, plans).described_by(results.columns)


def _planner_of(columns: dict[str, Any]) -> Planner:
    name = columns["planner"].partition(":")[0]
    kind = MatchedMcts if name == MatchedMcts.name else PLANNERS.get(name)
    if kind is None:
        raise InputError(f"The planner {name[:40]!r} is not loaded. If it is a plugin's, start with --plugin.")
    saved = _object_in(columns["settings"])
    if not saved.keys() <= kind.settings().keys():
        raise InputError(f"The settings of {name} have changed since.")
    planner = kind().replace(**{key: value for key, value in saved.items() if kind.settings()[key].kind is not object})
    if not saved.items() <= _object_in(planner.identity[1]).items():
        raise InputError(f"{name} was given a setting that a file cannot hold.")
    return planner


def _world_of(label: str, known: list[World]) -> World | None:
    saved = _object_in(label)
    delay = saved.pop("delay", None)
    with_delay = [World(delay=delay)] if delay is None or delay in list(PRESETS) else known
    for world in (one.replace(slower=saved.get("slower"), pace=saved.get("pace")) for one in with_delay):
        if world.label == label:
            return unless_the_model(world)
    raise InputError("The file names its world's delays but does not hold them. Give them, then open it again.")


def _object_in(text: str) -> dict[str, Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(text), dict):
            return found
    raise InputError("The settings in the file are damaged.")
