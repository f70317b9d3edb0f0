"""route, adaptive, cmdp and the ceiling on all 28 rows, and on large problems."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import sopcc_core as sc

from .common import GO, geometric_mean, print_rows, reference_rows, timed

MISSIONS = 200_000
_LARGE = """
import sys, time, sopcc_core as sc
from benchmarks.common import peak_megabytes
planner = sc.planner(sys.argv[1], time_limit=3)
planner.warm_for(sc.random_problem(400))
problem, began = sc.random_problem(2000, 10, seed=1), time.perf_counter()
stops = len(planner.policy(problem).route)
print(f"{planner.name}, 2,000 vertices, {stops} stops: {(time.perf_counter() - began) / 3:.2f} of a 3 s limit,",
      f"{peak_megabytes()} MB")
"""


def run(data: Path) -> None:
    route, adaptive = sc.planner("route"), sc.planner("adaptive")
    adaptive.warm_up()
    ratios: dict[str, list[float]] = {
        name: []
        for name in (
            "route",
            "adaptive",
            "cmdp / adaptive",
            "prudent ceiling",
            "adaptive / prudent ceiling",
            "adaptive / ceiling",
        )
    }
    over, apart, seconds = [], [], []
    for row, problem in reference_rows(data):
        (fixed, fixed_seconds), (policy, policy_seconds) = timed(route.policy, problem), timed(adaptive.policy, problem)
        missions, error = policy.missions(1, 0, MISSIONS, GO), np.sqrt(row.pf * (1 - row.pf) / MISSIONS)
        ratios["route"].append(fixed.reward / row.route * (fixed.risk <= row.pf))
        ratios["adaptive"].append(missions.reward.mean() / row.adaptive)
        ratios["cmdp / adaptive"].append(sc.planner("cmdp").policy(problem).reward / policy.reward)
        over.append((missions.failed.mean() - row.pf) / error)
        apart.append(abs(missions.failed.mean() - policy.risk) / error)
        seconds += [(fixed_seconds, policy_seconds)] * (problem.n == 40)
        if problem.n <= 16:
            prudent = sc.ceiling(problem, prudent=True)
            ratios["prudent ceiling"].append(prudent / row.ceiling)
            ratios["adaptive / prudent ceiling"].append(policy.reward / prudent)
            ratios["adaptive / ceiling"].append(policy.reward / sc.ceiling(problem))
    print_rows(
        [
            {"over the reference": name, "least": f"{min(v):.4f}", "geometric mean": f"{geometric_mean(v):.4f}"}
            for name, v in ratios.items()
        ]
    )
    print(f"adaptive's failure rate: at most {max(over):.1f} standard errors over Pf, {max(apart):.1f} from its risk")
    print("40 vertices: route {:.2f} s, adaptive {:.2f} s".format(*np.mean(seconds, axis=0)))
    for planner in (route, adaptive):
        planner.warm_for(problem := sc.random_problem(400, 3.7, seed=1))
        policy, took = timed(planner.policy, problem)
        print(f"{planner.name}, 400 vertices, {len(policy.route) - 2} stops: {took:.1f} s", flush=True)
        subprocess.run([sys.executable, "-c", _LARGE, planner.name], check=True)
