"""Which columns of a log name the stop, and which may name people. That shows only in the order of the readings."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..points.headers import normalised, with_role, words_of
from ..points.table import Table, as_text
from .cells import holds_labels
from .roles import IGNORED, POSITION, STOP, Roles
from .times import Moment

_COUNTS_READINGS = (
    "rep reps replicate repeat obs observation reading record depth layer horizon run trial sub subsample"
)
_NO_PEOPLE = "crop type kind class status soil result treatment unit units weather note notes comment side species"


def may_name_people(table: Table, header: str, rounds: list[list[int]]) -> bool:
    """Return whether a column has a few names that take turns within a day, as those of two people would."""
    names = [normalised(as_text(cell)) for cell in table.columns[header]]
    turns = [names[before] != names[row] for rows in rounds for before, row in itertools.pairwise(rows)]
    is_few = 1 < len(set(names)) <= min(8, len(names) / 5) and all(name[:1].isalpha() for name in names)
    return is_few and sum(turns) > 0.3 * len(turns) and not set(words_of(header)) & set(_NO_PEOPLE.split())


def with_stops(table: Table, roles: Roles, rounds: list[list[int]], moments: Sequence[Moment | None]) -> Roles:
    """Return the roles with the columns that name the stop. `rounds` are each person's rows of a day, in time order.

    A column names the stop if it changes from one reading to the next, after about the time that a stop takes.
    So a plot and a collar may name it together, while a site, or the number of a repeat reading, does not.
    """
    pairs = [pair for rows in rounds for pair in itertools.pairwise(rows)]
    gaps = np.array([b.minute - a.minute if (a := moments[i]) and (b := moments[j]) else 0.0 for i, j in pairs])

    def changes(header: str) -> np.ndarray:
        cells = table.columns[header]
        return np.array([cells[before] != cells[row] for before, row in pairs], bool)

    free = [header for header in table.columns if header not in roles]
    named = with_role("name", free)
    labels = [one for one in free if one not in named and holds_labels(table, one)]
    labels = [one for one in labels if not set(words_of(one)) & set(_COUNTS_READINGS.split())]
    has_positions, chosen, is_new = POSITION in roles.values(), list[str](), np.zeros(len(pairs), bool)
    for header in [*named, *labels] if STOP not in roles.values() else ():
        if not (more := changes(header) & ~is_new).any():
            continue
        if chosen:
            is_stop = more.mean() > 0.2 and np.median(gaps[more]) > 0.45 * np.median(gaps[is_new])
            is_stop = is_stop and (header in named or len(set(table.columns[header])) < 0.5 * len(table.lines))
        else:
            is_stop = header in named or (not has_positions and len(set(table.columns[header])) > 5)
        if is_stop:
            chosen, is_new = [*chosen, header], is_new | more
    if pairs and is_new.mean() < 0.1:  # it names a site, at which there are many stops
        chosen = []
    found = dict.fromkeys(chosen, STOP) | roles
    return {header: found.get(header, IGNORED) for header in table.columns}
