"""An experiment is a list of cases, each a problem and a planner, all run on the same luck."""

import dataclasses
import hashlib
import itertools
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..planners import parse_value
from ..planners import planner as named_planner
from ..planners.base import Planner
from ..problems.generate import random_problem
from ..problems.problem import Problem
from ..support import checks
from ..support.errors import InputError
from ..support.version import __version__
from .audit import AUDITING, check_auditable

MAX_CASES = 2000
MAX_MISSIONS = 2_000_000
_MAX_PAIRS = 60_000_000  # each version of a problem keeps its own tables of costs
PROBLEM_PARAMETERS = {
    "budget": "B, budget",
    "pf": "Pf, accepted chance of running over",
    "alpha": "α, certain share of a leg's cost",
    "pace": "Pace, how much whole days differ",
    "n": "Number of vertices",
}


@dataclass(frozen=True)
class Case:
    problem: Problem
    planner: Planner
    label: str
    keys: dict[str, Any] = field(default_factory=dict)  # swept values; each becomes a column


@dataclass(frozen=True)
class Experiment:
    cases: list[Case]
    runs: int
    seed: int
    audited: bool = False  # every decision is also held against long simulation

    def __post_init__(self) -> None:
        object.__setattr__(self, "runs", checks.whole("The number of runs", self.runs, 1, MAX_MISSIONS))
        object.__setattr__(self, "seed", checks.seed(self.seed))
        check_extent(len(self.cases), self.runs)
        for case in self.cases if self.audited else ():
            check_auditable(case.planner)
        if sum(problem.n**2 for problem in {case.problem for case in self.cases}) > _MAX_PAIRS:
            raise InputError("So many versions of so large a problem would take over 1 GB. Use fewer values.")

    @cached_property
    def columns(self) -> list[dict[str, Any]]:
        """For each case, what reproduces it. `case` is a digest of all of that."""
        described = []
        for case in self.cases:
            problem = case.problem
            values: dict[str, Any] = {
                "n": problem.n,
                "budget": problem.budget,
                "pf": problem.pf,
                "alpha": problem.alpha,
            }
            values |= case.keys | {
                "settings": json.dumps(dataclasses.asdict(case.planner)),
                "seed": self.seed,
            }
            values |= {"planner": case.label, "problem": f"p{problem.fingerprint}", "version": __version__}
            digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
            described.append(values | {"pace": problem.pace, "case": f"c{digest[:12]}"})
        return described

    def rough_seconds(self, workers: int) -> float:
        stops = {problem: rough_stops(problem) for problem in {case.problem for case in self.cases}}
        times = [
            (AUDITING if self.audited else case.planner).rough_seconds(case.problem.n, stops[case.problem])
            for case in self.cases
        ]
        total = sum(plan + self.runs * mission for plan, mission in times)
        return max(total / workers, max(plan for plan, _ in times))


def check_extent(cases: int, runs: int) -> None:
    if cases == 0:
        raise InputError("Choose at least one planner.")
    if cases > MAX_CASES or cases * runs > MAX_MISSIONS:
        raise InputError(
            f"{cases:,} settings of {runs:,} runs are beyond the limit of {MAX_CASES:,} settings and "
            f"{MAX_MISSIONS:,} missions. Use fewer values or fewer runs, or split the work."
        )


def rough_stops(problem: Problem) -> float:
    """From the spacing of a sample of vertices."""
    rows = np.linspace(0, problem.n - 1, 20).astype(int)
    if problem.matrix is None:
        near = np.linalg.norm(problem.xy[rows, None] - problem.xy, axis=2)
    else:
        near = problem.matrix[rows]
    leg = 1.5 * np.median(np.sort(near, axis=1)[:, min(2, problem.n - 1)]) + problem.stays.mean()
    return float(np.clip(problem.budget / max(leg, 1e-300), 1, problem.n))


def labelled(planners: Iterable[Planner | str] | Mapping[str, Planner]) -> dict[str, Planner]:
    """Planners by the label that they carry in tables."""
    if isinstance(planners, Mapping):
        return dict(planners)
    listed = [planners] if isinstance(planners, str | Planner) else planners
    made = [one if isinstance(one, Planner) else named_planner(one) for one in listed]
    return {one.label: one for one in made}


def comparison(problem: Problem, planners: Mapping[str, Planner], runs: int, seed: int) -> Experiment:
    return Experiment([Case(problem, planner, label) for label, planner in planners.items()], runs, seed)


def parse_axis(name: str, text: str) -> list[Any]:
    """`2,2.5,3`, or `from:to:count` for evenly spaced values."""
    if ":" in text:
        parts = [parse_value(part) for part in text.split(":")]
        if len(parts) != 3:
            raise InputError(f"Write a range of {name} as from:to:count, not {text!r}.")
        low, high = (checks.number(name, part) for part in parts[:2])
        return [float(f"{v:.12g}") for v in np.linspace(low, high, checks.whole("The count", parts[2], 1, MAX_CASES))]
    return [parse_value(part) for part in text.split(",") if part.strip()]


def varied(problem: Problem, planner: Planner, values: Mapping[str, Any], seed: int) -> tuple[Problem, Planner]:
    """With these values set. A new `n` draws a problem by the paper's recipe; a planner skips others' settings."""
    if "n" in values:
        problem = random_problem(values["n"], problem.budget, problem.pf, seed, alpha=problem.alpha, pace=problem.pace)
    own = {key: values[key] for key in ("budget", "pf", "alpha", "pace") if key in values}
    settings = {key: value for key, value in values.items() if key in planner.settings()}
    return problem.replace(**own) if own else problem, planner.replace(**settings)


def grid(
    problem: Problem, planners: Mapping[str, Planner], axes: Mapping[str, Sequence[Any]], runs: int, seed: int
) -> Experiment:
    """Every combination of one or two parameters' values, for every planner."""
    if not 1 <= len(axes) <= 2:
        raise InputError(f"A sweep varies one or two parameters, not {len(axes)}.")
    known = dict.fromkeys([*PROBLEM_PARAMETERS, *(name for one in planners.values() for name in one.settings())])
    for name, values in axes.items():
        checks.choice("A swept parameter", name, known)
        if len(values) == 0:
            raise InputError(f"Give at least one value of {name}.")
    check_extent(len(planners) * int(np.prod([len(values) for values in axes.values()])), 1)
    cases = []
    problems: dict[Problem, Problem] = {}  # equal problems share their distances
    for combination in itertools.product(*(dict.fromkeys(values) for values in axes.values())):
        point = dict(zip(axes, combination, strict=True))
        for label, planner in planners.items():
            changed, tuned = varied(problem, planner, point, seed)
            # Whole numbers are written as floats too, so that 3 and 3.0 name the same case.
            keys = {k: v if v is None or isinstance(v, str) else checks.number(k, v) for k, v in point.items()}
            keys.pop("n", None)
            cases.append(Case(problems.setdefault(changed, changed), tuned, label, keys))
    return Experiment(cases, runs, seed)
