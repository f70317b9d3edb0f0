"""`sopcc sample`."""

from pathlib import Path

import shapely

from ..field.ground.land import Land
from ..field.points import Points
from ..field.sampling import Design, sample_points
from ..files.exports.maps import points_csv
from ..files.land import parcels_in, picked, shapes_for, with_avoided, with_parcels
from ..files.points.table import listed
from ..files.raster import Raster
from ..files.shapes import read_shapes
from ..files.text import check_writable, save
from ..support import checks
from ..support.errors import InputError
from .changes import Changes
from .console import warn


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
    land = with_parcels(Land(), parcels)
    frame = Points((), shapely.get_coordinates(land.parcels), shapes.on_earth)
    for file in changes.ground.avoid or ():
        land = with_avoided(land, shapes_for(frame, file, changes.crs), notes)
    raster = changes.priority_map and Raster(changes.priority_map.name, changes.priority_map, changes.band)
    points = sample_points(land, shapes.on_earth, design, raster.values_at if raster else None)
    if out:
        save(out, points_csv(points))
    else:
        print(points_csv(points).lstrip("\ufeff"), end="")
    warn([*notes, *points.notes])
