"""One synthetic log of three days, written as different people and devices would write it."""

import datetime as dt

import numpy as np
import openpyxl
import pytest
import shapely
from farm import corners, zipped

import sopcc_core as sc
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import learn
from sopcc_core.files.logs.read import read_log
from sopcc_core.support.resources import ASSETS
from sopcc_core.support.times import parse_clock, parse_date, parse_duration

GAPS = np.random.default_rng(3).integers(5, 12, (3, 24))


def times(hour=11):
    """Returns each reading's number and moment. They are whole minutes apart."""
    return [
        (k, dt.datetime(2026, 5, 4 + day, hour) + dt.timedelta(minutes=int(minutes)))
        for day, gaps in enumerate(GAPS)
        for k, minutes in enumerate(gaps.cumsum())
    ]


def log_of(head, row, hour=11, name="l.csv", more=(), **options):
    return read_log({name: "\n".join([head, *(row(*one) for one in times(hour)), *more]).encode()}, **options)


def twelve(t):
    return f"{(t.hour - 1) % 12 + 1}:{t:%M}"


FORMS = {
    "iso": ("name,time", lambda k, t: f"S{k},{t}"),
    "compact": ("name,time", lambda k, t: f"S{k},{t:%Y%m%dT%H%M%SZ}"),
    "fourteen digits": ("name,timestamp", lambda k, t: f"S{k},{t:%Y%m%d%H%M%S}"),
    "with a zone": ("name,time", lambda k, t: f"S{k},{t:%Y-%m-%dT%H:%M:%S}.000+02:00"),
    "camera": ("name,DateTimeOriginal", lambda k, t: f"S{k},{t:%Y:%m:%d %H:%M:%S}"),
    "dotted": ("name;time", lambda k, t: f"S{k};{t:%d.%m.%Y %H.%M.%S}"),
    "dotted alone": ("name;Datum;Uhrzeit", lambda k, t: f"S{k};{t:%d.%m.%Y;%H.%M}"),
    "month's name": ("name;time", lambda k, t: f"S{k};{t:%b %d, %Y %I:%M %p}"),
    "hhmm": ("name,date,time", lambda k, t: f"S{k},{t:%Y-%m-%d,%H%M}"),
    "hhmmss": ("name,date,time", lambda k, t: f"S{k},{t:%d%m%y,%H%M%S}"),
    "korean": ("name,time", lambda k, t: f"S{k},{t:%Y. %m. %d.} {'오후' if t.hour > 11 else '오전'} {twelve(t)}:00"),
    "chinese": ("name,time", lambda k, t: f"S{k},{t:%Y年%m月%d日} {'下午' if t.hour > 11 else '上午'}{twelve(t)}"),
    "no pm": ("name,date,time", lambda k, t: f"S{k},{t:%Y-%m-%d},{twelve(t)}"),
    "no pm and no date": ("name,time", lambda k, t: f"S{k},{twelve(t)}"),
    "longer headers": (
        "Analysis date,name,Sample date,Sample time",
        lambda k, t: f"2026-06-01,S{k},{t:%Y-%m-%d,%H:%M}",
    ),
    "two columns name a stop": ("time,Plot_ID,collar", lambda k, t: f"{t},{k // 4},{'NESW'[k % 4]}"),
    "uploaded later": ("name,Uploaded,Taken", lambda k, t: f"S{k},2026-06-01 18:00:{k:02d},{t}"),
    "nanoseconds": ("name,%time", lambda k, t: f"S{k},{t.replace(tzinfo=dt.UTC).timestamp():.0f}000000000"),
    "one site": ("site,time,core", lambda k, t: f"Home farm,{t},S{k}"),
    "one position": ("name,time,lat,lon", lambda k, t: f"S{k},{t},52,5"),
    "one person, two spellings": ("name,time,Sampled by", lambda k, t: f"S{k},{t},{['Ann', 'ann '][k % 2]}"),
    "unit rows": ('"TOA5","Probe"\n"TIMESTAMP","RECORD","m"\n"TS","RN","cm"\n"","","Smp"', lambda k, t: f'"{t}",{k},3'),
    "repeats": ("time,plot,rep", lambda k, t: f"{t},P{k},1\n{t + dt.timedelta(minutes=3)},P{k},2"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_steps(form):
    steps = log_of(*FORMS[form], name="l.dat").steps
    assert [step.minutes for step in steps] == pytest.approx(GAPS[:, 1:].ravel())
    assert len({step.day for step in steps}) == 3


@pytest.mark.parametrize("form", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"])
def test_a_night_shift_is_one_day_whichever_comes_first_in_its_dates(form):
    steps = log_of("name,time", lambda k, t: f"S{k},{t:{form}}", hour=22).steps
    assert [step.minutes for step in steps] == pytest.approx(GAPS[:, 1:].ravel())


def test_a_real_early_start_is_not_taken_for_the_afternoon():
    log = log_of("name,time", lambda k, t: f"S{k},{t}", hour=4)
    assert len(log.steps) == GAPS[:, 1:].size and "pm" not in " ".join(log.notes)


def test_a_day_with_one_time_throughout_is_left_out():
    log = log_of(*FORMS["iso"], more=[f"S{k},2026-05-20 12:00:00" for k in range(9)])
    assert len(log.steps) == GAPS[:, 1:].size and [one["name"] for one in log.left_out] == [*range(74, 83)]


def two_people(header):
    return f"time,name,{header}", lambda k, t: f"{t},S{k},Ann\n{t + dt.timedelta(minutes=2)},T{k},Bo"


def test_people_are_told_apart_by_a_header_or_by_the_user(sopcc, tmp_path):
    assert len(log_of(*two_people("username")).steps) == 2 * GAPS[:, 1:].size
    head, row = two_people("xyz")
    (tmp_path / "l.csv").write_text("\n".join([head, *(row(*one) for one in times())]))
    guessed, told = (sopcc("learn", tmp_path / "l.csv", "--json", *more) for more in ((), ("--column", "XYZ=person")))
    assert (guessed["columns"]["xyz"], told["columns"]["xyz"]) == ("ignore", "person")
    assert ["take turns in the column 'xyz'" in " ".join(one["warnings"]) for one in (guessed, told)] == [True, False]
    assert told["minutes"] == pytest.approx(GAPS.mean(), rel=0.05) and guessed["minutes"] < 0.6 * told["minutes"]
    assert "no column 'who'" in sopcc("learn", tmp_path / "l.csv", "--column", "who=person", status=2)


@pytest.mark.parametrize(
    ("head", "cell"),
    [
        ("date,duration (s)", lambda t: f"{t:%F},270"),
        ("date,duration", lambda t: f"{t:%F},0:04:30"),
        ("date,Time spent (mm:ss)", lambda t: f"{t:%F},04:30"),
        ("date,time (h)", lambda t: f"{t:%F},0.075"),
        ("date,duration_ms", lambda t: f"{t:%F},270000"),
        ("date,Elapsed seconds", lambda t: f"{t:%F},270"),
        ("date,Hours", lambda t: f"{t:%F},0.075"),
        ("date,Travel time (min),Sampling time (min)", lambda t: f"{t:%F},2,4.5"),
        ("time,duration", lambda t: f"{t},4.5 min"),
        ("time started,time ended", lambda t: f"{t},{t + dt.timedelta(minutes=4.5)}"),
        ("date,start time,stop time", lambda t: f"{t:%F,%T},{t + dt.timedelta(minutes=4.5):%T}"),
    ],
)
def test_the_lengths_of_stops(head, cell):
    steps = log_of(f"name,{head}", lambda k, t: f"S{k},{cell(t)}").steps
    assert [step.minutes for step in steps] == pytest.approx([4.5] * GAPS.size)


@pytest.mark.parametrize("measure", ["duration", "time"])
def test_one_person_in_two_spellings_has_one_round_a_day(measure):
    def row(k, t):
        return f"S{k},{t:%F},{('J. Smith', 'j smith')[k % 2]},{4.5 if measure == 'duration' else t.time()}"

    assert len({step.day for step in log_of(f"name,date,person,{measure}", row).steps}) == len(GAPS)


def test_a_row_for_each_arrival_and_each_departure_and_rows_of_totals():
    def rows(k, t):
        return f"S{k},{t},Arrive\nS{k},{t + dt.timedelta(minutes=4.5)},Depart" + f"\nTotal,{t},Arrive" * (k == 23)

    assert [step.minutes for step in log_of("name,time,what", rows).steps] == pytest.approx([4.5] * GAPS.size)


def test_every_visible_sheet_of_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for day in range(4):
        sheet = book.create_sheet(f"Day {day}")
        for row in [("name", "time"), *((f"S{k}", t.time()) for k, t in times()[24 * (day % 3) :][:24])]:
            sheet.append(row)
    sheet.sheet_state = "hidden"
    book.save(tmp_path / "l.xlsx")
    log = read_log({"l.xlsx": (tmp_path / "l.xlsx").read_bytes()})
    assert [step.minutes for step in log.steps] == pytest.approx(GAPS[:, 1:].ravel())
    assert [one["name"] for one in log.left_out] == ["Sheet", "Day 3"]


def test_a_log_leaves_the_minutes_of_a_list_of_tasks_alone():
    day = sc.read_scenario(ASSETS / "examples" / "scouting-day.json").day
    assert learn(log_of(*FORMS["iso"]), Start()).settings_for(day).keys() == {"service_alpha", "pace"}


def test_the_logs_in_a_zip_are_read_and_its_other_members_named():
    text = "\n".join(["name,time", *(f"S{k},{t}" for k, t in times())])
    log = read_log({"l.zip": zipped({"may/l.csv": text, "photo.jpg": "?"})})
    assert len(log.steps) == GAPS[:, 1:].size and [one["name"] for one in log.left_out] == ["photo.jpg"]


def test_a_figure_that_cannot_be_true_is_not_planned_with():
    learned = learn(log_of("date,duration", lambda k, t: f"{t:%F},{270 + 3 * k}"), Start())
    assert "too much to be likely" in learned.notes[0] and learned.usable().keys() == {"pace"}


def test_a_long_log_is_refused_in_words_about_rows():
    with pytest.raises(sc.InputError, match="limit of 50,000 rows"):
        read_log({"l.csv": b"name,time\n" + b"a,08:00\n" * 50_001})


def fixes(every, logs_standing=True, north=0, speed=50.0):
    """Returns the seconds and the place of each fix, on a walk at 3 km/h with five stops of 5 minutes."""
    seconds = np.arange(0, 6 * 180 + 5 * 300 + 1, every)
    east = speed / 60 * (180 * (seconds // 480) + np.minimum(seconds % 480, 180))
    is_kept = logs_standing | (seconds % 480 <= 180)
    places = corners(shapely.MultiPoint([(x, north) for x in east[is_kept]]))
    return [
        (dt.datetime(2026, 5, 4, 8) + dt.timedelta(seconds=int(s)), *p)
        for s, p in zip(seconds[is_kept], places, strict=True)
    ]


def gpx(*tracks):
    parts = (
        "".join(f'<trkpt lat="{y}" lon="{x}"><time>{t:%FT%TZ}</time></trkpt>' for t, x, y in one) for one in tracks
    )
    return {"t.gpx": f"<gpx>{''.join(f'<trk><trkseg>{one}</trkseg></trk>' for one in parts)}</gpx>".encode()}


@pytest.mark.parametrize(
    "files",
    [
        gpx(fixes(5, False)),
        gpx(fixes(15, False)),
        gpx(fixes(30), fixes(30, north=400)),
        {"t.csv": ("time,lat,lon\n" + "".join(f"{t},{y},{x}\n" for t, x, y in fixes(15))).encode()},
    ],
    ids=["paused", "paused and sparse", "two people", "a table"],
)
def test_tracks(files):
    report = learn(read_log(files), Start()).report()
    assert (report["minutes"], report["speed"]) == pytest.approx((5, 3), rel=0.03) and report["alpha"] > 0.8


def test_a_track_with_made_up_times_is_not_learned_from():
    with pytest.raises(sc.InputError, match="times that cannot be real"):
        learn(read_log(gpx(fixes(5, speed=9000))), Start())


def test_tasks_and_logs_share_their_spellings():
    assert [parse_clock(one) for one in ("오후 2:30", "14時30分", "14:30:59")] == [870] * 3
    assert {parse_date(one) for one in ("30 June 2026", "20260630", "2026年6月30日", "6/30/2026")} == {"2026-06-30"}
    assert parse_duration("PT1H30M") == parse_duration("1:30") == 90
    for parse, text in (
        (parse_clock, "11.05.26"),
        (parse_clock, "09:00-11:00"),
        (parse_date, "June 2026"),
        (parse_date, "5/6/2026"),
    ):
        with pytest.raises(sc.InputError):
            parse(text)
