"""What a shape is taken to be, judged by its geometry, its name and its OpenStreetMap tags."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from ...field.ground.uses import FENCE, GATE, IGNORED, OBSTACLE, ROW, TRACK, Shape, parts_of, pieces_of
from ...field.points import FAR_APART, Points
from ..points.headers import normalised, words_of
from ..points.units import read_speed
from ..points.values import read_number
from .feature import Feature, Shapes

_GATES = "gate gateway gap crossing bridge culvert ford stile opening entrance tor brucke poort puerta portail"
_GATES_AS_POINTS = "dam hek grid"  # these words also name ponds and fences
_FENCES = "fence fencing wall hedge hedgerow zaun mauer cloture valla"
_DITCHES = "ditch drain canal creek stream brook graben sloot"
_ROADS = "track road lane loop path driveway"
_OBSTACLES = (
    "pond lake dam water reservoir lagoon tank pool slough swamp marsh wetland shed barn building house silo wood "
    "woods woodland forest trees copse rock rocks obstacle exclusion hole teich vijver etang estanque"
)
_SMALL_OBSTACLES = "pole pylon post well tree boulder sinkhole hydrant riser standpipe stump manhole"
_KEEP_OUT = re.compile(r"\b(obstacles?|exclu\w+|impassable|hazard|avoid|keep out|no ?go|no entry|off limits)\b")
_SHUT = re.compile(
    r"(?<!never )(?<!not )\b((pad)?locked|closed|shut|blocked|washed|broken|collapsed|impassable|unsafe)\b"
    r"|\bdo not (use|enter)|\bno (entry|access)"
)
_USUAL_RADIUS = 1.0  # metres, of an obstacle that is given as a point
_PREPOSITIONS = "by near at beside next behind opposite with to from along of"
_WIDEST_GATE = 40.0  # metres
_THE_FIELD = 0.9  # an area that holds this share of the points is their field


class Guess(NamedTuple):
    use: str
    why: str  # words that can follow "it"


class _Speed(NamedTuple):
    text: str
    kmh: float | None  # None if the text cannot be read
    is_limit: bool


def shape_of(feature: Feature, on_earth: bool) -> Shape:
    """Return the feature with the speed and the speed limit that its attributes give.

    A point comes with a small circle round it, which is what it covers as an obstacle.
    """
    speeds = [one for one in _speeds(feature) if one.kmh]
    speed = next((one.kmh for one in speeds if not one.is_limit), None)
    limit = next((one.kmh for one in speeds if one.is_limit), None)
    if shapely.get_dimensions(geometry := feature.geometry) == 0:
        frame = Points((), shapely.get_coordinates(geometry), on_earth)
        radius = min(abs(read_number(_value(feature, "radius").replace(",", ".")) or _USUAL_RADIUS), 1000)
        circles = shapely.transform(shapely.MultiPoint(frame.xy).buffer(1.02 * radius, 4), frame.to_places)
        geometry = shapely.GeometryCollection([geometry, circles])
    return Shape(feature.label, geometry, speed, limit)


def _value(feature: Feature, *names: str) -> str:
    return next((feature.text(key) for key in feature.fields if normalised(key) in names), "")


def _says(feature: Feature, pattern: re.Pattern[str]) -> bool:
    return any(pattern.search(" ".join(words_of(one))) for one in feature.fields.values() if isinstance(one, str))


def _is_shut(feature: Feature) -> bool:
    is_tagged = _value(feature, "locked", "closed").lower() in ("yes", "true", "1")
    return is_tagged or _value(feature, "access", "open").lower() in ("no", "false") or _says(feature, _SHUT)


def unread_speeds(feature: Feature) -> list[str]:
    return [one.text for one in _speeds(feature) if not one.kmh]


def _speeds(feature: Feature) -> list[_Speed]:
    speeds, unit = [], _value(feature, "speedunit", "speedunits")
    for key in feature.fields:
        if (found := re.fullmatch(r"(max)?speed(limit)?(km?p?h|mph)?", normalised(key))) and feature.text(key):
            text = feature.text(key)
            text += f" {unit}" * (bool(unit) and text[-1].isdigit())
            # An attribute called just "unit" may name a part of the farm, so only a unit of speed counts there.
            kmh = read_speed(text, f"{key} {_value(feature, 'unit')}")
            speeds.append(_Speed(text, kmh, bool(found[1] or found[2])))
    return speeds


def _subjects(feature: Feature) -> list[list[str]]:
    """Return the words that say what it is, in each of its texts. Those of "Trough by the gate" are ["trough"]."""
    subjects = []
    for text in (value for value in feature.fields.values() if isinstance(value, str)):
        words = words_of(text)
        end = next((place for place, word in enumerate(words) if word in _PREPOSITIONS.split()), len(words))
        subjects.append([word for word in words[:end] if len(word) > 1 and word.isalpha()])
    return subjects


def _is_called(feature: Feature, names: str, anywhere: bool = False) -> bool:
    """Return whether one of its texts ends in one of these names. "Farm dam" is a dam, and "Dam paddock" is not."""
    known = {*names.split(), *(f"{name}s" for name in names.split())}
    return any(known.intersection(words if anywhere else words[-1:]) for words in _subjects(feature))


def looks_like_obstacle(feature: Feature) -> bool:
    is_tagged = feature.text("building") or feature.text("natural") in ("water", "wood", "wetland", "scrub")
    grouped = feature._replace(fields=feature.fields | {"(group)": feature.group})
    is_named = _is_called(grouped, _OBSTACLES) or _says(grouped, _KEEP_OUT)
    return feature.use == OBSTACLE or bool(is_tagged) or (not feature.use and is_named)


def is_open_outline(feature: Feature) -> bool:
    """Return whether a line goes most of the way round something, and stops short of its beginning."""
    lines = [line for line in parts_of(feature.geometry, "LineString") if not line.is_closed and len(line.coords) > 3]
    return any(shapely.distance(*shapely.get_point(line, [0, -1])) < 0.45 * line.length for line in lines)


def _is_gate(feature: Feature, on_earth: bool) -> bool:
    if (dimensions := shapely.get_dimensions(feature.geometry)) == 0:
        return _is_called(feature, f"{_GATES} {_GATES_AS_POINTS}", anywhere=True) and not _is_called(
            feature, "valve post sign"
        )
    is_named = _is_called(feature, _GATES) or (dimensions == 1 and _is_called(feature, "dam"))
    is_named |= dimensions == 1 and _is_called(feature, _GATES, True) and not _is_called(feature, _FENCES, True)
    corners = shapely.get_coordinates(feature.geometry)
    return is_named and bool(np.ptp(Points((), corners, on_earth).xy, axis=0).max() < _WIDEST_GATE)


def _as_gate(feature: Feature) -> Guess:
    return Guess(IGNORED, "is marked as shut") if _is_shut(feature) else Guess(GATE, "is called a gate")


def stated_guess(feature: Feature) -> Guess:
    return Guess(feature.use, "is marked so in the file" if feature.use != IGNORED else "is only a marking")


def to_avoid(feature: Feature, points: Points) -> Guess:
    dimensions = shapely.get_dimensions(feature.geometry)
    if feature.use in (OBSTACLE, FENCE, GATE, IGNORED):
        return stated_guess(feature)
    if (
        dimensions == 1
        and looks_like_obstacle(feature)
        and not _is_called(feature, _FENCES)
        and pieces_of(feature.geometry, OBSTACLE)
    ):
        return Guess(OBSTACLE, "is an outline that is named like something in the way")
    if _is_gate(feature, points.on_earth):
        return _as_gate(feature)
    if dimensions == 0:
        if looks_like_obstacle(feature) or _is_called(feature, _SMALL_OBSTACLES) or _value(feature, "radius"):
            return Guess(OBSTACLE, "is a point that is named like something in the way")
        return Guess(IGNORED, "is a point that is not named as a gate or an obstacle")
    is_road = dimensions == 1 and _is_called(feature, _ROADS) and not _is_called(feature, f"{_FENCES} {_DITCHES}", True)
    if feature.text("highway") or is_road:
        return Guess(IGNORED, "is a road, which is not in the way")
    if feature.text("power") in ("line", "minor_line") or feature.text("tunnel") not in ("", "no"):
        return Guess(IGNORED, "runs overhead or underground")
    if dimensions == 1:
        return Guess(FENCE, "is a line")
    if _is_called(feature, _FENCES) and feature.text("area") != "yes":
        return Guess(FENCE, "is a closed fence or wall")
    if feature.use or (not looks_like_obstacle(feature) and _is_a_field(feature, points)):
        return Guess(IGNORED, "is the field itself")
    return Guess(OBSTACLE, "is an area")


def _is_a_field(feature: Feature, points: Points) -> bool:
    """Return whether the area holds nearly all the points near it. Those of other fields, far away, do not count."""
    inside = shapely.intersects_xy(shapely.make_valid(feature.geometry).buffer(1e-9), *points.places.T)
    if not inside.any():
        return False
    near = shapely.distance(shapely.MultiPoint(points.xy[inside]).envelope, shapely.points(points.xy)) < FAR_APART
    return bool(inside[near].mean() >= _THE_FIELD)


def inside_boundary(feature: Feature, on_earth: bool) -> Guess:
    """Return the use of a shape that came in the boundary's own file. Only its name can put it in the way."""
    dimensions = shapely.get_dimensions(feature.geometry)
    if dimensions == 2 and looks_like_obstacle(feature) and pieces_of(feature.geometry, OBSTACLE):
        return Guess(OBSTACLE, "lies inside the boundary, and is named like something in the way")
    if _is_gate(feature, on_earth):
        return _as_gate(feature)
    if dimensions == 1 and _is_called(feature, f"{_FENCES} {_DITCHES}") and not _is_called(feature, "tile pipe", True):
        return Guess(FENCE, "is named like a fence or a ditch")
    return Guess(IGNORED, "lies inside the boundary, and nothing says that it is in the way")


def has_only_gates(shapes: Shapes) -> bool:
    """Return whether a file has points, and all are named as gates, so that none of them is a place to visit."""
    points = [one for one in shapes.features if shapely.get_dimensions(one.geometry) == 0]
    return bool(points) and all(_is_gate(one, shapes.on_earth) for one in points)


def as_track(feature: Feature, _points: Points) -> Guess:
    dimensions = shapely.get_dimensions(feature.geometry)
    if feature.text("barrier") or feature.text("waterway") or feature.use == FENCE:
        return Guess(IGNORED, "is a barrier or a stream, and not a track")
    if _is_shut(feature):
        return Guess(IGNORED, "is marked as shut")
    if dimensions == 2 and (feature.text("highway") or _is_called(feature, _ROADS)):
        return Guess(TRACK, "is a track that closes on itself")
    return Guess(TRACK, "is a line") if dimensions == 1 else Guess(IGNORED, "is not a line")


def as_row(feature: Feature, _points: Points) -> Guess:
    return Guess(ROW, "is a line") if shapely.get_dimensions(feature.geometry) == 1 else Guess(IGNORED, "is not a line")
