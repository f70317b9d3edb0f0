"""Stochastic orienteering with a chance constraint. The names listed here are the public interface.

Each is imported on first use: numba and pandas take seconds to load, and `sopcc --help` needs neither.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .support.errors import Infeasible, InputError
from .support.version import __version__

if TYPE_CHECKING:
    from . import bandit
    from .costs.world import World
    from .crews.api import ShiftPlan, plan_shifts
    from .experiments.api import audit, compare, read_results, run_trials, screen, simulate, sweep
    from .experiments.summary import performance_profile, summarise
    from .experiments.trials import Trial
    from .files.day_reader import read_day
    from .files.read import read_problem, read_problems, read_team
    from .files.scenario import Scenario, read_scenario, write_scenario
    from .notebook import plot
    from .notebook.extras import make_env
    from .notebook.homework import Homework
    from .notebook.player import watch
    from .planners.base import Planner
    from .planners.mission import Mission
    from .planners.order_policy import FixedRoute
    from .planners.policy import Policy
    from .planners.registry import load_plugin, planner, register
    from .planners.root_rule import RootRule
    from .planners.settings import setting
    from .planners.tree_search import Node, TreeSearch
    from .problems.generate import random_family, random_problem
    from .problems.problem import Problem
    from .problems.risk import route_risk
    from .problems.shift import Shift
    from .reports.api import report
    from .routing.feasibility import safe_route
    from .search.open_root import Arm, Root
    from .skipping.ceiling import ceiling
    from .support.effort import Effort

_HOMES = {
    "costs.world": "World",
    "crews.api": "ShiftPlan plan_shifts",
    "experiments.api": "audit compare read_results run_trials screen simulate sweep",
    "experiments.summary": "performance_profile summarise",
    "experiments.trials": "Trial",
    "files.day_reader": "read_day",
    "files.read": "read_problem read_problems read_team",
    "files.scenario": "Scenario read_scenario write_scenario",
    "notebook.extras": "make_env",
    "notebook.homework": "Homework",
    "notebook.player": "watch",
    "planners.base": "Planner",
    "planners.mission": "Mission",
    "planners.order_policy": "FixedRoute",
    "planners.policy": "Policy",
    "planners.registry": "load_plugin planner register",
    "planners.root_rule": "RootRule",
    "planners.settings": "setting",
    "planners.tree_search": "Node TreeSearch",
    "problems.generate": "random_family random_problem",
    "problems.problem": "Problem",
    "problems.risk": "route_risk",
    "problems.shift": "Shift",
    "reports.api": "report",
    "routing.feasibility": "safe_route",
    "search.open_root": "Arm Root",
    "skipping.ceiling": "ceiling",
    "support.effort": "Effort",
}

_MODULES = {"bandit": "bandit", "plot": "notebook.plot"}

__all__ = [
    "Arm", "Effort", "FixedRoute", "Homework", "Infeasible", "InputError", "Mission", "Node", "Planner", "Policy",
    "Problem", "Root", "RootRule", "Scenario", "Shift", "ShiftPlan", "TreeSearch", "Trial", "World", "__version__",
    "audit", "bandit", "ceiling", "compare", "load_plugin", "make_env", "performance_profile", "plan_shifts", "planner",
    "plot", "random_family", "random_problem", "read_day", "read_problem", "read_problems", "read_results",
    "read_scenario", "read_team", "register", "report", "route_risk", "run_trials", "safe_route", "screen", "setting",
    "simulate", "summarise", "sweep", "watch", "write_scenario",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return importlib.import_module(f".{_MODULES[name]}", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(importlib.import_module(f".{home}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
