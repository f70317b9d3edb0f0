"""All that the Field page holds: the day, and the files that its points were read from."""

import base64
import dataclasses
import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import shapely

from sopcc_core import InputError
from sopcc_core.field.day import Day
from sopcc_core.field.ground.uses import Shape
from sopcc_core.field.sampling import Design
from sopcc_core.files.day_document import day_document, read_day
from sopcc_core.files.parcels import Parcel, parcels_in
from sopcc_core.files.points.headers import Columns
from sopcc_core.files.points.read import Hints, PointFiles
from sopcc_core.files.raster import Raster
from sopcc_core.files.shapes.feature import Shapes, geometry_of
from sopcc_core.files.shapes.read import read_shapes
from sopcc_core.files.strict_json import entry, load_json
from sopcc_core.support.caching import cached_property
from sopcc_core.support.notes import Kind, Note, kind_of

_MOST_KEPT_BYTES = 3_000_000


@dataclass(frozen=True)
class Upload(PointFiles):
    """Uploaded files of points, and what has become of them."""

    applied: bool = False  # the day's points came from these files
    misread: str | None = None  # why they cannot, as they are now understood


@dataclass(frozen=True, eq=False)
class Boundary:
    """Uploaded files of parcels, and the labels of those in use."""

    files: dict[str, bytes]
    crs: str = ""
    picked: tuple[str, ...] = ()

    @cached_property
    def shapes(self) -> Shapes:
        return read_shapes(self.files, self.crs or None)

    @cached_property
    def parcels(self) -> list[Parcel]:
        return parcels_in(self.shapes)

    @property
    def on_earth(self) -> bool:
        return self.shapes.on_earth

    def picking(self, labels: list[str]) -> "Boundary":
        new = Boundary(self.files, self.crs, tuple(labels))
        vars(new).update(shapes=self.shapes, parcels=self.parcels)
        return new


class FileShape(NamedTuple):
    """A shape from a file of land, and what it was first taken to be. The land itself says how it is used now."""

    shape: Shape
    guess: str
    why: str
    is_of_boundary: bool

    def to_document(self) -> list[Any]:
        return [*self.shape._replace(geometry=shapely.geometry.mapping(self.shape.geometry)), *self[1:]]

    @classmethod
    def from_document(cls, saved: list[Any]) -> Self:
        return cls(Shape(saved[0], geometry_of(saved[1], "It"), *saved[2:4]), *saved[4:])


def _packed(files: dict[str, bytes]) -> dict[str, str]:
    return {name: base64.b64encode(data).decode() for name, data in files.items()}


def _unpacked(texts: dict[str, str]) -> dict[str, bytes]:
    return {name: base64.b64decode(text) for name, text in texts.items()}


def _is_small(files: dict[str, bytes]) -> bool:
    return sum(map(len, files.values())) <= _MOST_KEPT_BYTES


@dataclass(frozen=True, eq=False)
class FieldWork:
    day: Day
    reading: Upload | None = None
    priority_from: str | None = None
    low_first: bool = False
    priority_notes: tuple[str, ...] = ()
    offers_pace: bool = False  # the day was saved with all days alike, and the user has not said to keep it so
    returned: dict[str, bytes] = field(default_factory=dict)  # files that the pocket page saved
    boundary: Boundary | None = None
    design: Design | None = None  # by which the points were made
    raster: Raster | None = None
    shapes: tuple[FileShape, ...] = ()
    land_notes: tuple[str, ...] = ()  # on the files that those came from

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def with_land_files_of(self, other: "FieldWork") -> Self:
        return self.replace(boundary=other.boundary, shapes=other.shapes, land_notes=other.land_notes)

    def to_json(self) -> str:
        document: dict[str, Any] = {"day": day_document(self.day), "offers_pace": self.offers_pace}
        document["priority"] = [self.priority_from, self.low_first, self.priority_notes]
        document["returned"] = _packed(self.returned)
        reading = self.reading
        if reading and _is_small(reading.files):
            document["files"] = _packed(reading.files)
            document["hints"], document["roles"] = reading.hints, reading.roles
            document["columns"] = {index: dataclasses.asdict(one) for index, one in reading.columns.items()}
            document["reading"] = [reading.crs, reading.applied, reading.misread]
        if (boundary := self.boundary) and _is_small(boundary.files):
            document["boundary"] = [_packed(boundary.files), boundary.crs, boundary.picked]
        if (
            (raster := self.raster)
            and isinstance(raster.content, bytes)
            and _is_small(own := {raster.name: raster.content})
        ):
            document["raster"] = [_packed(own), raster.band, raster.no_data, raster.holds]
        document["shapes"] = [one.to_document() for one in self.shapes]
        document["land_notes"] = [[note, kind_of(note)] for note in self.land_notes]
        document["design"] = self.design and dataclasses.asdict(self.design)
        return json.dumps(document)

    @classmethod
    def from_json(cls, text: str) -> Self:
        document = load_json("It", text)
        day, reading = read_day(entry(document, "day", dict, "It"), "this browser"), None
        try:
            if "files" in document:
                files, hints = _unpacked(document["files"]), Hints(*document.get("hints", ()))
                columns = {int(index): Columns(**one) for index, one in document["columns"].items()}
                crs, applied, misread = document["reading"]
                reading = Upload.of(files, hints, columns=columns, crs=crs, applied=applied, misread=misread)
                reading = reading.replace(roles=dict(document.get("roles", {})))
            column, low_first, notes = document["priority"]
            returned = _unpacked(document.get("returned", {}))
            more: dict[str, Any] = {"design": document.get("design") and Design(**document["design"])}
            more["shapes"] = tuple(map(FileShape.from_document, document.get("shapes", ())))
            more["land_notes"] = tuple(Note(text, Kind(kind)) for text, kind in document.get("land_notes", ()))
            if "boundary" in document:
                packed, crs, picked = document["boundary"]
                more["boundary"] = Boundary(_unpacked(packed), crs, tuple(picked))
            if "raster" in document:
                packed, *said = document["raster"]
                ((name, content),) = _unpacked(packed).items()
                more["raster"] = Raster(name, content, *said)
            return cls(
                day, reading, column, low_first, tuple(notes), bool(document.get("offers_pace")), returned, **more
            )
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError("It is damaged.") from None
