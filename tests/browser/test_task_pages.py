"""A list of tasks, from the file to the field and on to next week."""

import csv
import io
import json
import re

import shapely
from playwright.sync_api import expect
from steps import box, download, field_view, final_plan, kept, menu, open_on_field, pick, settle, type_in

LIST = """task,field,lat,lon,priority,duration,window,repeat,notes
Office,,38.16,-121.22,,,,,
Read traps,North,38.1764,-121.1818,High,20,,7,Gate code <b>0000</b>
Scout,North,38.177,-121.181,Medium,100,,,
Meeting,River,38.19,-121.142,High,30,10am,,
Cores,Corn,38.146,-121.252,Low,120,noonish,,
"""


def opened(visit, **options):
    page = visit("field", timezone_id="UTC", **options)
    open_on_field(page, "week.csv", LIST)
    expect(page.get_by_text(re.compile("of 4 tasks"))).to_be_visible()
    return page


def test_the_page_opens_on_a_scouting_day_whose_result_a_phone_shows_at_once(visit):
    page = visit("field", width=390)
    expect(page.get_by_role("tab")).to_have_text(["Tasks", "Plan", "Go", "Records"])
    expect(page.get_by_text("On an average day you finish").first).to_be_in_viewport()
    expect(final_plan(page).locator("li").nth(1)).to_be_in_viewport()


def test_a_task_is_argued_with_in_one_click_and_the_change_can_be_undone(visit):
    page = opened(visit)
    expect(page.get_by_text("row 6 (Cores), column 'window': 'noonish' is not a time")).to_be_visible()
    lists = final_plan(page)
    expect(lists.get_by_role("region", name="Today", exact=True)).to_contain_text("Gate code <b>0000</b>")
    expect(lists.locator("li", has_text="Meeting")).to_contain_text("Begin at 10:00")
    lists.get_by_role("button", name="Do it anyway: Cores").click()
    expect(page.get_by_text(re.compile("Cores will be done anyway.*Scout.* no longer fit"))).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(lists.get_by_role("button", name="Do it anyway: Cores")).to_be_visible()
    with menu(page, "Add a task") as form:
        form.get_by_label("What is to be done").fill("Burst pipe")
        form.get_by_role("button", name="Add it").click()
    expect(final_plan(page).get_by_role("region", name="Today", exact=True)).to_contain_text("Burst pipe")


def test_opening_one_job_destroys_no_other_even_over_a_reload(visit):
    page = opened(visit)
    type_in(page, "Driving, km/h", "70")
    kept(page, "field", "JSON.parse(text).day.drive === 70")
    open_on_field(page, "week.csv", LIST.replace("Scout,", "Count,"))
    expect(page.get_by_role("combobox", name="Job")).to_have_value("week (2)")
    type_in(page, "Driving, km/h", "40")
    kept(page, "field", "JSON.parse(text).day.drive === 40")
    page.reload()
    page.get_by_role("combobox", name="Job").click()
    page.get_by_role("option", name="week", exact=True).click()
    expect(box(page, "Driving, km/h")).to_have_value("70")
    expect(final_plan(page)).to_contain_text("Scout")


def test_on_the_phone_a_task_is_added_and_one_put_off_and_the_records_come_home(visit, tmp_path):
    desk = opened(visit)
    field_view(desk, "Go")
    pick(desk, "What to record at", "Read traps")
    expect(desk.locator("[class*=st-key-day-records-0]")).to_have_count(0)
    settle(desk)
    desk.get_by_role("textbox", name="Values to note").fill("Moths")
    desk.keyboard.press("Control+Enter")
    kept(desk, "field", "text.includes('Moths')")
    download(desk, "Download as one HTML file").save_as(tmp_path / "pocket.html")
    page = visit((tmp_path / "pocket.html").as_uri(), 390, timezone_id="UTC", offline=True)
    page.clock.set_fixed_time("2026-06-01T06:20:00Z")
    page.reload()
    expect(page.locator(".card")).to_contain_text(re.compile(r"Drive to North, about \d+ min"))
    page.get_by_text("All stops").click()
    page.get_by_role("button", name="Read traps").click()
    expect(page.locator(".card")).to_contain_text("Gate code <b>0000</b>")
    page.get_by_label("Moths").fill("0042")
    page.get_by_role("button", name="Done").click()
    page.get_by_role("button", name="Meeting").first.click()
    expect(page.locator(".card")).to_contain_text("That is in 220 min, so do not begin yet")
    expect(page.get_by_label("Moths")).to_have_count(0)
    page.get_by_role("button", name="Not today").click()
    page.get_by_text("Add a task").click()
    page.get_by_label("What is to be done").fill("Burst pipe")
    page.get_by_label("Note for the task").fill("Behind the bins")
    page.get_by_role("button", name="Add it").click()
    expect(page.get_by_role("alert")).to_contain_text("Burst pipe is recorded. The rest of the day cannot be planned")
    page.context.set_offline(False)
    page.get_by_text("Take the day home").click()
    page.get_by_role("button", name="Ask for a fresh plan").last.click()
    expect(page.get_by_role("status")).to_have_text("The fresh plan is in use.")
    expect(page.get_by_role("button", name="Burst pipe (must)")).to_be_visible()
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save CSV").click()
    saving.value.save_as(tmp_path / "home.csv")

    field_view(desk, "Records")
    desk.get_by_role("tabpanel").locator("input[type=file]").set_input_files(tmp_path / "home.csv")
    assert "0042" in download(desk, "Page for the grower").path().read_text("utf-8")
    desk.get_by_role("button", name="Carry the rest").click()
    expect(desk.locator(".task-lists li", has_text="Read traps")).to_contain_text("not due until Monday 8 June 2026")
    expect(desk.locator(".task-lists li", has_text="Burst pipe")).to_contain_text("Behind the bins")
    field_view(desk, "Records")
    rows = csv.DictReader(io.StringIO(download(desk, "Save as CSV").path().read_text("utf-8-sig")))
    assert [(row["Field"], row["Date"], row["Status"], row["Moths"]) for row in rows] == [
        ("North", "2026-06-01", "not reached", ""),
        ("North", "2026-06-01", "done", "0042"),
        ("River", "2026-06-01", "put off", ""),
    ]


def test_a_parking_place_is_dragged_and_a_drive_is_typed(visit):
    page = opened(visit)
    field_view(page, "Tasks", "Map and land")
    page.locator(".field-editor .parking").nth(1).hover()
    sign = page.locator(".field-editor .parking").nth(1).bounding_box()
    page.mouse.down()
    page.mouse.move(sign["x"] + 30, sign["y"], steps=4)
    page.mouse.up()
    kept(page, "field", "JSON.parse(text).day.parking[0]?.[0] === 'North'")
    type_in(page, "Minutes of that drive", "3")
    kept(page, "field", "String(JSON.parse(text).day.drives) === 'Office,North,3'")
    field_view(page, "Plan")
    expect(final_plan(page)).to_contain_text("North · Drive 3 min")


def field_file(lon, lat):
    """Returns a field round this place, with a pond and a gate."""
    shapes = {
        "Field": shapely.box(lon - 0.003, lat - 0.002, lon + 0.003, lat + 0.002),
        "Pond": shapely.box(lon - 0.002, lat - 0.0015, lon - 0.001, lat - 0.001),
        "Road gate": shapely.Point(lon - 0.003, lat),
    }
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(shape)}
        for name, shape in shapes.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_each_field_of_a_day_gets_its_boundary_from_a_file_of_its_own(visit):
    page = opened(visit)
    for count, place in enumerate([(-121.142, 38.19), (-121.1818, 38.1764)], 1):
        open_on_field(page, f"field-{count}.geojson", field_file(*place))
        expect(page.get_by_text(re.compile(f"{count} parcels?, {count} obstacles?, {count} gates?"))).to_be_visible()
        settle(page)
    field_view(page, "Plan")
    expect(page.get_by_text(re.compile("of 4 tasks"))).to_be_visible()


def test_the_phone_shows_when_to_be_at_the_appointment_that_comes_next(visit, tmp_path):
    desk = opened(visit)
    field_view(desk, "Go")
    download(desk, "Download as one HTML file").save_as(tmp_path / "pocket.html")
    page = visit((tmp_path / "pocket.html").as_uri(), 390, timezone_id="UTC", offline=True)
    page.clock.set_fixed_time("2026-06-01T06:20:00Z")
    page.reload()
    expect(page.locator(".figures")).to_contain_text(re.compile(r"Leave for #\d by\s*09:\d\d"))
    while "Meeting" not in page.locator(".card h2").inner_text():
        page.get_by_role("navigation").get_by_role("button", name="Done").click()
        page.wait_for_timeout(700)
    expect(page.locator(".figures")).to_contain_text(re.compile(r"Be at #\d by\s*10:00"))
