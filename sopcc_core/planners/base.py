"""What every planner is: a frozen set of checked settings that turns a problem into a policy."""

import dataclasses
import inspect
import json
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
from .order_policy import FixedRoute
from .policy import Policy, drive
from .settings import Setting, default_of, fields_of, settings_of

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
        return settings_of(cls)

    @classmethod
    def offered_settings(cls) -> dict[str, Setting]:
        return {name: described for name, described in cls.settings().items() if described.offered}

    @property
    def label(self) -> str:
        """Return the name and the settings that differ from the defaults, as `planner` reads them back."""
        return ":".join([self.name, *(f"{name}={value}" for name, value in self.changed_settings().items())])

    def setting_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.settings()}

    def changed_settings(self) -> dict[str, Any]:
        fields = fields_of(type(self))
        values = self.setting_values().items()
        return {name: value for name, value in values if not _same(value, default_of(fields[name]))}

    @property
    def identity(self) -> tuple[type, str]:
        """Return a key that is equal for planners that plan alike.

        A planner itself may hold a list, and have no hash.
        """
        return type(self), json.dumps(self.setting_values(), default=repr)

    @classmethod
    def is_built_in(cls) -> bool:
        return cls.__module__.startswith(f"{__package__}.")

    @classmethod
    def lacks_defaults(cls) -> list[str]:
        return [name for name, field in fields_of(cls).items() if default_of(field) is dataclasses.MISSING]

    def replace(self, /, **changes: Any) -> Self:
        unknown = sorted(changes.keys() - self.settings().keys())
        if unknown:
            known = ", ".join(self.offered_settings()) or "none"
            raise InputError(f"{self.name} has no setting {unknown[0]!r}. Its settings: {known}.")
        return dataclasses.replace(self, **changes)

    def with_effort(self, factor: float) -> Self:
        """Return the planner that works about `factor` times as hard, by its iterations or else by its time limit.

        With no time limit of its own it begins from one second. A planner that has neither setting stays as it is.
        """
        own = self.setting_values()
        if isinstance(own.get("iterations"), int):
            return self.replace(iterations=max(1, min(round(factor * own["iterations"]), 100_000)))
        return self.replace(time_limit=factor * (own["time_limit"] or 1.0)) if "time_limit" in own else self

    def policy(self, problem: Problem, seed: int = 0, *, progress: Progress | None = None) -> Policy:
        """Return a policy for any number of missions. Raises `Infeasible` if no route keeps Pf."""
        seed = checks.seed(seed)
        self.check_size(problem)
        self.warm_for(problem)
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
        """Do the planner's own work, on a problem that has a safe route, and return its policy."""

    def rough_seconds(self, n: int, stops: float) -> tuple[float, float]:
        """Return order-of-magnitude times to plan once and to drive one mission of about this many stops."""
        return 0.0, 2e-5 + 2e-8 * n * stops

    def warm_for(self, problem: Problem) -> None:
        self.warm_up(problem.pace > 0)

    @classmethod
    def is_warm(cls) -> bool:
        return (cls, False) in _warm

    @classmethod
    def warm_up(cls, paced: bool = False) -> None:
        """Compile or load the kernels, so that no time limit or measurement pays for it. A pace can need more."""
        if (cls, paced) in _warm:
            return
        if not cls.is_built_in():  # it may be slow, or not made for a toy problem; its ancestors hold the kernels
            parent = next(one for one in cls.__mro__ if issubclass(one, Planner) and one.is_built_in())
            if not inspect.isabstract(parent):
                parent.warm_up(paced)
            cls._warm_kernels(paced)
            _warm.add((cls, paced))
            return
        with _warming:
            if (cls, paced) not in _warm:
                policy = cls().plan(toy_problem(paced), 0, Effort.of(None))
                policy.choose([0], 1.0, 0)
                policy.missions(0, 0, 1, np.zeros(1, np.bool_))
                _warm.add((cls, paced))

    @classmethod
    def _warm_kernels(cls, paced: bool) -> None:
        """Compile the kernels that any outside planner is likely to need."""
        toy = toy_problem(paced)
        fixed = FixedRoute(toy, safe_route(toy))
        fixed.missions(0, 0, 1, np.zeros(1, np.bool_))
        drive(toy, fixed.choose, 0, 0)


def toy_problem(paced: bool) -> Problem:
    return random_problem(4, 1.9, 0.1, pace=0.1 * paced)


def _same(value: Any, default: Any) -> bool:
    return value is default or (type(value) is not np.ndarray and bool(np.all(value == default)))
