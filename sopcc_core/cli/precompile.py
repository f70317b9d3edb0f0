"""Compiles every kernel into the cache, in processes of their own, so that a server stays quick meanwhile.

Compiling holds the GIL and numba's one lock, so a thread would stall every page. A step leaves a marker in the cache
folder when it is done.
"""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import shapely

from ..bandit import race
from ..experiments.api import audit
from ..field.day import Day
from ..field.forecast import forecast
from ..field.ground.land import Land
from ..field.plan import adaptive_plan, fixed_plan
from ..field.points import Points
from ..planners.base import Planner
from ..planners.registry import PLANNERS
from ..planners.root_rule import RootRule, warm_root_rules
from ..planners.tree_search import TreeSearch
from ..problems.generate import random_problem
from ..skipping.ceiling import ceiling
from ..support.kernel_cache import cache_root, marker_folder
from ..teaching.by_hand import HandGame
from ..teaching.lab import PRESETS


def _field() -> None:
    places = 100 * random_problem(7).xy
    day = Day.of(Points(tuple("ABCDEFG"), places, False), 14.0, 3.0, minutes=2.0, pace=0.1)
    forecast(adaptive_plan(fixed_plan(day)).policy)
    day.replace(land=Land(obstacles=(shapely.box(40, 40, 60, 60),))).ground.distances()


def _searches_in_python() -> None:
    warm_root_rules()
    TreeSearch.warm_up()


def _bandits() -> None:
    lab = PRESETS["Easy"]
    race(lab.arms, lambda seen: seen.leader, runs=1, max_pulls=10)
    HandGame(lab, 0, list(np.arange(len(lab.means)))).sureness(0)


_PLANNERS = ("mcts-bai", "mcts", "greedy", "route", "adaptive", "cmdp", "milp", "mcts-priced")
_STEPS: dict[str, Callable[[], object]] = {name: PLANNERS[name].warm_up for name in _PLANNERS} | {
    "rule": _searches_in_python,
    "truth": lambda: audit(random_problem(4, 1.9, 0.1), "mcts", 1),
    "field": _field,
    "ceiling": lambda: ceiling(random_problem(4, 1.9, 0.1)),
    "bandits": _bandits,
}
# One process each. Steps that share a kernel stay together: two writers could mix up its cache files.
FAMILIES = (
    ("mcts-bai", "mcts", "greedy", "rule", "truth"),
    ("route", "adaptive", "field", "cmdp", "milp", "ceiling", "mcts-priced"),
    ("bandits",),
)

_compilers: dict[str, subprocess.Popen[bytes]] = {}
_starting = threading.Lock()


def step_of(planner: Planner) -> str:
    """Return the step that compiles what this planner needs."""
    if isinstance(planner, RootRule | TreeSearch):
        return "rule"
    names = [vars(kind).get("name", "") for kind in type(planner).__mro__]
    return next((name for name in names if any(name in family for family in FAMILIES)), "route")


def _is_done(step: str) -> bool:
    """Return whether the step is compiled. With nowhere to keep the result, another process has nothing to do."""
    return (folder := marker_folder()) is None or (folder / step).exists()


@cache
def start() -> None:
    """Begin whatever the cache lacks. Later calls do nothing."""
    with _starting:
        for family in FAMILIES:
            missing = [step for step in family if not _is_done(step)]
            if missing and missing[0] not in _compilers:
                process = subprocess.Popen(
                    [sys.executable, "-m", __name__, *missing],
                    stdin=subprocess.PIPE,
                    cwd=Path(__file__).parents[2],
                    env=os.environ | {"NUMBA_CACHE_DIR": str(cache_root())},
                )
                _compilers.update(dict.fromkeys(missing, process))


def is_compiling(step: str) -> bool:
    """Return whether another process is compiling the step. If that one fails, the caller compiles for itself."""
    return step in _compilers and _compilers[step].poll() is None and not _is_done(step)


def wait(step: str, meanwhile: Callable[[], object] = lambda: None) -> None:
    while is_compiling(step):
        meanwhile()
        time.sleep(0.1)


def compile_all() -> None:
    """Compile whatever the cache lacks, and return when that is done."""
    start()
    for step in _STEPS:
        wait(step)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for name in sys.argv[1:]:
        if name != FAMILIES[0][0] and hasattr(os, "nice"):  # the first page waits for that one
            os.nice(5)
        _STEPS[name]()
        if markers := marker_folder():
            with contextlib.suppress(OSError):
                (markers / name).touch()
