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
import shapely
from pymavlink import mavwp
from pyproj import Geod
from sheets import follow_sheet
from twins import long_day

import sopcc_core as sc
from sopcc_core.field.agenda import agenda_of
from sopcc_core.field.carry_over import tomorrow
from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_sampled_ends, with_start_on_open_ground
from sopcc_core.field.ground.land import Land
from sopcc_core.field.ground.row_finding import find_rows
from sopcc_core.field.ground.rows import Rows, axes_of
from sopcc_core.field.parts import Tick
from sopcc_core.field.plan import DayPlan, adaptive_plan, fixed_plan
from sopcc_core.field.pocket.document import pocket_document
from sopcc_core.field.pocket.fresh import plan_rest
from sopcc_core.field.points import Points
from sopcc_core.field.printed import chance_text
from sopcc_core.field.sheet import day_sheet
from sopcc_core.field.spread import mean_gap
from sopcc_core.files.exports import EXPORTS
from sopcc_core.files.exports.limits import cautions
from sopcc_core.files.points.priorities import priorities
from sopcc_core.files.points.read import read_points
from sopcc_core.routing.thinning import thinned
from sopcc_core.support.resources import ASSETS

NAMES = ("Gate", "=1+1", "<b>x</b>", "![a](b)", "Île & Ø")
ROUTE = [0, 3, 1, 4, 2, 0]


@pytest.fixture(scope="module")
def vineyard():
    return sc.read_scenario(ASSETS / "examples" / "vineyard.json").day


def along(day, route):
    return DayPlan(day, sc.FixedRoute(day.problem, route))


@pytest.fixture
def awkward():
    places = np.array(
        [(-120.42, 37.27), (-120.421, 37.27), (-120.422, 37.271), (-120.4205, 37.2695), (-120.4215, 37.2712)]
    )
    return Day.of(Points(NAMES, places, True), 120, 3, minutes=2)


@pytest.mark.slow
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
    day = Day.of(points, 100, blocks=[find_rows(points.xy)])
    assert day.site.blocks[0].bearing == pytest.approx(171.5, abs=0.3)
    assert np.bincount(day.ground.row).tolist() == [12] * 10


def test_a_leg_between_two_rows_goes_round_their_ends():
    day = Day.of(
        Points(("A", "B"), np.array([(0, 50), (2.5, 50)]), False), 500, goal=1, blocks=[Rows(0, 2.5, headland=50)]
    )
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


@pytest.mark.slow
@pytest.mark.parametrize(
    "change", [{"must": (40,)}, {"speed": 1.0, "pf": 0.1, "pace": 0}, {"budget": 120, "lunch": (8 * 60 + 40, 25)}]
)
def test_the_risk_shown_is_that_of_the_sheet_as_printed(vineyard, change):
    day = vineyard.replace(begins=480, **change)
    fixed = fixed_plan(day)
    plan, days = adaptive_plan(fixed), 200_000
    sheet, outlook = day_sheet(plan), plan.forecast
    lengths = follow_sheet(day, sheet, days)
    assert outlook.risk <= day.risk.pf
    assert f"Chance of being late: {outlook.risk:.1%}" in sheet
    assert (lengths > day.hours.budget).mean() < outlook.risk
    assert (follow_sheet(day, sheet, days, lag=1) > day.hours.budget).mean() == pytest.approx(outlook.risk, abs=0.002)
    slow = (follow_sheet(day, sheet, days, 1.2, lag=1) > day.hours.budget).mean()
    assert slow == pytest.approx(outlook.slow_risk, abs=0.004)
    assert day.elapsed(outlook.finishes.mean()) == pytest.approx(lengths.mean(), rel=0.003)
    assert np.quantile(lengths, 0.02) > 0.85 * day.hours.budget, "nobody is sent home long before the day ends"
    assert outlook.covered > fixed.forecast.covered
    usual = np.array(plan.order)[made := np.isfinite(outlook.arrivals)]
    steps = day.problem.distances[usual[:-1], usual[1:]] + np.append(0, day.problem.stays[usual[1:-1]])
    assert np.diff(outlook.arrivals[made]) == pytest.approx(steps)
    assert sheet.count(">if time</td>") == len(plan.order) - len(usual)
    assert sheet.count("Lunch, on an average day") == bool(day.hours.pause[1])


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_long_day_has_early_must_visits_one_time_a_stop_and_one_order_in_every_file(seed):
    day = long_day(seed)
    plan = adaptive_plan(fixed_plan(day))
    assert max(plan.numbers[v] for v in day.tasks.must) < 0.6 * len(plan.order)
    assert all(line.skip for line in agenda_of(plan).stops[1:] if not line.must)
    numbered = {day.points.names[v]: number for v, number in plan.numbers.items()}
    route = gpxpy.parse(EXPORTS[".gpx"].write(plan)).routes[0].points
    numbers = [int(point.description.split()[1]) for point in route[1:-1]]
    assert numbers == sorted(numbers) == [numbered[point.name] for point in route[1:-1]]
    assert sc.route_risk(day.problem, [day.points.index(point.name) for point in route]) <= day.risk.pf
    assert plan.fixed.reward > 0.93 * fixed_plan(day).policy.reward
    table = list(csv.DictReader(io.StringIO(EXPORTS[".csv"].write(plan))))
    features = [one["properties"] for one in json.loads(EXPORTS[".geojson"].write(plan))["features"]]
    for rows in (table, features, pocket_document(plan)["stops"]):
        assert {row["name"]: int(row["number"]) for row in rows if row["name"] in numbered} == numbered


@pytest.mark.parametrize("seed", range(6))
def test_thinning_finds_the_richest_part_of_an_order_that_keeps_pf(seed):
    problem, order = sc.random_problem(10, 3.2, 0.1, seed, must=[4], service=0.05), list(range(10))
    parts = ([0, *stops, 9] for count in range(9) for stops in itertools.combinations(range(1, 9), count) if 4 in stops)
    best = max(problem.rewards[route].sum() for route in parts if sc.route_risk(problem, route) <= 0.1)
    found = thinned(problem, order)
    assert found == sorted(found) and 4 in found and sc.route_risk(problem, found) <= 0.1
    assert problem.rewards[found].sum() >= 0.97 * best


@pytest.mark.parametrize(
    ("risk", "words"),
    [(0.209, "1 day in 5"), (0.049, "1 day in 20"), (0.3, "3 days in 10"), (0.52, "1 day in 2"), (0.76, "3 days in 4")],
)
def test_a_chance_is_worded_as_its_nearest_fraction(risk, words):
    assert chance_text(risk) == f"about {words}"


def test_lunch_is_counted_in_the_plan_and_the_clock(vineyard):
    day = vineyard.replace(begins=22 * 60, budget=240, lunch=(30, 45))
    assert (day.problem.budget, day.when(150), day.when(151), day.when(195)) == (195, "00:30", "01:16", "02:00")
    assert [day.spent_by(minute) for minute in (100, 160, 200)] == [100, 160, 155]
    assert [day.replace(lunch=(at, 45)).work for at in (12 * 60, 21 * 60 + 30, 100)] == [240, 225, 220]
    with pytest.raises(sc.InputError, match="whole day"):
        day.replace(lunch=(21 * 60, 400))


@pytest.mark.slow
@pytest.mark.parametrize("offset", [-20, 60])
def test_a_fresh_plan_does_not_take_an_early_or_a_late_start_for_the_days_pace(offset):
    day = long_day(0, must=[])
    order = fixed_plan(day).order
    minutes = np.cumsum(day.problem.distances[order[:4], order[1:5]] + 6)

    def stops_left(offset):
        ticks = tuple(Tick(day.points.names[v], True, at + offset) for v, at in zip(order[1:], minutes, strict=False))
        return plan_rest(day.replace(ticks=ticks), order[5:-1], ticks[-1].minute)[0].visits[1:-1].sum()

    left = day.work - minutes[-1]
    assert stops_left(offset) / stops_left(0) == pytest.approx((left - offset) / left, abs=0.05)


def test_a_gpx_route_goes_round_a_pond_and_a_sampled_start_has_the_sheets_number(awkward):
    pond = shapely.box(-120.4206, 37.2698, -120.4204, 37.2702)
    day = with_sampled_ends(awkward.replace(land=Land(obstacles=(pond,))), True)
    plan = along(day, [5, 0, 1, 5])
    route = gpxpy.parse(EXPORTS[".gpx"].write(plan)).routes[0].points
    assert not shapely.LineString([(point.longitude, point.latitude) for point in route]).intersects(pond)
    assert next(csv.DictReader(io.StringIO(EXPORTS[".csv"].write(plan))))["number"] == "1"


def test_a_first_point_inside_a_pond_is_neither_the_start_nor_a_must_visit():
    day = with_sampled_ends(Day.of(Points(("P1", "P2", "P3"), np.array([(0.0, 0), (50, 0), (90, 0)]), False), 60, 3))
    day = with_start_on_open_ground(day.replace(land=Land(obstacles=(shapely.box(-9, -9, 9, 9),))))
    assert (day.points.names[day.site.start], day.problem.must, day.unreachable) == ("P2 (start)", (1,), [0])


def test_the_gap_to_the_nearest_sample_is_measured_over_the_ground():
    xy = np.array([(x, y) for x in range(10, 100, 20) for y in range(10, 100, 20)], float)
    day = Day.of(
        Points(tuple(map(str, range(25))), xy, False), 600, 3, land=Land(parcels=(shapely.box(0, 0, 100, 100),))
    )
    assert mean_gap(day, list(range(25))) == pytest.approx(0.3826 * 20, rel=0.02)  # the mean distance within a square


@pytest.mark.slow
def test_a_fresh_plan_adapts_keeps_pf_and_gives_up_what_cannot_be_had(vineyard):
    day = vineyard.replace(must=(40,))
    order, names = [v for v in fixed_plan(day).order if v != 40], day.points.names
    day = day.replace(ticks=(Tick(names[order[1]], True, 4), Tick(names[order[2]], False, 9)))
    policy, route = plan_rest(day, order[3:-1], 20)
    assert (route[0], route[-1], policy.problem.budget) == (order[1], day.site.goal, day.hours.budget - 20)
    assert 40 in route and order[2] not in route
    assert policy.risk <= day.risk.pf and policy.visits.min() < 0.9
    policy, route = plan_rest(day, order[3:-1], day.hours.budget + 5)
    assert (route, policy.risk) == ([order[1], day.site.goal], 1)


def test_tomorrow_has_the_unvisited_stops_and_the_same_rows(vineyard):
    names = vineyard.points.names
    done = [name for name in names if name[-2:] in ("01", "07", "55", "61")]
    day = tomorrow(vineyard.replace(ticks=(*(Tick(name, True, 1) for name in done), Tick(names[4], False, 2))))
    day = sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).day
    kept = [names.index(name) for name in day.points.names]
    assert set(day.points.names) == set(names) - set(done)
    assert [note[:3] for note in day.points.notes if "spanning" in note] == [f"{len(kept)} "]
    assert day.problem.distances == pytest.approx(vineyard.problem.distances[np.ix_(kept, kept)], abs=0.02)


def test_priority_from_any_column(awkward):
    points, notes = awkward.points.replace(numbers={"NDVI": np.array([-0.2, 0.3, 0.8, np.nan, 0.3])}), []
    assert priorities(points, "ndvi", notes) == pytest.approx([0.1, 0.6, 1.1, 1, 0.6])
    assert priorities(points, "NDVI", [], low_first=True) == pytest.approx([1.1, 0.6, 0.1, 1, 0.6])
    assert "no ndvi, so each counts 1, which is Low: ![a](b)" in notes[-1]


def test_gpx_reads_back(awkward):
    gpx = gpxpy.parse(EXPORTS[".gpx"].write(along(awkward, ROUTE)))
    assert [point.name for point in gpx.routes[0].points] == [NAMES[v] for v in ROUTE]
    assert [(point.longitude, point.latitude) for point in gpx.waypoints] == pytest.approx(
        awkward.points.places[ROUTE[:-1]]
    )


@pytest.mark.parametrize("suffix", [".kml", ".geojson"])
def test_map_files_read_back(awkward, tmp_path, suffix):
    path = tmp_path / f"day{suffix}"
    path.write_text(EXPORTS[suffix].write(along(awkward, ROUTE)), encoding="utf-8")
    meta, _, shapes, fields = pyogrio.raw.read(path, force_2d=True)
    assert fields[[name.lower() for name in meta["fields"]].index("name")].tolist() == [
        *(NAMES[v] for v in ROUTE[:-1]),
        "Path",
    ]
    assert np.frombuffer(shapes[1][5:], "<f8") == pytest.approx(awkward.points.places[3])


def test_csv_has_a_bom_runs_no_formula_and_reads_back(awkward, tmp_path):
    text = EXPORTS[".csv"].write(along(awkward, ROUTE))
    assert text[0] == "\ufeff"
    assert [row["name"] for row in csv.DictReader(io.StringIO(text))][1:3] == ["![a](b)", "'=1+1"]
    (tmp_path / "day.csv").write_bytes(text.encode())
    assert read_points(tmp_path / "day.csv").names == tuple(NAMES[v] for v in ROUTE[:-1])


def test_missions_read_back(awkward, tmp_path):
    (tmp_path / "day.waypoints").write_text(EXPORTS[".waypoints"].write(along(awkward, ROUTE)))
    loader = mavwp.MAVWPLoader()
    loader.load(str(tmp_path / "day.waypoints"))
    speed = loader.wpoints.pop(1)
    assert (speed.command, speed.param1, speed.param2) == (178, 1, pytest.approx(3 / 3.6, abs=1e-3))
    assert [(item.y, item.x) for item in loader.wpoints] == pytest.approx(awkward.points.places[ROUTE])
    assert [(item.command, item.frame, item.param1) for item in loader.wpoints[1:]] == [(16, 3, 120)] * 4 + [(16, 3, 0)]
    with pytest.raises(sc.InputError, match="altitude"):
        EXPORTS[".plan"].write(along(awkward.replace(mode="Drone"), ROUTE))
    plan = json.loads(EXPORTS[".plan"].write(along(awkward.replace(mode="Drone", altitude=25), ROUTE)))
    items = plan["mission"]["items"]
    assert {"geoFence", "rallyPoints", "groundStation"} <= plan.keys()
    assert [item["command"] for item in items] == [22, 178, 16, 16, 16, 16, 16, 21]
    assert items[2]["params"] == [120, 0, 0, None, 37.2695, -120.4205, 25]


@pytest.mark.slow
@pytest.mark.parametrize(("firmware", "kind", "climb"), [("px4", 12, 3.0), ("ArduPilot", 3, 2.5)])
def test_a_mission_flown_as_written_has_the_stated_risk(sopcc, tmp_path, firmware, kind, climb):
    flight = ("--speed", 25, "--service", 0.5, "--budget", 12, "--altitude", 90, "--firmware", firmware)
    stated = sopcc("plan", ASSETS / "examples" / "soil-grid.csv", *flight, "--out", tmp_path / "a.plan", "--json")
    mission = json.loads((tmp_path / "a.plan").read_text())["mission"]
    _, speed, *stops, _ = [item["params"] for item in mission["items"]]
    lat, lon = np.array([mission["plannedHomePosition"][:2], *(stop[4:6] for stop in stops)]).T
    legs, holds = np.array(Geod(ellps="WGS84").line_lengths(lon, lat)) / speed[1], np.array([stop[0] for stop in stops])
    legs += (speed[1] / 2.5 + 2.5) * (legs > 0)  # braking and speeding up
    luck = np.random.default_rng(0).exponential(size=(2, 200_000, len(legs)))
    seconds = 90 / climb + 90 / 1.5 + (0.5 + 0.5 * luck[0]) @ legs + (0.73 + 0.27 * luck[1]) @ holds
    assert mission["firmwareType"] == kind
    assert (seconds > 12 * 60).mean() == pytest.approx(stated["risk"], abs=0.002)
    assert seconds.mean() / 60 == pytest.approx(stated["expected_cost"], rel=0.002)


def test_too_many_items_for_a_device_get_a_warning():
    places = np.random.default_rng(0).uniform((5, 52), (5.01, 52.01), (600, 2))
    day = Day.of(Points(tuple(map(str, range(600))), places, True), 1e5, 3, mode="Robot", firmware="PX4")
    route = [*range(600), 0]
    assert "601 items, and PX4" in cautions(along(day, route), ".plan")[0]
    assert "Garmin" in cautions(along(day, route), ".gpx")[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "corner", "is_coarse"),
    [("EPSG:26711", (494e3, 5181e3), True), ("EPSG:28354", (3e5, 6181e3), True), ("UTM 11N", (494e3, 5181e3), False)],
)
def test_a_datum_shift_coarser_than_the_rows_gets_a_warning(sopcc, tmp_path, crs, corner, is_coarse):
    vines = "".join(f"{corner[0] + 2.5 * row},{corner[1] + 1.2 * vine}\n" for row in range(4) for vine in range(9))
    (tmp_path / "v.csv").write_text(f"x,y\n{vines}")
    said = sopcc("plan", tmp_path / "v.csv", "--crs", crs, "--rows", "--budget", 60, "--planner", "route", "--json")
    assert any("datum" in warning for warning in said["warnings"]) == is_coarse


@pytest.mark.slow
def test_exports_follow_the_row_ends(vineyard):
    route = fixed_plan(vineyard).order
    track = gpxpy.parse(EXPORTS[".gpx"].write(along(vineyard, route))).tracks[0]
    assert track.length_2d() == pytest.approx(50 * vineyard.problem.distances[route[:-1], route[1:]].sum(), rel=0.005)
    assert (
        len(EXPORTS[".waypoints"].write(along(vineyard, route)).splitlines()) - 2 == track.get_points_no() > len(route)
    )


def test_the_sheet_is_self_contained_and_names_stay_text(awkward):
    sheet = day_sheet(fixed_plan(awkward))
    assert all(html.escape(name) in sheet for name in NAMES)
    assert not re.search(r"<b>x|https?:|<script|src=", sheet)
