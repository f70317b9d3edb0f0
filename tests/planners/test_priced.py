import numpy as np
import pytest
from scipy import stats

import sopcc_core as sc
from sopcc_core.costs.weighted import fitting_cost, shared_draws
from sopcc_core.planners import mcts_priced
from sopcc_core.support.intervals import rate_interval
from sopcc_core.support.resources import ASSETS

EXAMPLE = sc.read_problem(ASSETS / "examples" / "detour.json")


@pytest.mark.parametrize("delay", [None, stats.lognorm(1)])
def test_a_few_weighted_trips_give_the_exact_risk_of_two_legs(delay):
    problem = sc.Problem.from_points([(0, 0), (1, 0), (2, 0)], [0, 0, 0], 3.2, delay=delay)
    draws, home = shared_draws(problem.delay, 64, np.random.default_rng(0)), []
    for row, trip in np.ndindex(8, 64):
        cost, first = fitting_cost(draws, row, trip, 1.0, 0.5, 3.2)
        home.append(first * fitting_cost(draws, row + 8, trip, 1.0, 0.5, 3.2 - cost)[1])
    assert 1 - np.mean(home) == pytest.approx(sc.route_risk(problem, [0, 1, 2]), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "problem",
    [
        EXAMPLE,
        sc.random_problem(14, 2.5, 0.1, seed=31),
        sc.random_problem(12, 3.0, 0.1, seed=32, pace=0.15, delay="heavy tails"),
        sc.read_problem(ASSETS / "examples" / "appointments.json"),
    ],
)
def test_it_keeps_pf_for_the_whole_mission_and_collects_nearly_what_adaptive_does(problem):
    policy = sc.planner("mcts-priced").policy(problem)
    driven = policy.missions(5, 0, 3000, np.zeros(1, bool))
    _, low, high = rate_interval(int(driven.failed.sum()), 3000)
    assert low - 0.005 <= policy.risk <= min(high + 0.005, policy.risk_bound) <= problem.pf
    assert driven.reward.mean() >= 0.95 * sc.simulate(problem, "adaptive", 3000, 5)["reward"].mean()


@pytest.mark.slow
def test_a_search_that_is_not_confirmed_follows_the_order_and_says_so(monkeypatch):
    monkeypatch.setattr(mcts_priced, "_DEVIATIONS", 1e6)
    policy, go = sc.planner("mcts-priced").policy(EXAMPLE), np.zeros(1, bool)
    assert policy.warnings == [mcts_priced.UNCONFIRMED]
    assert policy.missions(0, 0, 200, go).route == policy.order.missions(0, 0, 200, go).route


def test_the_papers_name_stands_for_its_six_settings_and_a_random_move_can_be_set():
    written = "mcts-bai:rollouts=100:c=3:rollout=lab:tolerance=0:clusters=3:interval=wald"
    routes = [
        sc.simulate(EXAMPLE, name, 6)[["route", "rollouts"]].values.tolist()
        for name in ("mcts-bai-paper", written, f"{written}:random_move=0.3", f"{written}:random_move=0.9")
    ]
    assert routes[0] == routes[1] == routes[2] != routes[3]


@pytest.mark.slow
def test_it_is_replanned_and_so_gets_a_verdict():
    problem, name = sc.random_problem(7, 2.5, 0.1, 1), "mcts-priced:iterations=8:rollouts=8"
    table = sc.compare(problem, [name, "greedy"], 2000, plans=3)
    own = sc.summarise(table).iloc[0]
    assert own["plans"] == 3 and own["best"]
    assert sc.planner(name).policy(problem).reward == pytest.approx(own["reward_all"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_it_does_not_collapse_where_the_must_visits_use_most_of_pf(seed):
    places = [(0, 0), (2, 1), (4, 0), (5, 3), (3, 4), (1, 3), (6, 1), (2, 6)]
    timed = {"earliest": [0, 0, 0, 12, 0, 0, 0, 0], "latest": [np.inf, 4, np.inf, 16, np.inf, np.inf, 10, np.inf]}
    problem = sc.Problem.from_points(
        places, [0, 3, 4, 6, 5, 2, 7, 8], 26, 0.12, goal=0, service=0.5, must=[3], delay="heavy tails", **timed
    )
    policy, best = (sc.planner(name).policy(problem, seed) for name in ("mcts-priced", "adaptive"))
    assert policy.reward >= 0.8 * best.reward and policy.warnings == [mcts_priced.TOO_COSTLY]
