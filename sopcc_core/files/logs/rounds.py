"""The rows of a log, sorted into rounds: what one person did on one day."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from ...field.learning.steps import NIGHT
from ..points.table import Cell, as_text
from .times import Moment

_HALF_A_DAY = 720
_LEAST_STAMPED, _STAMPED_SHARE = 4, 0.8

Moments = list[Moment | None]


def with_afternoons(moments: Moments, people: Sequence[Cell]) -> Moments:
    """Return the moments with pm put back, if they are from a 12-hour clock that has lost its am and pm."""
    if any(one and one.is_sure_of_half for one in moments):
        return moments
    mended, latest = list(moments), -np.inf
    days: dict[Hashable, list[tuple[float, int]]] = defaultdict(list)
    for row, moment in enumerate(moments):
        if moment and moment.is_dated:
            days[moment.day, moment.minute // 1440, person_in(people[row])].append((moment.minute, row))
        elif moment:  # with no dates, only the order of the rows can tell
            is_later = moment.minute < latest - 60 and -60 < moment.minute + _HALF_A_DAY - latest < 180
            latest = moment.minute + _HALF_A_DAY * is_later
            mended[row] = moment._replace(minute=latest)
    for rows in map(sorted, days.values()):
        # On the clock's face, the day begins after the widest gap.
        gaps = np.diff([*(minute for minute, _ in rows), rows[0][0] + _HALF_A_DAY])
        for minute, row in rows[: (gaps.argmax() + 1) % len(rows)]:
            mended[row] = (one := moments[row]) and one._replace(minute=minute + _HALF_A_DAY)
    return mended


def person_in(cell: Cell) -> str:
    """Return a name in one spelling, so that "J. Smith" and "j smith" are one person."""
    return " ".join(as_text(cell).casefold().replace(".", " ").split())


def rounds_of(moments: Moments, people: Sequence[Cell]) -> list[list[int]]:
    """Return each round's rows in time order. Without dates, a new day begins wherever a person's clock goes back."""
    rows: dict[Hashable, list[tuple[float, int]]] = defaultdict(list)
    latest, undated = dict[str, float](), Counter[str]()
    for row, moment in enumerate(moments):
        if moment:
            who = person_in(people[row])
            undated[who] += not moment.is_dated and moment.minute < latest.get(who, -np.inf) - 60
            latest[who] = moment.minute
            rows[moment.day, undated[who], who].append((moment.minute, row))
    rounds = []
    for own in map(sorted, rows.values()):
        nights = np.flatnonzero(np.diff([minute for minute, _ in own]) > NIGHT) + 1
        rounds += [part.tolist() for part in np.split(np.array([row for _, row in own]), nights)]
    return rounds


def stamped(rows: list[int], moments: Moments, names: Sequence[str]) -> bool:
    """Return whether nearly all of a round's stops bear one time, which was then filled in afterwards."""
    moment, count = Counter(moments[row] for row in rows).most_common(1)[0]
    stops = {names[row] or row for row in rows if moments[row] == moment}
    return count >= _STAMPED_SHARE * len(rows) and len(stops) >= _LEAST_STAMPED
