"""The experiments behind the lessons' questions. Each gives the figure asked for, and facts for the text."""

import itertools
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..bandit.methods import spend
from ..costs.estimate import relative_deviation
from ..experiments.api import compare, simulate, sweep
from ..experiments.summary import summarise
from ..field.parts import STOP_ALPHA, USUAL_PACE
from ..files.scenario import Scenario, read_scenario
from ..planners.order_policy import FixedRoute, OrderPolicy
from ..planners.registry import planner
from ..problems.generate import random_problem
from ..problems.model import model_of
from ..problems.problem import Problem
from ..problems.risk import route_budget, route_cost, route_reward, route_risk
from ..replay.mission import record_mission
from ..support.checks import Array
from ..support.intervals import mean_interval
from ..support.resources import ASSETS
from .lab import CAP, PRESETS, Lab

SLOT_MACHINES = Lab((0.6, 0.45, 0.3), (0.0,) * 3, "bernoulli")
UNSAFE_BEST = PRESETS["The best arm is unsafe"]
FOUR_ARMS = Lab((2.0, 1.5, 0.9, 0.2), (0.0,) * 4)
_SHORT_SEARCH = 30  # iterations; few enough to step through
_PROMISE_MISSIONS = 1000


class Finding(NamedTuple):
    value: float
    facts: dict[str, str]


@cache
def lesson_scenario() -> Scenario:
    return read_scenario(ASSETS / "examples" / "detour.json")


@cache
def small_scenario(name: str) -> Scenario:
    """Return the three stops that are followed by hand, with a short search by this planner."""
    scenario = read_scenario(ASSETS / "examples" / "three-stops.json")
    return scenario if name == "mcts-bai" else scenario.with_planner(planner(name, iterations=_SHORT_SEARCH))


@cache
def planned(name: str, problem: Problem) -> OrderPolicy:
    policy = planner(name).policy(problem)
    assert isinstance(policy, OrderPolicy)
    return policy


def route_on_averages() -> list[int]:
    return planned("route", lesson_scenario().problem.replace(alpha=1)).route


def with_gap(gap: float) -> Lab:
    return Lab((1.0, 1.0 - gap, 1.0 - 2 * gap), (0.0,) * 3, seed=1)


@cache
def _runs_with_gap(gap: float) -> pd.DataFrame:
    return with_gap(gap).repeat(1000)


@cache
def typical_run(gap: float) -> Lab:
    """Return the arms with the luck, of 200 tried, whose run comes closest to the mean number of pulls."""
    mean = _runs_with_gap(gap)["pulls"].mean()
    return min((with_gap(gap).replace(seed=seed) for seed in range(200)), key=lambda lab: abs(lab.run().pulls - mean))


@cache
def lucky_start() -> Lab:
    """Return the arms with the first luck on which Wald's interval accepts the unsafe one before it has failed."""

    def fools_wald(lab: Lab) -> bool:
        board = lab.replace(interval="wald").record()["board"]
        return board["arm"][-1] == 0 and board["f"][-1] == 0 and board["trials"][-1] >= 3

    labs = (UNSAFE_BEST.replace(seed=seed) for seed in itertools.count())
    return next(lab for lab in labs if fools_wald(lab) and lab.run().arm in lab.best)


@cache
def unlucky_start() -> Lab:
    """Return the slot machines with the first luck on which Greedy never tries the best again, and UCB1 finds it."""

    def pulls(lab: Lab, method: str) -> Array:
        return spend(lab.arms, lab.rule, method, lab.seed, 100, False)[1]

    labs = (SLOT_MACHINES.replace(seed=seed) for seed in itertools.count())
    return next(lab for lab in labs if pulls(lab, "Greedy")[0] == 1 and pulls(lab, "UCB1").argmax() == 0)


@cache
def pull_counts(method: str, pulls: int) -> Array:
    """Return each of 1,000 runs' pulls of each slot machine."""
    arms, rule = SLOT_MACHINES.arms, SLOT_MACHINES.rule
    return np.array([spend(arms, rule, method, seed, pulls, False)[1] for seed in range(1000)])


def richest_route() -> list[int]:
    """Return the three richest stops, in their safest order."""
    problem = lesson_scenario().problem
    stops = sorted(set(range(problem.n)) - {problem.start, problem.goal}, key=lambda v: -problem.rewards[v])[:3]
    routes = ([problem.start, *order, problem.goal] for order in itertools.permutations(stops))
    return min(routes, key=lambda one: route_risk(problem, one))


@cache
def rollout_scenario() -> Scenario:
    return read_scenario(ASSETS / "examples" / "uniform-40.json").with_problem(budget=3.0)


@cache
def rollout_trial(rule: str) -> pd.DataFrame:
    """Return the missions of mcts-bai under one rollout rule, at three values of δ."""
    return sweep(rollout_scenario().problem, ["mcts-bai"], {"rollout": [rule], "delta": [0.5, 0.05, 0.001]}, 150)


def _richest_stops() -> Finding:
    problem, route = lesson_scenario().problem, richest_route()
    risk, best = route_risk(problem, route), planned("route", problem)
    facts = {"route": " → ".join(problem.names[v] for v in route), "risk": f"{risk:.0%}"}
    facts |= {
        "reward": f"{route_reward(problem, route):.2f}",
        "best": f"{best.reward:.2f}",
        "best_risk": f"{best.risk:.1%}",
    }
    return Finding(risk, facts)


def _averages() -> Finding:
    problem, route = lesson_scenario().problem, route_on_averages()
    risk, mean, needed = route_risk(problem, route), route_cost(problem, route), route_budget(problem, route)
    return Finding(
        risk,
        {
            "risk": f"{risk:.0%}",
            "mean": f"{mean:.2f}",
            "needed": f"{needed:.2f}",
            "margin": f"{needed / mean - 1:.0%}",
        },
    )


def _exploring() -> Finding:
    stuck = {method: float((pull_counts(method, 1000).argmax(axis=1) != 0).mean()) for method in ("Greedy", "UCB1")}
    return Finding(stuck["Greedy"], {"greedy": f"{stuck['Greedy']:.0%}", "ucb": f"{stuck['UCB1']:.1%}"})


def _bonus() -> Finding:
    counts = pull_counts("UCB1", 1000)
    stuck = float((counts.argmax(axis=1) != 0).mean())
    return Finding(stuck, _exploring().facts | {"best": f"{counts[:, 0].mean() / 1000:.0%}"})


def _ignoring_risk() -> Finding:
    scenario = small_scenario("uct")
    missions = simulate(scenario.problem, scenario.configured(), 400)
    late, rich = missions["failed"].mean(), scenario.problem.index("C")
    risk = route_risk(scenario.problem, [scenario.problem.start, rich, scenario.problem.goal])
    facts = {"late": f"{late:.0%}", "earned": f"{scenario.problem.rewards[rich] * (1 - risk):.1f}"}
    return Finding(late, facts | {"safe": f"{planned('route', scenario.problem).reward:g}"})


def _dropping() -> Finding:
    arms, rule = FOUR_ARMS.arms, FOUR_ARMS.rule
    counts = np.mean([spend(arms, rule, "Successive elimination", seed, CAP, True)[1] for seed in range(1000)], axis=0)
    share = counts[:2].sum() / counts.sum()
    return Finding(share, {"share": f"{share:.0%}", "second": f"{counts[1]:.0f}", "last": f"{counts[-1]:.0f}"})


def _stopping() -> Finding:
    wide, narrow = map(_runs_with_gap, (0.2, 0.1))
    times = narrow["pulls"].mean() / wide["pulls"].mean()
    facts = {
        "wide": f"{wide['pulls'].mean():.0f}",
        "narrow": f"{narrow['pulls'].mean():.0f}",
        "times": f"{times:.1f}",
    }
    return Finding(times, facts | {"wrong": f"{narrow['wrong'].mean():.1%}"})


def _unsafe() -> Finding:
    wald, anytime = (UNSAFE_BEST.replace(interval=kind).repeat(1000) for kind in ("wald", "anytime"))
    facts = {"wald": f"{wald['unsafe'].mean():.0%}", "anytime": f"{anytime['unsafe'].mean():.1%}"}
    return Finding(wald["unsafe"].mean(), facts | {"times": f"{anytime['pulls'].mean() / wald['pulls'].mean():.0f}"})


def _wasted() -> Finding:
    mcts = planner("mcts")
    policy, shares = mcts.policy(lesson_scenario().problem), []
    for mission in range(8):
        for search in record_mission(mcts, policy, 0, mission)["searches"]:
            leaders = np.array(search["board"]["leader"])
            shares.append(1 - np.flatnonzero(leaders != leaders[-1]).max(initial=0) / len(leaders))
    return Finding(float(np.mean(shares)), {"share": f"{np.mean(shares):.0%}", "decisions": str(len(shares))})


def _adapting() -> Finding:
    table = compare(lesson_scenario().problem, ["route", "adaptive", "mcts", "mcts-bai"], 400)
    rows = summarise(table).set_index("planner")
    gain = rows["reward"]["adaptive"] / rows["reward"]["route"] - 1
    facts = {}
    for name, row in rows.iterrows():
        seen = f"{row['failure_low']:.0%} to {row['failure_high']:.0%}"
        late = seen if np.isnan(row["risk"]) else f"{row['risk']:.1%}"
        facts[name.replace("-", "_")] = f"{row['reward']:.2f} (late on {late} of missions)"
    return Finding(
        gain,
        facts | {"gain": f"{gain:.0%}", "fewer": f"{rows['rollouts']['mcts'] / rows['rollouts']['mcts-bai']:.0f}"},
    )


def _rule_or_delta() -> Finding:
    base, _, patient = (rows for _, rows in rollout_trial("lab").groupby("delta", sort=False))
    nearest = rollout_trial("nearest").query("delta == 0.5")
    gains, facts = {}, {}
    for name, rows in (("delta", patient), ("rule", nearest)):
        home = ~(base["failed"].to_numpy() | rows["failed"].to_numpy())
        before, after = base["reward"].to_numpy()[home], rows["reward"].to_numpy()[home]
        gains[name], _, high = mean_interval((after - before) / before.mean())
        facts[f"{name}_gain"] = f"{gains[name]:+.1%} (±{100 * (high - gains[name]):.1f})"
        facts[f"{name}_cost"] = f"{rows['rollouts'].mean() / base['rollouts'].mean():.1f}"
    return Finding(gains["rule"] / max(gains["delta"], 1e-9), facts)


def round_of(stops: int, pace: float) -> tuple[Problem, list[int]]:
    """Return five-minute stops in one place, with the budget that keeps Pf if all days are alike."""
    places, route = np.zeros((stops + 2, 2)), list(range(stops + 2))
    problem = Problem.from_points(places, places[:, 0], 1.0, service=5.0, service_alpha=STOP_ALPHA)
    return problem.replace(budget=route_budget(problem, route), pace=pace), route


def _whose_luck() -> Finding:
    problem, route = round_of(40, USUAL_PACE)
    steady = relative_deviation(model_of(problem), np.array(route)) ** 2
    own, mean = steady / ((1 + steady) * (1 + USUAL_PACE**2) - 1), route_cost(problem, route)
    shares = {"own": own, "late": route_risk(problem, route), "short": problem.budget / mean - 1}
    shares["longer"] = route_budget(problem, route) / mean - 1
    return Finding(own, {name: f"{share:.0%}" for name, share in shares.items()})


@cache
def farm_morning() -> Scenario:
    return read_scenario(ASSETS / "examples" / "appointments.json")


def on_average(problem: Problem) -> Problem:
    return problem.replace(alpha=1.0, service_alpha=1.0)


@cache
def morning_route(keeps_risk: bool) -> FixedRoute:
    """Return the farm morning's best fixed route: that which keeps Pf, or else that which fits on average."""
    problem = farm_morning().problem
    return FixedRoute(problem, planned("route", problem if keeps_risk else on_average(problem)).route)


def _appointments() -> Finding:
    problem, hopeful, safe = farm_morning().problem, morning_route(False), morning_route(True)
    missed = hopeful.schedule().set_index("name")["missed"]
    shares = {"risk": hopeful.risk, "meeting": missed["Meeting"], "lab": missed["Lab"], "safe_risk": safe.risk}
    shares["home"] = hopeful.risk - missed["Meeting"] - missed["Lab"]
    rewards = {"hoped": route_reward(problem, hopeful.route), "safe": safe.reward}
    rewards["adaptive"] = planned("adaptive", problem).reward
    facts = {name: f"{share:.0%}" for name, share in shares.items()}
    return Finding(hopeful.risk, facts | {name: f"{reward:.3g}" for name, reward in rewards.items()})


@cache
def long_delays(name: str) -> Scenario:
    """Return a generated map on which any leg can bring a very long delay, with this planner."""
    return Scenario(random_problem(14, 3.5, 0.1, 216).replace(delay="heavy tails"), planner=name)


@cache
def promise_trial() -> pd.DataFrame:
    return compare(long_delays("mcts-bai").problem, ["mcts-bai", "mcts-priced"], _PROMISE_MISSIONS, plans=1)


def _promise() -> Finding:
    tested, priced = (row for _, row in summarise(promise_trial()).iterrows())
    facts = {"missions": f"{_PROMISE_MISSIONS:,}"}
    for name, row in (("tested", tested), ("priced", priced)):
        facts |= {name: f"{row['failure']:.0%}", f"{name}_reward": f"{row['reward']:.2f}"}
    return Finding(tested["failure"], facts)


EXPERIMENTS: dict[str, Callable[[], Finding]] = {
    "problem": cache(_richest_stops),
    "averages": cache(_averages),
    "exploring": cache(_exploring),
    "bonus": cache(_bonus),
    "uct": cache(_ignoring_risk),
    "dropping": cache(_dropping),
    "stopping": cache(_stopping),
    "unsafe": cache(_unsafe),
    "tree": cache(_wasted),
    "whole": cache(_adapting),
    "pace": cache(_whose_luck),
    "appointments": cache(_appointments),
    "rollout": cache(_rule_or_delta),
    "promise": cache(_promise),
}
