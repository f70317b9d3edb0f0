"""PyVRP, set to solve orienteering problems."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import sopcc_core as sc
from sopcc_core.problems.risk import route_reward


def pyvrp_score(problem: sc.Problem, seconds: float, routes: int = 1) -> float:
    """Prizes dwarf distances, so that it maximises the score; an infeasible answer scores nothing."""
    scale = 100 if problem.has_windows else 1 if problem.matrix is not None else 10_000
    costs, limit = np.rint(problem.distances * scale).astype(int), int(problem.budget * scale)
    stops = [v for v in range(problem.n) if v not in (problem.start, problem.goal)]
    model = pyvrp.Model()
    places = [model.add_location(*point) for point in problem.xy.tolist()]
    depots = {v: model.add_depot(places[v]) for v in dict.fromkeys([problem.start, problem.goal])}
    prize = limit / np.mean(problem.rewards[stops])
    for v in stops:
        times = {"service_duration": problem.service[v], "tw_early": problem.earliest[v], "tw_late": problem.latest[v]}
        whole = {name: round(min(time * scale, limit)) for name, time in times.items() if problem.has_windows}
        model.add_client(places[v], prize=round(problem.rewards[v] * prize), required=False, **whole)
    ends = {"start_depot": depots[problem.start], "end_depot": depots[problem.goal]}
    model.add_vehicle_type(routes, **ends, **{"tw_late" if problem.has_windows else "max_distance": limit})
    for tail, head in np.ndindex(costs.shape):
        cost = int(costs[tail, head])
        model.add_edge(places[tail], places[head], distance=cost, duration=cost * problem.has_windows)
    penalties = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=1e3))
    best = model.solve(MaxRuntime(seconds), seed=0, display=False, params=penalties).best
    visited = [stops[visit.idx] for route in best.routes() for visit in route if visit.is_client()]
    return route_reward(problem, [problem.start, *visited, problem.goal]) if best.is_feasible() else 0.0
