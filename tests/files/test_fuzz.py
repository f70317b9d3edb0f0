"""Every parser gives a result or an InputError. `--hypothesis-profile=fuzz` runs these for longer."""

import contextlib
import io
import json
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mutations import EDITS, mutated, with_one_value_replaced
from scipy.io import savemat

import sopcc_core as sc
from sopcc_core.files.kinds import holds_problem
from sopcc_core.files.link import pack, unpack
from sopcc_core.files.points.priorities import own_values
from sopcc_core.files.points.read import points_from, read_tables
from sopcc_core.files.points.values import read_angle, read_number, split_pair
from sopcc_core.files.read import parse_scenario
from sopcc_core.teaching.lab import PRESETS, Lab

FIXTURES = Path(__file__).parents[1] / "fixtures"


def matlab():
    file = io.BytesIO()
    savemat(file, {"xy": np.eye(3, 2), "rewards": np.ones((3, 1)), "t_max": 9.0})
    return file.getvalue()


SEEDS = {
    "s.json": (FIXTURES / "scenario-v1.json").read_bytes(),
    "d.json": (FIXTURES / "day-v1.json").read_bytes(),
    "c.json": (FIXTURES / "crew-v3.json").read_bytes(),
    "m.txt": b"n 3\nm 2\ntmax 5.0\n0 0 0\n1 0 4\n0.5 2 0\n",
    "w.txt": b"4 1 2 1\n0 200\n0 0 0 0 0 0 0 0 100\n1 3 1 10 7 1 1 1 20 30\n2 9 0 5 4 1 1 1 0 15\n",
    "w.json": b'{"distances": [[0, 2, 1], [2, 0, 1], [1, 1, 0]], "rewards": [0, 1, 1], "budget": 9, '
    b'"earliest": [0, 3, 0], "latest": [null, 4, 8], "after": {"1": [2]}}',
    "g.mat": matlab(),
    "t.txt": b"5 1\n0 0 0\n1 0 0\n0.5 2 10\n",
    "o.oplib": b"DIMENSION:3\nCOST_LIMIT:9\nEDGE_WEIGHT_TYPE:EXPLICIT\n"
    b"EDGE_WEIGHT_FORMAT:UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    b"1 2 3\nNODE_SCORE_SECTION\n1 1\n2 1\n3 1\nDEPOT_SECTION\n1\n-1\n",
    "p.csv": "name,lat,lon,priority\nA,37°16'1\"N,-120.4,1\nB,37.3,-120.5,2\n".encode(),
    "u.csv": b"x;y;epsg;must\n728000,5;4128000;32610;yes\n728010;4128020,25;32610;\n",
    "w.csv": b'A,"37.27, -120.42"\nB,"37.28, -120.43"\n',
    "p.gpx": b'<gpx><wpt lat="1" lon="2"><name>a</name></wpt><wpt lat="1.1" lon="2"/></gpx>',
    "p.kml": (
        b"<kml><Placemark><Data "
        b'name="a"><value>1</value></Data>'
        b"<Point><coordinates>1,2</coordinates></Point></Placemark></kml>"
    ),
    "p.geojson": b'{"type":"FeatureCollection","features":[{"properties":{"a":1},'
    b'"geometry":{"type":"Point","coordinates":[1,2]}}]}',
}


def opens_soundly_or_is_refused(name, data):
    with contextlib.suppress(sc.InputError):
        if holds_problem(name, data):
            scenario = parse_scenario(name, data)
            assert sc.Scenario.from_json(scenario.to_json()).problem == scenario.problem
        else:
            points = points_from(read_tables({name: data}))
            assert np.isfinite(points.xy).all()
            assert len(set(points.names)) == len(points.places)
            own_values(points, [], 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", SEEDS)
@given(edits=EDITS)
def test_mutated_files(name, edits):
    opens_soundly_or_is_refused(name, mutated(SEEDS[name], edits, name.endswith(".mat")))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["s.json", "d.json", "c.json", "p.geojson"])
@given(data=st.data())
def test_json_with_a_value_of_any_kind(name, data):
    opens_soundly_or_is_refused(name, with_one_value_replaced(json.loads(SEEDS[name]), data.draw).encode())


@given(st.data(), st.text(max_size=3), st.integers(0, 200))
def test_links(data, junk, place):
    token = pack(with_one_value_replaced(json.loads(PRESETS["Easy"].to_json()), data.draw))
    for tried in (token, token[:place] + junk + token[place + 1 :]):
        with contextlib.suppress(sc.InputError):
            lab = Lab.from_json(unpack(tried))
            assert Lab.from_json(lab.to_json()) == lab


@given(st.text("0123456789 .,°'\"NSEWdms-+e:;/()٣²", max_size=24))
def test_cells(text):
    number, angle, pair = read_number(text), read_angle(text), split_pair(text)
    assert number is None or np.isfinite(number)
    assert angle is None or np.isfinite(angle[0])
    assert pair is None or all(map(read_angle, pair))


def test_a_file_that_names_a_url_opens_no_connection():
    with socket.create_server(("127.0.0.1", 0)) as mock:
        url = f"http://127.0.0.1:{mock.getsockname()[1]}/a"
        linked = json.loads(SEEDS["p.geojson"]) | {"crs": {"type": "link", "properties": {"href": url}}}
        network = f"<kml><NetworkLink><Link><href>{url}</href></Link></NetworkLink>".encode() + SEEDS["p.kml"][5:]
        assert len(points_from(read_tables({"a.geojson": json.dumps(linked).encode()}))) == 1
        assert len(points_from(read_tables({"a.kml": network}))) == 1
        mock.setblocking(False)
        with pytest.raises(BlockingIOError):
            mock.accept()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_limits_hold_under_a_memory_cap(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.csv", bytes(201 * 2**20))
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(51 * 2**20)
    files = {
        "deep.json": "[" * 5_000_000,
        "wide.json": "[" + "[]," * 15_000_000 + "[]]",
        "deep.kml": "<kml>" + "<a>" * 300_000 + "</a>" * 300_000 + "</kml>",
        "wide.csv": "," * 40_000_000 + "1",
        "long.csv": "x,y\n" + "1,2\n" * 9_000_000,
        "huge.oplib": "DIMENSION: 999999999\n",
        "long.oplib": "DIMENSION: 3\nNODE_SCORE_SECTION\n" + "1\n" * 20_000_000,
        "long.txt": "5 1\n" + "1 1 1\n" * 7_000_000,
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    code = (
        "import pathlib, resource, sys, psutil\n"
        "from sopcc_core.cli import main\n"
        "cap = psutil.Process().memory_info().vms + 700 * 2**20\n"
        "resource.setrlimit(resource.RLIMIT_AS, (cap, cap))\n"
        "for path in pathlib.Path(sys.argv[1]).iterdir():\n"
        "    try: main(['inspect', str(path)])\n"
        "    except SystemExit as ending: print(ending.code)\n"
        "    except MemoryError: print(path.name)\n"
    )
    ran = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True, timeout=300)
    assert ran.stdout.split() == ["2"] * 10, ran.stderr
