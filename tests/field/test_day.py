import csv
import html
import io
import itertools
import json
import re

import gpxpy
import numpy as np
import pyogrio.raw
import pytest
from pymavlink import mavwp

import sopcc_core as sc
from sopcc_core.field.day import Day, Tick, parse_clock
from sopcc_core.field.forecast import forecast
from sopcc_core.field.ground.row_finding import find_rows
from sopcc_core.field.ground.rows import Rows, axes_of
from sopcc_core.field.plan import fixed_plan, paper_plan, plan_rest, with_extra_time
from sopcc_core.field.points import Points
from sopcc_core.field.sheet import day_sheet
from sopcc_core.files.exports import EXPORTS
from sopcc_core.files.points.priorities import priorities
from sopcc_core.files.points.read import read_points
from sopcc_core.support.resources import ASSETS

NAMES = ("Gate", "=1+1", "<b>x</b>", "![a](b)", "Île & Ø")
ROUTE = [0, 3, 1, 4, 2, 0]


@pytest.fixture(scope="module")
def vineyard():
    return sc.read_scenario(ASSETS / "examples" / "vineyard.json").day


@pytest.fixture
def awkward():
    places = np.array(
        [(-120.42, 37.27), (-120.421, 37.27), (-120.422, 37.271), (-120.4205, 37.2695), (-120.4215, 37.2712)]
    )
    return Day(Points(NAMES, places, True), 120, 3, minutes=2)


@pytest.mark.parametrize(("bearing", "spacing", "along"), [(0, 2.5, 1.2), (37, 3, 20), (171.5, 6, 4), (90, 2, 9)])
def test_rows_are_found_in_a_ragged_noisy_block(bearing, spacing, along):
    rng = np.random.default_rng(1)
    local = np.array(
        [(k * along, r * spacing) for r in range(12) for k in range(r // 3, 20 - r // 2) if rng.random() < 0.85]
    )
    rows = find_rows((local + rng.normal(0, 0.04, local.shape)) @ axes_of(bearing))
    assert (rows.bearing - bearing + 90) % 180 - 90 == pytest.approx(0, abs=0.3)
    assert rows.spacing == pytest.approx(spacing, rel=0.03)


def test_scattered_points_have_no_rows():
    with pytest.raises(sc.InputError, match="do not line up"):
        find_rows(np.random.default_rng(0).uniform(0, 100, (150, 2)))


def test_the_real_vineyards_rows(shared):
    points = read_points(shared / "field" / "riseholme" / "vine_locations.csv")
    day = Day(points, 100, rows=find_rows(points.xy))
    assert day.rows.bearing == pytest.approx(171.5, abs=0.3)
    assert np.bincount(day.ground.row).tolist() == [12] * 10


def test_a_leg_between_two_rows_goes_round_their_ends():
    day = Day(Points(("A", "B"), np.array([(0, 50), (2.5, 50)]), False), 500, goal=1, rows=Rows(0, 2.5, headland=50))
    assert day.problem.distances[0, 1] == pytest.approx(102.5)
    assert [(x, abs(y - 50)) for _, (x, y) in day.track([0, 1])] == pytest.approx(
        np.array([(0, 0), (0, 50), (2.5, 50), (2.5, 0)])
    )


def test_the_way_drawn_is_as_long_as_the_cost_planned(vineyard):
    for tail, head in itertools.combinations(range(0, len(vineyard.points), 7), 2):
        track = np.array([place for _, place in vineyard.track([tail, head])])
        assert np.linalg.norm(np.diff(track, axis=0), axis=1).sum() / 50 == pytest.approx(
            vineyard.problem.distances[tail, head], abs=1e-3
        )


def follow_sheet(day, sheet, days, slow=None, lag=0.0):
    """Days lived by the sheet's words alone. Returns their lengths."""
    rows = re.findall(r'class="name">(.*?)</b>.*?class="then">(.*?)</td>', sheet, re.DOTALL)
    stops = [day.points.index(html.unescape(name)) for name, _ in rows]
    rng, at, spent = np.random.default_rng(0), np.zeros(days, int), np.zeros(days)
    spread = np.sqrt(np.log(1 + day.pace**2))
    factors = np.full(days, slow) if slow else rng.lognormal(-(spread**2) / 2, spread, days)
    for number, (_, words) in enumerate(rows[:-1]):
        here, options = np.flatnonzero(at == number), words.split("; ")
        assert len(options) <= 3
        for option in reversed(options):
            time, target = re.search(r"before (\d\d:\d\d)", option), re.search(r"#(\d+)", option)
            in_time = spent[here] - lag < (parse_clock(time[1]) - day.begins if time else np.inf)
            at[here[in_time]] = int(target[1]) if target else len(rows) - 1
        heads = np.take(stops, at[here])
        for mean, alpha in (
            (day.problem.distances[stops[number], heads], day.alpha),
            (day.minutes[heads] * (heads != day.goal), day.service_alpha),
        ):
            spent[here] += factors[here] * mean * (alpha + (1 - alpha) * rng.exponential(size=len(here)))
    return spent


@pytest.mark.parametrize("change", [{"must": (40,)}, {"speed": 1.0, "pf": 0.1, "pace": 0}])
def test_the_risk_shown_is_that_of_the_sheet_as_printed(vineyard, change):
    day = vineyard.replace(**change)
    fixed = fixed_plan(day)
    policy, days = paper_plan(day, fixed.route), 200_000
    sheet, outlook = day_sheet(day, policy), forecast(policy)
    lengths = follow_sheet(day, sheet, days)
    assert policy.risk <= day.pf
    assert f"Chance of being late: {policy.risk:.1%}" in sheet
    assert (lengths > day.budget).mean() < policy.risk
    assert (follow_sheet(day, sheet, days, lag=1) > day.budget).mean() == pytest.approx(policy.risk, abs=0.002)
    assert (follow_sheet(day, sheet, days, 1.2, lag=1) > day.budget).mean() == pytest.approx(
        outlook.slow_risk, abs=0.004
    )
    assert outlook.finishes.mean() == pytest.approx(lengths.mean(), rel=0.003)
    assert np.quantile(lengths, 0.02 if day.pace else 0.005) > 0.85 * day.budget, (
        "nobody is sent home long before the day ends"
    )
    assert outlook.covered > forecast(fixed).covered
    usual = outlook.arrivals[policy.visits >= 0.5]
    assert (np.diff(usual) >= 0).all() and sheet.count("<td>spare</td>") == len(policy.route) - len(usual)
    under_way = plan_rest(day, policy.route)
    assert (
        under_way.route == [v for v in policy.route if v in under_way.route] and under_way.route[1] == policy.route[1]
    )


def test_another_half_hour_buys_more_and_keeps_the_risk(vineyard):
    fixed = fixed_plan(vineyard)
    longer = with_extra_time(vineyard, fixed.route)
    assert vineyard.priority[longer].sum() > fixed.reward
    assert sc.route_risk(vineyard.problem.replace(budget=vineyard.budget + 30), longer) <= vineyard.pf


def test_the_rest_of_the_day_follows_the_ticks(vineyard):
    vineyard = vineyard.replace(pace=0)
    planned, names = fixed_plan(vineyard).route, vineyard.points.names
    assert plan_rest(vineyard, planned).route == planned
    day = vineyard.replace(ticks=(Tick(names[planned[1]], True, 30), Tick(names[planned[2]], False, 45)))
    rest = plan_rest(day, planned)
    assert (rest.route[0], rest.route[-1]) == (planned[1], day.goal)
    assert planned[2] not in rest.route
    assert rest.risk == pytest.approx(sc.route_risk(day.problem.replace(budget=45), rest.route), abs=1e-8)
    assert rest.risk <= day.pf
    late = plan_rest(day.replace(ticks=(Tick(names[planned[9]], True, 95),)), planned)
    assert (late.route, late.risk, late.note) == ([planned[9], day.goal], 1, "Time is short: head straight back.")


def test_tomorrow_has_the_unvisited_stops_and_the_same_rows(vineyard):
    names = vineyard.points.names
    done = [name for name in names if name[-2:] in ("01", "07", "55", "61")]
    day = vineyard.replace(ticks=(*(Tick(name, True, 1) for name in done), Tick(names[4], False, 2))).tomorrow()
    day = sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).day
    kept = [names.index(name) for name in day.points.names]
    assert set(day.points.names) == set(names) - set(done)
    assert day.problem.distances == pytest.approx(vineyard.problem.distances[np.ix_(kept, kept)], abs=0.02)


def test_priority_from_any_column(awkward):
    points, notes = awkward.points.replace(numbers={"NDVI": np.array([-0.2, 0.3, 0.8, np.nan, 0.3])}), []
    assert priorities(points, "ndvi", notes) == pytest.approx([0.1, 0.6, 1.1, 1, 0.6])
    assert priorities(points, "NDVI", [], low_first=True) == pytest.approx([1.1, 0.6, 0.1, 1, 0.6])
    assert "No ndvi for ![a](b)" in notes[-1]


def test_gpx_reads_back(awkward):
    gpx = gpxpy.parse(EXPORTS[".gpx"](awkward, ROUTE, ()))
    assert [point.name for point in gpx.routes[0].points] == [NAMES[v] for v in ROUTE]
    assert [(point.longitude, point.latitude) for point in gpx.waypoints] == pytest.approx(
        awkward.points.places[ROUTE[:-1]]
    )


@pytest.mark.parametrize("suffix", [".kml", ".geojson"])
def test_map_files_read_back(awkward, tmp_path, suffix):
    path = tmp_path / f"day{suffix}"
    path.write_text(EXPORTS[suffix](awkward, ROUTE, ()), encoding="utf-8")
    meta, _, shapes, fields = pyogrio.raw.read(path, force_2d=True)
    assert fields[[name.lower() for name in meta["fields"]].index("name")].tolist() == [
        *(NAMES[v] for v in ROUTE[:-1]),
        "Path",
    ]
    assert np.frombuffer(shapes[1][5:], "<f8") == pytest.approx(awkward.points.places[3])


def test_csv_has_a_bom_runs_no_formula_and_reads_back(awkward, tmp_path):
    text = EXPORTS[".csv"](awkward, ROUTE, ())
    assert text[0] == "\ufeff"
    assert [row["name"] for row in csv.DictReader(io.StringIO(text))][1:3] == ["![a](b)", "'=1+1"]
    (tmp_path / "day.csv").write_bytes(text.encode())
    assert read_points(tmp_path / "day.csv").names == tuple(NAMES[v] for v in ROUTE[:-1])


def test_missions_read_back(awkward, tmp_path):
    (tmp_path / "day.waypoints").write_text(EXPORTS[".waypoints"](awkward, ROUTE, ()))
    loader = mavwp.MAVWPLoader()
    loader.load(str(tmp_path / "day.waypoints"))
    assert [(item.y, item.x) for item in loader.wpoints] == pytest.approx(awkward.points.places[ROUTE])
    assert [(item.command, item.frame, item.param1) for item in loader.wpoints[1:]] == [(16, 3, 120)] * 4 + [(16, 3, 0)]
    with pytest.raises(sc.InputError, match="altitude"):
        EXPORTS[".plan"](awkward.replace(mode="Drone"), ROUTE, ())
    plan = json.loads(EXPORTS[".plan"](awkward.replace(mode="Drone", altitude=25), ROUTE, ()))
    items = plan["mission"]["items"]
    assert {"geoFence", "rallyPoints", "groundStation"} <= plan.keys()
    assert [item["command"] for item in items] == [22, 16, 16, 16, 16, 16, 21]
    assert items[1]["params"] == [120, 0, 0, None, 37.2695, -120.4205, 25]


def test_exports_follow_the_row_ends(vineyard):
    route = fixed_plan(vineyard).route
    track = gpxpy.parse(EXPORTS[".gpx"](vineyard, route, ())).tracks[0]
    assert track.length_2d() == pytest.approx(50 * vineyard.problem.distances[route[:-1], route[1:]].sum(), rel=0.005)
    assert len(EXPORTS[".waypoints"](vineyard, route, ()).splitlines()) - 1 == track.get_points_no() > len(route)


def test_the_sheet_is_self_contained_and_names_stay_text(awkward):
    sheet = day_sheet(awkward, fixed_plan(awkward))
    assert all(html.escape(name) in sheet for name in NAMES)
    assert not re.search(r"<b>x|https?:|<script|src=", sheet)
