"""Each kind of awkward file: the outside cases, and other inputs of their kinds."""

import pytest

import sopcc_core as sc
from sopcc_core.files.land import parcels_in
from sopcc_core.files.points.read import Hints, points_from, read_points, read_tables
from sopcc_core.files.shapes import read_shapes

PULLMAN = (-117.0814, 46.7812)


def read(text, crs=None, encoding="utf-8", hints=None):
    return points_from(read_tables({"a.csv": text.encode(encoding)}, hints), crs)


@pytest.mark.parametrize(
    ("name", "crs", "place", "count", "said"),
    [
        ("hemisphere-in-header.csv", None, PULLMAN, None, ""),
        ("degrees-minutes-over-two-columns.csv", None, (5.664733, 51.997867), 4, ""),
        ("xy-degrees-wide-area.csv", None, (-121.2015, 38.8042), None, ""),
        ("prefixed-headers-lon-first.csv", None, (36.7314, -1.2512), None, ""),
        ("dms-west-as-O.csv", None, (-63.848861, -33.051139), None, ""),
        ("nmea-ddmm.csv", None, PULLMAN, None, ""),
        ("odk-geopoint.csv", None, PULLMAN, 4, ""),
        ("nad27-in-epsg-column.csv", None, (-120.48099, 37.29992), None, ""),
        ("utm-band-S.csv", "UTM 11S", None, None, "band"),
        ("x-is-northing-poland.csv", "EPSG:2180", None, None, "north"),
        ("no-fix-zero-zero-first.csv", None, None, None, "Z"),
        ("no-fix-9999.csv", None, None, 4, ""),
        ("gpx-one-waypoint-without-position.gpx", None, None, 4, ""),
        ("shp-utf8-no-cpg.shp", None, None, None, "utf-8 Peña"),
        ("polish-names-cp1250.csv", None, None, None, "Łąka"),
        ("hidden-sheet-first.xlsx", None, None, 4, ""),
        ("zip-points-and-boundary.zip", None, None, 4, ""),
        ("kml-undeclared-xsi-prefix.kml", None, None, 4, ""),
        ("garmin-text-waypoints-and-track.txt", None, None, 2, ""),
        ("nul-padded-logger.csv", None, None, 3, ""),
        ("header-mixes-tabs-and-spaces.txt", None, (0, 0), 3, ""),
    ],
)
def test_the_outside_cases(shared, name, crs, place, count, said):
    file = shared.parent / "cases" / name
    if not file.exists():
        pytest.skip("this outside case is absent from ../shared/cases")
    points = read_points(file, crs)
    assert place is None or points.places[0] == pytest.approx(place, abs=2e-5)
    assert len(points) == (count or len(points))
    assert all(word in " ".join([*points.notes, *points.names]) for word in said.split())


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
    assert [one.name for one in parcels_in(read_shapes({"a.csv": table}))] == ["Top"]
