"""What long searches say about each move from a state, to judge a planner's decision against.

The best that can follow a move is not known exactly. The reference is the richest safe plan that a few independent
searches find behind it, and how far they disagree is its uncertainty. They have their own settings and random
numbers, so the result depends only on the problem, the state and the move.
"""

import math
from typing import NamedTuple

import numpy as np

from ..costs.model import FAR, Model
from ..costs.windows import is_timed
from ..problems.model import model_of, reward_unit
from ..problems.problem import Problem
from ..routing.feasibility import safe_route
from ..support.checks import Array
from ..support.jit import as_int, inner, kernel
from ..support.rng import REFERENCE, new_stream
from .decide import open_root, set_out
from .position import POOL, ROLLOUT_RULES, MoveTables, new_move_tables
from .rules import uctf_rules
from .stepwise import begin_search
from .tree import add_sample, correct, descend, finish_trips, retrace
from .workspace import Workspace, new_workspace

SEARCHES = 3
_ITERATIONS = 80
_BATCH = 40  # rollouts in an iteration
_FAILURES_TO_EXPECT = 40  # a plan is measured on enough trips for this many to fail at F = Pf
_MOST_TRIPS = 20_000
_C = 0.5
# Each search is made twice, with rollouts that allow themselves these shares of Pf, and keeps the better result.
# With all of it they find the richest plans, but behind some moves every one of those is just too risky.
_BOLDNESS = (1.0, 0.6)
_KEY = new_stream(0, REFERENCE)


class MoveValue(NamedTuple):
    """The reward from the move on, by the best safe plan of the most and the least successful search."""

    best: float
    least: float


Values = dict[int, MoveValue | None]  # by the vertex moved to; None where no safe plan was found


class Reference:
    """Values the moves of one problem, in the problem's own units. Several threads may share one."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._model = problem, model_of(problem)
        models = [self._model._replace(pf=share * problem.pf) for share in _BOLDNESS]
        route, self._rules = safe_route(problem), uctf_rules(_C, problem.pf, ROLLOUT_RULES["nearest"])
        self._rollouts = [(model, new_move_tables(model, route, self._rules.rollout)) for model in models]
        self._trips = min(math.ceil(_FAILURES_TO_EXPECT / problem.pf), _MOST_TRIPS)

    def values(self, path: list[int], left: float) -> Values:
        """Return the value of every move that a tree search can consider at the end of `path`."""
        work = new_workspace(self._model, self._rules, _ITERATIONS, _BATCH, np.zeros(1, bool))
        state, unit = (work, _KEY, np.array(path), left), reward_unit(self._problem)

        def richest(move: int, search: int) -> float | None:
            found = (
                _search_behind(self._model, model, tables, *state, move, search, self._trips)
                for model, tables in self._rollouts
            )
            return max((q * unit for q, f in found if f <= self._problem.pf), default=None)

        values: Values = {}
        for move in self._moves(work, path, left):
            safe = [q for search in range(SEARCHES) if (q := richest(move, search)) is not None]
            values[move] = MoveValue(max(safe), min(safe) if len(safe) == SEARCHES else 0.0) if safe else None
        return values

    def _moves(self, work: Workspace, path: list[int], left: float) -> list[int]:
        """Return every move that a search could consider, since it takes some at random from a pool."""
        model, tables = self._rollouts[0]
        count = begin_search(model, tables, work, _KEY, np.array(path), left, 0)
        moves, here = work.tree.move[0, :count].tolist(), path[-1]
        if not model.roundabout and not is_timed(model):
            ranked = tables.ranked[here]
            moves += ranked[(work.position.closed[ranked] == 0) & (model.cost[here, ranked] < FAR)][:POOL].tolist()
        return sorted(set(moves))


def best_move(values: Values) -> int | None:
    """Return the move with the richest safe plan, or None if no move has one."""
    safe = {move: value.best for move, value in values.items() if value}
    return max(safe, key=safe.__getitem__, default=None)


def regret(values: Values, chosen: int) -> float:
    """Return the reward given up by not making the best move. A move with no safe plan is judged as unsafe instead."""
    own = values[chosen]
    return max(value.best for value in values.values() if value) - own.best if own else 0.0


@inner
def _measure_further(
    model: Model, rollout_model: Model, tables: MoveTables, work: Workspace, left: float, leaf: int, enough: int
) -> None:
    """Double a plan's fresh trips. Until it has enough, it gets one standard error of doubt on its F."""
    plan = work.tree.nodes[leaf]
    home = plan["trials"] - plan["failures"]
    reward = plan["own_q"] * home
    for _ in range(max(plan["trials"] // _BATCH, 2)):
        set_out(work, left)
        retrace(rollout_model, work.position, work.menus, work.noise, work.tree, leaf)
        sample = finish_trips(work.rules, rollout_model, tables, work.position, work.menus, work.noise, work.tree, leaf)
        arrived = round((1.0 - sample.f) * _BATCH)
        home, reward = home + arrived, reward + sample.q * arrived
        plan["checks"] += 1
        plan["trials"] += _BATCH
    plan["failures"] = plan["trials"] - home
    doubt = math.sqrt(model.pf * (1.0 - model.pf) / plan["trials"]) if plan["trials"] < enough else 0.0
    correct(work.rules, model, work.tree, leaf, reward / max(home, 1), plan["failures"] / plan["trials"] - doubt)


@kernel
def _search_behind(
    model: Model, rollout_model: Model, tables: MoveTables, work: Workspace, key: Array, path: Array, left: float,
    move: int, search: int, trips: int,
) -> tuple[float, float]:  # fmt: skip
    """Grow a tree behind `move`, and measure its best plan until one stays best on `trips` trips. Return Q and F."""
    tree, first = work.tree, as_int(0)
    open_root(rollout_model, tables, work, key, path, left, search)
    tree.move[0, 0], tree.nodes[0]["moves"] = move, 1
    for _ in range(_ITERATIONS if move != model.goal else 1):
        set_out(work, left)
        leaf = descend(work.rules, rollout_model, tables, work.position, work.menus, work.noise, tree, first)
        sample = finish_trips(work.rules, rollout_model, tables, work.position, work.menus, work.noise, tree, leaf)
        add_sample(work.rules, model, tree, leaf, sample)
    arm = tree.nodes[1]
    while tree.nodes[arm["plan"]]["trials"] < trips:
        _measure_further(model, rollout_model, tables, work, left, arm["plan"], trips)
    plan = tree.nodes[arm["plan"]]
    return arm["q"], plan["failures"] / plan["trials"]
