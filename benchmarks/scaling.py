"""More workers, and more runs."""

import tracemalloc
from pathlib import Path

import numpy as np

import sopcc_core as sc

from .common import timed


def run(data: Path) -> None:
    problem, planners = sc.read_problem(data / "graphs" / "graph_test_30.mat", 2, 0.05), ["mcts", "mcts-bai"]
    sc.compare(problem, planners, 2)
    pairs = [[timed(sc.compare, problem, planners, 250, workers=count)[1] for count in (1, 2)] for _ in range(3)]
    print(f"Two workers: {np.median([one / two for one, two in pairs]):.2f} times one (median of three)")
    few, many = (timed(sc.compare, problem, planners, runs, workers=1)[1] for runs in (60, 600))
    print(f"Ten times the runs: {many / few:.1f} times the time")
    peaks = []
    for runs in (10_000, 100_000):
        tracemalloc.start()
        sc.compare(problem, ["route"], runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"Peak memory grows by {(peaks[1] - peaks[0]) / 90_000:.0f} bytes a result row")
