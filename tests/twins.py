"""Slow, obvious versions of what the kernels compute."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy.linalg import expm

import sopcc_core as sc
from sopcc_core.experiments.run import Run
from sopcc_core.experiments.workers import open_workers
from sopcc_core.field.day import Day
from sopcc_core.field.points import Points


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


def draw(rng, mean, alpha, delay=None):
    """`delay` is a scipy distribution or an array of samples."""
    if delay is None:
        unit = rng.exponential(size=np.shape(mean))
    elif isinstance(delay, np.ndarray):
        unit = rng.choice(delay, np.shape(mean)) / delay.mean()
    else:
        unit = delay.rvs(np.shape(mean), random_state=rng) / delay.mean()
    return mean * (alpha + (1 - alpha) * unit)


def slow_days(policy, days=200_000, seed=0, lag=0.0, delay=None):
    """Rewards and failures of following a policy's thresholds on a clock that is `lag` behind. It shares no sampling
    code with the product."""
    problem, rng, order = policy.problem, np.random.default_rng(seed), np.array(policy.route)
    spread = np.sqrt(np.log(1 + problem.pace**2))
    factor = rng.lognormal(-(spread**2) / 2, spread, days)
    at, spent, reward = np.zeros(days, int), np.zeros(days), np.full(days, problem.rewards[problem.start])
    for place in range(len(order) - 1):
        here = np.flatnonzero(at == place)
        for least, target in policy.rule.branches(place):
            at[here[1 - (spent[here] - lag) / problem.budget >= least]] = target
        heads = order[at[here]]
        alpha = np.broadcast_to(problem.alpha, problem.distances.shape)[order[place], heads]
        travel = draw(rng, problem.distances[order[place], heads], alpha, delay)
        spent[here] += factor[here] * (travel + draw(rng, problem.stays[heads], problem.service_alpha[heads], delay))
        reward[here] += problem.rewards[heads] * (spent[here] <= problem.budget) * (heads != problem.start)
    return reward, spent > problem.budget * (1 + 1e-9)


@st.composite
def roundabout_problems(draw, most=7):
    """Missing, one-way and overpriced legs."""
    n, rng = draw(st.integers(3, most)), np.random.default_rng(draw(st.integers(0, 10**6)))
    costs = rng.choice([1.0, 2.0, 9.0], (n, n)) * rng.uniform(0.8, 1.2, (n, n))
    costs[rng.random((n, n)) < draw(st.sampled_from([0.5, 0.3, 0.0, 0.65]))] = np.inf
    return sc.Problem.from_matrix(
        np.minimum(costs, costs.T) if draw(st.booleans()) else costs,
        rng.choice([0.0, 1.0, 2.5, 4.0], n),
        draw(st.sampled_from([9.0, 14.0, 60.0])),
        alpha=draw(st.sampled_from([1.0, 0.7])),
        goal=draw(st.sampled_from([0, -1])),
        must=draw(st.lists(st.integers(0, n - 1), max_size=2)),
        xy=rng.random((n, 2)),
    )


def executed(experiment, tick=None, earlier=None, **where):
    run = Run(experiment)
    if earlier:
        run.take_over(earlier)
    with open_workers(**where) as workers:
        run.execute(workers, tick)
    return run


def long_day(seed, **changes):
    """About 50 stops of 150, with two must-visits."""
    rng = np.random.default_rng(seed)
    places = rng.uniform((-117.088, 46.778), (-117.076, 46.784), (150, 2))
    points = Points(tuple(f"S{i}" for i in range(150)), places, True)
    nearby = np.argsort(np.linalg.norm(points.xy - points.xy[0], axis=1))[[6, 14]].tolist()
    return Day.of(
        points, 360, 3, priority=rng.uniform(1, 2, 150), minutes=6, must=nearby, pace=0.12, name="North <field>"
    ).replace(**changes)
