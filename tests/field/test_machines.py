"""What a drone's and a robot's missions allow for."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
import shapely
from farm import FIELD, POND, geojson, on_earth, stops_csv

import sopcc_core as sc
from sopcc_core.field.crew.plan import crew_plan
from sopcc_core.field.day import Day
from sopcc_core.field.ground.land import Land
from sopcc_core.field.ground.rows import Rows
from sopcc_core.field.plan import DayPlan, fixed_plan
from sopcc_core.field.points import Points
from sopcc_core.field.roster import Crew, RosterEntry
from sopcc_core.files.exports.limits import cautions
from sopcc_core.files.exports.missions import to_waypoints
from sopcc_core.planners.order_policy import FixedRoute


def day_among(places, budget=500, speed=3.6, **settings):
    points = Points(tuple(f"P{k}" for k in range(len(places))), np.array(places, float), False)
    return Day.of(points, budget, speed, **settings)


def flown_seconds(metres, top):
    """Integrates a start from a hover with a jerk of 1 m/s³ and at most 2.5 m/s². Braking mirrors it."""
    step, speed, acceleration, seconds, covered = 1e-3, 0.0, 0.0, 0.0, 0.0
    while speed < top - 1e-4:
        is_easing = top - speed <= acceleration**2 / 2
        acceleration = max(acceleration - step, step) if is_easing else min(acceleration + step, 2.5)
        speed, covered, seconds = speed + acceleration * step, covered + speed * step, seconds + step
    return 2 * seconds + (metres - 2 * covered) / top


@pytest.mark.parametrize("speed", [10, 25, 45])
def test_a_drones_leg_takes_as_long_as_a_flight_that_brakes(speed):
    day = day_among([(0, 0), (400, 0)], speed=speed, mode="Drone")
    assert 60 * day.problem.distances[0, 1] == pytest.approx(flown_seconds(400, speed / 3.6), abs=0.05)
    assert day.problem.distances[0, 0] == 0
    assert day.replace(mode="Robot").problem.distances[0, 1] == pytest.approx(0.06 * 400 / speed)
    assert day.plan_key != day.replace(mode="Robot").plan_key


@pytest.mark.slow
def test_a_drone_among_walkers_keeps_its_battery_too():
    places = np.random.default_rng(0).uniform(0, 300, (60, 2))
    crew = Crew(workers=(RosterEntry("Ann"), RosterEntry("Bee", budget=6, speed=25, mode="Drone")), days=1)
    flight = crew_plan(day_among(places, 20, 3, minutes=0.1, alpha=1, service_alpha=1, crew=crew)).shifts[1].plan
    way = flight.day.points.xy[flight.policy.route]
    seconds = sum(flown_seconds(np.linalg.norm(b - a), 25 / 3.6) for a, b in itertools.pairwise(way))
    assert 5 < seconds / 60 + 0.1 * (len(way) - 2) <= 6.01


def way_of(day, head=1):
    return shapely.LineString([xy for _, xy in day.track([0, head])])


@pytest.mark.parametrize(("settings", "metres"), [({}, 0), ({"mode": "Robot"}, 2), ({"clearance": 7.5}, 7.5)])
@pytest.mark.parametrize("land", [Land(obstacles=[POND]), Land([FIELD.difference(POND)])], ids=["obstacle", "hole"])
def test_a_way_keeps_the_clearance_and_no_more(land, settings, metres):
    day = day_among([(10, 100), (290, 100)], land=land, **settings)
    assert way_of(day).distance(POND) == pytest.approx(metres, abs=0.05)
    assert sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).problem == day.problem


def test_a_clearance_keeps_gates_open_and_stops_at_the_edge_within_reach():
    fence = shapely.LineString([(150, 0), (150, 200)])
    land = Land([FIELD], fences=[fence], gates=[shapely.Point(150, 30)])
    day = day_among([(10, 100), (299.5, 199.5), (149.5, 150)], land=land, clearance=3)
    assert day.unreachable == [] and not way_of(day, 2).intersects(fence)
    assert way_of(day).intersection(fence).distance(shapely.Point(150, 30)) < 0.4
    assert day.replace(land=land.replace(gates=())).unreachable == [1]


def test_a_gap_narrower_than_the_clearance_is_not_used_but_a_headland_is():
    walls = [shapely.box(140, -50, 160, 98.5), shapely.box(140, 101.5, 160, 250)]
    day = day_among([(10, 100), (290, 100)], land=Land([FIELD], walls))
    assert (day.unreachable, day.replace(mode="Robot").unreachable) == ([], [1])
    vines = [(x, y) for x in (5, 7.5, 10) for y in (1, 50, 99)]
    rows = day_among(vines, land=Land([shapely.box(0, 0, 15, 100)]), blocks=[Rows(0, 2.5, 2)], mode="Robot")
    assert rows.unreachable == []


def test_a_mission_keeps_clear_unless_told_otherwise_and_then_says_so(sopcc, tmp_path):
    (tmp_path / "p.csv").write_text(stops_csv())
    (tmp_path / "pond.geojson").write_text(geojson((POND, {})))
    command = (
        "plan",
        tmp_path / "p.csv",
        "--budget",
        60,
        "--speed",
        3.6,
        "--avoid",
        tmp_path / "pond.geojson",
        "--json",
    )
    usual, close = (sopcc(*command, "--out", tmp_path / "m.plan", *more) for more in ((), ("--clearance", 0)))
    assert usual["expected_cost"] > close["expected_cost"] + 0.05
    assert ["cut a corner" in " ".join(one["warnings"]) for one in (usual, close)] == [False, True]


def test_what_each_autopilot_cannot_do():
    places = shapely.get_coordinates(on_earth(shapely.MultiPoint([(k, k % 2) for k in range(660)])))
    day = Day.of(Points(tuple(map(str, range(660))), places, True), 9999, 3.6, minutes=1, mode="Robot")

    def said(firmware, stops):
        own = day.replace(firmware=firmware)
        return " ".join(cautions(DayPlan(own, FixedRoute(own.problem, [*range(stops), 0])), ".waypoints"))

    assert "does not brake for a hold" in said("PX4", 9) and said("ArduPilot", 9) == ""
    assert "small boards" in said("ArduPilot", 310) and "holds about 650" in said("ArduPilot", 660)
    px4 = day.only([0, 1, 2]).replace(firmware="PX4")
    assert to_waypoints(fixed_plan(px4)).splitlines()[-1].split("\t")[7] == "nan"


@pytest.mark.slow
def test_a_pipe_with_a_windows_code_page_keeps_greek_names(tmp_path, monkeypatch):
    (tmp_path / "p.csv").write_text("name,x,y\nΕλιά,0,0\nB,5,5\n", "utf-8")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    ran = subprocess.run([sys.executable, "-m", "sopcc_core.cli", "inspect", tmp_path / "p.csv"], capture_output=True)
    assert "Ελιά" in ran.stdout.decode()
