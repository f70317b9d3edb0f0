"""A synthetic farm, drawn in metres, and the formats that its shapes can be written in."""

import io
import json
import zipfile

import numpy as np
import pyarrow
import pyarrow.parquet
import shapely

from sopcc_core.field.points import Points

FRAME = Points((), np.array([[5.2, 52.1]]), True)
FIELD, POND = shapely.box(0, 0, 300, 200), shapely.box(100, 40, 200, 160)
# The round trip from (10, 100) to (290, 100) and back.
STRAIGHT, ROUND_THE_POND = 560.0, 2 * (2 * np.hypot(90, 60) + 100)


def on_earth(geometry):
    return shapely.transform(geometry, FRAME.to_places)


def corners(geometry):
    return shapely.get_coordinates(on_earth(geometry)).tolist()


def stops_csv(*places):
    degrees = corners(shapely.MultiPoint(places or [(10, 100), (290, 100)]))
    return "name,lat,lon\n" + "".join(
        f"{n},{y},{x}\n" for n, (x, y) in zip(["gate", *"ABCDEFG"], degrees, strict=False)
    )


def geojson(*features):
    """Each feature is a geometry in metres and its properties."""
    items = [
        {"type": "Feature", "properties": tags, "geometry": one and shapely.geometry.mapping(on_earth(one))}
        for one, tags in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": items})


def kml_coordinates(geometry):
    return f"<coordinates>{' '.join(f'{x},{y},0' for x, y in corners(geometry))}</coordinates>"


def iso_line(kind, geometry):
    points = "".join(f'<PNT A="2" C="{y}" D="{x}"/>' for x, y in corners(geometry))
    return f'<LSG A="{kind}">{points}</LSG>'


def parquet(geometries, geo=None, **columns):
    described = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"} | (geo or {})}}
    table = pyarrow.table(
        columns | {"geometry": [one.wkb for one in geometries]}, metadata={"geo": json.dumps(described)}
    )
    pyarrow.parquet.write_table(table, file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
