"""An experiment is a list of cases, each a problem and a planner. Cases with one seed meet the same luck."""

import hashlib
import json
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..costs.delay import EXPONENTIAL
from ..costs.world import World
from ..planners.base import Planner
from ..planners.registry import planner as named_planner
from ..problems.problem import Problem
from ..support import checks
from ..support.caching import cached_property
from ..support.errors import InputError
from ..support.version import __version__
from .audit import AUDITING, check_auditable

MAX_CASES = 2000
MAX_MISSIONS = 2_000_000
PLANS = 5  # of a planner that plans once, so that the luck of one search is not taken for merit
_MAX_PAIRS = 60_000_000  # each version of a problem keeps its own tables of costs

_stops: "weakref.WeakKeyDictionary[Problem, float]" = weakref.WeakKeyDictionary()

Problems = Problem | Iterable[Problem] | Mapping[str, Problem]
Planners = Iterable[Planner | str] | Mapping[str, Planner]


@dataclass(frozen=True)
class Case:
    problem: Problem
    planner: Planner
    label: str
    seed: int
    keys: dict[str, Any] = field(default_factory=dict)  # the graph's name and swept values; each becomes a column
    world: World | None = None

    @property
    def work(self) -> tuple[Any, ...]:
        """Return a key that is equal for cases with the same missions, as when a planner lacks the swept setting."""
        return self.problem, self.planner.identity, self.seed, self.world


@dataclass(frozen=True)
class Experiment:
    cases: list[Case]
    runs: int
    varied: tuple[str, ...] = ()  # the columns that tell one setting from another
    audited: bool = False  # every decision is also held against long simulation
    plans: int = 1

    def __post_init__(self) -> None:
        checks.whole("The number of plans", self.plans, 1, 1000)
        if any("graph" in case.keys for case in self.cases):  # each graph's plan is a fresh draw already
            object.__setattr__(self, "plans", 1)
        object.__setattr__(self, "runs", checks.whole("The number of runs", self.runs, 1, MAX_MISSIONS))
        check_extent(len(self.cases), self.runs)
        for case in self.cases if self.audited else ():
            check_auditable(case.planner)
        if sum(problem.n**2 for problem in self.problems) > _MAX_PAIRS:
            raise InputError("So many problems of this size would take over 1 GB. Use fewer graphs or values.")

    @cached_property
    def problems(self) -> list[Problem]:
        return list(dict.fromkeys(case.problem for case in self.cases))

    @cached_property
    def columns(self) -> list[dict[str, Any]]:
        """Return what reproduces each case. `case` is a digest of all of that."""
        described, any_world = [], any(case.world for case in self.cases)
        any_delay = any(case.problem.delay for case in self.cases)
        for case in self.cases:
            problem = case.problem
            values: dict[str, Any] = {name: getattr(problem, name) for name in ("n", "budget", "pf")}
            values["alpha"] = problem.mean_alpha
            values |= {"delay": problem.delay.words if problem.delay else EXPONENTIAL} if any_delay else {}
            values |= case.keys | {"settings": case.planner.identity[1], "seed": case.seed}
            values |= {"world": (case.world or World()).label} if any_world else {}
            values |= {"planner": case.label, "problem": f"p{problem.fingerprint}", "version": __version__}
            digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
            values |= {"varied": " ".join(self.varied)} if self.varied else {}
            described.append(values | {"pace": problem.pace, "case": f"c{digest[:12]}"})
        return described

    def with_runs(self, runs: int) -> "Experiment":
        return Experiment(self.cases, runs, self.varied, self.audited, self.plans).described_by(self.columns)

    def described_by(self, columns: list[dict[str, Any]]) -> "Experiment":
        """Return the experiment with these columns, so that results keep the version and digests that they had."""
        vars(self)["columns"] = columns
        return self

    @cached_property
    def _rough_times(self) -> list[tuple[float, float]]:
        distinct = {case.work: case for case in self.cases}.values()
        return [
            (AUDITING if self.audited else case.planner).rough_seconds(case.problem.n, rough_stops(case.problem))
            for case in distinct
        ]

    def rough_seconds(self, workers: int) -> float:
        total = sum(self.plans * plan + self.runs * mission for plan, mission in self._rough_times)
        return max(total / workers, max(plan for plan, _ in self._rough_times))


def check_extent(cases: int, runs: int) -> None:
    if cases == 0:
        raise InputError("Choose at least one planner.")
    if cases > MAX_CASES or cases * runs > MAX_MISSIONS:
        raise InputError(
            f"{cases:,} settings of {runs:,} runs are beyond the limit of {MAX_CASES:,} settings and "
            f"{MAX_MISSIONS:,} missions. Use fewer graphs, values or runs, or split the work."
        )


def rough_stops(problem: Problem) -> float:
    """Return about how many stops a mission makes, from the spacing of a sample of vertices."""
    if problem not in _stops:
        rows = np.linspace(0, problem.n - 1, 20).astype(int)
        if problem.matrix is None:
            near = np.linalg.norm(problem.xy[rows, None] - problem.xy, axis=2)
        else:
            near = problem.matrix[rows]
        leg = 1.5 * np.median(np.sort(near, axis=1)[:, min(2, problem.n - 1)]) + problem.stays.mean()
        _stops[problem] = float(np.clip(problem.budget / max(leg, 1e-300), 1, problem.n))
    return _stops[problem]


def labelled(planners: Planners) -> dict[str, Planner]:
    """Return planners by the label that they carry in tables."""
    if isinstance(planners, Mapping):
        return {label: one if isinstance(one, Planner) else named_planner(one) for label, one in planners.items()}
    by_label: dict[str, Planner] = {}
    for given in [planners] if isinstance(planners, str | Planner) else planners:
        one = given if isinstance(given, Planner) else named_planner(given)
        if (first := by_label.setdefault(one.label, one)).identity != one.identity:
            raise InputError(
                f"{type(first).__qualname__} and {type(one).__qualname__} are both called {one.label!r}. Give each "
                "class a name of its own, or pass a dict of labels and planners."
            )
    return by_label


def graphs_of(problems: Problems, seed: int) -> list[tuple[Problem, int, dict[str, Any]]]:
    """Return each problem with its seed and its column. Graphs meet different luck, so that they are independent."""
    seed = checks.seed(seed)
    if isinstance(problems, Problem):
        return [(problems, seed, {})]
    if isinstance(problems, str) or not isinstance(problems, Iterable):
        raise InputError(f"Give a Problem, or a list or dict of them, not {checks.shown(problems)}.")
    named = problems.items() if isinstance(problems, Mapping) else ((f"graph {i}", p) for i, p in enumerate(problems))
    graphs = [(problem, (seed + i) % 2**63, {"graph": str(name)}) for i, (name, problem) in enumerate(named)]
    if not graphs or not all(isinstance(problem, Problem) for problem, _, _ in graphs):
        raise InputError("A family must hold at least one Problem, and nothing else.")
    return graphs


def unless_the_model(world: World | None) -> World | None:
    if world is not None and not isinstance(world, World):
        raise InputError(f"The world must be a World, not {checks.shown(world)}.")
    return None if world is None or world.is_the_model else world


def comparison(
    problems: Problems,
    planners: Mapping[str, Planner],
    runs: int,
    seed: int,
    world: World | None = None,
    plans: int = PLANS,
) -> Experiment:
    cases = [
        Case(problem, planner, label, own_seed, keys, unless_the_model(world))
        for problem, own_seed, keys in graphs_of(problems, seed)
        for label, planner in planners.items()
    ]
    return Experiment(cases, runs, plans=plans if len(cases) > 1 else 1)
