from . import bandit
from .errors import Infeasible, InputError
from .generate import random_problem
from .planners import planner
from .problem import Problem
from .risk import route_risk
from .files.read import read_problem
