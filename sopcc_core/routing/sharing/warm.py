"""Compiles or loads the sharing kernels, so that no time limit pays for it."""

import threading
from functools import cache

import numpy as np

from ...problems.generate import random_problem
from ...problems.model import model_of
from ...support.effort import Effort
from .search import TeamSearch
from .team import Traveller

_warming = threading.Lock()


def warm_up() -> None:
    with _warming:
        _search_a_toy()


@cache
def _search_a_toy() -> None:
    allowed = np.array([[False], [True], [True], [False]])
    TeamSearch(0).best(model_of(random_problem(4, 9.0)), [Traveller(0, 3)], allowed, 2, Effort.of(None))
