"""A day of tasks: driving between fields, the plan, its sheet and its records."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
import shapely
from sheets import follow_sheet

import sopcc_core as sc
from sopcc_core.field.agenda import agenda_of, usual_names, what_changed, what_extra_time_buys, with_extra_time
from sopcc_core.field.background import PlanRun
from sopcc_core.field.carry_over import tomorrow
from sopcc_core.field.cautions import reasons_for
from sopcc_core.field.crew.plan import crew_plan
from sopcc_core.field.crew.week import what_is_left
from sopcc_core.field.day import Day
from sopcc_core.field.details import ANYWAY, NOT_TODAY, Details
from sopcc_core.field.ground.land import Land
from sopcc_core.field.history import grower_page, history_table
from sopcc_core.field.parts import Tick
from sopcc_core.field.plan import DayPlan, fixed_plan, quick_plan, whole_plan
from sopcc_core.field.points import Points
from sopcc_core.field.roster import Crew
from sopcc_core.field.sheet import day_sheet
from sopcc_core.field.surprises import surprises_in
from sopcc_core.field.task_days import from_now_on, with_choice, with_groups_as_fields
from sopcc_core.field.task_table import task_columns, with_edits, with_row
from sopcc_core.field.units import Display
from sopcc_core.files.returned import parse_returned
from sopcc_core.support import times
from sopcc_core.support.resources import ASSETS


@pytest.fixture(scope="module")
def scouting():
    return sc.read_scenario(ASSETS / "examples" / "scouting-day.json").day.replace(date="2026-06-01")


@pytest.fixture(scope="module")
def plan(scouting):
    return whole_plan(scouting)


def two_fields(**settings):
    places = np.array([(0, 0), (5000, 0), (5000, 100), (0, 10_000), (0, 10_300)], float)
    details = {name: Details(name[0]) for name in ("A1", "A2", "B1", "B2")}
    given = {"drive": 60, "details": details, "parking": [("A", 5000, -200), ("B", 0, 10_000)]} | settings
    return Day.of(Points(("Yard", *details), places, False), 300, 3, **given)


def test_a_leg_between_fields_is_a_walk_back_a_drive_and_a_walk_out():
    problem, drive = two_fields().problem, 1.3 * np.hypot(5000, 10_200) / 1000
    assert problem.distances[[1, 2, 0], [2, 4, 3]] == pytest.approx([2, 6 + drive + 6, 13])
    assert problem.alpha[[1, 0, 2], [2, 3, 4]] == pytest.approx([0.5, 0.8, 0.5 + 0.3 * drive / (12 + drive)])
    assert two_fields(drives=[("B", "A", 40)]).problem.distances[[2, 4], [4, 2]] == pytest.approx([52, 52])


def test_drives_follow_the_roads_and_walks_go_round_what_is_in_a_field():
    road, pond = (
        shapely.LineString([(0, 0), (3000, 0), (3000, 10_000), (0, 10_000)]),
        shapely.box(-90, 10_100, 90, 10_200),
    )
    day = two_fields(land=Land(obstacles=(pond,), tracks=(road,), track_speeds=(30,)))
    assert day.problem.distances[0, 3] == pytest.approx(32, abs=0.01)
    assert day.driven.way(0, 3).drive == pytest.approx(16_000, abs=1)
    assert day.problem.distances[3, 4] == pytest.approx((2 * np.hypot(90, 100) + 100) / 50, abs=0.01)


def test_far_apart_groups_become_fields():
    day = with_groups_as_fields(two_fields(details={}, drive=None))
    assert day.driving.fields == ("Yard", "Field 1", "Field 1", "Field 2", "Field 2")


@pytest.mark.slow
def test_the_risk_of_a_day_with_set_times_is_that_of_its_sheet(scouting, plan):
    sheet = day_sheet(plan)
    late = [(follow_sheet(scouting, sheet, 200_000, lag=lag) > scouting.hours.budget).mean() for lag in (0, 1)]
    assert max(late) == pytest.approx(plan.policy.risk, abs=0.002) and plan.policy.risk <= 0.05
    assert sheet.count("if you cannot set off") == len(plan.numbers) - len(scouting.required) - 1


@pytest.mark.slow
@pytest.mark.parametrize("lunch", [None, (600, 30), (675, 30)])
def test_an_average_day_keeps_every_window_and_the_order(scouting, lunch):
    day = scouting.replace(lunch=lunch, budget=480)
    lines = [line for line in agenda_of(whole_plan(day)).stops if line.start is not None]
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        one, clock = day.details(line.vertex), day.hours.begins + line.start
        assert (one.earliest or 0) - 1e-6 <= clock <= (one.latest or 1440) + 1e-6
        assert following is None or following.start >= line.start + line.minutes - 1e-6
    kinds = [day.details(line.vertex).kind for line in lines]
    assert "sample" not in kinds[kinds.index("lab") :]


@pytest.mark.slow
def test_a_task_can_be_done_anyway_or_put_off_and_the_change_is_named(scouting, plan):
    left_out = next(name for name in scouting.points.names[1:] if name not in usual_names(plan))
    day = with_choice(with_choice(scouting, left_out, ANYWAY), "Meet the grower", NOT_TODAY)
    new = whole_plan(day)
    assert left_out in usual_names(new) and new.policy.risk <= 0.05
    assert reasons_for(day, new.order)[day.points.index("Meet the grower")] == "You set it to “Not today”."
    assert (
        what_changed(["A", "B", "C"], ["A", "D", "E"], "E")
        == "D now fits today, and B and C no longer fit on an average day."
    )
    longer = whole_plan(with_extra_time(scouting))
    assert all(name in what_extra_time_buys(plan, longer) for name in set(usual_names(longer)) - set(usual_names(plan)))
    assert longer.policy.reward > plan.policy.reward


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"begins": 700}, r"Meet the grower \(at 11:30\) must be done, and a day that starts at 11:40"),
        ({"budget": 300}, r"do not fit between 06:00 and 11:00\. They would if you could be back by 12:"),
        ({"drive": None}, "planned without driving"),
    ],
)
def test_a_day_that_cannot_be_is_explained_by_the_clock(scouting, change, words):
    with pytest.raises(sc.Infeasible, match=words):
        fixed_plan(scouting.replace(**change))


@pytest.mark.slow
def test_the_rest_of_a_day_is_planned_from_a_place_and_a_time(scouting):
    day = from_now_on(scouting, "Vine trap", 480, {"Vine trap", "Leaf water 1"})
    lines = agenda_of(fixed_plan(day)).lines
    assert (day.hours_text, lines[0].field, lines[-1].name) == ("08:00 to 13:00", "Creek Vines", "Office")
    assert not {"Vine trap", "Leaf water 1", "Leaf water 2"} & {line.name for line in lines}
    assert {one.task for one in day.log} == {"Vine trap", "Leaf water 1"}


def test_a_task_that_repeats_comes_back_when_it_is_due(scouting):
    day = with_choice(scouting, "Rootworm dig", NOT_TODAY)
    day = tomorrow(day.replace(ticks=(Tick("Vine trap", True, 9), Tick("Leaf water 1", True, 19))))
    assert (day.hours.date, "Leaf water 1" in day.points.names) == ("2026-06-02", False)
    assert day.set_aside == {day.points.index("Vine trap"): "It is not due until Monday 8 June 2026."}
    assert day.points.index("Vine trap") in day.replace(date="2026-06-08").problem.must


def test_records_keep_what_was_typed_also_for_stops_that_were_added_or_deleted_since(scouting):
    home = (
        "number,name,status,time,minute,plan,note,added,Count,lat,lon\n"
        "1,Vine trap,done,2026-06-03T06:20:00+00:00,20,x,<b>wet</b>,,0042,,\n"
        "2,Gone since,blocked,2026-06-03T06:30:00+00:00,30,x,,,,,\n"
        "3,Mite count,put off,2026-06-03T06:31:00+00:00,31,x,,,,,\n"
        "4,Burst pipe,not reached,,,x,,West Corn,,36.795,-119.975\n"
    )
    returned = parse_returned("home.csv", home.encode())
    returned.check_belongs(scouting)
    day = what_is_left(scouting, [returned])
    assert (day.hours.date, day.details(day.points.index("Burst pipe")).field) == ("2026-06-04", "West Corn")
    day = sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).day
    assert ["Hill Farm", "Creek Vines", "2026-06-03", "6:20 am", "Vine trap", "trap", "done", "0042", "<b>wet</b>"] in (
        history_table(day.log, Display("us", 12))[1]
    )
    page = grower_page(day.log, day.display, "Notes")
    assert "Wednesday 3 June 2026" in page and "&lt;b&gt;wet" in page


def test_the_table_edits_every_part_of_a_task(scouting):
    cells = {"Name": "Dig", "Priority": "high", "Earliest": "9am", "After": "trap", "Must": True, "Repeat": 10}
    day = with_edits(with_edits(scouting, {21: {"After": "Rootworm dig"}}), {20: cells})
    row = {title: values[20] for title, values in task_columns(day).items()}
    assert [row[title] for title in cells] == ["Dig", "High", "09:00", "trap", True, 10]
    assert day.details(21).after == ("Dig",) and len(day.problem.after[20]) == 4
    added = with_row(day, {"Field": "West Corn"})
    assert added.points.places[-1].tolist() == added.points.places[added.points.index("Soil core 1")].tolist()
    with pytest.raises(sc.InputError, match=r"Row 2 \(Leaf water 1\), column Latest: 'dawn' is not a time"):
        with_edits(scouting, {1: {"Latest": "dawn"}})


@pytest.mark.slow
def test_us_units_and_the_twelve_hour_clock_reach_the_sheet(scouting, plan):
    sheet = day_sheet(plan.for_day(scouting.replace(units="us", clock_hours=12)))
    assert all(words in sheet for words in ("6:00 am to 1:00 pm", " mi)", " ft, ", "31 mph", "Begin at 11:30 am"))
    assert not any(words in sheet for words in (" km", " m,", " m<"))
    assert Display("us").converted("40 points on 10 ha, 3 m apart") == "40 points on 24.7 acres, 9.8 ft apart"


@pytest.mark.slow
def test_a_crew_keeps_the_windows_and_each_shift_drives_from_the_same_parking(scouting):
    day = with_choice(scouting, "Rootworm dig", NOT_TODAY).replace(crew=Crew().with_workers(2))
    plan = crew_plan(day)
    assert list(plan.skipped) == [day.points.index("Rootworm dig")]
    for shift in plan.shifts:
        whole = day.problem.distances[np.ix_(shift.vertices, shift.vertices)]
        assert shift.plan.day.problem.distances == pytest.approx(whole, rel=1e-3, abs=1e-3)
        assert (follow_sheet(shift.plan.day, day_sheet(shift.plan), 20_000) > day.hours.budget).mean() < 0.055


@pytest.mark.slow
def test_a_run_in_the_background_ends_on_the_days_one_plan_and_can_be_stopped(scouting, plan):
    run, stopped = PlanRun(scouting), PlanRun(scouting)
    stopped.stop()
    while run.is_running or stopped.is_running:
        run.wait(0.1)
    assert (run.is_final, run.plan.order, run.plan.policy.risk) == (True, plan.order, plan.policy.risk)
    assert not stopped.is_final and quick_plan(scouting).policy.risk <= 0.05


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tuesday.csv", "plain-task-list.csv"])
def test_a_consultants_lists_give_a_day_that_keeps_its_times(sopcc, shared, name):
    file = Path(shared).parent / "cases" / "days" / name
    said = sopcc("plan", file, "--speed", 3, "--drive", 50, "--begin", "04:30", "--back-by", "5pm", "--json")
    rows = list(csv.DictReader(io.StringIO(file.read_text())))
    assert len(said["schedule"]) + len(said["skipped"]) == len(rows) - 1 and said["risk"] <= 0.05
    starts = {task["name"]: task["start"] + 270 for task in said["schedule"] if task["start"] is not None}
    for row in (row for row in rows if row.get("name") in starts):
        earliest, latest = (
            times.parse_clock(row[key] or other) for key, other in (("earliest", "0"), ("latest", "23"))
        )
        assert earliest - 1e-6 <= starts[row["name"]] <= latest + 1e-6


def test_no_line_skips_a_stop_with_a_set_time_among_others(scouting):
    plan = whole_plan(scouting.replace(must=()))
    timed = [place for place, v in enumerate(plan.order) if scouting.details(v).latest is not None]
    assert timed
    assert not [place for place, to in enumerate(plan.policy.cutoffs.instead) for one in timed if place < one < to]


def test_the_day_after_a_fresh_plan_begins_in_the_morning_again(scouting):
    here = scouting.points.names[scouting.stops[3]]
    rest = from_now_on(from_now_on(scouting, here, 600, {here}), scouting.points.names[scouting.stops[4]], 700, set())
    saved = sc.Scenario.from_json(sc.Scenario(rest.problem, day=rest).to_json()).day
    tomorrow = what_is_left(saved, [])
    assert (tomorrow.hours_text, tomorrow.morning) == (scouting.hours_text, None)
    assert tomorrow.points.names[tomorrow.site.start] == scouting.points.names[scouting.site.start]
    assert set(tomorrow.points.names) <= set(scouting.points.names)


def test_the_plan_says_what_may_surprise_its_worker():
    details = {
        "A1": Details("A"),
        "A2": Details("A", earliest=11 * 60),
        "B1": Details("B", earliest=10 * 60, latest=10 * 60, after=("B2",)),
        "B2": Details("B"),
    }
    day = two_fields(details=details, begins=7 * 60, must=(3,))
    plan = DayPlan(day, sc.FixedRoute(day.problem, [0, 1, 3, 0]))
    early, alone, waiting = surprises_in(plan)
    assert early.startswith("A1 is planned before 11:00") and alone.startswith("B1 was to come after B2")
    assert f"you wait {agenda_of(plan).stops[1].wait:.0f} minutes for B1" in waiting
    assert surprises_in(DayPlan(day, sc.FixedRoute(day.problem, [0, 4, 3, 1, 2, 0])))[1:] == []
