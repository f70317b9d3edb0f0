"""Stochastic orienteering with a chance constraint. The names listed here are the public interface."""

from . import bandit
from .costs.risk import route_risk
from .experiments.api import audit, compare, simulate, sweep
from .experiments.summary import summarise
from .files.read import read_problem
from .files.scenario import Scenario, read_scenario, write_scenario
from .planners import planner
from .planners.base import Planner
from .planners.policy import Policy
from .problems.generate import random_problem
from .problems.problem import Problem
from .skipping.ceiling import ceiling
from .support.errors import Infeasible, InputError
from .support.version import __version__

__all__ = [
    "Infeasible",
    "InputError",
    "Planner",
    "Policy",
    "Problem",
    "Scenario",
    "__version__",
    "audit",
    "bandit",
    "ceiling",
    "compare",
    "planner",
    "random_problem",
    "read_problem",
    "read_scenario",
    "route_risk",
    "simulate",
    "summarise",
    "sweep",
    "write_scenario",
]
