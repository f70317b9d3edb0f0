import csv
import io
import re
import zipfile

from playwright.sync_api import expect
from steps import box, download, field_view, final_plan, kept, open_on_field, pick, settle, soil_grid, type_in


def rows_in(archive, name):
    return list(csv.DictReader(io.StringIO(archive.read(name).decode("utf-8-sig"))))


def test_from_how_many_days_to_a_ticked_shift_and_the_rest_of_the_week(visit, tmp_path):
    page = soil_grid(visit, "12:30")
    final_plan(page)
    page.get_by_role("button", name="How many days for all of it?").click()
    expect(page.get_by_text(re.compile(r"3 shifts can make every stop: 3 days for 1 worker"))).to_be_visible()
    type_in(page, "People or machines", "2")
    expect(page.get_by_text("2 workers on day 1")).to_be_visible()
    page.get_by_role("button", name="How many days for all of it?").click()
    expect(page.get_by_text("2 days for 2 workers")).to_be_visible()
    page.get_by_role("button", name="Plan these shifts").click()
    expect(page.get_by_test_id("stMetric").first).to_contain_text("89 of 89")
    archive = zipfile.ZipFile(download(page, "Download all shifts").path())
    assert [row["day"] for row in rows_in(archive, "shifts.csv")] == ["1", "1", "2"]
    archive.extractall(tmp_path)

    phone = visit((tmp_path / "Day-1-Worker-2" / "Day-1-Worker-2-pocket.html").as_uri(), 390, timezone_id="UTC")
    phone.clock.set_fixed_time("2026-06-01T08:10:00Z")
    phone.reload()
    for count in range(1, 4):
        phone.get_by_role("navigation").get_by_role("button", name="Done").click()
        expect(phone.locator("#pocket")).to_have_attribute("data-ticks", str(count))
    phone.get_by_text("Take the day home").click()
    with phone.expect_download() as saving:
        phone.get_by_role("button", name="Save CSV").click()
    saving.value.save_as(tmp_path / "home.csv")

    field_view(page, "Records")
    page.get_by_role("tabpanel").locator("input[type=file]").set_input_files(tmp_path / "home.csv")
    expect(page.get_by_text("No file yet from Day 1, Worker 1.")).to_be_visible()
    page.get_by_role("button", name="Plan the rest, from day 2").click()
    expect(page.get_by_test_id("stMetric").first).to_contain_text("86 of 86")
    kept(page, "field", "text.includes('\"first_day\": 2')")
    page.reload()
    field_view(page, "Go")
    pick(page, "Shift", "Day 3, Worker 1")
    settle(page)
    assert "Day 3, Worker 1" in download(page, "Day sheet").path().read_text("utf-8")


def test_planning_can_be_stopped_and_begun_again(visit):
    page = visit("field")
    field_view(page, "Tasks", "Crew and days")
    rows = "".join(f"P{i},{50 + i % 30 / 3000},{8 + i // 30 / 2000}\n" for i in range(900))
    open_on_field(page, "farm.csv", f"name,lat,lon\n{rows}")
    expect(page.get_by_role("combobox", name="Job")).to_have_value("farm")
    type_in(page, "Days", "4")
    expect(page.get_by_text("1 worker on days 1 to 4")).to_be_visible()
    page.get_by_role("tab", name="Plan").click()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Planning was stopped")).to_be_visible()
    expect(box(page, "Days")).to_have_value("4")
    page.get_by_role("button", name="Plan the shifts").click()
    expect(page.get_by_text("Anyone late in 4 days")).to_be_visible()
