"""From the desk to the field and back, at a phone's size, with a mocked position and clock."""

import datetime
import io
import json
import os
import re
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from following import Follower
from playwright.sync_api import expect
from pyproj import Geod
from steps import box, field_view, pick, settle, soil_grid, type_in
from twins import long_day

import sopcc_core as sc
from benchmarks.dashboard import chromium_path, serve
from sopcc_core.field.parts import Tick
from sopcc_core.field.plan import adaptive_plan, fixed_plan
from sopcc_core.field.sheet import day_sheet
from sopcc_core.files.pocket import pocket_page, pocket_zip, whole_document
from sopcc_core.replay.bundle import script
from sopcc_core.skipping.rule import RuleReader
from sopcc_core.support.resources import ASSETS

PHONE = {"width": 390, "timezone_id": "UTC", "has_touch": True}
NOTE = '=1+1, "wet" <b>x</b>'


@pytest.fixture(scope="module")
def plan():
    return adaptive_plan(fixed_plan(long_day(0, budget=390, lunch=(720, 30), records=("pH", "Soil: sand, clay"))))


def at(page, clock):
    page.clock.set_fixed_time(datetime.datetime.fromisoformat(f"2026-06-01T{clock}+00:00"))
    page.evaluate("dispatchEvent(new Event('resize'))")


def press(page, name):
    page.get_by_role("navigation").get_by_role("button", name=name).click()


def play(plan, document, rng, blocked, wayward):
    """One day by the Python rule: its ticks, and the standing before each and after the last."""
    day, follower, stops = plan.day, Follower(document), document["stops"]
    ticks, standings, clock, factor = [], [], 0.0, rng.lognormal(0, 0.2)
    while True:
        standings.append(now := follower.after([tick._replace(minute=day.spent_by(tick.minute)) for tick in ticks]))
        if stops[now.next]["number"] == "End":
            return ticks, standings
        waiting = [i for i, stop in enumerate(stops[1:-1], 1) if stop["name"] not in {tick.name for tick in ticks}]
        stop = int(rng.choice(waiting)) if rng.random() < wayward else now.next
        is_done, walk = rng.random() >= blocked, day.problem.distances[plan.order[now.here], plan.order[stop]]
        wait = max(stops[stop].get("opens", 0) - clock - walk, 0) * is_done
        worked = wait + factor * (walk + stops[stop]["stay"] * is_done) * (0.6 + 0.4 * rng.exponential())
        clock += worked + day.hours.pause[1] * (clock < day.hours.pause[0] <= clock + worked)
        ticks.append(Tick(stops[stop]["name"], bool(is_done), round(clock, 2)))


@pytest.mark.parametrize("kind", ["adaptive", "fixed", "windows"])
def test_the_javascript_and_the_python_rule_make_the_same_stops(visit, plan, kind):
    plan, rng = fixed_plan(plan.day) if kind == "fixed" else plan, np.random.default_rng(0)
    if kind == "windows":
        plan = adaptive_plan(fixed_plan(sc.read_scenario(ASSETS / "examples" / "scouting-day.json").day))
    document = whole_document(plan)
    days = [play(plan, document, rng, *chances) for chances in [(0, 0), (0.15, 0), (0.15, 0.2)] for _ in range(15)]
    played = visit("about:blank").evaluate(
        f"""([day, days]) => {{ {script("pocket-rule")}
          const standing = (ticks) => brief(follow(day, costsOf(day), ticks));
          const brief = ({{ here, next, dropped }}) => [here, next, dropped];
          return days.map((ticks) => [...ticks, null].map((_, count) => standing(ticks.slice(0, count))));
        }}""",
        json.loads(json.dumps([document, [[tick._asdict() for tick in ticks] for ticks, _ in days]])),
    )
    assert played == [[list(standing) for standing in standings] for _, standings in days]
    assert any(standings[-1].dropped for _, standings in days)
    for ticks, standings in days[:15] if kind != "fixed" else ():
        for tick, standing in zip(ticks, standings[1:], strict=True):
            left = 1 - plan.day.spent_by(tick.minute) / plan.day.work
            here, distances = plan.order[standing.here], plan.day.problem.distances
            ruled = RuleReader(plan.policy.rule).next_vertex(here, left)
            # The pocket page also passes over a stop that does not fit on average.
            fits = distances[here, ruled] + plan.day.problem.stays[ruled] + distances[ruled, 0] <= left * plan.day.work
            assert plan.order[standing.next] == ruled or not fits
    assert np.median([len(ticks) for ticks, _ in days[15:30]]) > 0.9 * plan.forecast.stops, "a blocked stop ends no day"


def test_a_fifty_stop_day_fits_two_sides(visit, plan):
    page = visit("about:blank")
    page.set_content(day_sheet(plan))
    expect(page.get_by_role("heading")).to_have_text("North <field>")
    assert len(plan.order) > 52
    assert [len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) for paper in ("A4", "Letter")] == [2, 2]


def test_the_sheet_names_every_value_to_note_and_still_fits_two_sides(visit, plan):
    page, names = visit("about:blank"), ("Soil moisture", "Core depth", "Compaction", "<b>Weeds</b>")
    fixed = fixed_plan(plan.day.replace(records=names))
    for one, least_share in ((fixed, 0.4), (adaptive_plan(fixed), 0.15)):
        page.set_content(day_sheet(one))
        head = page.locator("th.notes")
        expect(head).to_have_text("Bag, Soil moisture, Core depth, Compaction, <b>Weeds</b>")
        assert head.bounding_box()["width"] > least_share * page.locator("table").bounding_box()["width"]
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 2


def test_one_file_guides_a_day_with_no_network_and_survives_a_closed_browser(browser, plan, tmp_path):
    day, names = plan.day, [plan.day.points.names[v] for v in plan.order]
    (tmp_path / "pocket.html").write_text(pocket_page(whole_document(plan)), encoding="utf-8")
    lon, lat = day.points.places[plan.order[1]] + (0.001, -0.0005)
    options = {"viewport": {"width": 390, "height": 740}, "timezone_id": "UTC", "offline": True}
    options |= {"geolocation": {"longitude": lon, "latitude": lat, "accuracy": 4}, "executable_path": chromium_path()}

    def opened(permissions):
        context = browser.browser_type.launch_persistent_context(
            tmp_path / "profile", permissions=permissions, **options
        )
        page = context.new_page()
        at(page, "08:00")
        page.goto((tmp_path / "pocket.html").as_uri())
        return context, page

    context, page = opened(["geolocation"])
    bearing, _, metres = Geod(ellps="WGS84").inv(lon, lat, *day.points.places[plan.order[1]])
    expect(page.locator(".card h2")).to_have_text(f"#1 {names[1]}")
    expect(page.locator(".way span")).to_have_text(f"{metres:.0f} m, {bearing % 360:.0f}° NW")
    expect(page.locator(".arrow")).to_have_css("rotate", f"{bearing % 360:.0f}deg")
    expect(page.get_by_role("link", name="Maps app")).to_have_attribute("href", re.compile(r"geo:46\.7\d+,-117\.0"))
    page.get_by_label("Bag number").fill("007")
    page.get_by_label("pH").fill("6,5")
    page.get_by_label("Soil").select_option("clay")
    page.get_by_label("Note", exact=True).fill(NOTE)
    for clock, button in (("08:07", "Done"), ("08:09", "Blocked"), ("08:10", "Done"), ("08:10", "Undo #3")):
        at(page, clock)
        press(page, button)
    expect(page.get_by_label("Bag number")).to_have_value("")
    page.get_by_text("All stops").click()
    page.get_by_role("button", name="#30 ").click()
    press(page, "Done")
    expect(page.locator(".card h2")).to_have_text(f"#3 {names[3]}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    context.close()

    context, page = opened([])
    expect(page.locator("#pocket")).to_have_attribute("data-ticks", "3")
    expect(page.locator(".source")).to_contain_text("not allowed your location")
    at(page, "14:29")
    expect(page.get_by_role("alert")).to_contain_text("Turn back now")
    page.get_by_role("button", name="Show the way back").click()
    expect(page.locator(".card h2")).to_contain_text("the start")
    page.get_by_role("button", name="Back to #3").click()
    press(page, "Done")
    expect(page.locator(".card > small")).to_have_text("Head back to")
    for v in {*day.tasks.must} - {*plan.order[:4]}:
        expect(page.get_by_role("alert")).to_contain_text(f"#{plan.numbers[v]} {day.points.names[v]} (no time)")
    page.get_by_text("Take the day home").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save CSV").click()
    home = pd.read_csv(saving.value.path(), dtype={"bag": str})
    context.close()
    assert home[["number", "status"]][:5].values.tolist() == [
        [1, "done"],
        [2, "blocked"],
        [30, "done"],
        [3, "done"],
        [4, "not reached"],
    ]
    first = home.iloc[0][["time", "bag", "pH", "Soil", "note", "gps_lat"]].tolist()
    assert first == ["2026-06-01T08:07:00+00:00", "007", 6.5, "clay", f"'{NOTE}", pytest.approx(lat)]


def opened(visit, plan, folder, clock):
    page = visit("today", **PHONE)
    (folder / "pocket.html").write_text(pocket_page(whole_document(plan)), encoding="utf-8")
    at(page, clock)
    page.goto((folder / "pocket.html").as_uri())
    return page


def test_the_phone_counts_lunch_once_and_keeps_it_at_its_time_when_the_day_starts_at_another(visit, plan, tmp_path):
    page = opened(visit, plan, tmp_path, "07:00")
    page.get_by_role("button", name="Start it now").click()
    at(page, "11:02")
    expect(page.get_by_role("alert")).not_to_contain_text("Lunch")
    at(page, "12:02")
    press(page, "Done")
    turn_back = page.locator(".figures dd").first.inner_text()
    for clock in ("12:20", "12:31"):
        at(page, clock)
        expect(page.get_by_role("alert")).to_contain_text("Lunch now, until 12:32")
        expect(page.locator(".figures dd").first).to_have_text(turn_back)


def test_whoever_waits_for_an_appointment_at_lunch_time_is_told_to_eat(visit, tmp_path):
    (tmp_path / "day.csv").write_text("task,lat,lon,appointment\nOffice,42,-93.6,\nMeet Rob,42.001,-93.6,12:40\n")
    day = sc.read_day(tmp_path / "day.csv", 420, 3, minutes=20).day.replace(lunch=(720, 30))
    page = opened(visit, fixed_plan(day), tmp_path, "12:05")
    expect(page.get_by_role("alert")).to_contain_text("Lunch: eat now, while you wait for this stop.")


def test_trying_the_page_the_day_before_leaves_no_trace_and_values_stay_as_typed(visit, plan, tmp_path):
    page = opened(visit, plan, tmp_path, "09:00")
    press(page, "Done")
    press(page, "Undo")
    page.clock.set_fixed_time("2026-06-02T07:50:00Z")
    page.reload()
    for text in ("0042", "1,250", "12345678901234567890"):
        page.get_by_label("pH").fill(text)
        press(page, "Done")
    expect(page.locator(".card h2")).to_contain_text("#4")
    page.get_by_text("Take the day home").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save CSV").click()
    home = pd.read_csv(saving.value.path(), dtype={"pH": str})
    assert (home["pH"][:3].tolist(), home["minute"][0]) == (["0042", "1,250", "12345678901234567890"], -10)


def test_trying_a_drone_loses_nothing_and_a_download_holds_what_was_just_typed(visit):
    desk = soil_grid(visit, "14:00")
    type_in(desk, "Min. a stop", "8.25")
    pick(desk, "Getting around", "Drone")
    expect(box(desk, "Battery, min")).to_have_value("25")
    type_in(desk, "Altitude above the start, m", "150")
    expect(desk.get_by_text("150 m is above the 120 m")).to_be_visible()
    pick(desk, "Getting around", "Walking")
    expect(desk.locator("[class*=st-key-day-back]").get_by_role("spinbutton").first).to_have_text("14")
    expect(box(desk, "Min. a stop")).to_have_value("8.25")
    field_view(desk, "Go")
    desk.get_by_role("textbox", name="Values to note").fill("Rooting depth")
    with desk.expect_download() as saving:
        desk.get_by_role("button", name="Download as one HTML file").click()
    assert '"name":"Rooting depth"' in saving.value.path().read_text(encoding="utf-8")


def test_the_folder_installs_from_any_host_and_opens_offline_whatever_the_host_says_later(visit, plan, tmp_path):
    zipfile.ZipFile(io.BytesIO(pocket_zip(whole_document(plan)))).extractall(tmp_path)
    next(tmp_path.glob("*/icon.svg")).unlink()
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        page = visit(f"http://127.0.0.1:{host.server_port}/{next(tmp_path.iterdir()).name}/", **PHONE)
        expect(page.locator("#pocket")).to_have_attribute("data-offline", "ready")
        next(tmp_path.glob("*/index.html")).write_text("Please sign in.")
        for _ in range(2):
            page.reload(wait_until="networkidle")
        host.shutdown()
    press(page, "Done")
    page.reload()
    expect(page.locator("#pocket")).to_have_attribute("data-ticks", "1")


@pytest.mark.parametrize("form", ["CSV", "GeoJSON"])
def test_from_the_app_to_a_fresh_plan_and_home_again(visit, tmp_path, form):
    desk = soil_grid(visit, "09:30", timezone_id="UTC")
    field_view(desk, "Go")
    desk.get_by_role("button", name="Open on a phone").click()
    expect(desk.get_by_test_id("stImage").locator("img")).to_be_visible()
    page = visit(desk.get_by_role("link", name="Open it here").get_attribute("href"), **PHONE)
    desk.keyboard.press("Escape")
    page.get_by_text("All stops").click()
    before = page.locator(".list button span").all_inner_texts()
    for minute, button in enumerate(["Done", "Done", "Done", "Blocked", "Done", "Done"], 1):
        at(page, f"08:{3 * minute:02d}")
        press(page, button)
    page.get_by_text("Take the day home").click()
    if form == "CSV":
        page.get_by_role("button", name="Ask for a fresh plan").click()
        expect(page.get_by_role("status")).to_have_text("The fresh plan is in use.")
        after = page.locator(".list button span").all_inner_texts()
        assert after[: len(before)] == before and len(after) > len(before), (
            "a fast day gains stops, and no number changes"
        )
        page.reload()
        expect(page.locator(".about")).to_contain_text("Planned afresh at 08:18")
        page.get_by_text("Take the day home").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name=f"Save {form}").click()
    saving.value.save_as(home := tmp_path / saving.value.suggested_filename)
    field_view(desk, "Records", "What was found")
    desk.get_by_role("tabpanel").locator("input[type=file]").set_input_files(home)
    expect(desk.get_by_text(re.compile("5 stops done, 1 blocked.* done at 08:18"))).to_be_visible()
    settle(desk)
    desk.get_by_role("tabpanel").locator("input[type=file]").set_input_files(
        {"name": f"again{home.suffix}", "mimeType": "text/plain", "buffer": home.read_bytes() + b"\n"}
    )
    expect(desk.get_by_text(f"again{home.suffix}:")).to_be_visible()
    expect(desk.get_by_text("5 stops done, 1 blocked")).to_have_count(1)
    desk.get_by_role("button", name="Learn from its times").click()
    expect(desk.get_by_text("From 1 day in 1 file")).to_be_visible()
    field_view(desk, "Records", "What was found")
    count = len(sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day.points) - 5
    desk.get_by_role("button", name="Carry the rest").click()
    expect(desk.get_by_text(re.compile(rf"\d+ of {count - 1} stops"))).to_be_visible()
    field_view(desk, "Tasks")
    expect(
        desk.get_by_text(re.compile(f"Carried over: 5 stops are done.*{count} points, spanning", re.S))
    ).to_be_visible()


def test_a_day_begun_under_version_0_1_0_goes_on(visit, server):
    scenario, token = (Path(__file__).parents[1] / "fixtures" / "day-v1.json").read_text(), "0123456789abcdef01234567"
    day = sc.Scenario.from_json(scenario).day
    names = [name for v, name in enumerate(day.points.names) if v not in (day.site.start, day.site.goal)]
    old = {"token": token, "scenario": scenario, "ticks": [[names[2], True, 4]], "revision": 1}
    old["ahead"] = [{"name": name, "leave": 9} for name in names[:2]]
    page = visit("today", **PHONE)
    expect(page.get_by_text("No day is under way")).to_be_visible()
    page.evaluate(f"text => localStorage.setItem('sopcc-day-{token}', text)", json.dumps(old))
    page.goto(f"{server.url}/today?day={token}")
    for device in (page, None):
        device = device or visit(f"today?day={token}", **PHONE)
        expect(device.locator(".card h2")).to_have_text(f"#2 {names[0]}")
        expect(device.locator("#pocket")).to_have_attribute("data-ticks", "1")


def test_the_link_in_the_qr_code_opens_on_a_server_that_nobody_has_visited(visit, server, plan):
    document = whole_document(plan)
    pockets = Path(os.environ["SOPCC_POCKETS"], document["id"])
    pockets.mkdir()
    (pockets / "index.html").write_text(pocket_page(document), encoding="utf-8")
    with serve() as restarted:
        expect(visit(f"{restarted.url}/today?day={document['id']}", **PHONE).locator(".card")).to_contain_text("#1")
