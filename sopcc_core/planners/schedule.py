"""When a policy reaches each stop, how long it waits there, and how likely it is to do the work in time."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..costs.luck import Leg
from ..costs.outlook import Outlook
from ..problems.problem import Problem

if TYPE_CHECKING:
    import pandas as pd


def exact_schedule(problem: Problem, route: list[int], outlook: Outlook) -> "pd.DataFrame":
    """Return the schedule of an order of stops, from an outlook that has its times."""
    columns = outlook.visits, outlook.late, outlook.start, outlook.wait
    return _table(problem, route[1:], *(column[1:] for column in columns))


def counted_schedule(problem: Problem, missions: Iterable[Sequence[Leg]]) -> "pd.DataFrame":
    """Return the schedule of the stops that these missions went to, by their mean start. The goal comes last."""
    done, missed, begun, start, wait = np.zeros((5, problem.n))
    count = 0
    for legs in missions:
        count += 1
        for leg in legs:
            missed[leg.head] += leg.missed
            done[leg.head] += not (leg.missed or leg.failed)
            if not leg.missed and leg.arrived + leg.wait <= 1:
                begun[leg.head] += 1
                start[leg.head] += leg.arrived + leg.wait
                wait[leg.head] += leg.wait
    reached = set(np.flatnonzero(done + missed + begun).tolist()) - {problem.goal}
    start, wait = (total / np.where(begun > 0, begun, np.nan) for total in (start, wait))
    stops = [*sorted(reached, key=lambda v: (np.nan_to_num(start[v], nan=np.inf), v)), problem.goal]
    return _table(problem, stops, done[stops] / count, missed[stops] / count, start[stops], wait[stops])


def _table(problem: Problem, stops: list[int], *columns: np.ndarray) -> "pd.DataFrame":
    import pandas as pd  # it is slow to load, and planning does not need it

    chance, missed, start, wait = columns
    return pd.DataFrame(
        {
            "vertex": stops,
            "name": [problem.names[v] for v in stops],
            "earliest": problem.earliest[stops],
            "latest": problem.latest[stops],
            "chance": chance.clip(0, 1),
            "missed": missed.clip(0, 1),
            "start": start * problem.budget,
            "wait": wait * problem.budget,
        }
    )
