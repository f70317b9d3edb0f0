"""Infer the direction and spacing of rows from the points that stand in them."""

from typing import NamedTuple

import numpy as np

from ...support.checks import Array
from ...support.errors import InputError
from .rows import Rows, axes_of

_SAMPLE = 400
_USUAL_ROWS = 5.0
_WIDEST_ROWS = 12.0  # metres; lines further apart than this are samples taken along the other direction


class _Lines(NamedTuple):
    bearing: float
    spacing: float
    lines: int


def find_rows(xy: Array) -> Rows:
    """Rows are the family of lines through the points that leaves the widest clear lanes."""
    from scipy.spatial import KDTree

    if len(xy) < 3:
        raise InputError("Too few points to find rows in. Set their direction and spacing yourself.")
    centred = xy - np.median(xy, axis=0)
    sample = centred[np.argsort(np.linalg.norm(centred, axis=1))[:_SAMPLE]]
    gap = 0.35 * min(float(np.median(KDTree(sample).query(sample, 2)[0][:, 1])), 3.0)
    families = [lines for bearing in np.arange(0, 180, 0.1) if (lines := _lines_at(sample, bearing, gap))]
    if not families:
        raise InputError("The points do not line up in rows. Set the rows' direction and spacing yourself.")
    best = _widest(families)
    crossing = [lines for lines in families if 60 < abs(lines.bearing - best.bearing) < 120]
    if best.spacing > _USUAL_ROWS and best.lines > 1 and crossing:
        other = min(crossing, key=lambda lines: lines.lines)
        # Either family could be the rows. Files mostly list their points row by row.
        listed_along = np.mean(np.abs(np.diff(xy @ axes_of(other.bearing)[1])) < gap) > 0.5
        best = other if best.spacing > _WIDEST_ROWS or (listed_along and other.spacing >= 1.5) else best
    bearing = _refined(sample, best.bearing, gap)
    spacing = (_lines_at(sample, bearing, gap) or best).spacing
    bearing = _refined(centred, bearing, min(gap, spacing / 3)) if len(xy) > _SAMPLE else bearing
    return Rows(round(bearing % 180, 3) % 180, float(f"{min(spacing, 1000):.3g}"))


def _widest(families: list[_Lines]) -> _Lines:
    widest = max(lines.spacing for lines in families)
    return min((lines for lines in families if lines.spacing > 0.93 * widest), key=lambda lines: lines.lines)


def _lines_at(xy: Array, bearing: float, gap: float) -> _Lines | None:
    across = np.sort(xy @ axes_of(bearing)[1])
    firsts = np.flatnonzero(np.diff(across, prepend=-np.inf) > gap)
    sizes = np.diff(firsts, append=len(across))
    if sizes[sizes > 1].sum() < 0.75 * len(xy) or (across[firsts + sizes - 1] - across[firsts]).max() > 2 * gap:
        return None
    centres = (np.add.reduceat(across, firsts) / sizes)[sizes > 1]
    lanes = np.diff(centres if len(centres) > 1 else across[firsts])
    return _Lines(float(bearing), float(np.quantile(lanes, 0.4, method="lower")) if len(lanes) else 1e9, len(firsts))


def _refined(xy: Array, bearing: float, gap: float) -> float:
    """One least-squares slope for all lines."""
    along, across = axes_of(bearing) @ xy.T
    order = np.argsort(across)
    line = np.empty(len(xy), int)
    line[order] = np.cumsum(np.diff(across[order], prepend=across.min()) > gap)
    along, across = (values - (np.bincount(line, values) / np.bincount(line))[line] for values in (along, across))
    return bearing + float(np.degrees(np.arctan2(along @ across, along @ along)))
