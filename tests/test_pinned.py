"""Seeded results that a change of the code's structure must leave as they are.

`python tests/test_pinned.py` writes the pins again, after a change that is meant to move them.
"""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import sopcc_core as sc
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.support.resources import ASSETS

PINS = Path(__file__).parent / "fixtures" / "pinned.json"
PLAIN = sc.random_problem(25, 2.5, 0.1, 2)
RICH = sc.random_problem(12, 3, 0.1, 2, service=0.1, service_alpha=0.5, pace=0.1, must=[3])
GRID = nx.to_numpy_array(nx.grid_2d_graph(6, 6), nonedge=np.inf)
SPARSE = sc.Problem.from_matrix(GRID, np.random.default_rng(6).uniform(0, 1, 36), 30)


def mean_of(column, problem, planner, runs):
    return sc.simulate(problem, planner, runs)[column].mean()


def field_reward():
    day = sc.read_scenario(ASSETS / "examples" / "vineyard.json").day
    return adaptive_plan(fixed_plan(day)).policy.reward


# These follow from formulas and the world's luck alone.
EXACT = {
    "risk": lambda: sc.route_risk(PLAIN, [0, 4, 9, 24]),
    "risk with a pace": lambda: sc.route_risk(RICH, [0, 3, 5, 7, 11]),
    "ceiling": lambda: sc.ceiling(sc.random_problem(7, 2.2, 0.1, 3, service=0.1, service_alpha=0.5)),
    "greedy's cost": lambda: mean_of("cost", RICH, "greedy", 200),
    "greedy's cost on a grid": lambda: mean_of("cost", SPARSE, "greedy", 50),
}
# Another processor may round differently, and a tree then grows differently.
SAMPLED = {
    "mcts": lambda: mean_of("reward", PLAIN, "mcts:iterations=100:rollouts=30", 100),
    "mcts-bai": lambda: mean_of("reward", PLAIN, "mcts-bai", 100),
    "mcts-bai with a pace": lambda: mean_of("reward", RICH, "mcts-bai", 100),
}
# A search may become better, but not worse.
SEARCHED = {
    "route": lambda: sc.planner("route").policy(PLAIN).reward,
    "route on a grid": lambda: sc.planner("route").policy(SPARSE).reward,
    "route among 120": lambda: sc.planner("route").policy(sc.random_problem(120, 4, seed=1)).reward,
    "cmdp": lambda: sc.planner("cmdp").policy(PLAIN).reward,
    "adaptive": lambda: sc.planner("adaptive").policy(PLAIN).reward,
    "adaptive with a pace": lambda: sc.planner("adaptive").policy(RICH).reward,
    "three shifts": lambda: sc.plan_shifts(sc.random_problem(60, 2.2, seed=5, pace=0.1), 3).reward,
    "the vineyard": field_reward,
}


def pinned(name):
    return json.loads(PINS.read_text())[name]


@pytest.mark.parametrize("name", EXACT)
def test_a_computed_figure_is_as_pinned(name):
    assert EXACT[name]() == pytest.approx(pinned(name), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLED)
def test_a_tree_planner_collects_what_is_pinned(name):
    assert SAMPLED[name]() == pytest.approx(pinned(name), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("name", SEARCHED)
def test_a_search_finds_no_less_than_is_pinned(name):
    assert SEARCHED[name]() >= 0.997 * pinned(name)


if __name__ == "__main__":
    figures = {name: float(figure()) for name, figure in (EXACT | SAMPLED | SEARCHED).items()}
    PINS.write_text(json.dumps(figures, indent=1) + "\n")
