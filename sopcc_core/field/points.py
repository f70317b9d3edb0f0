"""Named places, with the numbers that came with them."""

import dataclasses
import math
import re
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ..support.caching import cached_property
from ..support.checks import Array
from ..support.errors import InputError
from ..support.notes import Kind, Note, kind_of
from ..support.words import figure
from .geodesy import ground_distances, local_projection, region_of, straight_distances

_WIDEST_DAY = 60_000  # metres
FAR_APART = 500.0  # metres of gap that part two groups of points
DEPOT = re.compile(r"(the |my )?(start|depot|base|office|home|house|yard|shop|shed|barn|hq|farm ?yard)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Points:
    names: tuple[str, ...]
    places: Array  # [n, 2] longitude and latitude if `on_earth`, or else the file's own x and y
    on_earth: bool
    unit: str = ""  # the file's unit of length, in which a budget without a speed is given
    unit_metres: float = 1.0
    numbers: dict[str, Array] = field(default_factory=dict)  # NaN where a cell was empty
    faults: dict[str, str] = field(default_factory=dict)  # why each other column is not numeric
    aliases: dict[str, str] = field(default_factory=dict)  # names of merged rows, to the name kept
    notes: tuple[str, ...] = ()
    datum_metres: float = 0.0  # how far off the shift from the file's datum to GPS's may be

    def __len__(self) -> int:
        return len(self.names)

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def only(self, kept: list[int]) -> Self:
        names = tuple(self.names[i] for i in kept)
        staying = set(names)
        fewer = self.replace(
            names=names,
            places=self.places[kept],
            numbers={name: values[kept] for name, values in self.numbers.items()},
            aliases={alias: name for alias, name in self.aliases.items() if name in staying},
        )
        return fewer.described()

    def described(self) -> Self:
        """Return the points with fresh notes on where they lie."""
        return self.without_notes(Kind.EXTENT, Kind.STRAYS, Kind.ALARM).noting(*self.describe())

    def noting(self, *notes: str) -> Self:
        return self.replace(notes=(*self.notes, *notes))

    def notes_of(self, kind: Kind) -> list[str]:
        return [note for note in self.notes if kind_of(note) == kind]

    def without_notes(self, *kinds: Kind) -> Self:
        return self.replace(notes=tuple(note for note in self.notes if kind_of(note) not in kinds))

    def index(self, name: str) -> int:
        name = self.aliases.get(name, name)
        if name not in self.names:
            raise InputError(f"No point is named {name!r}. The first names are {', '.join(self.names[:5])}.")
        return self.names.index(name)

    @cached_property
    def _projection(self) -> Any:
        return local_projection(self.places)

    @cached_property
    def xy(self) -> Array:
        """Return metres east and north, for maps and rows."""
        return self.to_xy(self.places)

    def to_xy(self, places: Array) -> Array:
        if not self.on_earth:
            return places
        return np.column_stack(self._projection(places[:, 0].tolist(), places[:, 1].tolist()))

    def to_places(self, xy: Array) -> Array:
        return self.to_degrees(xy) if self.on_earth else xy

    def plus(self, name: str, place: Any) -> Self:
        numbers = {column: np.append(values, np.nan) for column, values in self.numbers.items()}
        return self.replace(names=(*self.names, name), places=np.vstack([self.places, place]), numbers=numbers)

    def to_degrees(self, xy: Array) -> Array:
        if not self.on_earth:
            raise InputError(
                "A GPS file or a background map needs to know where on Earth the points are. Give their CRS."
            )
        return np.column_stack(self._projection(xy[:, 0].tolist(), xy[:, 1].tolist(), inverse=True))

    def distances(self) -> Array:
        return ground_distances(self.places) if self.on_earth else straight_distances(self.places)

    @cached_property
    def strays(self) -> Array:
        """Return which points lie far from all the rest, as a typing error or a GPS without a fix would put them."""
        reach = np.linalg.norm(self.xy - np.median(self.xy, axis=0), axis=1)
        usual = np.quantile(reach, 0.75, method="lower")
        return (reach > max(30 * usual, 2000)) & (len(self.places) > 2)

    def describe(self) -> list[str]:
        """Return notes on where the field is, how wide it is, and what lies far from it."""
        wide, tall = np.ptp(self.xy[~self.strays], axis=0).round(9)
        warnings: list[str] = []
        said = (
            f"{len(np.unique(self.places, axis=0)):,} points, "
            f"spanning {figure(wide)} by {figure(tall)} {'m' if self.on_earth else 'units'}"
        )
        if self.on_earth:
            lon, lat = self.to_degrees(np.zeros((1, 2)))[0]
            said += f", around {abs(lat):.4f}°{'NS'[int(lat < 0)]} {abs(lon):.4f}°{'EW'[int(lon < 0)]}"
            said += f", in the time zone {zone}" if (zone := region_of(lon, lat)) else ""
            warnings = [] if zone else [_at_sea(lon, lat)]
            if (across := math.hypot(wide, tall)) > _WIDEST_DAY:
                warnings.append(
                    Note(
                        f"The points span {across / 1000:,.0f} km, more than a day could cover. Check the coordinates.",
                        Kind.ALARM,
                    )
                )
        far = [self.names[i] for i in np.flatnonzero(self.strays)]
        return [Note(f"{said}.", Kind.EXTENT), *warnings] + (
            [Note(f"Far from the rest, so check the coordinates of: {', '.join(far[:10])}.", Kind.STRAYS)]
            if far
            else []
        )


def _at_sea(lon: float, lat: float) -> str:
    slips = {
        "latitude and longitude swapped": (lat, lon),
        "east and west swapped": (-lon, lat),
        "north and south swapped": (lon, -lat),
    }
    zones = [f" With {slip} they would lie in {zone}." for slip, place in slips.items() if (zone := region_of(*place))]
    return Note(f"These points lie in open sea. Check the columns, the signs and the CRS.{''.join(zones)}", Kind.ALARM)
