"""Whatever a file holds is either used or named as left out, with a reason."""

import re

import pytest
import shapely
from farm import FIELD, FRAME, POND, corners, geojson, kml_coordinates, on_earth, parquet, stops_csv, zipped
from hypothesis import given
from hypothesis import strategies as st

from sopcc_core.field.ground.land import Land
from sopcc_core.files.land import guessed
from sopcc_core.files.ledger import Ledger
from sopcc_core.files.logs.read import read_log
from sopcc_core.files.points.read import PointFiles
from sopcc_core.files.shapes.guesses import to_avoid
from sopcc_core.files.shapes.read import read_shapes

# Rows that give no point, and what is said of each.
JUNK_ROWS = {
    "name,lat,lon": "repeats the header",
    "X,,": "has no coordinates",
    "X,barn 2,gate 4": "cannot be read",
    "X,0,0": "no real position",
    "X,52,1,5,2": "more cells than there are headers",
}


def reasons(ledger, noun):
    return {one["name"]: one["reason"] for one in ledger.report() if one["item"] == noun}


def test_an_item_that_a_reader_forgets_is_still_reported():
    ledger = Ledger()
    ledger.found("a.csv", "row", range(1, 11))
    ledger.used("a.csv", "row", [1])
    ledger.left_out("a.csv", "row", {2: "Pond"}, "is cut short")
    assert ledger.notes() == [
        "Left out row 2 (Pond) of a.csv, because it is cut short.",
        "Left out rows 3, 4, 5, 6, 7, 8 and 2 more of a.csv, because each holds nothing that is needed here.",
    ]


@given(st.lists(st.sampled_from([*JUNK_ROWS]), max_size=4), st.booleans(), st.booleans(), st.randoms())
def test_every_row_of_points(junk, has_title, has_total, random):
    rows = [f"P{k},52.1{k:02d},5.2{k:02d}" for k in range(1, 17)] + junk
    random.shuffle(rows)
    lines = [*["Survey of May"] * has_title, "name,lat,lon", *rows, *["Total,,"] * has_total]
    reading = PointFiles.of({"p.csv": "\n".join(lines).encode()}).reading
    why = JUNK_ROWS | {"Survey of May": "above the table", "Total,,": "sums up"}
    expected = {n: why[line] for n, line in enumerate(lines, 1) if line in why and n != 1 + has_title}
    said = reasons(reading.ledger, "row")
    assert said.keys() == expected.keys() and all(expected[n] in said[n] for n in said)
    assert len(reading.points) == 16 and set(reading.ledger.notes()) <= set(reading.points.notes)


@given(st.lists(st.sampled_from(["X,", "name,time", "X,2026-05-04"]), max_size=4), st.randoms())
def test_every_row_of_a_log(junk, random):
    rows = [f"S{k},2026-05-04 09:{4 * k:02d}" for k in range(12)] + junk
    random.shuffle(rows)
    log = read_log({"l.csv": "\n".join(["name,time", *rows]).encode()})
    assert {one["name"] for one in log.left_out} == {n for n, row in enumerate(rows, 2) if row in junk}
    assert [step.minutes for step in log.steps] == pytest.approx([4] * 11)


def obstacle(number):
    return shapely.box(20 * number, 300, 20 * number + 10, 310)


MEMBERS = {  # each with whether it gives an obstacle
    "a.geojson": (geojson((obstacle(1), {})), True),
    "deep/b.kml": (f"<kml><Placemark><LinearRing>{kml_coordinates(obstacle(2))}</LinearRing></Placemark></kml>", True),
    "c.parquet": (parquet([on_earth(obstacle(3))]), True),
    "d.zip/d.geojson": (geojson((obstacle(4), {})), True),
    "cut.geojson": (geojson((obstacle(5), {}))[:-9], False),
    "empty.geojson": (geojson(), False),
    "e.gml": ("<FeatureCollection/>", False),
    "farm.gdb/a00000001.gdbtable": ("?", False),
    "lost.dbf": ("?", False),
    "not.shp": ("?", False),
    "broken.zip": ("?", False),
    "settings.xml": ("<settings/>", False),
    "read me.pdf": ("?", False),
}


def zip_of(names, more):
    members = {name: MEMBERS[name][0] for name in names if name != "d.zip/d.geojson"}
    inner = {"d.zip": zipped({"d.geojson": MEMBERS["d.zip/d.geojson"][0]})} if "d.zip/d.geojson" in names else {}
    return {"all.zip": zipped(members | inner | more | {"__MACOSX/._a.geojson": "?"})}


@given(st.sets(st.sampled_from([*MEMBERS])))
def test_every_member_of_a_zip(names):
    shapes = read_shapes(zip_of(names, {"pond.geojson": geojson((POND, {}))}))
    assert reasons(shapes.ledger, "file").keys() == {name for name in names if not MEMBERS[name][1]}
    assert len(shapes.features) == 1 + sum(MEMBERS[name][1] for name in names)
    reading = PointFiles.of(zip_of(names, {"stops.csv": stops_csv()})).reading
    assert reasons(reading.ledger, "file").keys() == names and len(reading.points) == 2


FEATURES = [
    (POND, {}, True),
    (shapely.LineString([(0, 0), (0, 90)]), {}, True),
    (shapely.Point(0, 50), {"kind": "gate"}, True),
    (shapely.Point(5, 5), {"kind": "trough by the gate"}, False),
    (shapely.Point(0, 60), {"barrier": "gate", "locked": "yes"}, False),
    (shapely.LineString([(0, 0), (90, 0)]), {"highway": "track"}, False),
    (shapely.LineString([(3, 3), (3, 3)]), {}, False),
    (FIELD, {}, False),
    (None, {}, False),
]


@given(st.lists(st.sampled_from(FEATURES), unique_by=id))
def test_every_feature_of_a_layer(features):
    features = [(obstacle(1), {}, True), *features]
    text = geojson(*((one, tags | {"name": f"F{k}"}) for k, (one, tags, _) in enumerate(features)))
    points = FRAME.replace(places=shapely.get_coordinates(on_earth(shapely.MultiPoint([(10, 10), (290, 190)]))))
    reading = guessed(read_shapes({"f.geojson": text.encode()}), to_avoid, points)
    unused = {f"F{k}" for k, (_, _, is_used) in enumerate(features) if not is_used}
    assert reasons(reading.ledger, "shape").keys() == unused
    assert len(reading.added_to(Land()).everything) == len(features) - len(unused)
    assert all(re.search(rf"Left out [^.]*'{name}'", " ".join(reading.notes)) for name in unused)


def test_the_other_layers_of_a_geopackage_and_the_other_parts_of_a_gpx_file(tmp_path):
    import numpy as np
    from pyogrio.raw import write

    layers = {"stops": shapely.Point(1, 1), "wells": shapely.Point(5, 5), "field": FIELD}
    for name, shape in layers.items():
        options = {"layer": name, "geometry_type": shape.geom_type, "crs": "EPSG:4326", "append": name != "stops"}
        write(tmp_path / "f.gpkg", np.array([on_earth(shape).wkb], object), [], [], **options)
    said = reasons(PointFiles.of({"f.gpkg": (tmp_path / "f.gpkg").read_bytes()}).reading.ledger, "layer")
    assert "second layer of points" in said.pop("wells") and [*said] == ["field"]
    (x, y), *_ = corners(FIELD)
    gpx = f'<gpx><wpt lat="{y}" lon="{x}"/><trk><name>Walk</name><trkpt lat="{y}" lon="{x}"/></trk></gpx>'
    assert "Left out track 1 (Walk) of a.gpx" in " ".join(PointFiles.of({"a.gpx": gpx.encode()}).points().notes)


def test_a_row_of_units_and_the_end_of_pasted_text_are_no_tasks():
    text = "```\ntask,lat,lon,priority,minutes\n,(deg),(deg),,(min)\nYard,52.1,5.1,,\nScout,52.2,5.1,High.,20\n```\n"
    reading = PointFiles.of({"t.csv": text.encode()}).reading
    assert (reading.points.names, reading.unread) == (("Yard", "Scout"), [])
    assert reasons(reading.ledger, "row").keys() == {1, 3, 6}
