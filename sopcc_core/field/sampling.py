"""Sample points inside a boundary: on a grid, spread evenly, or by the zones of a map."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..problems.problem import MAX_VERTICES
from ..support import checks
from ..support.checks import Array
from ..support.errors import InputError
from ..support.notes import Kind, Note
from .ground.land import Land, areas_in
from .ground.rows import axes_of
from .points import Points

PATTERNS = ("spread evenly", "on a grid", "by zones")
MARGIN = 10.0  # metres
MOST_POINTS = MAX_VERTICES - 1  # beside a gate
_FINE = 20_000  # places that stand for the whole area
_MOST_TRIED, _MOST_CLASSES = 4_000_000, 100


@dataclass(frozen=True)
class Design:
    """Give `count` or `spacing`. With no `margin`, it is `MARGIN` unless the field is too narrow for that."""

    pattern: str = PATTERNS[0]
    count: int | None = None
    spacing: float | None = None
    margin: float | None = None
    zones: int = 3
    seed: int = 0


def sample_points(
    land: Land, on_earth: bool, design: Design, read_map: Callable[[Array], Array] | None = None, by_class: bool = False
) -> Points:
    """Return new points inside the land.

    `read_map` gives a map's values at places, with NaN for none. With `by_class`, each of its values is a zone.
    """
    if (design.count is None) == (design.spacing is None):
        raise InputError("Give either a number of points or their spacing.")
    if not land.parcels:
        raise InputError("Points are made inside a boundary, and there is none.")
    checks.choice("The pattern", design.pattern, PATTERNS)
    frame = Points((), shapely.get_coordinates(land.parcels), on_earth)
    mapped, notes, numbers = land.moved(frame.to_xy), list[str](), {}
    field = shapely.union_all([area for parcel in mapped.parcels for area in areas_in(parcel)])
    field = field.difference(
        shapely.union_all([*shapely.make_valid(mapped.obstacles), *shapely.buffer(mapped.fences, 0.05)])
    )
    if design.spacing is None:
        count = checks.whole("The number of points", design.count, 1, MOST_POINTS)
        spacing = math.sqrt(field.area / count)
    else:
        spacing = checks.positive("The spacing", design.spacing)
        if (count := max(round(field.area / spacing**2), 1)) > MOST_POINTS:
            raise InputError(f"That makes about {count:,} points, and the limit is {MOST_POINTS:,}. Widen the spacing.")
    area, margin = _clear_of_edges(field, design.margin, spacing)
    rng = np.random.default_rng(checks.seed(design.seed))
    if design.pattern == "on a grid":
        xy = _grid(area, spacing) if design.count is None else _grid_of(area, count, spacing)
    else:
        searched = area.minimum_rotated_rectangle.area  # far more than the area, where that is a bent strip
        fine = _grid(
            area,
            math.sqrt(
                max(area.area / max(_FINE, 12 * count), min(4 * searched / _MOST_TRIED, area.area / (12 * count)))
            ),
        )
        zone, sizes = np.zeros(len(fine), int), np.ones(1)
        if design.pattern == "by zones":
            fine, zone, sizes = _zoned(fine, field, frame, None if by_class else design.zones, read_map, notes)
        xy, zone = _by_zone(fine, zone, sizes, count, rng)
        if unsampled := (zones := np.count_nonzero(sizes)) - len(np.unique(zone)):
            notes.append(f"{unsampled} of the {zones} zones are too small to get one of so few points.")
        numbers = {"zone": zone + 1.0} if design.pattern == "by zones" else {}
    if not len(xy):
        raise InputError("No point fits. Narrow the spacing or the margin.")
    order = np.lexsort((xy[:, 0], -np.round(xy[:, 1] / spacing)))
    names = tuple(f"P{number:0{len(str(len(xy)))}d}" for number in range(1, len(xy) + 1))
    points = Points(
        names, frame.to_places(xy[order]), on_earth, "m" * on_earth, numbers={k: v[order] for k, v in numbers.items()}
    )
    if empty := int((~shapely.intersects(mapped.parcels, shapely.MultiPoint(xy))).sum()):
        notes.append(
            f"{empty:,} of the {len(mapped.parcels):,} areas are too small or narrow to get one of so few points."
        )
    made = (
        f"Made {len(xy):,} points {design.pattern} on {field.area / 1e4:.3g} ha, "
        f"at least {margin:.3g} m from every edge."
    )
    return points.replace(notes=(Note(made, Kind.MADE), *notes, *points.describe()))


def _clear_of_edges(field: Any, margin: float | None, spacing: float) -> tuple[Any, float]:
    tries = (
        [min(MARGIN, spacing / 3) / 2**step for step in range(5)]
        if margin is None
        else [checks.number("The margin", margin, 0)]
    )
    for metres in tries:
        area = field.buffer(-max(1.01 * metres, 0.05))
        if area.area > (0.3 * field.area if margin is None else 0):
            shapely.prepare(area)
            return area, metres
    raise InputError(f"Nothing of the field lies {tries[-1]:.3g} m from every edge. Use a smaller margin.")


def _grid(area: Any, spacing: float, shift: float = 0.0) -> Array:
    """Return a grid that runs along the field's long side, and is centred on it."""
    corners = shapely.get_coordinates(area.minimum_rotated_rectangle)
    axes = axes_of(float(np.degrees(np.arctan2(*max(np.diff(corners, axis=0), key=np.linalg.norm)))))
    spans, found = corners @ axes.T, []
    origin = (spans.min(axis=0) + spans.max(axis=0)) / 2 + spacing * (shift + np.ptp(spans, axis=0) // spacing % 2 / 2)
    for part in shapely.get_parts(area):
        own = (shapely.get_coordinates(part) @ axes.T - origin) / spacing
        along, across = (
            np.arange(math.ceil(low), math.floor(high) + 1) for low, high in zip(own.min(0), own.max(0), strict=True)
        )
        if len(along) * len(across) > _MOST_TRIED:
            raise InputError("The parcel is too thin, for its length, to be sampled.")
        xy = (origin + spacing * np.stack(np.meshgrid(along, across), -1).reshape(-1, 2)) @ axes
        found.append(xy[shapely.contains_xy(part, *xy.T)])
    return np.vstack(found)


def _grid_of(area: Any, count: int, spacing: float) -> Array:
    """Return the widest grid with so many points, or as few more as can be had."""
    best = np.zeros((0, 2))
    for step in range(90):
        for shift in (0.0, 0.25, 0.5):
            xy = _grid(area, 1.15 * spacing * 0.985**step, shift)
            best = xy if len(best) < count or count <= len(xy) < len(best) else best
        if len(best) == count or len(xy) > 1.3 * count + 3:
            break
    edge = shapely.distance(area.boundary, shapely.points(best))
    return best[np.argsort(-edge, kind="stable")[:count]]


def _zoned(
    fine: Array,
    field: Any,
    frame: Points,
    zones: int | None,
    read_map: Callable[[Array], Array] | None,
    notes: list[str],
) -> tuple[Array, Array, Array]:
    """Return the places that have a value, each one's zone, and the zones' sizes. Without `zones`, a class is one."""
    if read_map is None:
        raise InputError("Sampling by zones needs a map, such as NDVI or yield.")
    values = read_map(frame.to_places(fine))
    known = np.isfinite(values)
    if not known.any():
        raise InputError("The map has no values inside the boundary.")
    if known.mean() < 0.99:
        notes.append(f"{1 - known.mean():.0%} of the field has no value on the map, and so gets no points.")
    fine, values = fine[known], values[known]
    if zones is None or not np.ptp(values):
        classes, zone = np.unique(values, return_inverse=True)
        if len(classes) > _MOST_CLASSES:
            raise InputError(f"The map has {len(classes):,} different values in the field, too many to be classes.")
        notes.append(
            f"Each class of the map is a zone. From zone 1 on, they are {', '.join(f'{one:g}' for one in classes)}."
        )
        # The margin holds no points, but it counts towards a class's share of them.
        step = math.sqrt(max(field.area / _FINE, 4 * field.minimum_rotated_rectangle.area / _MOST_TRIED))
        everywhere = read_map(frame.to_places(_grid(field, step)))
        return fine, zone, np.maximum((everywhere[:, None] == classes).sum(axis=0), 1)
    # A zone is a patch of the field, so speckle is smoothed away first.
    values = values[KDTree(fine).query(fine, [*range(1, min(len(fine), 25) + 1)])[1]].mean(axis=1)
    cuts = np.unique(np.quantile(values, np.linspace(0, 1, checks.whole("The zones", zones, 2, 10) + 1)[1:-1]))
    notes.append(f"The zones run from low values to high ones, and meet at {', '.join(f'{cut:.3g}' for cut in cuts)}.")
    zone = np.searchsorted(cuts, values)
    return fine, zone, np.bincount(zone)


def _by_zone(fine: Array, zone: Array, sizes: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    if len(fine) < count:
        raise InputError("The field has too little room for so many points.")
    shares = np.diff(np.round(np.append(0, sizes.cumsum()) * count / sizes.sum())).astype(int)
    chosen = []
    for number in np.flatnonzero(shares):
        members = np.flatnonzero(zone == number)
        tree, taken = KDTree(fine[members]), set[int]()
        for centre in centres_of(fine[members], shares[number], rng):  # a centre may lie in a pond, or in another zone
            near = np.atleast_1d(tree.query(centre, min(len(members), 50))[1])
            taken.add(next((int(one) for one in near if one not in taken), int(near[0])))
        chosen += members[sorted(taken)].tolist()
    return fine[chosen], zone[chosen]


def centres_of(
    places: Array, count: int, rng: np.random.Generator, weights: Array | None = None, fixed: Array | None = None
) -> Array:
    """Return centres by weighted k-means. The `fixed` ones count towards the `count`, and are not returned."""
    weights, fixed = np.ones(len(places)) if weights is None else weights, np.zeros((0, 2)) if fixed is None else fixed
    gaps = KDTree(fixed if len(fixed) else places[[rng.integers(len(places))]]).query(places)[0] ** 2
    seeds, pull = [], np.sqrt(weights)
    for turn in range(count - len(fixed)):
        seeds.append(places[np.argmax(gaps * pull)])
        own = ((places - seeds[-1]) ** 2).sum(axis=1)
        gaps = np.minimum(gaps, own) if turn or len(fixed) else own
    centres = np.vstack([fixed, np.reshape(seeds, (-1, 2))])
    for _ in range(30 if seeds else 0):
        owner = KDTree(centres).query(places)[1]
        mass = np.bincount(owner, weights, len(centres))
        moving = (mass > 0) & (np.arange(len(centres)) >= len(fixed))
        sums = np.column_stack([np.bincount(owner, weights * axis, len(centres)) for axis in places.T])
        centres[moving] = sums[moving] / mass[moving, None]
    return centres[len(fixed) :]
