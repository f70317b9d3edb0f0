"""route beside PyVRP on deterministic orienteering, at two seconds each."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyvrp
from pyvrp.stop import MaxRuntime

import sopcc_core as sc
from sopcc_core.costs.risk import route_reward

from .common import print_rows

SECONDS = 2.0


def _pyvrp_score(problem: sc.Problem) -> float:
    """Prizes dwarf distances, so that it maximises the score; an infeasible answer scores nothing."""
    scale = 1 if problem.matrix is not None else 10_000
    costs, limit = np.rint(problem.distances * scale).astype(int), int(problem.budget * scale)
    stops = [v for v in range(problem.n) if v not in (problem.start, problem.goal)]
    model = pyvrp.Model()
    places = [model.add_location(*point) for point in problem.xy.tolist()]
    depots = {v: model.add_depot(places[v]) for v in dict.fromkeys([problem.start, problem.goal])}
    prize = limit / np.mean(problem.rewards[stops])
    for v in stops:
        model.add_client(places[v], prize=round(problem.rewards[v] * prize), required=False)
    model.add_vehicle_type(1, start_depot=depots[problem.start], end_depot=depots[problem.goal], max_distance=limit)
    for tail, head in np.ndindex(costs.shape):
        model.add_edge(places[tail], places[head], distance=int(costs[tail, head]))
    penalties = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=1e3))
    best = model.solve(MaxRuntime(SECONDS), seed=0, display=False, params=penalties).best
    visited = [stops[visit.idx] for route in best.routes() for visit in route if visit.is_client()]
    return route_reward(problem, [problem.start, *visited, problem.goal]) if best.is_feasible() else 0.0


def run(data: Path) -> None:
    shares: dict[str, list[float]] = {"route": [], "PyVRP": []}
    for row in pd.read_csv(data / "classic" / "best.csv").itertuples():
        problem = sc.read_problem(data / "classic" / row.file)
        shares["route"].append(sc.planner("route", time_limit=SECONDS).policy(problem).reward / row.score)
        shares["PyVRP"].append(_pyvrp_score(problem) / row.score)
    print_rows(
        [
            {
                "solver": name,
                "mean": f"{np.mean(v):.2%}",
                "least": f"{min(v):.2%}",
                "best known reached": f"{np.sum(np.array(v) >= 1)} of {len(v)}",
            }
            for name, v in shares.items()
        ]
    )
