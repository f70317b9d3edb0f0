"""Lists of tasks, read as people write them."""

import csv
import io
import json
import re

import gpxpy
import numpy as np
import openpyxl
import pytest
import shapely
from openpyxl.comments import Comment
from openpyxl.styles import Font

import sopcc_core as sc
from sopcc_core.field.agenda import told_about
from sopcc_core.field.carry_over import tomorrow
from sopcc_core.field.cautions import day_cautions
from sopcc_core.field.details import Details
from sopcc_core.field.ground.land import Land
from sopcc_core.field.plan import whole_plan
from sopcc_core.field.sheet import day_sheet
from sopcc_core.field.task_table import task_columns, with_edits
from sopcc_core.files.day_reader import day_from
from sopcc_core.files.exports import EXPORTS
from sopcc_core.files.points.read import PointFiles
from sopcc_core.support import times
from sopcc_core.support.notes import Kind

LIST = """Job,Block,Grower,Lat,Long,Importance,Est. time (min),Not before,Deadline,Comes after,Crop,Comments
Office,,,38.16,-121.22,,,,,,,
Read traps,North,Ann,38.18,-121.18,High,20,,,,Almond,Gate code 0000
Leaf water,North,Ann,38.18,-121.18,high,1 h,12 pm,3pm,,Almond,
Read traps,River,Bo,38.19,-121.14,Medium,20,,,,,
Fix sensor,River,Bo,,,Low,0:40,,,,,
Cores,Corn,Bo,38.146,-121.252,2,90,1100,,,,SPRAYED <no entry>
Lab,,,38.16,-121.29,High,10,,16.30,Cores,,
"""


def day_of(text, strict=True, roles=None, **settings):
    source = PointFiles.of({"list.csv": text.encode()}, roles=roles or {})
    usual = {"budget": 540, "speed": 3, "drive": 50, "minutes": 5}
    return day_from(source, source.points(), usual | settings, strict=strict)


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        *((times.parse_clock, text, 870) for text in ("14:30", "2:30 PM", "2.30pm", "14h30", "1430", "14:30:00")),
        *((times.parse_clock, text, 870) for text in ("0.6041666", "2026-06-01 14:30:00", "2:30 p.m.", "230pm")),
        (times.parse_clock, "12 am", 0),
        (times.parse_clock, "Noon", 720),
        (times.parse_clock, "7", 420),
        (times.parse_window, "1-3pm", (780, 900)),
        (times.parse_window, "11 to 1 pm", (660, 780)),
        (times.parse_window, "Morning", (None, 720)),
        (times.parse_window, "closes 4.30pm", (None, 990)),
        (times.parse_window, "PM", (720, None)),
        (times.parse_window, "12-1", (720, 780)),
        (times.parse_window, "11:30-2", (690, 840)),
        (times.parse_window, "22:00-2:00", (1320, 120)),
        (times.parse_window, "5-7am", (300, 420)),
        *((times.parse_duration, text, 30) for text in ("half hour", "Half an hour", "1/2 hr")),
        (times.parse_duration, "an hour and a half", 90),
        (times.parse_window, "after 11", (660, None)),
        (times.parse_window, "by 4 pm", (None, 960)),
        (times.parse_window, "at 14:00", (840, 840)),
        *((times.parse_duration, text, 90) for text in ("90", "90 min", "1.5 h", "1,5 hours", "1h30", "1:30")),
        (times.parse_repeat, "every 2 weeks", 14),
        (times.parse_date, "6/30/2026", "2026-06-30"),
    ],
)
def test_times_are_read_as_people_write_them(read, text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    ("read", "text"),
    [
        *((times.parse_clock, text) for text in ("25:00", "13 pm", "14.5", "soon", "9:75")),
        *((times.parse_duration, text) for text in ("long", "20 30", "-5", "")),
        (times.parse_date, "01/02/2026"),
        (times.parse_repeat, "0"),
    ],
)
def test_a_time_that_is_unclear_is_refused(read, text):
    with pytest.raises(sc.InputError, match="Write"):
        read(text)


def test_a_list_is_read_by_the_headers_that_people_use():
    day = day_of(LIST)
    names = ("Office", "Read traps (North)", "Leaf water", "Read traps (River)", "Fix sensor", "Cores", "Lab")
    assert (day.points.names, day.site.start) == (names, 0)
    assert (day.tasks.priority.tolist(), day.tasks.minutes[1:].tolist()) == (
        [0, 5, 5, 3, 1, 2, 5],
        [20, 60, 20, 40, 90, 10],
    )
    assert day.details(1) == Details("North", "Ann", "Read traps", "Gate code 0000. Crop: Almond")
    assert [day.window(v) for v in (2, 5, 6)] == [
        "between 12:00 and 14:00, to finish by 15:00",
        "at 11:00 or later",
        "by 16:20, to finish by 16:30",
    ]
    assert (day.problem.after, day.points.places[4].tolist()) == ({6: (5,)}, day.points.places[3].tolist())
    assert sc.Scenario.from_json(sc.Scenario(day.problem, day=day).to_json()).problem == day.problem


def test_every_column_is_accounted_for_and_can_be_reassigned(sopcc, tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    options = ("--speed", 3, "--drive", 50, "--planner", "route", "--json")
    columns = sopcc("plan", tmp_path / "list.csv", *options)["columns"]
    assert (len(columns["used"]), columns["kept"], columns["ignored"]) == (11, ["Crop"], [])
    said = sopcc("plan", tmp_path / "list.csv", *options, "--column", "Crop=ignore", "--column", "Deadline=latest")
    lab = next(task for task in said["schedule"] if task["name"] == "Lab")
    assert (said["columns"]["ignored"], lab["window"]) == (["Crop"], "by 16:30")


def test_repeated_samples_still_merge_and_their_notes_stay():
    day = day_of("name,lat,lon,pH,notes\nA,50,8,6,wet\nA2,50,8,7,stony\nB,50.001,8,5,\n", drive=None)
    assert (day.points.names, day.points.numbers["pH"].tolist()) == (("A", "B"), [6.5, 5])
    assert (day.details(0).note, day.is_task_list) == ("wet; stony", False)


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("1100", "elevenish", "row 7 (Cores), column 'Not before'"),
        ("Medium", "soon", "row 5 (Read traps), column 'Importance'"),
    ],
)
def test_a_value_that_cannot_be_read_is_named_and_loses_nothing(old, new, where):
    with pytest.raises(sc.InputError, match=re.escape(where)):
        day_of(LIST.replace(old, new))
    day = day_of(LIST.replace(old, new), strict=False)
    assert len(day.points) == 7 and any(where in note for note in day.points.notes)
    assert any(new in one.note for one in day.tasks.details.values())


def test_an_order_in_a_note_counts_and_says_so_and_an_unknown_one_in_a_cell_is_refused():
    day = day_of(LIST.replace("16.30,Cores,,", "16.30,,,After all cores and read traps"))
    assert day.problem.after == {6: (1, 3, 5)} and any("as its note says" in note for note in day.points.notes)
    with pytest.raises(sc.InputError, match=r"row 8, column 'Comes after'.*'Apples'"):
        day_of(LIST.replace("16.30,Cores", "16.30,Apples"))


@pytest.mark.slow
def test_notes_reach_the_sheet_and_the_gps_files_as_text():
    plan = whole_plan(day_of(LIST))
    assert "SPRAYED &lt;no entry&gt;" in day_sheet(plan)
    assert any(
        "11:00 or later. SPRAYED <no entry>" in one.description
        for one in gpxpy.parse(EXPORTS[".gpx"].write(plan)).waypoints
    )
    assert "SPRAYED &amp;lt;no entry" in EXPORTS[".kml"].write(plan)
    assert "SPRAYED <no entry>" in [row["notes"] for row in csv.DictReader(io.StringIO(EXPORTS[".csv"].write(plan)))]
    assert "SPRAYED" in json.dumps(json.loads(EXPORTS[".geojson"].write(plan))["features"])


OWN_HEADERS = """Job,Farm/Field,Lat,Long,Priority,Appt,REI ends,Do after,Gate shuts
Meet Dale,Home,42.0512,-93.7105,Must,10:30 AM,,,
Tar spot,Olson,42.1010,-93.6500,High,,1pm,,5 pm
Meet Pat,Olson,42.1020,-93.6500,High,2:3O pm,,,
Lab,Town,42.0250,-93.6200,Low,,,Tar spot,
Call co-op,,,,Low,,,,
Ear count,Olson,42.1O,-93.65,Low,,,,
"""


def test_longer_headers_are_understood_and_unused_times_are_pointed_out():
    day = day_of(OWN_HEADERS, strict=False)
    dale, spot, _, lab = (day.details(v) for v in range(4))
    assert (dale.field, dale.earliest, dale.latest, spot.earliest, lab.after) == ("Home", 630, 630, 780, ("Tar spot",))
    assert day.tasks.must == (0,)
    assert any("'Gate shuts' holds times of day" in note for note in day.points.notes_of(Kind.UNREAD))


def test_a_task_in_doubt_is_kept_and_waits_until_it_is_corrected():
    day = day_of(OWN_HEADERS, strict=False)
    unread = " ".join(day.points.notes_of(Kind.UNREAD))
    assert all(part in unread for part in ("row 4 (Meet Pat), column 'Appt': '2:3O pm'", "row 6 (Call co-op)", "42.1O"))
    assert set(day.set_aside) == set(tomorrow(day).set_aside) == {2, 4, 5}
    corrected = with_edits(day, {2: {"Earliest": "2:30 pm"}, 4: {"Field": "Town"}, 5: {"Notes": "Later"}})
    assert set(corrected.set_aside) == {5}
    assert corrected.points.places[4].tolist() == corrected.points.places[3].tolist()


def test_a_deadline_holds_when_the_task_is_made_longer():
    day = day_of(LIST)
    lab = day.points.index("Lab")
    longer = with_edits(day, {lab: {"Minutes": 25}})
    assert (day.window(lab), longer.window(lab)) == ("by 16:20, to finish by 16:30", "by 16:05, to finish by 16:30")
    assert with_edits(longer, {lab: {"Latest": "15:00"}}).window(lab) == "by 15:00"


AFTERNOON = """task,lat,lon,minutes,earliest,time,latest,must
Office,42.0,-93.6,,,,,
Meet Sue,42.001,-93.6,45,,1:30,,
Call in,42.003,-93.6,5,,11:00,,no
Corn,42.002,-93.6,30,2:00,,4,
Dawn,42.002,-93.601,30,04:30,5-7am,,
"""


def test_small_hours_are_afternoon_unless_the_list_has_a_24_hour_clock_and_an_appointment_is_kept():
    day = day_of(AFTERNOON)
    assert [day.window(v) for v in (1, 3, 4)] == ["at 13:30", "between 14:00 and 16:00", "between 05:00 and 07:00"]
    assert day.tasks.must == (1,)
    assert "taken as pm: 1:30 (Meet Sue), 2:00 (Corn), 4 (Corn)." in " ".join(day.points.notes)
    assert day_of(AFTERNOON.replace("11:00", "15:00")).details(3).earliest == 120
    assert with_edits(day.replace(begins=480), {3: {"Earliest": "3"}}).details(3).earliest == 900


def test_a_task_whose_length_cannot_be_read_waits_until_it_is_given():
    day = day_of("task,lat,lon,minutes,notes\nYard,40,-88,,\nRate,40.001,-88,3O,\nCount,40.002,-88,20,Twice\n", False)
    assert set(day.set_aside) == {1}
    assert not with_edits(day, {1: {"Minutes": 30}}).set_aside


DATED = """task,lat,lon,earliest,latest
Office,38.16,-121.22,,
Closed until,38.17,-121.22,2026-06-03 11:00,
Meeting,38.18,-121.22,2026-06-03 10:00,2026-06-03 10:30
"""


@pytest.mark.parametrize(("date", "aside"), [("2026-06-02", {1, 2}), ("2026-06-03", set()), ("2026-06-04", {2})])
def test_a_time_with_a_date_is_not_taken_for_todays(date, aside):
    day = day_of(DATED, date=date)
    assert set(day.set_aside) == aside
    assert (day.problem.earliest[1] > 0) == (date == "2026-06-03")


TRACKED = """task,lat,lon,Priority (1=highest),Est.,Status
Office,38.16,-121.22,,,
Traps,38.17,-121.22,1,20-30 min,open
Cores,38.18,-121.22,3,1 to 2 h,
Sensor,38.19,-121.22,2,10,Done
"""


def test_a_status_a_range_of_minutes_and_a_priority_that_counts_down_are_understood():
    day = day_of(TRACKED)
    assert set(day.set_aside) == {3}
    assert "marked as done or called off" in " ".join(day.points.notes_of(Kind.ASSUMED))
    assert day.problem.rewards[1] > day.problem.rewards[2]
    columns = task_columns(day)
    assert [(columns["Shortest"][v], columns["Minutes"][v], columns["Longest"][v]) for v in (1, 2)] == [
        (20, 25, 30),
        (60, 90, 120),
    ]


def test_what_a_workbook_hides_from_its_cells_is_named():
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(TRACKED)):
        book.active.append(row)

    def notes():
        book.save(file := io.BytesIO())
        return " ".join(PointFiles.of({"list.xlsx": file.getvalue()}).points().notes)

    assert not re.search("hidden|comments|struck", notes())
    book.active.row_dimensions[3].hidden = True
    book.active["A4"].comment = Comment("Ring first", "")
    book.active["A5"].font = Font(strike=True)
    assert all(said in notes() for said in ("has hidden rows", "has comments", "struck through"))


NAMESAKES = """What,Customer,Field,GPS,Pri,Hours,REI ends,Done?
Office,,,"42.03, -93.62",,,,
Scout,Ann,North,"42.061, -93.661",1,0.75,,
Spray check,Bo,North,"41.985, -93.548",1,0.5,14:00,
Cores,bo,NORTH.,,2,1,,
Traps,Cy,North,,3,1,,
Drop for Ann,Ann,Lab,"42.02, -93.6",3,0.25,,x
Drop for Bo,Bo,Lab,"42.02, -93.6",3,0.25,,
"""


def test_two_clients_fields_of_one_name_are_two_fields_unless_they_are_one_place():
    day = day_of(NAMESAKES, strict=False)
    at, details = dict(zip(day.points.names, day.points.places.tolist(), strict=True)), day.tasks.details
    assert [details[name].field for name in ("Scout", "Cores", "Drop for Bo")] == ["Ann's North", "Bo's North", "Lab"]
    assert at["Cores"] == at["Spray check"] and details["Traps"].choice == "in doubt"
    assert not day_cautions(day)


def test_a_field_whose_tasks_lie_far_apart_is_pointed_out():
    day = day_of(NAMESAKES, strict=False, roles={"Customer": "ignore"})
    assert any("The tasks in North lie 12.6 km apart" in one for one in day_cautions(day))


def test_short_headers_a_tick_for_done_and_priorities_that_may_be_ranks():
    day = day_of(NAMESAKES, strict=False)
    assert day.tasks.minutes[day.points.index("Scout")] == 45 and day.tasks.details["Spray check"].earliest == 840
    assert day.tasks.details["Drop for Ann"].choice == "finished"
    assert any("1 was taken to be the least important" in one for one in day.points.notes_of(Kind.ASSUMED))
    assert not any("least important" in one for one in day_of(LIST).points.notes)


def test_a_list_that_was_not_known_for_one_of_tasks_says_what_it_ignored():
    day = day_of(NAMESAKES.replace("What", "Item").replace("NORTH.", "North").replace("North,,", 'North,"42, -93.5",'))
    assert any("ignored: Hours, REI ends" in one for one in day.points.notes_of(Kind.ASSUMED))


def test_a_task_in_a_field_that_may_be_closed_carries_a_caution_into_the_field():
    day = day_of(NAMESAKES, strict=False)
    assert "wait until 14:00" in told_about(day, day.points.index("Cores"))
    assert not told_about(day, day.points.index("Scout")) and "wait until 14:00" in day_sheet(whole_plan(day))


def test_a_task_that_is_set_aside_costs_the_plan_no_other_task():
    rng, kept = np.random.default_rng(0), []
    for _ in range(6):
        places, minutes = rng.uniform(-0.08, 0.08, (12, 2)) + np.array([42, -93.6]), rng.choice([20, 45, 90], 12)
        rows = [f"T{k},{y},{x},{minutes[k]},{'done' * (k > 8)},{'11:00' * (k == 0)}" for k, (y, x) in enumerate(places)]
        head = ["task,lat,lon,duration,status,appointment", "Office,42,-93.6,,,"]
        days = (day_of("\n".join(head + own), pace=0.12, adaptive=True) for own in (rows, rows[:9]))
        kept.append(np.divide(*(whole_plan(day).policy.reward for day in days)))
    assert min(kept) > 0.98


@pytest.mark.parametrize(
    ("status", "is_finished"),
    [("Done", True), ("done 24/12", True), ("Completed on 3 June", True), ("not done", False), ("done by Ann?", False)],
)
def test_a_task_that_the_file_marks_as_done_stays_out_on_later_days_too(status, is_finished):
    day = day_of(f"task,lat,lon,status\nOffice,42,-93.6,\nA,42.01,-93.6,{status}\nB,42.02,-93.6,\n", date="2026-06-01")
    assert [bool(one.set_aside) for one in (day, tomorrow(day))] == [is_finished] * 2


def test_a_short_lane_in_one_field_does_not_shorten_the_drive_to_it():
    day = day_of(LIST)
    x, y = day.points.places[day.points.index("Lab")]
    with_lane = day.replace(land=Land().replace(tracks=[shapely.LineString([(x, y), (x + 0.001, y)])]))
    drives = [one.driven.way(one.site.start, one.points.index("Lab")).drive for one in (day, with_lane)]
    assert drives[1] == pytest.approx(drives[0], rel=0.01)
