"""More workers, and more runs."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import sopcc_core as sc

from .common import timed


def _draw(threads: int) -> None:
    """Work that shares nothing: what this machine's second core is worth."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda seed: np.random.default_rng(seed).standard_exponential(100_000).sum(), range(1500)))


def run(data: Path) -> None:
    problem, planners = sc.read_problem(data / "graphs" / "graph_test_30.mat", 2, 0.05), ["mcts", "mcts-bai"]
    sc.compare(problem, planners, 2)
    ours, machine = [], []
    for _ in range(5):
        one, two = (timed(sc.compare, problem, planners, 150, workers=count)[1] for count in (1, 2))
        ours.append(one / two)
        machine.append(timed(_draw, 1)[1] / timed(_draw, 2)[1])
    print(
        f"Two workers: {np.median(ours):.2f} times one; plain numpy on two threads: "
        f"{np.median(machine):.2f} (medians of five)"
    )
    few, many = (timed(sc.compare, problem, planners, runs, workers=1)[1] for runs in (60, 600))
    print(f"Ten times the runs: {many / few:.1f} times the time")
    peaks = []
    for runs in (10_000, 100_000):
        tracemalloc.start()
        sc.compare(problem, ["route"], runs)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"Peak memory grows by {(peaks[1] - peaks[0]) / 90_000:.0f} bytes a result row")
