"""route against milp where milp needs over a minute."""

from pathlib import Path

import sopcc_core as sc

from .common import print_rows, timed


def run(data: Path) -> None:
    rows = []
    sc.planner("route").warm_up()
    for n in (20, 30, 40):
        problem = sc.read_problem(data / "graphs" / f"graph_test_{n}.mat", 3, 0.1)
        route, quick = timed(sc.planner("route").policy, problem)
        milp, slow = timed(sc.planner("milp", time_limit=60).policy, problem)
        rows.append(
            {"n": n, "milp seconds": slow, "milp gap": f"{milp.gap:.0%}", "milp risk": milp.risk}
            | {"milp / route reward": milp.reward / route.reward, "route is faster by": slow / quick}
        )
    print_rows(rows)
