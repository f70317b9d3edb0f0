"""The readers of land, logs, task lists and times give a result or an InputError, whatever they are fed."""

import contextlib
import json

import numpy as np
import pytest
import shapely
from farm import FIELD, FRAME, POND, corners, geojson, iso_line, kml_coordinates, on_earth, parquet, zipped
from hypothesis import given
from hypothesis import strategies as st
from mutations import EDITS, mutated, with_one_value_replaced

import sopcc_core as sc
from sopcc_core.field.ground.land import Land
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import learn
from sopcc_core.files.day_reader import day_from
from sopcc_core.files.land import as_boundary, guessed
from sopcc_core.files.logs.read import read_log
from sopcc_core.files.parcels import parcels_in
from sopcc_core.files.points.read import PointFiles
from sopcc_core.files.points.units import read_speed
from sopcc_core.files.shapes.guesses import as_track, to_avoid
from sopcc_core.files.shapes.read import read_shapes
from sopcc_core.support import times

LINE = shapely.LineString([(0, 0), (9, 9)])
LAND = {
    "l.geojson": geojson((FIELD, {"name": "Home"}), (POND, {"tags": {"natural": "water"}}), (LINE, {"speed": "9 mph"})),
    "e.json": json.dumps(
        {
            "geometryType": "",
            "spatialReference": {"wkid": 4326},
            "features": [{"geometry": {"rings": [corners(FIELD), corners(POND)]}}],
        }
    ),
    "l.kml": f"<kml><Placemark><LinearRing>{kml_coordinates(POND)}</LinearRing><coord>5 52</coord></Placemark></kml>",
    "l.gpx": '<gpx><trk><trkseg><trkpt lat="52" lon="5"/><trkpt lat="52.01" lon="5"/></trkseg>'
    '<trkseg><trkpt lat="52.01" lon="5.01"/><trkpt lat="52" lon="5.001"/></trkseg></trk></gpx>',
    "l.xml": f'<XFC><PFD C="H"><PLN A="1">{iso_line(1, FIELD)}{iso_line(2, POND)}</PLN>{iso_line(7, LINE)}</PFD></XFC>',
    "w.csv": 'name,wkt\nA,"SRID=4326;POLYGON ((5 52, 5.1 52, 5 52.1, 5 52))"\nB,52 5 0 0;52.1 5 0 0;52 5.1 0 0\n',
    "c.csv": "field,lat,lon\nA,52.1,5.1\nA,52.11,5.1\nA,52.1,5.11\nB,52.2,5.2\nB,52.21,5.2\nB,52.2,5.21\n",
    "l.parquet": parquet([on_earth(FIELD)], name=["Home"]),
    "l.zip": zipped({"i.zip": zipped({"l.geojson": geojson((FIELD, {}))})}),
}
FIXES = "".join(f'<trkpt lat="52.00{min(k, 4)}" lon="5"><time>2026-05-04T08:0{k}:00Z</time></trkpt>' for k in range(9))
LOGS = {
    "a.csv": "plot,who,date,time,end\n" + "".join(f"P{k},Ann,5/4/26,{k + 9}:05,{k + 9}:15\n" for k in range(6)),
    "b.csv": "time,lat,lon\n" + "".join(f"20260504T0800{k}0Z,52.000{k},5.1\n" for k in range(6)),
    "d.csv": "day;duration (s)\nMon;200\nMon;0:04:10\nMon;3,5 min\nTue;250\n",
    "t.gpx": f"<gpx><trk><trkseg>{FIXES}</trkseg></trk></gpx>",
}
TASKS = (
    b"task,field,lat,lon,priority,minutes,window,after,every,last done\nYard,,52.1,5.1,,,,,,\n"
    b"Scout,North,52.11,5.1,High,1h30,9-11am,,weekly,4 May 2026\nCores,North,,,2,20,by 4 pm,Scout,,\n"
)


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def land_is_sound_or_refused(name, data):
    with contextlib.suppress(sc.InputError):
        shapes = read_shapes({name: data})
        for read in (
            lambda: guessed(shapes, to_avoid, FRAME),
            lambda: guessed(shapes, as_track, FRAME),
            lambda: as_boundary(shapes, parcels_in(shapes)),
        ):
            with contextlib.suppress(sc.InputError):
                reading = read()
                assert reading.notes and np.isfinite(shapely.get_coordinates(reading.added_to(Land()).everything)).all()


@pytest.mark.parametrize("name", LAND)
@given(edits=EDITS)
def test_mutated_land(name, edits):
    assert read_shapes({name: as_bytes(LAND[name])}).features
    land_is_sound_or_refused(name, mutated(as_bytes(LAND[name]), edits, name.endswith((".parquet", ".zip"))))


@pytest.mark.parametrize("name", ["l.geojson", "e.json"])
@given(data=st.data())
def test_land_with_a_value_of_any_kind(name, data):
    land_is_sound_or_refused(name, with_one_value_replaced(json.loads(LAND[name]), data.draw).encode())


@pytest.mark.slow
@pytest.mark.parametrize("name", LOGS)
@given(edits=EDITS)
def test_mutated_logs(name, edits):
    with contextlib.suppress(sc.InputError):
        report = learn(read_log({name: mutated(LOGS[name].encode(), edits)}), Start()).report()
        assert json.loads(json.dumps(report, allow_nan=False))["warnings"]


@given(EDITS)
def test_mutated_tasks(edits):
    with contextlib.suppress(sc.InputError):
        source = PointFiles.of({"t.csv": mutated(TASKS, edits)})
        day = day_from(source, source.points(), {"budget": 480, "speed": 3}, strict=False)
        assert sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).problem == day.problem


@given(
    st.lists(st.sampled_from([*"0123459 :.,-/+TZh²٣", "pm", "오후", "min", "May", "2026", "mph"]), max_size=12).map(
        "".join
    )
)
def test_times_dates_and_speeds(text):
    checks = {
        times.parse_clock: lambda minute: 0 <= minute < 1440,
        times.parse_duration: lambda minutes: 0 <= minutes < np.inf,
        times.parse_date: lambda date: times.parse_date(date) == date,
        times.parse_window: lambda window: window != (None, None),
        read_speed: lambda speed: speed is None or speed > 0,
    }
    for parse, holds in checks.items():
        with contextlib.suppress(sc.InputError):
            assert holds(parse(text))
