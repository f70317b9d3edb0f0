import io
import json
import sqlite3
import struct
import zipfile

import numpy as np
import openpyxl
import pyogrio.raw
import pytest
from pyproj import Geod, Transformer

import sopcc_core as sc
from sopcc_core.files.points.priorities import own_values
from sopcc_core.files.points.read import points_from, read_points, read_tables

NAMES = ("007", "Île & Ø", "=1+1")
PLACES = [(-120.425, 37.275), (-120.4225, 37.2775), (-120.42, 37.27625)]
ROWS = [(name, lon, lat) for name, (lon, lat) in zip(NAMES, PLACES, strict=True)]


def read(name, content, crs=None):
    return points_from(read_tables({name: content.encode() if isinstance(content, str) else content}), crs)


def lines(head, row, tail=""):
    return head + "\n" + "".join(row(*values) + "\n" for values in ROWS) + tail


def dms(value, sides):
    minutes, seconds = divmod(round(abs(value) * 3600, 3), 60)
    return f"{minutes // 60:.0f}°{minutes % 60:.0f}'{seconds:.2f}″{sides[value < 0]}"


def projected(code, lon, lat):
    return Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(extra_cell=None):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    book.active.append(["Nothing here"])
    sheet = book.create_sheet("Points")
    for row in [
        ["Survey"],
        [],
        ["Name", "Lon", "Lat", "Depth"],
        *([*row, depth] for row in ROWS for depth in (10, 20)),
    ]:
        sheet.append(row)
    sheet["A8"].data_type = sheet["A9"].data_type = "s"  # text, not a formula
    if extra_cell:
        sheet[extra_cell] = 1
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


CLEAN = lines("name,lat,lon", lambda n, x, y: f"{n},{y},{x}")
KML = lines(
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><LineString/></Placemark>',
    lambda n, x, y: (
        f"<Folder><Placemark><name>{n.replace('&', '&amp;')}</name><LookAt><longitude>1</longitude></LookAt>"
        f'<ExtendedData><SchemaData><SimpleData name="priority">2</SimpleData></SchemaData></ExtendedData>'
        f"<Point><coordinates> {x},{y},5 </coordinates></Point></Placemark></Folder>"
    ),
    "</Document></kml>",
)
GPX = lines(
    "<gpx>",
    lambda n, x, y: f'<wpt lat="{y}" lon="{x}"><name>{n.replace("&", "&amp;")}</name></wpt>',
    '<rte><rtept lat="1" lon="1"/></rte></gpx>',
)
GEOJSON = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32610"}},
    "features": [
        {"properties": {"name": n}, "geometry": {"type": "Point", "coordinates": projected(32610, x, y)}}
        for n, x, y in ROWS
    ],
}
FORMS = {
    "clean.csv": CLEAN,
    "bom.csv": CLEAN.encode("utf-8-sig"),
    "utf16.txt": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "latin1.csv": CLEAN.encode("latin-1"),
    "german.csv": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "titled.csv": "Survey 2024\n\n" + CLEAN.replace("lon\n", "lon\n,deg,deg\n") + "name,lat,lon\n,,\n",
    "summed.csv": CLEAN + "Total,111.8,-361.3\n",
    "stray-byte.csv": b"Survey \x96 2024\n" + CLEAN.encode(),
    "headless.csv": CLEAN.split("\n", 1)[1],
    "lon-first.csv": lines("ID,Longitude (°),Latitude (°)", lambda n, x, y: f"{n},{x},{y}"),
    "xy-degrees.csv": lines("id,X,Y", lambda n, x, y: f"{n},{x},{y}"),
    "dms.csv": lines("name,lat,lon", lambda n, x, y: f"{n},{dms(y, 'NS')},{dms(x, 'EW')}"),
    "dms-one-cell.csv": lines("name,where", lambda n, x, y: f"{n},{dms(x, 'EW')} {dms(y, 'NS')}"),
    "one-cell.csv": lines("name,coordinates", lambda n, x, y: f'{n},"{y}, {x}"'),
    "one-cell-lon-first.csv": lines("name,position", lambda n, x, y: f"{n},{x} {y}"),
    "wkt.csv": lines("name,WKT", lambda n, x, y: f"{n},POINT Z ({x} {y} 3)"),
    "utm.csv": lines(
        "name,Northing,Easting,EPSG", lambda n, x, y: "{0},{2},{1},32610".format(n, *projected(32610, x, y))
    ),
    "feet.csv": lines("name,E,N,CRS", lambda n, x, y: "{},{},{},EPSG:2227".format(n, *projected(2227, x, y))),
    "receiver.csv": lines(
        "Name,Easting,Northing,Easting RMS,Base latitude,Base longitude,Longitude,Latitude,Y Offset(m)",
        lambda n, x, y: f"{n},1,2,0.01,37.1,-120.1,{x},{y},0",
    ),
    "depths.xlsx": workbook(),
    "points.gpx": GPX,
    "points.kml": KML,
    "points.kmz": zipped({"files/doc.kml": KML}),
    "legacy.geojson": json.dumps(GEOJSON),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_points(name):
    points = read(name, FORMS[name])
    assert points.names == NAMES
    assert points.places == pytest.approx(np.array(PLACES), abs=2e-7)


@pytest.mark.parametrize(("name", "driver"), [("a.gpkg", "GPKG"), ("a.shp", "ESRI Shapefile")])
def test_map_layers(tmp_path, name, driver):
    shapes = np.array([struct.pack("<BIdd", 1, 1, *projected(32610, *place)) for place in PLACES], object)
    pyogrio.raw.write(
        tmp_path / name,
        shapes,
        [np.array([1.0, 2.0, 3.0])],
        ["id"],
        driver=driver,
        geometry_type="Point",
        crs="EPSG:32610",
    )
    upper_case_in_a_folder = zipped({f"folder/{path.name.upper()}": path.read_bytes() for path in tmp_path.iterdir()})
    for points in (read_points(tmp_path / name), read("a.zip", upper_case_in_a_folder)):
        assert points.names == ("1", "2", "3")
        assert points.places == pytest.approx(np.array(PLACES), abs=1e-8)
    if driver == "GPKG":
        with sqlite3.connect(tmp_path / name) as database:
            database.execute("CREATE VIEW again AS SELECT * FROM a")
        with pytest.raises(sc.InputError, match="view"):
            read_points(tmp_path / name)
    else:
        (tmp_path / "a.prj").unlink()
        assert not read_points(tmp_path / name).on_earth
        assert read_points(tmp_path / name, "UTM 10N").places == pytest.approx(np.array(PLACES), abs=1e-8)


def test_other_cells_settle_what_a_separator_means():
    assert read("a.csv", "x;y\n493.383,5;1.200\n493.450;2\n").places.tolist() == [[493383.5, 1200], [493450, 2]]


def test_kml_attributes_become_columns():
    assert own_values(read("a.kml", KML), [], 0)["priority"].tolist() == [2, 2, 2]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "lat,lon\n-120.42,37.27\n-120.43,37.28\n", "swapped"),
        ("a.csv", "name,lat,lon\nA,37,27,-120,42\n", "line 2: 5 cells under 3 headers"),
        ("a.csv", 'x,y\n"1,234",5\n"2,345",6\n', "could be 1.234 or 1234"),
        ("a.csv", "x,y,epsg\n500000,4e6,32610\n500001,4e6,32611\n", "mixes coordinate systems"),
        ("a.csv", "x,y,epsg\n4128000,728000,32610\n", "swapped"),
        ("a.csv", "x,y,crs\n1,2,+init=some/file:1\n", "not known"),
        ("a.csv", "a,b,c\n1,2,7\n4,9,6\n", "No coordinates were found"),
        ("a.csv", "x,y\n" + "".join(f"{i},0\n" for i in range(5001)), "limit of 5,000"),
        ("a.csv", "", "empty"),
        ("a.gpx", '<gpx><wpt lat="north" lon="1"/></gpx>', "unreadable coordinates"),
        ("a.kml", "<OGRVRTDataSource/>", "XML that begins with OGRVRTDataSource"),
        ("a.kml", '<!DOCTYPE k [<!ENTITY a "b">]><kml/>', "entities"),
        ("a.shp", "<OGRVRTDataSource/>", "not a shapefile"),
        ("a.gpkg", "<OGRVRTDataSource/>", "not a GeoPackage"),
        ("a.vrt", "<OGRVRTDataSource/>", "cannot be read as points"),
        ("a.xlsx", workbook("XFD1048576"), "as far out as XFD1048576"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_safely_is_refused_with_its_cause(name, content, cause):
    with pytest.raises(sc.InputError, match=cause):
        read(name, content)


def test_dropped_merged_and_stray_rows_are_reported():
    points = read("a.csv", CLEAN + "again,37.275,-120.425\nblank,,\ntypo,37.2x,-120\nno fix,0,0\nslip,38.3,-120.4\n")
    said = " ".join(points.notes)
    assert points.names == (*NAMES, "slip")
    assert points.index("again") == 0
    for part in (
        "row 6 of a.csv, because it has no coordinates",
        "7 ('-120', '37.2x')",
        "Merged 5 rows into 4",
        "check the coordinates of: slip",
        "no fix",
    ):
        assert part in said


@pytest.mark.parametrize("centre", [(0.0, 0.5), (179.9999, -17.0), (25.0, 89.99), (-70.0, -54.0)])
def test_distances_are_true_metres_anywhere(centre):
    geod = Geod(ellps="WGS84")
    places = [
        geod.fwd(*centre, bearing, metres)[:2] for bearing, metres in ((0, 0), (80, 300), (200, 900), (10, 60_000))
    ]
    points = read("a.csv", "lon,lat\n" + "".join(f"{lon!r},{lat!r}\n" for lon, lat in places))
    assert points.distances()[0] == pytest.approx([0, 300, 900, 60_000], rel=1e-6)


def test_the_real_files_give_their_known_values(shared):
    field = shared / "field"
    cook = read_points(field / "cook_east" / "All_CookEast.shp")
    assert (len(cook), cook.names[0]) == (369, "400")
    assert cook.places[0] == pytest.approx((-117.081408, 46.783281), abs=1e-6)
    assert cook.distances()[0, 1] == pytest.approx(30.73, abs=0.02)
    assert len(read_points([field / "cook_east" / "All_CookEast.shp", *(field / "cook_east").glob("*.geojson")])) == 369
    soil = read_points((field / "cook_east").glob("*.xlsx"))
    assert (len(soil), soil.on_earth, "C%" in soil.numbers) == (182, False, True)
    vines = read_points(field / "riseholme" / "vine_locations.csv")
    assert vines.distances()[0, [1, vines.index("ROW02VINE01")]] == pytest.approx([1.27, 2.47], abs=0.01)
    trees = read_points(field / "ucmerced" / "reza20.kml")
    assert (len(trees), trees.distances()[0, -1]) == (20, pytest.approx(21.04, abs=0.02))
    csiro = read_points(field / "csiro" / "area2_lowdensity_points.csv")
    assert (len(csiro), *csiro.places[0]) == pytest.approx((200, 142.093934, -35.651596), abs=1e-6)
