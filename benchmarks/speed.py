"""The cost of a rollout in numpy draws, and of a simulated leg as problems grow."""

from pathlib import Path

import numpy as np

import sopcc_core as sc
from sopcc_core.replay.mission import record_mission

from .common import GO, timed


def _draw_seconds() -> float:
    rng, out = np.random.default_rng(0), np.empty(1_000_000)
    return min(timed(rng.standard_exponential, out=out)[1] for _ in range(20)) / len(out)


def _leg_seconds(problem: sc.Problem, missions: int) -> float:
    """Legs are counted from a recording of the same missions: the branch, and one rollout in each hundred."""
    planner = sc.planner("mcts", rollout="lab")
    policy, legs = planner.policy(problem), 0
    for mission in range(missions):
        first = 0
        while searches := [s for s in record_mission(planner, policy, 0, mission, first)["searches"] if s]:
            first += len(searches)
            legs += sum(
                len(trip) + len(values) - 1
                for s in searches
                for trip, values in zip(s["trip"], s["values"], strict=True)
                if values
            )
    return float(policy.missions(0, 0, missions, GO).seconds.sum() / (100 * legs))


def run(data: Path) -> None:
    problem = sc.read_problem(data / "graphs" / "graph_test_40.mat", 2, 0.05)
    for rule in ("lab", "nearest"):
        missions = sc.simulate(problem, sc.planner("mcts", rollout=rule), 100)
        rollout, draw = missions["seconds"].sum() / missions["rollouts"].sum(), _draw_seconds()
        print(f"One {rule} rollout: {rollout / draw:.1f} draws ({1e9 * rollout:.0f} ns against {1e9 * draw:.1f} ns)")
    small, large = (_leg_seconds(sc.random_problem(n, 2, seed=1), count) for n, count in ((40, 12), (400, 3)))
    print(f"One leg at 400 vertices: {large / small:.2f} times its cost at 40 ({1e9 * small:.1f} ns)")
