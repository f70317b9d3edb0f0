"""What the player shows for a planner without a tree: its plan, its costs, and why each move was made."""

from typing import Any

import numpy as np

from ..costs.luck import Leg
from ..costs.model import is_certain
from ..costs.world import World
from ..planners.compiled import CompiledPolicy
from ..planners.greedy import GreedyPolicy
from ..planners.order_policy import FixedRoute, OrderPolicy, SkipPolicy
from ..planners.policy import Policy
from ..planners.reasons import skip_reasons
from ..problems import histogram
from ..problems.model import model_of
from ..support.intervals import rate_interval
from ..support.words import figure
from .board import compact

_SAMPLE = 4000
_BINS = 48
_PLUGIN_SECONDS = 1.0


def plan_story(policy: Policy, legs: list[Leg], seed: int, world: World | None) -> dict[str, Any]:
    problem = policy.problem
    path = [problem.start, *(leg.head for leg in legs)]
    order = policy.route if isinstance(policy, OrderPolicy) and _has_our_rule(policy) else path
    lefts = [1.0, *(leg.left for leg in legs)]
    moves = [_explain(policy, path[i], path[i + 1], lefts[i]) for i in range(len(legs))]
    order = order if order[1:][-1:] == [problem.goal] else [*order, problem.goal]  # it ran out on the way
    is_planned = isinstance(policy, OrderPolicy) and _has_our_rule(policy)
    no_room = "Does not fit" if is_certain(model_of(problem)) else "Does not fit within the accepted risk"
    # A planner that decides as it goes may have had room, and chosen otherwise.
    left_off = list(skip_reasons(problem, order, no_room if is_planned else "Not chosen").items())
    return {
        "order": order,
        "planned": is_planned,
        "moves": moves,
        "leftOff": left_off,
        "costs": _costs(policy, seed, world),
        "schedule": _schedule(policy) if is_planned and problem.is_timed and not world else None,
    }


def _schedule(policy: Policy) -> list[list[float]]:
    """Return the chance, the mean start and the mean wait of each stop of the order."""
    return policy.schedule()[["chance", "start", "wait"]].fillna(0.0).to_numpy().tolist()


def _explain(policy: Policy, here: int, there: int, left: float) -> dict[str, Any]:
    problem, names = policy.problem, policy.problem.names
    going = f"At {names[here]} with {figure(left * problem.budget)} left: go to {names[there]}"
    if problem.has_windows:
        going = f"The robot leaves {names[here]} at {figure((1 - left) * problem.budget)} for {names[there]}"
    if not isinstance(policy, GreedyPolicy | OrderPolicy) or not _has_our_rule(policy):
        return {"text": f"{going}.", "skipped": []}
    if not isinstance(policy, OrderPolicy):
        reason = "since no other stop is allowed" if there == problem.goal else "the best move that is allowed"
        return {"text": f"{going}, {reason}.", "skipped": []}
    place, target = policy.route.index(here), policy.route.index(there, 1)
    if not isinstance(policy, SkipPolicy):
        return {"text": f"{going}. The route is fixed, however the day goes.", "skipped": []}
    skipped = []
    for passed in range(place + 1, target):
        needs = [least for least, to in policy.rule.branches(place) if to <= passed and least > left]
        why = "Other stops pay more for the budget that is left."
        if (1 - left) * problem.budget > (closed := problem.latest[policy.route[passed]]):
            why = f"The window of {names[policy.route[passed]]} closed at {figure(closed)}."
        elif needs and problem.has_windows:
            by, now = _apart((1 - min(needs)) * problem.budget, (1 - left) * problem.budget)
            why = (
                f"To fit {names[policy.route[passed]]} in, the robot had to leave {names[here]} by {by}, not at {now}."
            )
        elif needs:
            needed, had = _apart(min(needs) * problem.budget, left * problem.budget)
            why = f"It needs {needed} left at {names[here]}; there was {had}."
        skipped.append([policy.route[passed], why])
    if not skipped:
        return {"text": f"{going}, the next stop in the order.", "skipped": []}
    listed = ", ".join(names[policy.route[p]] for p in range(place + 1, min(target, place + 5)))
    more = f" and {len(skipped) - 4} more" if len(skipped) > 4 else ""
    return {"text": f"{going}, skipping {listed}{more}. {skipped[-1][1]}", "skipped": skipped}


def _apart(first: float, second: float) -> tuple[str, str]:
    """Return both figures with as many digits as it takes to tell them apart."""
    pairs = [(figure(first), figure(second)), *((f"{first:.{n}g}", f"{second:.{n}g}") for n in range(4, 8))]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def _has_our_rule(policy: Policy) -> bool:
    return isinstance(policy, CompiledPolicy) and policy.chooses_as_compiled()


def _costs(policy: Policy, seed: int, world: World | None) -> dict[str, Any]:
    """Return the distribution of a mission's cost. A risk that is counted, and not computed, has a 95% interval."""
    problem, ours = policy.problem, _has_our_rule(policy)
    interval: list[float] = []
    missed = 0.0
    if isinstance(policy, FixedRoute) and ours and not world and not problem.is_timed:
        (edges, shares), risk, source = histogram.of_route(problem, policy.route, _BINS), policy.risk, "exact"
    else:
        count = _SAMPLE if isinstance(policy, OrderPolicy) or problem.n <= 200 else _SAMPLE // 20
        halt = np.zeros(1, np.bool_)
        if not ours:  # a plugin's speed is unknown, and its first mission may have had to load code
            policy.missions(seed, 0, 1, halt)
            count = int(np.clip(_PLUGIN_SECONDS / (policy.missions(seed, 0, 1, halt).seconds[0] + 1e-6), 2, 500))
        missions = policy.missions_in(world, seed, 0, count, halt)
        is_cut_short = missions.failed & (missions.cost <= problem.budget)  # it ended at a missed deadline
        costs = missions.cost if is_cut_short.all() else missions.cost[~is_cut_short]
        (edges, shares), source = histogram.of_sample(costs, problem.budget, _BINS), f"{count:,} missions"
        missed = float(is_cut_short.mean())
        if isinstance(policy, OrderPolicy) and ours and not world:
            risk = policy.risk
        else:
            risk, *interval = rate_interval(int(missions.failed.sum()), count)
    bars = {"edges": edges.tolist(), "shares": compact(shares), "source": source}
    return bars | {"risk": risk, "interval": interval, "missedDeadline": missed}
