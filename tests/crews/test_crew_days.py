import csv
import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely
from twins import long_day, slow_risk

import sopcc_core as sc
from sopcc_core.field.crew.plan import crew_plan, size_up
from sopcc_core.field.crew.week import returned_shifts, what_is_left
from sopcc_core.field.day import Day
from sopcc_core.field.editing import with_sampled_ends, without
from sopcc_core.field.ground.land import Land
from sopcc_core.field.points import Points
from sopcc_core.field.roster import Crew, RosterEntry
from sopcc_core.files.crew_pack import crew_zip
from sopcc_core.files.exports.limits import cautions
from sopcc_core.files.returned import parse_returned
from sopcc_core.support.resources import ASSETS

FIXTURES = Path(__file__).parents[1] / "fixtures"
WORKERS = (RosterEntry("=Ann <b>", speed=4.0, start="S40"), RosterEntry("2", begins=13 * 60, budget=90.0))
CREW = Crew(WORKERS, 2, changes=(RosterEntry("2", 2, budget=60.0),), tied={"S11": "2"}, due={"S12": 1, "S11": 2})


@pytest.fixture(scope="module")
def week():
    return crew_plan(with_sampled_ends(long_day(0, budget=150, adaptive=True, lunch=(9 * 60, 15))).replace(crew=CREW))


def names_of(plan, shift):
    return [plan.day.points.names[v] for v in shift.order]


def brought_home(plan, shift, count):
    rows = [
        [number, name, "done" if number <= count else "not reached", 5 * number, shift.plan.day.name, "x"]
        for number, name in enumerate(names_of(plan, shift)[1:-1], 1)
    ]
    file = io.StringIO()
    csv.writer(file).writerows([["number", "name", "status", "minute", "field", "plan"], *rows])
    return parse_returned("home.csv", file.getvalue().encode())


def test_each_shift_keeps_its_own_terms_and_no_stop_is_given_twice(week):
    assert [one.plan.day.hours_text[:14] for one in week.shifts] == [
        "08:00 to 10:30",
        "13:00 to 14:30",
        "08:00 to 10:30",
        "13:00 to 14:00",
    ]
    assert [one.plan.day.work for one in week.shifts] == [135, 90, 135, 60]
    assert [names_of(week, one)[-1] for one in week.shifts] == ["S40", "S0 (start)"] * 2
    stops = [v for one in week.shifts for v in one.order[1:-1]]
    assert sorted([*stops, *week.skipped]) == list(range(150))
    assert all(one.plan.policy.risk <= 0.05 and one.plan.fixed.risk <= 0.05 for one in week.shifts)
    assert week.visits[[*week.day.tasks.must, 11, 12]] == pytest.approx(1, abs=0.05)
    assert sum(one.plan.forecast.covered for one in week.shifts) == pytest.approx(week.covered)
    whose = {name: one.entry for one in week.shifts for name in names_of(week, one)[1:-1]}
    assert (whose["S11"].worker, whose["S12"].day) == ("2", 1)


@pytest.mark.slow
def test_a_shift_in_rows_walks_the_ways_of_the_whole_block():
    day = sc.read_scenario(ASSETS / "examples" / "vineyard.json").day.replace(pace=0, adaptive=False, budget=45)
    plan = crew_plan(day.replace(crew=Crew().with_workers(3)))
    for shift in plan.shifts:
        assert shift.plan.policy.risk == pytest.approx(slow_risk(day.problem, shift.order), abs=1e-6)
        ways = (shift.plan.day.track(shift.plan.order), day.track(shift.order))
        own, whole = (np.linalg.norm(np.diff([place for _, place in way], axis=0), axis=1).sum() for way in ways)
        assert own == pytest.approx(whole, rel=1e-4)


@pytest.mark.slow
def test_the_chart_ends_at_the_shifts_that_are_then_planned():
    day = long_day(1, crew=Crew().with_workers(2))
    sizing, plan = size_up(day), crew_plan(day.replace(crew=day.crew.replace(days=None)))
    assert sizing.shifts == [one.entry for one in plan.shifts]
    assert (plan.skipped, plan.covered, sizing.covered[len(plan.shifts)]) == ({}, pytest.approx(1), 1)
    assert (np.diff(list(sizing.covered.values())) > 0).all()
    assert sizing.covered[2] == pytest.approx(crew_plan(day.replace(must=[])).covered, abs=0.02)


def test_one_zip_holds_every_shift_and_names_stay_text(week):
    archive = zipfile.ZipFile(io.BytesIO(crew_zip(week)))
    rows = list(csv.DictReader(io.StringIO(archive.read("stops.csv").decode("utf-8-sig"))))
    assert len(rows) == 150
    assert {row["worker"] for row in rows} == {"'=Ann <b>", "Worker 2", ""}
    sheet = archive.read("Day-2-Ann-b/Day-2-Ann-b-sheet.html").decode()
    assert "Day 2, =Ann &lt;b&gt;" in sheet
    assert all(f">{name}" in sheet for name in names_of(week, week.shifts[2]))
    assert sum(name.endswith(("pocket.html", ".gpx")) for name in archive.namelist()) == 8
    assert sc.Scenario.from_json(archive.read("saved-plan.json").decode()).day.plan_key == week.day.plan_key


@pytest.mark.slow
def test_ticked_shifts_come_home_and_the_rest_of_the_week_is_planned(week):
    first, second = (brought_home(week, shift, count) for shift, count in zip(week.shifts, (99, 3), strict=False))
    assert returned_shifts(CREW, [first])[:2] == (1, ["Day 1, Worker 2"])
    assert returned_shifts(CREW, [brought_home(week, one, 0) for one in week.shifts[:2]]) == (1, [], ["S12"])
    done = {visit.name for one in (first, second) for visit in one.having("done")}
    rest = crew_plan(what_is_left(week.day, [first, second]))
    assert [(one.label, one.plan.day.hours.budget) for one in rest.shifts] == [
        ("Day 2, =Ann <b>", 150),
        ("Day 2, Worker 2", 60),
    ]
    assert {rest.day.points.names[v] for v in rest.stops} == {f"S{v}" for v in range(150)} - done


def test_a_shifts_own_end_cannot_be_deleted_but_a_tied_stop_can(week):
    with pytest.raises(sc.InputError, match="A shift starts or ends at S40"):
        without(week.day, "S40")
    assert without(week.day, "S11").crew == CREW.replace(tied={}, due={"S12": 1})


@pytest.mark.slow
def test_too_much_that_is_due_is_refused_with_the_shift_that_overruns():
    crew = Crew(days=3, due={f"S{v}": 1 for v in range(1, 100)})
    for days in (3, None):
        with pytest.raises(sc.Infeasible, match=r"do not fit.*Day 1, Worker 1"):
            crew_plan(long_day(0, crew=crew.replace(days=days)))


def test_versions_2_and_3_open_whole():
    """Every later release must pass this with the fixtures unchanged."""
    single, crewed = (sc.read_scenario(FIXTURES / name).day for name in ("day-v2.json", "crew-v3.json"))
    assert (single.crew, single.hours.lunch, single.tasks.records) == (None, (600, 20), ("pH",))
    assert len(single.site.land.obstacles) == 1
    assert crewed.replace(crew=None).plan_key == single.plan_key
    assert (crewed.crew.tied, crewed.crew.due) == ({"C": "Ann"}, {"D": 2})
    ann, robot = RosterEntry("Ann", speed=4.0, start="B"), RosterEntry("2", mode="Robot", budget=60.0)
    assert list(crewed.crew.rota()) == [
        *(ann._replace(day=2), robot._replace(day=2)),
        *(ann._replace(day=3, begins=780), robot._replace(day=3), ann._replace(day=4)),
    ]


@pytest.mark.parametrize("adaptive", [False, True])
def test_shifts_with_no_stop_are_planned_and_named(adaptive):
    crew = Crew((RosterEntry("Ann", budget=1.0), RosterEntry("Bo")), 3)
    day = with_sampled_ends(long_day(0, adaptive=adaptive, must=[]).only([0, 1, 2]))
    plan = crew_plan(day.replace(crew=crew))
    assert [len(one.order) for one in plan.shifts[::2]] == [2, 2, 2]
    assert (plan.covered, plan.has_time_to_spare) == (pytest.approx(1), True)
    assert "Day 2, Ann has no stops" in zipfile.ZipFile(io.BytesIO(crew_zip(plan))).read("read-first.txt").decode()
    fewest = crew_plan(day.replace(crew=crew.replace(days=None)))
    assert [one.label for one in fewest.shifts] == ["Day 1, Bo"]


def test_a_day_too_short_for_any_stop_takes_one_empty_shift():
    plan = crew_plan(long_day(0, budget=2, must=[], crew=Crew(days=None)))
    assert (len(plan.shifts), len(plan.skipped), plan.covered) == (1, 149, 0)


def test_an_overdue_stop_waits_for_its_workers_next_shift():
    crew = Crew(
        (RosterEntry("Ann"), RosterEntry("Bo")),
        3,
        1,
        (RosterEntry("Bo", 2, budget=0),),
        {"A": "Bo"},
        {"A": 1, "B": 1, "C": 3},
    )
    assert crew.after(1).due == {"A": 3, "B": 2, "C": 3}


@pytest.mark.slow
def test_shifts_that_would_be_empty_are_not_among_the_fewest():
    crew = Crew((RosterEntry("Ann"), RosterEntry("Bo", budget=1.0)), None)
    assert {entry.worker for entry in size_up(long_day(0, crew=crew)).shifts} == {"Ann"}


def test_a_slower_worker_is_slower_on_a_track_too():
    places = np.array([(5.0, 0.0), (5.008983, 0.0), (5.008983, 0.0003)])  # the first two are 1 km apart
    land = Land().replace(tracks=[shapely.LineString(places[:2])], track_speeds=[12.0], only_tracks=False)
    crew = Crew((RosterEntry("Rob", speed=1.5, mode="Robot"),))
    (shift,) = crew_plan(Day.of(Points(tuple("GAB"), places, True), 240, 3, land=land, crew=crew)).shifts
    own = shift.plan.day
    for day in (own, own.replace(points=own.points)):
        assert day.problem.distances[day.site.start, day.points.index("A")] == pytest.approx(10, rel=0.01)
    assert any("up to 6 km/h" in caution for caution in cautions(shift.plan, ".waypoints"))
