"""Each kind of awkward file gives the right points."""

import pytest

import sopcc_core as sc
from sopcc_core.files.parcels import parcels_in
from sopcc_core.files.points.read import Hints, points_from, read_tables
from sopcc_core.files.shapes.read import read_shapes

PULLMAN = (-117.0814, 46.7812)


def read(text, crs=None, encoding="utf-8", hints=None):
    return points_from(read_tables({"a.csv": text.encode(encoding)}, hints), crs)


GPX = '<gpx><wpt lat="46.7812" lon="-117.0814"/><wpt><name>Lost</name></wpt>' + '<wpt lat="46.78{}" lon="-117.08"/>' * 3
KML = (
    '<kml xsi:schemaLocation="none"><Document>'
    + "<Placemark><Point><coordinates>{}</coordinates></Point></Placemark>" * 2
)
GARMIN = (
    "Grid\tLat/Lon hddd.ddddd°\nDatum\tWGS 84\n\nHeader\tName\tPosition\n\nWaypoint\tA\tN46.78120 W117.08140\n"
    "Waypoint\tB\tN46.78220 W117.08240\n\nHeader\tPosition\tTime\n\nTrackpoint\tN46.79 W117.09\t10:00\n"
)


@pytest.mark.parametrize(
    ("name", "text", "crs", "place", "count", "said"),
    [
        ("a.csv", "x,y\n-121.2015,38.8042\n-121.9,38.1\n-120.6,39.2", None, (-121.2015, 38.8042), 3, ""),
        (
            "a.csv",
            "lat,lon\n33°03'04.1\"S,63°50'55.9\"O\n33°03'05\"S,63°50'57\"O",
            None,
            (-63.848861, -33.051139),
            2,
            "",
        ),
        ("a.csv", "id,geopoint\nA,46.7812 -117.0814 770 5\nB,46.7822 -117.0824 771 4", None, PULLMAN, 2, ""),
        ("a.csv", "x,y,EPSG\n-120.48,37.3,4267\n-120.481,37.301,4267", None, (-120.48099, 37.29992), 2, ""),
        ("a.csv", "x,y\n500000,4000000\n500100,4000100", "UTM 11S", (-117.0, 36.144718), 2, "band"),
        ("a.csv", "X,Y\n459309.21,500000\n459400,500100", "EPSG:2180", (19.0, 52.0), 2, "north"),
        ("a.csv", "id,lat,lon\nZ,0,0\nA,46.7812,-117.0814\nB,46.78,-117.08\nC,46.781,-117.08", None, PULLMAN, 3, "Z"),
        ("a.csv", "id,lat,lon\nA,46.7812,-117.0814\nB,46.7822,-117.0824\n" + "\0" * 40, None, PULLMAN, 2, ""),
        ("a.txt", "id\tx y\nA\t0\t0\nB\t500\t0\nC\t0\t700", None, (0, 0), 3, ""),
        ("a.gpx", GPX.format(2, 3, 4) + "</gpx>", None, PULLMAN, 4, "Lost"),
        ("a.kml", KML.format("-117.0814,46.7812", "-117.08,46.78") + "</Document></kml>", None, PULLMAN, 2, ""),
        ("a.txt", GARMIN, None, PULLMAN, 2, "not a waypoint"),
    ],
)
def test_awkward_files_give_the_right_points(name, text, crs, place, count, said):
    points = points_from(read_tables({name: text.encode()}), crs)
    assert len(points) == count
    assert points.places[0] == pytest.approx(place, abs=3e-5)
    assert said in " ".join(points.notes)


@pytest.mark.parametrize(
    "text",
    [
        "id,Lat (N),Long (W)\nA,46.7812,117.0814\nB,46.7822,117.0824",
        "id,lat,NS,lon,EW\nA,46.7812,N,117.0814,W\nB,46.7822,N,117.0824,W",
        "id,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\nA,46,46,52.32,-117,4,53.04\nB,46,46,55,-117,4,57",
        "id,gps.start_longitude,gps.start_latitude\nA,-117.0814,46.7812\nB,-117.0824,46.7822",
        "Имя;Долгота;Широта\nA;-117,0814;46,7812\nB;-117,0824;46,7822",
        "名称,经度,纬度\nA,-117.0814,46.7812\nB,-117.0824,46.7822",
        "id,Länge [°],Breite [°]\nA,-117.0814,46.7812\nB,-117.0824,46.7822",
        "id,lat,lon\nA,4646.872N,11704.884W\nB,4646.9N,11704.9W",
        "id,lat,lon\nZ,0,0\nY,-999,-999\nA,46.7812,-117.0814\nB,46.7822,-117.0824\nC,46.78,-117.08",
    ],
)
def test_other_inputs_of_those_kinds(text):
    points = read(text)
    assert points.places[0] == pytest.approx(PULLMAN, abs=2e-5) and "America/Los_Angeles" in " ".join(points.notes)


def test_the_last_guards():
    assert "open sea" in " ".join(read("lat,lon\n40.1,-40.1\n40.101,-40.1").notes)
    assert "more than a day could cover" in " ".join(read("lat,lon\n46,-117\n47,-117\n46,-118").notes)
    with pytest.raises(sc.InputError, match="decimal"):
        read("id,lat,lon\nA,467812345,-1170814345\nB,467822345,-1170824345")


def test_the_user_can_name_the_encoding():
    assert read("name,lat,lon\nÑu,1,30\nB,1,30.1", encoding="cp850", hints=Hints(encoding="cp850")).names[0] == "Ñu"


def test_short_cyrillic_names_and_a_boundary_in_utf_16():
    assert read("name,lat,lon\nРизи Ризопа,50,30\nB,50,30.1", encoding="cp1251").names[0] == "Ризи Ризопа"
    table = 'name,wkt\nTop,"POLYGON((5 52,5.002 52,5.002 52.003,5 52))"'.encode("utf-16")
    assert [one.feature.name for one in parcels_in(read_shapes({"a.csv": table}))] == ["Top"]
