"""Learning from synthetic logs whose truth is known."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from twins import draw, long_day

import sopcc_core as sc
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import learn
from sopcc_core.field.learning.steps import Log, Step
from sopcc_core.field.parts import Tick
from sopcc_core.files.logs.read import read_log
from sopcc_core.support.resources import ASSETS

TRUTH = {"minutes": 7.0, "service_alpha": 0.6, "speed": 4.2, "alpha": 0.3, "pace": 0.2}
METRE = 1 / 111_132  # degrees of latitude, at 45°


def visits(days=40, stops=25, seed=0, **changes):
    """A row a stop, along a line to the north."""
    truth, rng, rows = TRUTH | changes, np.random.default_rng(seed), []
    spread = np.sqrt(np.log(1 + truth["pace"] ** 2))
    factors = np.exp(spread * rng.permutation(even_normals(days)) - spread**2 / 2)
    for day, factor in enumerate(factors):
        clock, north = datetime.datetime(2026, 3, 1, 8) + datetime.timedelta(days=day), 0.0
        for stop in range(stops):
            leg = rng.uniform(40, 400)
            north += leg
            arrive = clock + datetime.timedelta(minutes=factor * draw(rng, leg * 0.06 / truth["speed"], truth["alpha"]))
            clock = arrive + datetime.timedelta(minutes=factor * draw(rng, truth["minutes"], truth["service_alpha"]))
            rows.append({"name": f"P{stop}", "arrive": arrive, "leave": clock, "lat": 45 + north * METRE, "lon": 10.0})
    return pd.DataFrame(rows)


def even_normals(count):
    """Evenly spread, so that a test does not depend on the luck of a few days."""
    return norm.ppf((np.arange(count) + 0.5) / count)


def learned(table, name="log.csv", **options):
    return learn(read_log({name: table.to_csv(index=False, **options).encode()}), Start()).report()


def assert_finds(report, slack=1.0, **changes):
    for name, truth in (TRUTH | changes).items():
        if truth is None:
            assert report[name] is None, name
        else:
            allowed = {"minutes": 0.04 * truth, "speed": 0.06 * truth, "pace": 0.03}.get(name, 0.07)
            assert report[name] == pytest.approx(truth, abs=slack * allowed), name


@pytest.mark.parametrize(
    "changes", [{}, {"pace": 0.0, "alpha": 0.8}, {"minutes": 2.0, "speed": 11.0, "service_alpha": 0.1}]
)
def test_arriving_and_leaving_tell_everything(changes):
    report = learned(visits(**changes))
    assert_finds(report, **changes)
    assert report["days"] == 40


def test_one_time_a_stop_tells_stops_and_legs_apart_by_distance():
    assert_finds(learned(visits(60).drop(columns="arrive").rename(columns={"leave": "time"})), slack=2)


def test_without_positions_the_walk_is_in_the_minutes_and_is_taken_out_again():
    text = visits()[["name", "leave"]].rename(columns={"leave": "Time"}).to_csv(index=False)
    found = learn(read_log({"log.csv": text.encode()}), Start())
    report = found.report()
    assert (report["speed"], report["alpha"]) == (None, None)
    assert report["minutes"] == pytest.approx(7 + 220 * 0.06 / 4.2, rel=0.04)
    day = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day
    assert 0.5 < report["minutes"] - found.settings_for(day)["minutes"] < 2


def test_breaks_and_repeats_are_set_aside_and_named():
    table = visits(20, service_alpha=0.8, alpha=0.7).drop(columns="arrive").rename(columns={"leave": "time"})
    clean = learned(table)
    table.loc[table.index % 25 >= 12, "time"] += datetime.timedelta(minutes=45)
    again = table[::10].assign(time=table["time"][::10] + datetime.timedelta(seconds=50))
    report = learned(pd.concat([table, again]).sample(frac=1, random_state=0))
    assert report["minutes"] == pytest.approx(clean["minutes"], rel=0.03)
    assert report["pace"] == pytest.approx(clean["pace"], abs=0.01)
    assert any("50 repeat readings" in note for note in report["warnings"])
    assert any("20 breaks" in note for note in report["warnings"])


def test_few_days_lean_on_the_starting_values_and_say_so():
    one, two = (learned(visits(days, pace=0.0)) for days in (1, 2))
    assert one["pace"] is None
    assert 0.06 < two["pace"] < 0.16
    assert all(any("unsure" in note and "90%" in note for note in report["warnings"]) for report in (one, two))
    assert not any("unsure" in note for note in learned(visits())["warnings"])


@pytest.mark.parametrize(
    "options",
    [
        {"date_format": "%d.%m.%Y %H:%M:%S", "sep": ";", "decimal": ","},
        {"date_format": "%m/%d/%Y %I:%M:%S %p"},
        {"date_format": "%Y-%m-%dT%H:%M:%S-11:00", "sep": "\t"},
        {"date_format": "%H:%M:%S"},
    ],
)
def test_times_are_read_however_they_are_written(options):
    table = visits(6, 12)
    plain, other = learned(table, date_format="%Y-%m-%d %H:%M:%S"), learned(table, **options)
    assert [other[name] for name in TRUTH] == pytest.approx([plain[name] for name in TRUTH], rel=1e-4)


def track(table, rng):
    points = []
    for _, day in table.groupby(table["arrive"].dt.date):
        seconds = (day[["arrive", "leave"]].to_numpy().ravel() - np.datetime64("1970")) / np.timedelta64(1, "s")
        fixes = np.arange(seconds[0], seconds[-1], 5)
        for second, true_lat in zip(fixes, np.interp(fixes, seconds, day["lat"].repeat(2)), strict=True):
            lat = true_lat + 2.5 * METRE * rng.normal()
            when = datetime.datetime.fromtimestamp(second, datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
            points.append(f'<trkpt lat="{lat}" lon="{10 + 3.5 * METRE * rng.normal()}"><time>{when}</time></trkpt>')
    return f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>".encode()


@pytest.mark.slow
def test_a_noisy_track_is_cut_into_its_stops_and_legs():
    changes = {"alpha": 0.7}
    data = track(visits(16, 16, **changes), np.random.default_rng(1))
    assert_finds(learn(read_log({"walk.gpx": data}), Start()).report(), slack=1.5, **changes)


def test_ticked_days_tell_their_pace(sopcc, tmp_path):
    day, rng = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day, np.random.default_rng(0)
    for number, factor in enumerate(np.exp(0.2 * even_normals(16) - 0.02)):
        route = rng.permutation(np.arange(1, 90))[:25]
        legs = day.ground.distances()[route[:-1], route[1:]] * 0.06 / 4.2
        minutes = np.cumsum(factor * (draw(rng, legs, 0.7) + draw(rng, np.full(24, 7.0), 0.7))).round()
        ticks = tuple(Tick(day.points.names[v], True, minute) for v, minute in zip(route[1:], minutes, strict=True))
        sc.write_scenario(tmp_path / f"{number}.json", sc.Scenario(day.problem, day=day.replace(ticks=ticks)))
    report = sopcc("learn", *tmp_path.glob("*.json"), "--json")
    assert list(report)[:7] == ["minutes", "service_alpha", "speed", "alpha", "pace", "days", "warnings"]
    assert_finds(report, slack=2.5, alpha=0.7, service_alpha=0.7)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "name,depth\nA,1\nB,2\n", "No times were found"),
        ("a.csv", "time,name\n08:00,A\nsoon,B\n", "row 3: 'soon'"),
        ("a.csv", "time,name\n08:00,A\n08:05,B\n", "too few timed stops"),
        ("a.gpx", '<gpx><wpt lat="1" lon="2"/></gpx>', "no track or waypoints with times"),
        ("a.csv", "time,name\n", "no rows"),
        ("a.pdf", "x", "cannot be read as a log"),
    ],
)
def test_a_log_that_cannot_be_used_says_why(sopcc, tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    assert cause in sopcc("learn", tmp_path / name, status=2)


@pytest.mark.slow
def test_the_command_line_keeps_pace_0_and_warns_with_the_risk_on_real_days(sopcc):
    command = ["plan", ASSETS / "examples" / "soil-grid.csv", "--speed", 3, "--service", 5, "--budget", 120]
    blind, told = (sopcc(*command, "--planner", "route", "--json", *more) for more in ([], ["--pace", 0.12]))
    day = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day.replace(budget=120, minutes=5)
    risk = sc.route_risk(day.problem, map(day.points.index, blind["route"]))
    assert risk > 0.15
    assert f"runs over {risk:.1%}" in blind["warnings"][-1]
    assert told["risk"] <= 0.05 and told["reward"] < blind["reward"]
    assert not any("--pace" in note for note in told["warnings"])


def test_steady_stops_make_no_leg_a_break_and_hide_no_pace():
    table = visits(20)
    stays = table["leave"] - table["arrive"]
    table["arrive"] -= (stays - datetime.timedelta(minutes=1)).groupby(table.index // 25).cumsum() - stays
    report = learned(table.assign(leave=table["arrive"] + datetime.timedelta(minutes=1)))
    assert not any("breaks of" in note for note in report["warnings"])
    assert report["pace"] > 0.1


def test_a_log_without_positions_takes_those_of_the_points_that_it_names():
    log, day = (
        ASSETS / "examples" / "synthetic-stop-times.csv",
        sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day,
    )
    bare = pd.read_csv(log, comment="#")[["time", "name"]].to_csv(index=False).encode()
    own, borrowed = (learn(read_log({"a.csv": data}, field=day.points), Start()) for data in (log.read_bytes(), bare))
    assert borrowed.fit.speed.value == pytest.approx(own.fit.speed.value, rel=0.005)


def test_minutes_go_with_the_assumed_speed_when_the_legs_cannot_tell_it():
    rng = np.random.default_rng(0)
    steps = [Step(0, 8.5 + rng.normal(0, 1), 1, rng.choice([60.0, 64.0, 90.0])) for _ in range(30)]
    learned, took, metres = learn(Log(steps), Start()), *np.mean([(one.minutes, one.metres) for one in steps], axis=0)
    assert learned.fit.speed is None
    for speed in (2.0, 3.0, 5.0):
        minutes = np.median(learned.settings_for(long_day(0).replace(speed=speed))["minutes"])
        assert minutes + 0.06 * metres / speed == pytest.approx(took, rel=0.03)
