"""Search for the order whose skip rule is worth most at Pf."""

from typing import NamedTuple

import numpy as np

from ..costs.grid import cell_width
from ..costs.model import Model, at_factor, roughly
from ..costs.pace import chance_of_less_room, factors_at
from ..costs.windows import is_timed, keeps_order
from ..routing.early import EAGERNESS, lateness
from ..support.effort import Effort
from ..support.rng import PLANNER, new_stream
from .parameters import SKIPPING
from .recursion import LEAST_PRICE, MOST_PRICE, best_price, new_table
from .reorder import reorder


class Order(NamedTuple):
    worth: float
    price: float
    vertices: list[int]


class OrderSearch:
    """Under a pace, an order is rated as if the day's factor were known.

    Without windows, one table gives that for all factors. With them, each of a few factors has its own.
    """

    def __init__(self, model: Model, seed: int, longest: int, eager: bool = False) -> None:
        self._eagerness, model = EAGERNESS * eager, roughly(model)
        shares_table = model.pace > 0 and not is_timed(model)
        reach = 1 / float(factors_at(model.pace * shares_table, -SKIPPING.fast_day))
        self._model, self._n = at_factor(model, 1 / reach) if shares_table else model, len(model.reward)
        self._ranks = min(self._n + 1, longest + longest // 4 + 12)
        self._cells = int(np.clip(SKIPPING.cells_a_stop * longest, SKIPPING.least_cells * reach, SKIPPING.most_cells))
        deviations, weights = np.array(SKIPPING.timed_days if model.pace and not shares_table else [(0.0, 1.0)]).T
        days = np.column_stack(
            [factors_at(SKIPPING.timed_foreseen * model.pace * (not shares_table), deviations), weights]
        )
        self._table = new_table(self._ranks, self._cells, SKIPPING.window, copies=2, days=days)
        if shares_table:
            below = chance_of_less_room(
                SKIPPING.foreseen * model.pace, reach * cell_width(self._cells) * np.arange(1, self._cells)
            )
            self._table = self._table._replace(begin=np.diff(below, prepend=0.0, append=1.0))
        self._stream = new_stream(seed, PLANNER, 1)

    def rate(self, vertices: list[int], near: float | None = None) -> Order:
        """Return what the order is worth at Pf. `near` is a guess of its price."""
        if not keeps_order(self._model, np.array(vertices)):
            return Order(-np.inf, 1.0, vertices)
        low, high = (LEAST_PRICE, MOST_PRICE) if near is None else (near / 2, near * 2)
        price, worth = best_price(self._model, self._table, np.array(vertices), len(vertices), low, high)
        if near is not None and not near / 1.85 < price < near * 1.85:
            return self.rate(vertices)
        if self._eagerness:
            worth -= abs(worth) * self._eagerness * lateness(self._model, vertices)
        return Order(worth, price, vertices)

    def improve(self, orders: list[Order], effort: Effort, thoroughness: float = 1.0) -> list[Order]:
        """Anneal the most promising orders, fewer each round. The best comes first."""
        step_work = self._ranks * SKIPPING.window * self._cells * len(self._table.days) / 2 + 10 * self._n
        steps = int(thoroughness * min(40 * self._n**2, 900 * self._n, max(5e8, 4.5e6 * min(self._n, 400)) / step_work))
        affordable = steps if effort.seconds is None else effort.seconds_left() * 1e9 / step_work
        done = 0.0
        for kept, share in SKIPPING.rounds:
            kept = int(np.clip(affordable * share / (40 * self._ranks), 1, kept))
            orders = _distinct(orders)[:kept]
            whole, done = effort.part(done, done + share), done + share
            orders = [
                self._anneal(
                    order,
                    int(steps * share / len(orders)),
                    whole.part(i / len(orders), (i + 1) / len(orders)),
                )
                for i, order in enumerate(orders)
            ]
        return _distinct(orders)

    def _anneal(self, best: Order, steps: int, effort: Effort) -> Order:
        order, trial = np.zeros((2, self._ranks), np.int64)
        length, inside = len(best.vertices), np.zeros(self._n, np.bool_)
        order[:length], price = best.vertices, best.price
        unit = self._model.reward[best.vertices].mean()
        unit *= min(1.0, SKIPPING.calm_length / length)
        stages = SKIPPING.stages
        for stage in range(stages):
            heat = unit * SKIPPING.hot * (SKIPPING.cold / SKIPPING.hot) ** (stage / (stages - 2)) * (stage < stages - 1)
            part = effort.part(stage / stages, (stage + 1) / stages)
            if part.seconds_left() <= 0:
                continue
            for _, batch in part.chunks(steps // stages + 1, 200):
                length = reorder(
                    self._model, self._table, order, length, trial, inside, self._stream, price, heat, batch
                )
            rated = self.rate(order[:length].tolist(), price)
            price = float(np.clip(rated.price, price / 1.5, price * 1.5))
            best = max(best, rated)
        return best


def _distinct(orders: list[Order]) -> list[Order]:
    return sorted({tuple(order.vertices): order for order in orders if order.worth > -np.inf}.values(), reverse=True)
