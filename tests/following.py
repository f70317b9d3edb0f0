"""A slow twin of `pocket-rule.js`, which works out where a day's ticks lead."""

import base64
from typing import Any, NamedTuple

import numpy as np

from sopcc_core.field.parts import Tick


class Standing(NamedTuple):
    here: int  # the stop that was done last, as an index of the document's stops
    next: int
    dropped: list[int]  # must-visits that are blocked, or for which there is no time


class Follower:
    def __init__(self, document: dict[str, Any]) -> None:
        self._stops, self._plan, self._work = document["stops"], document["plan"], document["work"]
        levels = np.frombuffer(base64.b64decode(document["costs"]["levels"]), "<u2")
        self._cost = levels.reshape(len(self._stops), -1) * document["costs"]["step"]

    def after(self, ticks: list[Tick]) -> Standing:
        """A tick's `minute` is the work spent by then."""
        order = self._plan["order"]
        index = {stop["name"]: i for i, stop in enumerate(self._stops) if stop["number"].isdecimal()}
        ticked: dict[int, bool] = {}
        here, cursor, stray, spent = order[0], 0, None, 0.0
        for tick in ticks:
            stop, suggested = index[tick.name], self._suggest(here, cursor, spent, ticked)[0]
            ticked[stop], spent = tick.done, max(spent, tick.minute)
            here = stop if tick.done else here
            place = order.index(stop) if stop in order else None
            # One stop out of turn is a detour. A second, further on, means that the plan goes on from there.
            goes_on = tick.done and stray is not None and place is not None and place > stray
            if place is not None and (goes_on or (stop == suggested and place > cursor)):
                cursor, stray = place, None
            elif tick.done:
                stray = None if stop == suggested else place
        return Standing(here, *self._suggest(here, cursor, spent, ticked))

    def _suggest(self, here: int, cursor: int, spent: float, ticked: dict[int, bool]) -> tuple[int, list[int]]:
        order, cost = self._plan["order"], self._cost

        def fits(stop: int) -> bool:
            own = self._stops[stop]
            if not own["must"] and own.get("closes") is not None and spent > own["closes"]:
                return False
            begins = max(spent + cost[here, stop], own.get("opens", -np.inf))
            return bool(begins + own["stay"] + cost[stop, order[-1]] <= self._work)

        musts = [i for i, stop in enumerate(self._stops) if stop["must"] and not ticked.get(i)]
        dropped = [stop for stop in musts if stop in ticked or not fits(stop)]
        behind = [stop for stop in order[1 : cursor + 1] if stop in musts and stop not in dropped]
        if behind:
            return behind[0], dropped
        place = cursor
        while True:
            tail = order[place]
            place = next(
                to
                for before, to in self._plan["options"][place]
                if before is None or spent + cost[here, order[to]] - cost[tail, order[to]] < before
            )
            stop = order[place]
            if place == len(order) - 1 or (stop not in ticked and fits(stop)):
                return stop, dropped
