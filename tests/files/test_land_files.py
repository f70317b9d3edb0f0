"""Files of land as other programs write them, judged by the length of one round trip across a synthetic field."""

import json

import numpy as np
import pyproj
import pytest
import shapely
from farm import (
    FIELD,
    POND,
    ROUND_THE_POND,
    STRAIGHT,
    corners,
    geojson,
    iso_line,
    kml_coordinates,
    on_earth,
    parquet,
    stops_csv,
    zipped,
)

import sopcc_core as sc
from sopcc_core.field.geodesy import parse_crs
from sopcc_core.field.ground.land import MOST_CORNERS, Land
from sopcc_core.files.parcels import parcels_in, picked
from sopcc_core.files.points.read import PointFiles
from sopcc_core.files.shapes.guesses import to_avoid
from sopcc_core.files.shapes.read import read_shapes

HOLED = shapely.Polygon(FIELD.exterior, [POND.exterior])
PADDOCK, ROAD = shapely.box(250, 50, 330, 150), shapely.LineString([(10, 100), (10, 200), (290, 200), (290, 100)])
WALK = ("--speed", 3, "--service", 0)


def line_of(area):
    return shapely.LineString(area.exterior)


@pytest.fixture
def plan(sopcc, tmp_path):
    def run(option, name, content, *more, status=0):
        (tmp_path / "stops.csv").write_text(stops_csv())
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        fixed = ("--budget", 5000, "--alpha", 1, "--planner", "route", "--json")
        result = sopcc("plan", tmp_path / "stops.csv", option, tmp_path / name, *fixed, *more, status=status)
        return result if status else (result["expected_cost"], " ".join(result["warnings"]))

    return run


def in_utm(geometry):
    move = pyproj.Transformer.from_crs(4326, 32631, always_xy=True).transform
    return shapely.transform(on_earth(geometry), move, interleaved=False)


ISO_FIELD = f'<PFD A="PFD1" C="Home"><PLN A="1">{iso_line(1, FIELD)}{iso_line(2, POND)}</PLN></PFD>'
ISO_WATER = f'<PFD A="PFD1" C="Home"><PLN A="1">{iso_line(1, FIELD)}</PLN><PLN A="3">{iso_line(1, POND)}</PLN></PFD>'
ESRI = {"geometryType": "esriGeometryPolygon", "spatialReference": {"wkid": 4326}}
BOUNDARIES = {
    "hole-as-a-part.geojson": geojson((shapely.MultiPolygon([FIELD, POND]), {})),
    "hole-first.geojson": geojson((shapely.Polygon(POND.exterior, [FIELD.exterior]), {})),
    "pond-beside.geojson": geojson((FIELD, {"name": "Pond field"}), (POND, {"name": "Old pond"})),
    "keep-out.geojson": geojson((FIELD, {}), (POND, {"type": "Exclusion zone"})),
    "tagged.geojson": geojson((FIELD, {}), (POND, {"tags": {"natural": "water"}})),
    "esri.json": json.dumps(ESRI | {"features": [{"geometry": {"rings": [corners(POND), corners(FIELD)]}}]}),
    "ewkt.csv": f'id,geom\n1,"SRID=32631;{in_utm(HOLED).wkt}"\n',
    "TASKDATA.XML": f"<ISO11783_TaskData>{ISO_WATER}</ISO11783_TaskData>",
    "terminal.zip": zipped(
        {
            "TASKDATA/TASKDATA.XML": '<ISO11783_TaskData><XFR A="PFD00001"/></ISO11783_TaskData>',
            "TASKDATA/PFD00001.XML": f"<XFC>{ISO_FIELD}</XFC>",
        }
    ),
    "degrees.parquet": parquet([on_earth(HOLED)], name=["Home"]),
    "grid.parquet": parquet([in_utm(HOLED)], {"crs": pyproj.CRS(32631).to_json_dict()}),
    "layers.zip": zipped({"field.geojson": geojson((FIELD, {})), "ponds.geojson": geojson((POND, {}))}),
    "twice.zip": zipped({"inner.zip": zipped({"home.geojson": geojson((HOLED, {}))})}),
}


@pytest.mark.parametrize("name", BOUNDARIES)
def test_a_pond_in_a_boundary_is_gone_round_however_it_is_written(plan, name):
    assert plan("--boundary", name, BOUNDARIES[name])[0] == pytest.approx(ROUND_THE_POND, abs=0.3)


def test_an_area_inside_the_boundary_is_named_and_can_be_made_an_obstacle(plan):
    text = geojson((FIELD, {"name": "Home"}), (POND, {"name": "Trial"}))
    metres, said = plan("--boundary", "f.geojson", text)
    assert metres == pytest.approx(STRAIGHT) and "'Trial' of f.geojson, because it lies inside the boundary" in said
    assert plan("--boundary", "f.geojson", text, "--shape", "trial=obstacle")[0] == pytest.approx(
        ROUND_THE_POND, abs=0.3
    )
    assert "It has: Home, Trial" in plan("--boundary", "f.geojson", text, "--shape", "Pond=obstacle", status=2)


def gpx_walk(*parts):
    segments = ("".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in corners(shapely.LineString(one))) for one in parts)
    return f"<gpx><trk>{''.join(f'<trkseg>{one}</trkseg>' for one in segments)}</trk></gpx>"


def corner_rows(name, area):
    return "".join(f"{name},{y},{x}\n" for x, y in corners(area)[:-1])


OUTLINES = {  # each with its hectares
    "paused.gpx": (
        gpx_walk([(0, 0), (300, 0), (300, 99)], [(300, 101), (300, 200), (0, 200)], [(0, 190), (0, 2)]),
        [6],
    ),
    "two-walks.gpx": (gpx_walk(FIELD.exterior.coords, shapely.box(310, 0, 410, 100).exterior.coords), [7]),
    "track.kml": (
        f"<kml><Placemark><gx:Track>{''.join(f'<gx:coord>{x} {y} 3</gx:coord>' for x, y in corners(FIELD))}"
        "</gx:Track></Placemark></kml>",
        [6],
    ),
    "form.csv": ("plot,outline\nHome," + ";".join(f"{y} {x} 0 4" for x, y in corners(FIELD)), [6]),
    "corners.csv": (
        "paddock,lat,lon\n"
        + corner_rows("West", FIELD).replace("West", "west.", 1)
        + corner_rows("E", shapely.box(400, 0, 500, 100)),
        [6, 1],
    ),
}


@pytest.mark.parametrize("name", OUTLINES)
def test_walked_and_typed_outlines(name):
    text, hectares = OUTLINES[name]
    assert [one.square_metres / 1e4 for one in parcels_in(read_shapes({name: text.encode()}))] == pytest.approx(
        hectares, abs=0.01
    )


def test_a_name_picks_all_of_its_parcels():
    text = geojson(
        (FIELD, {"name": "Home"}), (PADDOCK, {"name": "Top"}), (shapely.box(0, 300, 9, 309), {"name": "Home"})
    )
    assert [one.label[0] for one in picked(parcels_in(read_shapes({"f.geojson": text.encode()})), ["Home"])] == [
        "1",
        "3",
    ]


@pytest.mark.parametrize("name", ["Farm dam", "Pond by the gate", "Gate pond", "Ford paddock shed"])
def test_a_small_area_is_no_gate_for_a_word_in_its_name(plan, name):
    metres, said = plan("--avoid", "f.geojson", geojson((shapely.box(133, 83, 167, 117), {"name": name})))
    assert metres == pytest.approx(2 * (2 * np.hypot(123, 17) + 34), abs=0.2) and f"1 obstacle ({name})" in said


@pytest.mark.parametrize(
    ("wall", "gate", "metres"),
    [
        ((PADDOCK, {"barrier": "wall"}), {"barrier": "gate"}, STRAIGHT),
        ((line_of(PADDOCK), {}), {"tags": {"barrier": "lift_gate"}}, STRAIGHT),
        ((line_of(PADDOCK), {}), {"other_tags": '"barrier"=>"entrance"'}, STRAIGHT),
        ((line_of(PADDOCK), {}), {"name": "Gate 3 north"}, STRAIGHT),
        ((line_of(PADDOCK), {}), {"barrier": "gate", "access": "no"}, 0),
        ((line_of(PADDOCK), {}), {"name": "Trough near gate"}, 0),
        ((line_of(PADDOCK), {}), {"name": "Gate (padlocked)"}, 0),
        ((line_of(PADDOCK), {}), {"name": "Gate (never locked)"}, STRAIGHT),
        ((line_of(PADDOCK), {}), {"name": "Gate", "open": "no"}, 0),
        ((line_of(PADDOCK), {}), {"name": "Irrigation gate valve"}, 0),
    ],
)
def test_gates(plan, wall, gate, metres):
    assert plan("--avoid", "f.geojson", geojson(wall, (shapely.Point(250, 100), gate)))[0] == pytest.approx(
        metres, abs=0.1
    )


def test_one_file_can_be_both_the_boundary_and_what_to_avoid(plan, tmp_path):
    marks = "".join(f"<Placemark><LinearRing>{kml_coordinates(one)}</LinearRing></Placemark>" for one in (FIELD, POND))
    metres, said = plan("--boundary", "f.kml", f"<kml>{marks}</kml>", "--avoid", tmp_path / "f.kml")
    assert metres == pytest.approx(ROUND_THE_POND, abs=0.3) and "is the field itself" in said


def test_an_outline_that_does_not_close_is_an_obstacle_or_gets_an_alarm(plan):
    metres, _ = plan("--avoid", "f.csv", "name,lat,lon\n" + corner_rows("Pond", POND))
    assert metres == pytest.approx(ROUND_THE_POND, abs=0.3)
    assert "can pass between their ends: X" in plan("--avoid", "f.csv", "name,lat,lon\n" + corner_rows("X", POND))[1]


def test_a_point_can_be_an_obstacle(plan):
    text = geojson((shapely.Point(150, 100), {"name": "X", "radius": 40}), (shapely.Point(20, 100), {"name": "Y"}))
    detour = 2 * (2 * np.sqrt(140**2 - 40**2) + 80 * np.arcsin(40 / 140))
    assert plan("--avoid", "f.geojson", text)[0] == pytest.approx(detour, abs=2)
    assert plan("--avoid", "f.geojson", text, "--shape", "X=ignore", "--shape", "Y=obstacle")[0] > STRAIGHT + 0.1


def test_a_zips_table_of_stops_comes_before_a_layer_of_mixed_shapes():
    members = {"land.geojson": geojson((POND, {}), (shapely.Point(5, 5), {"name": "Pole"})), "stops.csv": stops_csv()}
    assert PointFiles.of({"job.zip": zipped(members)}).points().names == ("gate", "A")


def test_a_row_that_is_cut_short_is_named(plan):
    text = f'name,WKT\nShed,"{on_earth(shapely.box(0, 0, 9, 9)).wkt}"\nPond,"{on_earth(POND).wkt[:-30]}"\n'
    assert "row 3 (Pond) of f.csv, because it has a shape that is damaged" in plan("--avoid", "f.csv", text)[1]


@pytest.mark.parametrize(
    ("tags", "minutes", "words"),
    [
        ({"maxspeed": "50"}, 19.2, "never speed you up"),
        ({"maxspeed": "1.5"}, 38.4, "can slow you down"),
        ({"speed": "10 mph"}, 0.06 * 960 / 16.09, "16.1 km/h"),
        ({"Speed (m/s)": 4}, 4.0, "14.4 km/h"),
        ({"speed": 10, "speed_unit": "mph"}, 0.06 * 960 / 16.09, "16.1 km/h"),
        ({"speed": 10, "unit": "mph"}, 0.06 * 960 / 16.09, "16.1 km/h"),
        ({"speed": 10, "unit": "North block"}, 5.76, "10 km/h"),
        ({"speed": 10, "speed_unit": "ft/s"}, 19.2, "cannot be read, so the usual one holds there: '10 ft/s'"),
        ({"speed": "fast"}, 19.2, "cannot be read, so the usual one holds there: 'fast'"),
        ({"speed": 48}, 1.2, "You are on foot"),
    ],
)
def test_speeds_and_limits_on_tracks(plan, tags, minutes, words):
    cost, said = plan("--tracks", "f.geojson", geojson((ROAD, tags)), *WALK, "--only-tracks")
    assert cost == pytest.approx(minutes, rel=0.002) and words in said


@pytest.mark.parametrize("gap", [0, 0.0004, 0.0008, 0.3])
def test_a_track_that_closes_on_itself_is_joined_to_one_that_ends_on_it(plan, gap):
    loop, spur = shapely.box(100, 50, 290, 150), shapely.LineString([(10, 100), (100 - gap, 100)])
    assert plan("--tracks", "f.geojson", geojson((loop, {"highway": "service"}), (spur, {})), *WALK)[
        0
    ] == pytest.approx(15.2, abs=0.01)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("f.gml", "<a/>", "f.gml is GML"),
        ("f.dxf", "0", "is a CAD drawing"),
        ("f.xml", "<osm/>", "raw OpenStreetMap data"),
        ("f.json", '{"type": "Topology"}', "is TopoJSON"),
        ("f.xyz", "0", "is a .xyz file"),
        ("f.zip", zipped({"f.gdb/a1.gdbtable": "0"}), "Esri File Geodatabase"),
        ("f.parquet", parquet([POND], {"encoding": "polygon"}), "GeoArrow"),
        ("f.parquet", parquet([POND] * 50_001), "limit of 50,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(plan, name, content, words):
    assert words in plan("--boundary", name, content, status=2)


def test_parquet_that_repeats_one_large_value_is_refused_before_it_is_unpacked():
    import pyarrow

    notes = pyarrow.DictionaryArray.from_arrays([0] * 400, ["x" * 2**20])
    with pytest.raises(sc.InputError, match="limit of 200 MB"):
        read_shapes({"f.parquet": parquet([on_earth(POND)] * 400, notes=notes)})


def test_points_come_from_geoparquet_too():
    data = parquet([on_earth(shapely.Point(0, 0)), on_earth(shapely.Point(30, 40))], name=["A", "B"])
    points = PointFiles.of({"p.parquet": data}).points()
    assert points.names == ("A", "B") and points.distances()[0, 1] == pytest.approx(50)


def test_a_boundary_of_an_unlikely_size_gets_an_alarm(sopcc, tmp_path):
    (tmp_path / "f.geojson").write_text(geojson((shapely.box(0, 0, 90_000, 90_000), {})))
    (tmp_path / "stops.csv").write_text(stops_csv())
    result = sopcc("plan", tmp_path / "stops.csv", "--budget", 900, "--boundary", tmp_path / "f.geojson", "--json")
    assert any("ha, which is too much to be likely" in one for one in result["warnings"])


def test_wkt_with_a_proj_string_is_read_by_its_code_and_closing_points_are_no_corners():
    assert "PROJ4" in (wkt := pyproj.CRS(3857).to_wkt("WKT1_GDAL")) and parse_crs(wkt).to_epsg() == 3857
    squares = [shapely.box(k, 0, k + 0.5, 1) for k in range(MOST_CORNERS // 4)]
    assert len(Land(obstacles=squares).obstacles) == MOST_CORNERS // 4
    with pytest.raises(sc.InputError, match=f"{MOST_CORNERS + 4:,} corners"):
        Land([FIELD], squares)


def test_a_ditch_and_its_culvert_in_the_boundarys_own_file_are_used(plan):
    ditch, culvert = shapely.LineString([(150, 0), (150, 200)]), shapely.Point(150, 160)
    farm = geojson((FIELD, {"name": "Home"}), (ditch, {"name": "Drainage ditch"}), (culvert, {"name": "Culvert"}))
    assert plan("--boundary", "f.geojson", farm)[0] == pytest.approx(4 * np.hypot(140, 60), rel=0.01)


@pytest.mark.parametrize(("name", "is_crossed"), [("Field lane", True), ("Fence along the lane", False)])
def test_a_lane_is_not_taken_for_a_fence(plan, name, is_crossed):
    line = geojson((shapely.LineString([(150, 40), (150, 160)]), {"name": name}), (shapely.box(0, 0, 5, 5), {}))
    assert (plan("--avoid", "f.geojson", line)[0] == pytest.approx(STRAIGHT, rel=0.002)) == is_crossed


def test_one_field_among_several_is_not_taken_for_an_obstacle():
    points = PointFiles.of({"p.csv": stops_csv((10, 100), (290, 100), (4000, 0), (4100, 0)).encode()}).points()
    (field,) = read_shapes({"f.geojson": geojson((FIELD, {"name": "Home 80"})).encode()}).features
    assert to_avoid(field, points).why == "is the field itself"


def test_a_pond_that_lies_mostly_outside_the_boundary_is_in_the_way(plan):
    farm = geojson((FIELD, {"name": "Home"}), (shapely.box(100, 40, 200, 900), {"name": "Neighbour's dam"}))
    assert plan("--boundary", "f.geojson", farm)[0] == pytest.approx(ROUND_THE_POND, rel=0.002)
