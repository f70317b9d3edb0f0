"""What every planner is: a frozen set of checked settings that turns a problem into a policy."""

import dataclasses
import threading
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from ..problems.generate import random_problem
from ..problems.problem import MAX_VERTICES, Problem
from ..routing.feasibility import safe_route
from ..support import checks
from ..support.effort import Effort, Progress
from ..support.errors import InputError
from .policy import Policy


@dataclass(frozen=True)
class Setting:
    """Describes a setting well enough for the dashboard and the CLI to offer it."""

    label: str
    kind: type
    low: float = 0
    high: float = 0
    options: tuple[str, ...] = ()
    optional: bool = False
    offered: bool = True

    def check(self, name: str, value: Any) -> Any:
        if value is None and self.optional:
            return None
        if self.options:
            return checks.choice(name, value, self.options)
        if self.kind is int:
            return checks.whole(name, value, int(self.low), int(self.high))
        return checks.number(name, value, self.low, self.high)


def setting(default: Any, label: str, low: float = 0, high: float = 0, options: tuple[str, ...] = ()) -> Any:
    kind = float if default is None else type(default)
    return dataclasses.field(
        default=default, metadata={"setting": Setting(label, kind, low, high, options, default is None)}
    )


def retired(default: Any, low: float, high: float) -> Any:
    """A setting that changes nothing any more. Programs and saved files may still name it."""
    described = Setting("No longer used", type(default), low, high, offered=False)
    return dataclasses.field(default=default, metadata={"setting": described})


_warm: set[tuple[type, bool]] = set()
_warming = threading.RLock()


@dataclass(frozen=True, kw_only=True)
class Planner(ABC):
    name: ClassVar[str]
    summary: ClassVar[str]
    colour: ClassVar[str] = "#777777"
    most_vertices: ClassVar[int] = MAX_VERTICES

    def __post_init__(self) -> None:
        for name, described in self.settings().items():
            object.__setattr__(self, name, described.check(name, getattr(self, name)))

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        return {field.name: field.metadata["setting"] for field in dataclasses.fields(cls)}

    @classmethod
    def offered_settings(cls) -> dict[str, Setting]:
        return {name: described for name, described in cls.settings().items() if described.offered}

    @property
    def label(self) -> str:
        """The name and the settings that differ from the defaults, as `planner` reads them back."""
        changed = [f for f in dataclasses.fields(self) if getattr(self, f.name) != f.default]
        return ":".join([self.name, *(f"{f.name}={getattr(self, f.name)}" for f in changed)])

    def replace(self, /, **changes: Any) -> Self:
        unknown = sorted(changes.keys() - self.settings().keys())
        if unknown:
            known = ", ".join(self.offered_settings()) or "none"
            raise InputError(f"{self.name} has no setting {unknown[0]!r}. Its settings: {known}.")
        return dataclasses.replace(self, **changes)

    def policy(self, problem: Problem, seed: int = 0, *, progress: Progress | None = None) -> Policy:
        """A policy for any number of missions. Raises `Infeasible` if no route keeps Pf."""
        seed = checks.seed(seed)
        self.check_size(problem)
        self.warm_up(problem.pace > 0)
        effort = Effort.of(getattr(self, "time_limit", None), progress)
        safe_route(problem)
        policy = self.plan(problem, seed, effort)
        effort.report(1.0)
        return policy

    def check_size(self, problem: Problem) -> None:
        if problem.n > self.most_vertices:
            raise InputError(
                f"{self.name} takes at most {self.most_vertices} vertices, and this problem has "
                f"{problem.n:,}. Use the route or the adaptive planner."
            )

    @abstractmethod
    def plan(self, problem: Problem, seed: int, effort: Effort) -> Policy:
        """The planner's own work, on a problem that has a safe route."""

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        """Order-of-magnitude times to plan once and to drive one mission of about this many stops."""
        return 0.0, 2e-5 + 2e-8 * n * stops

    @classmethod
    def is_warm(cls) -> bool:
        return (cls, False) in _warm

    @classmethod
    def warm_up(cls, paced: bool = False) -> None:
        """Compile or load the kernels, so that no time limit or measurement pays for it. A pace can need more."""
        if (cls, paced) in _warm:
            return
        with _warming:
            if (cls, paced) not in _warm:
                policy = cls().plan(random_problem(4, 1.9, 0.1, pace=0.1 * paced), 0, Effort.of(None))
                policy.choose([0], 1.0, 0)
                policy.missions(0, 0, 1, np.zeros(1, np.bool_))
                _warm.add((cls, paced))
