"""A comparison over a family, and what a root rule in Python costs."""

from pathlib import Path

import sopcc_core as sc
from sopcc_core.support.resources import ASSETS

from .common import timed

PLANNERS = ["mcts-bai", "mcts", "adaptive", "route"]


def run(_data: Path) -> None:
    family = sc.random_family(30, 20)
    sc.compare(sc.random_problem(5), PLANNERS, 1)
    table, seconds = timed(sc.compare, family, PLANNERS, 100)
    work = table["seconds"].sum()
    print(f"30 graphs of 20 vertices, 4 planners, 100 missions: {seconds:.0f} s, for {work:.0f} s of work")
    sc.load_plugin(ASSETS / "plugins" / "halving.py")
    summary = sc.summarise(sc.compare(sc.random_problem(20), ["halving", "mcts-bai"], 50, workers=1))
    own, ours = 20e6 * summary["seconds"] / summary["rollouts"]
    print(f"A pull of 20 rollouts: {own:.0f} µs from Python, {own / ours:.1f} times a compiled one")
