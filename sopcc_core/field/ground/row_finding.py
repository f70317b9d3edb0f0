"""Infer the direction and spacing of rows from the points that stand in them."""

import contextlib
import dataclasses
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...support.checks import Array
from ...support.errors import InputError
from .rows import Rows, axes_of

_SAMPLE, _RHYTHM_SAMPLE = 400, 60
_POINTS_A_ROW, _LEAST_BLOCK = 4, 8
_STRONG = 0.85  # 1 where every point keeps the spacing exactly
_NARROWEST_ROWS = 0.7
_USUAL_ROWS = 5.0
_WIDEST_ROWS = 12.0  # metres; lines further apart than this are samples taken along the other direction


class _Lines(NamedTuple):
    bearing: float
    spacing: float
    lines: int


def find_rows(xy: Array) -> Rows:
    """Return the rows in which the points stand. With few points in each line, they are not `sure`."""
    if len(xy) < 3:
        raise InputError("Too few points to find rows in. Set their direction and spacing yourself.")
    lanes, rhythm = _by_lanes(xy), _by_rhythm(xy)
    if lanes:
        across = np.sort(xy @ axes_of(lanes.bearing)[1])
        firsts = np.flatnonzero(np.diff(across, prepend=-np.inf) > lanes.spacing / 4)
        sizes = np.diff(firsts, append=len(xy))
        is_tight = (across[firsts + sizes - 1] - across[firsts]).max() < 0.4 * lanes.spacing
        is_even = not rhythm or _turn(rhythm.bearing, lanes.bearing) < 2 or _turn(rhythm.bearing, lanes.bearing) > 60
        if is_tight and is_even and len(xy) >= _POINTS_A_ROW * len(firsts):
            return lanes
    guess = rhythm or lanes
    if guess is None:
        raise InputError("The points do not line up in rows. Set the rows' direction and spacing yourself.")
    return dataclasses.replace(guess, sure=False)


def rows_near(xy: Array, bearing: float) -> tuple[float, float]:
    """Return the direction and spacing, given the direction to within a few degrees."""
    if found := _by_rhythm(xy, bearing + np.linspace(-4, 4, 81)):
        return found.bearing, found.spacing
    lines = _lines_at(xy, bearing, 0.6)
    return bearing, float(f"{lines.spacing:.3g}") if lines and lines.spacing < 1000 else 3.0


def _turn(a: float, b: float) -> float:
    return abs((a - b + 90) % 180 - 90)


def _by_rhythm(xy: Array, bearings: Array | None = None) -> Rows | None:
    """Return the widest even spacing that all points keep. Rows with no sample do not fool it, as they do lanes."""
    centred = xy - np.median(xy, axis=0)
    sample = centred[np.argsort(np.linalg.norm(centred, axis=1))[:_RHYTHM_SAMPLE]]
    reach = float(np.linalg.norm(sample, axis=1).max())
    if len(sample) < 8 or not 1 < reach < 150:
        return None
    bearings = np.arange(0, 180, min(0.5, 6 / reach)) if bearings is None else bearings
    waves = np.arange(1 / min(_WIDEST_ROWS, reach), 1 / _NARROWEST_ROWS, 1 / (24 * reach))
    across = (sample @ np.array([axes_of(bearing)[1] for bearing in bearings]).T).astype(np.float32)
    phases = (np.float32(2 * np.pi * wave) * across for wave in waves)
    strength = np.array([np.hypot(np.cos(phase).mean(axis=0), np.sin(phase).mean(axis=0)) for phase in phases])
    strength[:, np.ptp(across, axis=0) < _NARROWEST_ROWS] = 0.0
    if not strength.size or strength.max() < _STRONG:
        return None
    widest = int((strength.max(axis=1) >= max(_STRONG, 0.9 * strength.max())).argmax())
    near = strength[widest : widest + 12]
    wave, way = np.unravel_index(near.argmax(), near.shape)
    spacing = 1 / waves[widest + wave]
    return Rows(round(_refined(sample, float(bearings[way]), spacing / 3) % 180, 3) % 180, float(f"{spacing:.3g}"))


def find_blocks(xy: Array, parcel: Array) -> list[tuple[Array, Rows]]:
    """Return each block's points and rows.

    Blocks differ in their `parcel`, or in which way the nearest neighbour lies.
    """
    groups = [
        own[part]
        for number in np.unique(parcel)
        for own in [np.flatnonzero(parcel == number)]
        for part in _alike(xy[own])
    ]
    with contextlib.suppress(InputError):
        blocks = [(members, find_rows(xy[members])) for members in groups if len(members) >= _LEAST_BLOCK]
        is_several = len(np.unique(parcel)) > 1 or any(
            _turn(rows.bearing, blocks[0][1].bearing) > 5 for _, rows in blocks
        )
        if len(blocks) > 1 and is_several:
            return blocks
    return [(np.arange(len(xy)), find_rows(xy))]


def _alike(xy: Array) -> list[Array]:
    if len(xy) < 2 * _LEAST_BLOCK:
        return [np.arange(len(xy))]
    gaps, near = KDTree(xy).query(xy, 7)
    east, north = (xy[near[:, 1]] - xy).T
    heading = np.exp(2j * np.arctan2(east, north))
    usual = heading[near].mean(axis=1)
    if np.median(np.abs(usual)) < 0.85:
        return [np.arange(len(xy))]
    # Neighbours belong together if they head the same way. Far ones are counted too, to reach across a lane.
    wide = KDTree(xy).query(xy, min(len(xy), 30))[1]
    same = (np.abs(np.angle(heading[wide] / heading[:, None])) < np.radians(24)) & (np.abs(usual) > 0.5)[:, None]
    tails, heads = np.nonzero(same)
    label = connected_components(
        csr_array((np.ones(len(tails)), (tails, wide[tails, heads])), (len(xy),) * 2), directed=False
    )[1]
    settled = np.flatnonzero(np.bincount(label)[label] >= _LEAST_BLOCK)
    if not len(settled):
        return [np.arange(len(xy))]
    distance, nearest = KDTree(xy[settled]).query(xy)
    label = np.where(distance < 3 * np.median(gaps[:, 1]), label[settled[nearest]], -1)
    return [np.flatnonzero(label == one) for one in np.unique(label[label >= 0])]


def _by_lanes(xy: Array) -> Rows | None:
    """Return the family of lines through the points that leaves the widest clear lanes."""
    centred = xy - np.median(xy, axis=0)
    sample = centred[np.argsort(np.linalg.norm(centred, axis=1))[:_SAMPLE]]
    gap = 0.35 * min(float(np.median(KDTree(sample).query(sample, 2)[0][:, 1])), 3.0)
    families = [lines for bearing in np.arange(0, 180, 0.1) if (lines := _lines_at(sample, bearing, gap))]
    if not families:
        return None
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
    """Return the direction refined by one least-squares slope for all lines."""
    along, across = axes_of(bearing) @ xy.T
    order = np.argsort(across)
    line = np.empty(len(xy), int)
    line[order] = np.cumsum(np.diff(across[order], prepend=across.min()) > gap)
    along, across = (values - (np.bincount(line, values) / np.bincount(line))[line] for values in (along, across))
    return bearing + float(np.degrees(np.arctan2(along @ across, along @ along)))
