import json
import math
import re

import gpxpy
from playwright.sync_api import expect
from steps import box, field_view, final_plan, kept, open_on_field, soil_grid

import sopcc_core as sc
from sopcc_core.field.learning.fit import Start
from sopcc_core.field.learning.learned import learn
from sopcc_core.field.plan import fixed_plan
from sopcc_core.files.logs.read import read_log
from sopcc_core.planners.other_days import risk_under
from sopcc_core.support.resources import ASSETS

NAMES = ["Gate", "=1+1", "<b>x</b>", "![a](b)", "Île & Ø"]
ROWS = "".join(f"{name};37,27{i};-120,42{i * i % 5}\n" for i, name in enumerate(NAMES))


def test_from_a_misread_file_to_a_plan_and_its_gpx(visit):
    page = visit("field")
    expect(page.get_by_text("Another half hour")).to_be_visible()
    assert not re.search("[α-ω]", page.locator("body").inner_text())
    open_on_field(page, "swapped.csv", "name;lon;lat\n" + ROWS)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("swapped")
    expect(page.get_by_text("The farms, fields and tasks are made up").first).to_be_visible()
    page.get_by_role("combobox", name="Longitude or easting").click()
    page.get_by_role("option", name="lat", exact=True).click()
    expect(page.get_by_text("5 points, spanning").first).to_be_visible()
    page.get_by_role("tab", name="Plan").click()
    expect(page.get_by_text("you finish 4 of 4 stops")).to_be_visible()
    page.get_by_role("tab", name="Go").click()
    with page.expect_download() as saving:
        page.get_by_role("button", name="GPX").click()
    assert page.request.get(saving.value.url).headers["content-type"] == "application/gpx+xml"
    assert {point.name for point in gpxpy.parse(saving.value.path().read_text("utf-8")).waypoints} == set(NAMES)
    page.get_by_role("button", name="Study the planners").click()
    page.get_by_role("button", name="Open on Watch").click()
    expect(page.locator(".stops")).to_contain_text("<b>x</b>")


def test_the_background_map_asks_for_tiles_only_when_it_is_on(visit, tiles):
    page = soil_grid(visit)
    expect(page.get_by_text("200 m")).to_be_visible()
    assert tiles.asked == []
    page.get_by_text("Background map").click()
    expect(page.locator(".imagelayer image")).to_have_count(35)
    north = 1 - math.asinh(math.tan(math.radians(39.7117))) / math.pi
    asked = tiles.wait_for(35)
    (zoom,) = {tile[0] for tile in asked}
    column, row = int((180 - 98.5155) / 360 * 2**zoom), int(north * 2 ** (zoom - 1))
    assert asked == {(zoom, column + east, row + south) for east in range(-3, 4) for south in range(-2, 3)}


def test_a_new_day_allows_for_real_days_and_a_saved_one_gets_an_offer(visit):
    page = visit("field")
    page.get_by_text("How unpredictable is the day?").click()
    pace = page.get_by_role("combobox", name="How much do your days differ?")
    expect(pace).to_have_value("Typically (±12%)")
    saved = sc.read_scenario(ASSETS / "examples" / "soil-grid.json").day.replace(pace=0, adaptive=False, budget=100)
    old = json.loads(sc.Scenario(saved.problem, day=saved).to_json()) | {"version": 1, "settings": {}}
    del old["day"]["pace"]
    open_on_field(page, "day.json", json.dumps(old))
    plan = fixed_plan(saved).policy
    expect(page.get_by_text(f"late on {risk_under(plan, 0.12):.1%} of them")).to_be_visible()
    expect(page.get_by_text(f"being back late is {plan.risk:.1%}")).to_be_visible()
    expect(pace).to_have_value("Not at all")
    page.get_by_role("button", name="Allow for that").click()
    expect(pace).to_have_value("Typically (±12%)")
    expect(page.get_by_text("This day was saved as if")).to_have_count(0)


def test_one_click_applies_what_a_log_teaches_and_it_can_be_undone(visit):
    log = ASSETS / "examples" / "synthetic-stop-times.csv"
    report = learn(read_log({log.name: log.read_bytes()}), Start()).report()
    page = soil_grid(visit)
    page.get_by_text("How unpredictable is the day?").click()
    field_view(page, "Records", "Learn from your days")
    expect(page.get_by_text("A table of stop times")).to_be_visible()  # until then, the box for files is another
    page.get_by_role("tabpanel").locator("input[type=file]").set_input_files(log)
    expect(page.get_by_text("Set aside 5 breaks")).to_be_visible()
    expect(page.get_by_text("How much your days differ")).to_be_visible()
    page.get_by_role("button", name="Plan with these").click()
    expect(box(page, "Speed, km/h")).to_have_value(f"{round(report['speed'], 2):g}")
    expect(page.get_by_role("combobox", name="How much do your")).to_have_value(re.compile(f"{report['pace']:.0%}"))
    page.get_by_role("button", name="Undo that").click()
    expect(box(page, "Speed, km/h")).to_have_value("3")


def test_from_a_boundary_to_a_plan_round_a_pond(visit, tmp_path):
    def parcel(name, west, size):
        ring = [[west, 52], [west + size, 52], [west + size, 52.003], [west, 52.003], [west, 52]]
        return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    farm = {"type": "FeatureCollection", "features": [parcel("Top", 5, 0.002), parcel("Low", 5.01, 0.005)]}
    (tmp_path / "farm.geojson").write_text(json.dumps(farm))
    page = visit("field")
    page.get_by_role("button", name="Open a file").click()
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(tmp_path / "farm.geojson")
    expect(page.get_by_text("Made 40 points spread evenly on 11.5 ha")).to_be_visible()
    editor, dots = page.locator(".field-editor"), page.locator(".field-editor .point")
    expect(dots).to_have_count(39)

    def use(tool, *spots):
        editor.get_by_role("button", name=tool, exact=True).click()
        frame = editor.locator("svg").bounding_box()
        for x, y in spots:
            editor.locator("svg").click(position={"x": frame["width"] / 2 + x, "y": frame["height"] / 2 + y})
        expect(editor).to_have_attribute("data-pending", "0")

    use("Start here", (-100, 100))
    use("Add point", (0, 0))
    expect(dots).to_have_count(41)
    use("Obstacle", (-9, -9), (9, -9), (9, 9), (-9, 9), (-9, 9))
    expect(page.get_by_text(re.compile("cannot be reached, and are left out: .*P41"))).to_be_visible()
    use("Undo")
    expect(page.get_by_text("Cannot be reached")).to_have_count(0)
    use("Obstacle", (-9, -9), (9, -9), (9, 9), (-9, 9), (-9, -9))
    kept(page, "field", "text.includes('\"obstacles\": [{')")
    page.reload()
    expect(page.get_by_text("1 parcel, 1 obstacle")).to_be_visible()
    expect(page.get_by_text("2: Low (11.5 ha)")).to_be_visible()
    page.get_by_role("tab", name="Plan").click()
    expect(page.get_by_text(re.compile(r"on average \d+ m from the nearest sample"))).to_be_visible()
    open_on_field(page, "own.csv", "name,lat,lon\nA,52.001,5.011\nB,52.002,5.014\nC,52.0025,5.012\n")
    expect(page.get_by_text("of 3 stops")).to_be_visible()
    final_plan(page)
    kept(page, "field", 'text.includes(\'"obstacles": [{\') && text.includes(\'"C", "Gate"\')')
