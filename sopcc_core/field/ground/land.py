"""What the user knows of the land. Coordinates are those of the points' `places`."""

import dataclasses
import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import shapely

from ...support import checks
from ...support.caching import cached_property
from ...support.checks import Array
from ...support.errors import InputError

MOST_CORNERS = 25_000
KINDS = {
    "parcels": ("Polygon",),
    "obstacles": ("Polygon",),
    "fences": ("LineString",),
    "gates": ("Point", "LineString"),
    "tracks": ("LineString",),
    "row_lines": ("LineString",),
}
_OF_EACH_TRACK = ("track_speeds", "track_limits")


@dataclass(frozen=True, eq=False)
class Land:
    """Each kind is a tuple of shapely geometries. A ditch is a fence, and a crossing is a gate."""

    parcels: tuple[Any, ...] = ()
    obstacles: tuple[Any, ...] = ()
    fences: tuple[Any, ...] = ()
    gates: tuple[Any, ...] = ()
    tracks: tuple[Any, ...] = ()
    row_lines: tuple[Any, ...] = ()
    track_speeds: tuple[float | None, ...] = ()  # km/h for each track; None or absent for the day's own
    only_tracks: bool = False
    track_limits: tuple[float | None, ...] = ()  # likewise; a speed limit can only slow one down

    def __post_init__(self) -> None:
        for kind, allowed in KINDS.items():
            object.__setattr__(self, kind, tuple(getattr(self, kind)))
            if any(one.geom_type not in allowed or one.is_empty for one in getattr(self, kind)):
                raise InputError(f"The land's {kind.replace('_', ' ')} must each be a {' or '.join(allowed)}.")
        for name in _OF_EACH_TRACK:
            speeds = (*getattr(self, name), *[None] * len(self.tracks))[: len(self.tracks)]
            checked = (None if one is None else checks.number("A track's speed", one, 1e-3, 1e4) for one in speeds)
            object.__setattr__(self, name, tuple(checked))
        object.__setattr__(self, "only_tracks", bool(self.only_tracks and self.tracks))
        closing = sum(1 + len(one.interiors) for one in (*self.parcels, *self.obstacles))  # each repeats a corner
        if (corners := int(shapely.get_num_coordinates(self.everything).sum()) - closing) > MOST_CORNERS:
            raise InputError(
                f"The land has {corners:,} corners, and the limit is {MOST_CORNERS:,}. Simplify it in a GIS."
            )

    @property
    def everything(self) -> list[Any]:
        return [one for kind in KINDS for one in getattr(self, kind)]

    def __bool__(self) -> bool:
        return bool(self.everything)

    @cached_property
    def digest(self) -> str:
        counts = [len(getattr(self, kind)) for kind in KINDS]
        described = f"{counts} {self.track_speeds} {self.track_limits} {self.only_tracks}".encode()
        return hashlib.sha256(described + b"".join(one.wkb for one in self.everything)).hexdigest()

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def without(self, kind: str, places: list[int]) -> Self:
        """Return the land without these of its shapes of one kind."""
        names = (kind, *_OF_EACH_TRACK) if kind == "tracks" else (kind,)
        return self.replace(
            **{name: [v for k, v in enumerate(getattr(self, name)) if k not in places] for name in names}
        )

    def track_factors(self, usual: float | None) -> list[float]:
        """Return the speed on each track, as a multiple of the `usual` one."""
        pairs = zip(self.track_speeds, self.track_limits, strict=True)
        return [min(own or usual, limit or math.inf) / usual if usual else 1.0 for own, limit in pairs]

    def changes_speed(self, usual: float | None) -> bool:
        return any(self.track_speeds) or any(factor != 1 for factor in self.track_factors(usual))

    def moved(self, move: Callable[[Array], Array]) -> Self:
        return self.replace(**{kind: [shapely.transform(one, move) for one in getattr(self, kind)] for kind in KINDS})

    def outlines(self) -> list[tuple[str, Array]]:
        """Return the kind and the corners of each line that a map should show."""
        corners = shapely.get_coordinates
        lines = [("boundary", corners(parcel.exterior)) for parcel in self.parcels]
        lines += [("obstacle", corners(ring)) for parcel in self.parcels for ring in parcel.interiors]
        lines += [("obstacle", corners(one.exterior)) for one in self.obstacles]
        lines += [("boundary", corners(ring)) for one in self.obstacles for ring in one.interiors]
        named = {"track": self.tracks, "row": self.row_lines, "fence": self.fences}
        lines += [(kind, corners(one)) for kind, listed in named.items() for one in listed]
        return lines + [("gate", corners(one).repeat(2, axis=0)) for one in self.gates]


def areas_in(geometry: Any) -> list[Any]:
    """Return the geometry's polygons, mended where an outline crosses itself."""
    mended = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    return [part for part in shapely.get_parts(shapely.get_parts(mended)) if part.geom_type == "Polygon" and part.area]
