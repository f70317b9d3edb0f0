"""`sopcc sample`."""

from pathlib import Path

import shapely

from ..field.ground.land import Land
from ..field.points import Points
from ..field.sampling import Design, sample_points
from ..files.exports.maps import points_csv
from ..files.land import as_boundary, guessed, shapes_for
from ..files.parcels import parcels_in, picked
from ..files.points.table import listed
from ..files.raster_survey import CLASSES
from ..files.shapes.guesses import to_avoid
from ..files.shapes.read import read_shapes
from ..files.text import check_writable, save
from ..support import checks
from ..support.errors import InputError
from .changes import Changes
from .console import warn
from .ground import with_readings
from .points import raster_of


def run_sample(boundary: Path, design: Design, changes: Changes, out: Path | None) -> None:
    if out:
        checks.choice("The ending of --out", out.suffix.lower(), (".csv",))
        check_writable(out)
        if out.exists() and boundary.exists() and out.samefile(boundary):
            raise InputError(f"--out would overwrite {boundary}, the file that is being read. Choose another name.")
    shapes, notes = read_shapes(boundary, changes.crs, changes.reading.sheet), list[str]()
    parcels = parcels_in(shapes)
    if changes.ground.parcels:
        parcels = picked(parcels, changes.ground.parcels)
    elif len(parcels) > 1:
        notes.append(
            f"All {len(parcels):,} parcels are sampled; --parcel picks among {listed([one.label for one in parcels])}."
        )
    if not shapes.on_earth:
        if changes.priority_map:
            raise InputError(f"A map needs to know where on Earth {shapes.source} lies. Give its CRS.")
        notes.append(f"No CRS is known for {shapes.source}, so its units are taken as metres.")
    frame = Points((), shapely.get_coordinates([area for one in parcels for area in one.areas]), shapes.on_earth)
    avoided = [guessed(shapes_for(frame, file, changes.crs), to_avoid, frame) for file in changes.ground.avoid or ()]
    land = with_readings(Land(), [as_boundary(shapes, parcels), *avoided], changes.ground.shapes, notes)
    raster = raster_of(changes)
    notes += raster.survey.notes if raster else []
    points = sample_points(
        land, shapes.on_earth, design, *(raster.values_at, raster.survey.holds == CLASSES) if raster else ()
    )
    if out:
        save(out, points_csv(points))
    else:
        print(points_csv(points).lstrip("\ufeff"), end="")
    warn([*notes, *points.notes])
