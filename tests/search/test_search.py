import itertools
import json

import numpy as np
import pytest
from scipy import stats
from twins import slow_risk

import sopcc_core as sc
from sopcc_core.costs.blocks import new_noise, refill
from sopcc_core.costs.shape import shape_of
from sopcc_core.problems.model import model_of, reward_unit
from sopcc_core.problems.risk import route_budget
from sopcc_core.replay.bundle import to_json
from sopcc_core.replay.mission import record_mission
from sopcc_core.search.workspace import new_recording
from sopcc_core.support.resources import ASSETS


@pytest.mark.parametrize("share", [0.3, 0.05])
def test_rollout_noise_has_the_right_distributions(share):
    noise, draws, picks = new_noise(share), [], []
    for _ in range(800):
        refill(shape_of(None), noise.stream, noise.delay, noise.pick, share)
        draws.append(noise.delay.copy())
        picks.append(noise.pick.copy())
    draws, picks = np.concatenate(draws), np.concatenate(picks)
    assert stats.kstest(draws, "expon").pvalue > 0.01
    assert (draws > 7).mean() == pytest.approx(np.exp(-7), rel=0.15)
    assert (picks > 0).mean() == pytest.approx(share, abs=0.003)
    assert stats.kstest(picks[picks > 0] / 65536, "uniform").pvalue > 0.01
    assert abs(np.corrcoef(draws, picks)[0, 1]) < 0.01


def slow_rollout(problem, path, rng, rule):
    """The rollout rule as it is written down, with at most one must-visit. Returns (reward, failed)."""
    d, goal = problem.distances, problem.goal

    def cost(a, b):
        parts = ((d[a, b], problem.alpha), (problem.stays[b], problem.service_alpha[b]))
        return sum(mean * (alpha + (1 - alpha) * rng.exponential()) for mean, alpha in parts)

    path, left = list(path), problem.budget - cost(*path)
    while path[-1] != goal:
        here = path[-1]
        anchors = [v for v in problem.must if v not in path] + [goal]
        stops = [v for v in range(problem.n) if v not in path and v not in anchors]
        allowed = [
            v
            for v in stops
            if left > 0 and sc.route_risk(problem.replace(budget=left), [here, v, *anchors]) <= problem.pf
        ]
        if rule == "nearest" and anchors == [goal]:
            straight = route_budget(problem, [here, goal])
            allowed = [v for v in stops if v in allowed or route_budget(problem, [here, v, goal]) < straight]
        onward = d[:, anchors[0]] * (rule == "lab")
        allowed.sort(key=lambda v: -problem.rewards[v] / (d[here, v] + problem.stays[v] + onward[v]))
        moves = [*allowed, anchors[0]]
        path.append(moves[rng.integers(len(moves)) if rng.random() < {"lab": 0.3, "nearest": 0.05}[rule] else 0])
        left -= cost(here, path[-1])
    return problem.rewards[path[1:]].sum(), left < 0


@pytest.mark.slow
@pytest.mark.parametrize("more", [{}, {"service": 0.1, "service_alpha": 0.5}, {"must": [3]}])
@pytest.mark.parametrize("rule", ["lab", "nearest"])
def test_a_leafs_value_matches_a_slow_rollout(more, rule):
    problem = sc.random_problem(7, 2.6, 0.15, seed=5, **more)
    _, work = (
        sc.planner("mcts", iterations=1, rollouts=10_000, rollout=rule)
        .policy(problem, 2)
        .search([0], 1.0, 0, new_recording(0, 0))
    )
    leaf, rng = work.tree.nodes[1], np.random.default_rng(0)
    assert leaf["vertex"] != problem.goal
    rewards, failed = np.array([slow_rollout(problem, [0, leaf["vertex"]], rng, rule) for _ in range(700)]).T
    home = rewards[failed == 0]
    assert leaf["q"] * reward_unit(problem) == pytest.approx(home.mean(), abs=3.5 * stats.sem(home))
    assert leaf["f"] == pytest.approx(failed.mean(), abs=3.5 * stats.sem(failed) + 0.003)


def test_a_goal_leafs_f_is_the_routes_exact_risk():
    problem = sc.random_problem(2, 1.0, 0.5, seed=1)
    problem = problem.replace(budget=1.3 * problem.distances[0, 1])
    _, work = sc.planner("mcts", rollouts=1000).policy(problem).search([0], 1.0, 0, new_recording(0, 0))
    assert work.tree.nodes[1]["f"] == pytest.approx(slow_risk(problem, [0, 1]), abs=0.003)


def test_backups_and_descents_follow_the_written_rules():
    problem = sc.random_problem(8, 2.0, 0.05, seed=2)
    recording = new_recording(problem.n, 400)
    _, work = sc.planner("mcts").policy(problem).search([0], 1.0, 0, recording)
    nodes, rewards = work.tree.nodes, model_of(problem).reward
    value, visits = {}, {0: 0}
    for leaf, values in zip(recording.leaf[:350], recording.values, strict=False):
        branch = [leaf]
        while branch[-1]:
            branch.append(nodes[branch[-1]]["parent"])
        for child, parent in itertools.pairwise(branch):
            siblings = [i for i in value if nodes[i]["parent"] == parent]
            if child in value:
                assert len(siblings) == nodes[parent]["moves"]
                uctf = {
                    i: value[i][0] * (1 - value[i][1]) + 3 * np.sqrt(np.log(visits[parent]) / visits[i])
                    for i in siblings
                }
                assert uctf[child] == pytest.approx(max(uctf.values()))
        value[leaf] = tuple(values[1])
        for up, (child, node) in enumerate(itertools.pairwise(branch[:-1]), 2):
            (q, f), (child_q, child_f) = value[node], value[child]
            offered = rewards[nodes[node]["vertex"]] + child_q
            if (child_f <= 0.05 and offered > q) if f <= 0.05 else child_f < f:
                value[node] = (offered, child_f)
            assert value[node] == pytest.approx(tuple(values[up]))
        for node in branch:
            visits[node] = visits.get(node, 0) + 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "mcts",
        "mcts-bai",
        "mcts-bai:clusters=3:interval=anytime",
        "adaptive",
        "route",
        "greedy",
        "uct:iterations=40",
        "successive-elimination",
    ],
)
def test_the_recorded_mission_is_the_simulated_one(name):
    problem, planner = sc.random_problem(14, 2.0, 0.2, seed=4), sc.planner(name)
    policy = planner.policy(problem, 3)
    for mission, row in sc.simulate(problem, planner, 6, seed=3).iterrows():
        record = json.loads(to_json(record_mission(planner, policy, 3, mission)))
        assert record["path"][: len(record["path"]) - row["failed"]] == row["route"]
        assert record["left"][-1] == pytest.approx(problem.budget - row["cost"])
        assert record.get("rollouts", 0) * sum(record.get("pulls", [])) == row["rollouts"]


def test_the_move_list_never_runs_dry():
    problem = sc.random_problem(45, 500.0, seed=1, layout="clusters")
    _, work = sc.planner("mcts").policy(problem).search(list(range(40)), 0.9, 0, new_recording(0, 0))
    assert set(work.tree.move[0, : work.tree.nodes[0]["moves"]]) == {40, 41, 42, 43, 44}
    # Only a rollout that lists its moves afresh can pass more vertices than one menu holds.
    recording = new_recording(problem.n, 400)
    sc.planner("mcts").policy(problem).search([0], 1.0, 0, recording)
    assert (recording.trip < 0).argmax(axis=1).max() >= 40


def test_a_search_among_exact_ties_stops_at_its_cap_and_says_so():
    problem = sc.read_problem(ASSETS / "examples" / "symmetric.json", budget=50)
    policy = sc.planner("mcts-bai", tolerance=0, delta=1e-9, iterations=40).policy(problem)
    assert policy.next_vertex([0], 50) != 0
    assert policy.last_stop == "cap"


@pytest.mark.slow
@pytest.mark.parametrize("n", [8, 14, 25, 40])
def test_a_tempting_layout_has_an_arm_eliminated_in_its_first_decision(n):
    def eliminates(seed):
        policy = sc.planner("mcts-bai").policy(sc.random_problem(n, 2.0, 0.05, seed, layout="tempting"))
        work = policy.search([0], 1.0, 0, new_recording(0, 0))[1]
        return not work.arms["alive"][: work.tree.nodes[0]["moves"]].all()

    assert sum(map(eliminates, range(100, 140))) >= 36


@pytest.mark.parametrize("name", ["mcts", "uct"])
@pytest.mark.parametrize("more", [{}, {"pace": 0.2}, {"service": 0.1, "service_alpha": 0.5}])
def test_the_trip_whose_costs_are_recorded_is_the_one_that_was_counted(name, more):
    problem, planner = sc.random_problem(7, 2.0, 0.3, seed=2, **more), sc.planner(name, rollouts=1, iterations=150)
    record = record_mission(planner, planner.policy(problem), 0, 0)
    for search, left in zip(record["searches"], record["left"], strict=False):
        for costs, late, values in zip(search["costs"][:-1], search["late"], search["values"], strict=False):
            assert values[0][1] == late == (sum(costs) > left)
    assert 0 < sum(record["searches"][0]["late"]) < 150


def test_the_opening_example_eliminates_an_arm_early():
    scenario = sc.read_scenario(ASSETS / "examples" / "detour.json")
    planner = scenario.configured()
    board = record_mission(planner, planner.policy(scenario.problem), 0, 0)["searches"][0]["board"]
    step = board["action"].index("eliminate")
    assert step < 60
    assert board["lower"][step] > scenario.problem.pf
