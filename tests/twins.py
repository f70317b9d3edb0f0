"""Slow, obvious versions of what the kernels compute."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy.linalg import expm

import sopcc_core as sc


def phase_type_tail(scales, limit):
    scales = np.array([scale for scale in scales if scale > 1e-14])
    if limit < 0 or len(scales) == 0:
        return float(limit < 0)
    return expm((np.diag(-1 / scales) + np.diag(1 / scales[:-1], 1)) * limit)[0].sum()


def slow_risk(problem, route):
    means = [problem.distances[leg] for leg in itertools.pairwise(route)] + [problem.service[v] for v in route[1:-1]]
    alphas = [problem.alpha] * (len(route) - 1) + [problem.service_alpha[v] for v in route[1:-1]]
    room = problem.budget * (1 + 1e-9) - np.dot(means, alphas)
    return phase_type_tail([mean * (1 - alpha) for mean, alpha in zip(means, alphas, strict=True)], room)


def all_routes(problem):
    stops = [v for v in range(problem.n) if v not in (problem.start, problem.goal)]
    for size in range(len(stops) + 1):
        for order in itertools.permutations(stops, size):
            route = [problem.start, *order, problem.goal]
            if set(problem.must) <= set(route):
                yield route


def reward_of(problem, route):
    return sum(problem.rewards[v] for v in set(route))


def best_reward(problem, fits):
    return max((reward_of(problem, route) for route in all_routes(problem) if fits(route)), default=None)


@st.composite
def problems(draw, most=7):
    """Every layout and feature, and heavy-tailed rewards; some are infeasible."""
    n, seed = draw(st.integers(2, most)), draw(st.integers(0, 10**6))
    rng = np.random.default_rng(seed)
    problem = sc.random_problem(
        n,
        rng.uniform(1.2, 4.5),
        draw(st.sampled_from([0.05, 0.001, 0.3])),
        seed,
        layout=draw(st.sampled_from(["uniform", "clusters", "grid"])),
        alpha=draw(st.sampled_from([0.5, 1.0, 0.0, 0.9])),
        goal=draw(st.sampled_from([-1, 0])),
        service=draw(st.sampled_from([0.0, 0.15])),
        service_alpha=draw(st.sampled_from([0.7, 1.0])),
        must=draw(st.lists(st.integers(0, n - 1), max_size=3)),
    )
    if draw(st.booleans()):
        problem = problem.replace(rewards=rng.pareto(1.1, n))
    if draw(st.booleans()):
        problem = problem.replace(matrix=problem.distances * rng.uniform(0.6, 1.4, (n, n)))
    return problem
