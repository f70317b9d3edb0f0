"""A graph with only its edges, and missions that have left their plan."""

from pathlib import Path

import networkx as nx
import numpy as np

import sopcc_core as sc
from sopcc_core.costs.luck import luck_of, take_leg
from sopcc_core.planners.rest import rest_of
from sopcc_core.problems.model import model_of

from .common import print_rows

MISSIONS = 300


def _grid() -> None:
    costs = nx.to_numpy_array(nx.grid_2d_graph(5, 5), nonedge=np.inf)
    problem = sc.Problem.from_matrix(costs, [0] + [1] * 23 + [0], 40)
    summary = sc.summarise(sc.compare(problem, ["route", "adaptive", "cmdp", "mcts-bai", "mcts", "greedy"], 20))
    print_rows(summary[["planner", "reward", "failure"]].to_dict("records"))


def _strayed(policy: sc.Policy, first: int, left: float, mission: int) -> tuple[float, bool]:
    """The reward after `first`, and whether the mission failed."""
    problem, path, world = policy.problem, [policy.problem.start, first], luck_of(first, None)
    while left >= 0 and path[-1] != problem.goal:
        path.append(policy.next_vertex(path, left * problem.budget, mission))
        left = take_leg(model_of(problem), world, mission, np.array(path[:-1]), path[-1], left).left
    return float(problem.rewards[path[2 : len(path) - (left < 0)]].sum()), left < 0


def run(data: Path) -> None:
    _grid()
    problem, rows = sc.read_problem(data / "graphs" / "graph_test_40.mat", 3.0, 0.05), []
    for name in ("route", "adaptive"):
        policy, ratios, failures = sc.planner(name).policy(problem), [], list[bool]()
        for first in set(range(1, problem.n - 1)) - {policy.route[1]}:
            left = 1 - problem.distances[0, first] / problem.budget
            rewards, failed = zip(*(_strayed(policy, first, left, m) for m in range(MISSIONS)), strict=True)
            fresh = sc.simulate(rest_of(problem, [0, first], left)[0], name, 5000)["reward"].mean()
            ratios.append(np.mean(rewards) / (fresh - problem.rewards[first]))
            failures += failed
        rows.append({"planner": name, "least": min(ratios), "mean": np.mean(ratios), "failed": np.mean(failures)})
    print_rows(rows)
