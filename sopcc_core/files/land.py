"""From a file's shapes to the land: its boundary, things to avoid, tracks or rows."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..field.ground.land import Land
from ..field.ground.uses import BOUNDARY, FENCE, GATE, IGNORED, OBSTACLE, TRACK, Shape, pieces_of, with_shapes
from ..field.points import Points
from ..support.errors import InputError
from ..support.notes import Kind, Note
from ..support.plausible import FIELD_HECTARES, SPEED
from ..support.words import counted, figure, listed, listed_up_to
from .formats import suffix_of
from .ledger import Ledger
from .parcels import Parcel, holding, parcels_in, picked
from .points.locate import LOCAL
from .points.read import TEXTS, WORKBOOKS
from .shapes.feature import Feature, Shapes
from .shapes.guesses import (
    Guess,
    inside_boundary,
    is_open_outline,
    looks_like_obstacle,
    shape_of,
    stated_guess,
    unread_speeds,
)
from .shapes.read import read_shapes

_NEAR = 20_000.0  # metres between the points and land that can be theirs
_MOST_NAMED = 5
ELSEWHERE = Guess(IGNORED, "lies outside the parcels in use")


class LandReading(NamedTuple):
    """What each shape of a file was taken to be."""

    shapes: Shapes
    guesses: list[Guess]  # one for each feature
    doubts: list[str]

    @property
    def taken(self) -> list[tuple[Shape, str]]:
        pairs = zip(self.shapes.features, self.guesses, strict=True)
        return [
            (shape_of(feature, self.shapes.on_earth), guess.use) for feature, guess in pairs if guess.use != IGNORED
        ]

    def corrected(self, uses: Mapping[str, str]) -> "LandReading":
        """Return the reading with the uses that the user gave. Each key is a shape's label or its name."""
        said = [uses.get(one.label) or uses.get(one.name) for one in self.shapes.features]
        guesses = [
            Guess(use, "was to be ignored, as you asked") if use else guess
            for use, guess in zip(said, self.guesses, strict=True)
        ]
        return self._replace(guesses=guesses)

    def added_to(self, land: Land) -> Land:
        if not (taken := self.taken):
            raise InputError(" ".join([f"Nothing in {self.shapes.source} can be used here.", *self.ledger.notes()]))
        return with_shapes(land, taken)

    @property
    def ledger(self) -> Ledger:
        ledger = Ledger(self.shapes.ledger)
        for feature, guess in zip(self.shapes.features, self.guesses, strict=True):
            ledger.left_out(self.shapes.source, "shape", [feature.label], guess.why * (guess.use == IGNORED))
        return ledger

    @property
    def file_notes(self) -> list[str]:
        """Return the notes that stay true whatever the shapes are then used for."""
        return [*self.shapes.notes, *self.shapes.ledger.notes(), *self._all_doubts()]

    @property
    def notes(self) -> list[str]:
        return [*self._summary(), *self.shapes.notes, *self.ledger.notes(), *self._all_doubts()]

    def _summary(self) -> list[str]:
        groups, taken = [], self.taken
        for use, count in Counter(use for _, use in taken).items():
            names = [shape.name for shape, own in taken if own == use]
            groups.append(
                f"{counted(count, 'parcel' if use == BOUNDARY else use)} ({listed_up_to(_MOST_NAMED, names)})"
            )
        said = [f"{self.shapes.source} gives {listed(groups)}."] * bool(groups)
        tracks = [shape for shape, use in taken if use == TRACK]
        if speeds := [one.speed for one in tracks if one.speed]:
            span = " to ".join(dict.fromkeys(map(figure, (min(speeds), max(speeds)))))
            said.append(f"It sets a speed of {span} km/h on {counted(len(speeds), 'track')}.")
        return said + ["Its speed limits can slow you down, but never speed you up."] * any(one.limit for one in tracks)

    def _all_doubts(self) -> list[str]:
        pairs = zip(self.shapes.features, self.guesses, strict=True)
        names = [feature.label for feature, guess in pairs if guess.use == FENCE and is_open_outline(feature)]
        said = (
            f"These were taken as fences, and routes can pass between their ends: {listed_up_to(_MOST_NAMED, names)}. "
        )
        gaps = [Note(f"{said}If one is the outline of an area, make it an obstacle.", Kind.ALARM)] * bool(names)
        return [*self.doubts, *gaps, *self._speed_doubts()]

    def _speed_doubts(self) -> list[str]:
        pairs = zip(self.shapes.features, self.guesses, strict=True)
        tracks = [feature for feature, guess in pairs if guess.use == TRACK]
        unread = list(dict.fromkeys(repr(text[:20]) for one in tracks for text in unread_speeds(one)))
        said = [f"These speeds cannot be read, so the usual one holds there: {listed_up_to(5, unread)}."] * bool(unread)
        fastest = max((shape_of(one, self.shapes.on_earth).speed or 0 for one in tracks), default=0)
        return said + (SPEED.doubts("A track has a speed of", fastest, "Check its unit.") if fastest else [])


def shapes_for(points: Points, files: Any, crs: str | None = None, layer: str | None = None) -> Shapes:
    """Return a file's shapes in the coordinates of these points. They must lie near them."""
    shapes = read_shapes(files, crs if points.on_earth else LOCAL, layer)
    if points.on_earth and not shapes.on_earth:
        raise InputError(f"{shapes.source} does not say where on Earth it lies. Give its .prj file, or the CRS.")
    corners = points.to_xy(shapely.get_coordinates([one.geometry for one in shapes.features]))
    whole, near = shapely.box(*corners.min(axis=0), *corners.max(axis=0)), points.xy[~points.strays]
    gap = whole.distance(shapely.MultiPoint(near))
    if not gap <= (_NEAR if points.on_earth else np.ptp(near, axis=0).max()):
        apart = (
            f"{gap / 1000:,.0f} km from the points"
            if points.on_earth
            else "far from the points, whose CRS is not known"
        )
        raise InputError(f"{shapes.source} lies {apart}. Check the CRS of both.")
    return shapes


def guessed(shapes: Shapes, guess: Callable[[Feature, Points], Guess], points: Points) -> LandReading:
    """Return the reading by one of the rules in `shapes/guesses.py`."""
    guesses = [guess(one, points) for one in shapes.features]
    flat = Guess(IGNORED, "has no area")
    pairs = zip(shapes.features, guesses, strict=True)
    return LandReading(
        shapes,
        [
            one if one.use == IGNORED or pieces_of(shape_of(f, shapes.on_earth).geometry, one.use) else flat
            for f, one in pairs
        ],
        [],
    )


def as_boundary(shapes: Shapes, parcels: list[Parcel]) -> LandReading:
    """Return the reading in which these parcels are the boundary, and ponds and ditches inside them are in the way."""
    field = shapely.union_all([area for one in parcels for area in one.areas])
    shapely.prepare(field)
    chosen = {one.feature.label for one in parcels}

    def guess(feature: Feature) -> Guess:
        if feature.label in chosen:
            return Guess(BOUNDARY, "is one of the parcels in use")
        areas = pieces_of(feature.geometry, OBSTACLE) if shapely.get_dimensions(feature.geometry) == 2 else None
        if (
            feature.use in (OBSTACLE, FENCE, GATE)
            and areas != []
            and field.envelope.intersects(feature.geometry.envelope)
        ):
            return stated_guess(feature)
        spots = areas or [feature.geometry]
        if areas and not looks_like_obstacle(feature):  # a neighbour's parcel may overlap a little
            spots = [one.representative_point() for one in areas]
        if not any(map(field.intersects, spots)):
            return ELSEWHERE
        return stated_guess(feature) if feature.use == IGNORED else inside_boundary(feature, shapes.on_earth)

    hectares = sum(one.square_metres for one in parcels) / 1e4
    doubts = (
        FIELD_HECTARES.doubts("The boundary covers", hectares, "Check its CRS.") if shapes.on_earth and parcels else []
    )
    crossed = [
        one.feature.label for one in parcels if len(one.areas) > shapely.get_num_geometries(one.feature.geometry)
    ]
    said = f"The outline of {listed_up_to(_MOST_NAMED, crossed)} crosses itself, so it was taken as several areas."
    doubts += [f"{said} Check the order of its corners."] * bool(crossed)
    return LandReading(shapes, [guess(one) for one in shapes.features], doubts)


def boundary_for(points: Points, shapes: Shapes, wanted: Sequence[str]) -> LandReading:
    parcels = parcels_in(shapes)
    used = picked(parcels, wanted) if wanted else [one for one, _ in holding(parcels, points)]
    if not used:
        raise InputError(f"None of the points lies inside {shapes.source}. Check the CRS of both.")
    return as_boundary(shapes, used)


def boundary_among(points: Points, files: Mapping[str, bytes], crs: str | None, notes: list[str]) -> Land:
    """Return the boundary that a file of points brings with it, which is one area round nearly all of them."""
    maps = {name: data for name, data in files.items() if suffix_of(name) not in (*TEXTS, *WORKBOOKS, ".gpx")}
    try:
        shapes = shapes_for(points, maps, crs)
        shapes = shapes._replace(features=[one for one in shapes.features if shapely.get_dimensions(one.geometry) == 2])
        around = [one for one, share in holding(parcels_in(shapes), points) if share >= 0.75]
        reading = as_boundary(shapes, sorted(around, key=lambda one: one.square_metres)[-1:])
        land = reading.added_to(Land())
    except InputError:
        return Land()
    obstacles = [shape.name for shape, use in reading.taken if use == OBSTACLE]
    notes.append(
        f"One of the areas in {shapes.source} lies round the points, so it is used after all, as their boundary."
    )
    notes += [f"Routes go round {listed_up_to(_MOST_NAMED, obstacles)}, inside it."] * bool(obstacles)
    return land


def are_only_ways(land: Land) -> bool:
    """Return whether the tracks must be the only ways, as when they have no speed and nothing to cross."""
    return not (any(land.track_speeds) or land.parcels or land.obstacles or land.fences)
