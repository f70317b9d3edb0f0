"""What was guessed about land, a log and a map is shown on Field, and can be changed there."""

import datetime as dt

import numpy as np
import rasterio
import shapely
from farm import FIELD, POND, geojson, stops_csv, zipped
from playwright.sync_api import expect
from steps import box, field_view, kept, open_on_field, pick, settle, type_in


def upload(page, name, content):
    settle(page)
    file = {
        "name": name,
        "mimeType": "text/plain",
        "buffer": content if isinstance(content, bytes) else content.encode(),
    }
    page.get_by_role("tabpanel").locator("input[type=file]").set_input_files(file)


def cell(page, key, row, column):
    return page.locator(f"[class*=st-key-{key}] [data-testid=glide-cell-{column}-{row}]")


def change_cell(page, key, row, option):
    """Picks an option in the second column of a table."""
    settle(page)
    grid = page.locator(f"[class*=st-key-{key}] .dvn-scroller")
    grid.click(position={"x": 20, "y": 50 + 30 * row})
    expect(cell(page, key, row, 0)).to_have_attribute("aria-selected", "true")
    page.keyboard.press("ArrowRight")
    expect(cell(page, key, row, 1)).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    page.get_by_role("option", name=option).click()


def test_a_shape_is_listed_drawn_changed_and_kept(visit):
    page = visit("field")
    open_on_field(page, "stops.csv", stops_csv((10, 100), (290, 100), (150, 20)) + "C,,\n")
    expect(page.get_by_text("Left out row 5 of stops.csv, because it has no coordinates.")).to_be_visible()
    expect(page.get_by_text("of 2 stops")).to_be_visible()
    field_view(page, "Tasks", "Map and land")
    farm = geojson((FIELD, {"name": "Home"}), (POND, {"name": "Trial <b>"}), (shapely.box(0, 400, 9, 409), {}))
    upload(page, "farm.zip", zipped({"farm.geojson": farm, "ponds.gml": "<a/>"}))
    expect(page.get_by_text("because it is GML")).to_be_visible()
    labels = ["Home: boundary", "Trial <b>: ignored", "farm 3: ignored"]
    expect(page.locator(".field-editor text.shape")).to_have_text(labels)
    expect(page.locator(".field-editor .ignored")).to_have_count(2)
    expect(cell(page, "shape-uses", 2, 2)).to_have_text("It lies outside the parcels in use.")
    change_cell(page, "shape-uses", 1, "obstacle")
    expect(page.get_by_text("1 parcel, 1 obstacle")).to_be_visible()
    kept(page, "field", "text.includes('\"obstacles\": [{')")
    page.reload()
    expect(cell(page, "shape-uses", 1, 2)).to_have_text("You changed it.")
    expect(page.locator(".field-editor .ignored")).to_have_count(1)
    upload(page, "farm.dxf", "0")
    expect(page.get_by_text("farm.dxf is a CAD drawing")).to_be_visible()
    pick(page, "Getting around", "Robot")
    expect(box(page, "Clearance, m")).to_have_value("2")


def test_a_logs_column_can_be_given_another_role(visit):
    start = dt.datetime(2026, 5, 4, 8)
    rows = [f"{start + dt.timedelta(minutes=4 * k)},S{k},{'AB'[k % 2]}" for k in range(40)]
    page = visit("field")
    field_view(page, "Records", "Learn from your days")
    expect(page.get_by_text("A table of stop times")).to_be_visible()  # until then, the box for files is another
    upload(page, "log.csv", "\n".join(["time,name,xyz", *rows]))
    minutes = page.get_by_test_id("stMetricValue").first
    expect(minutes).to_have_text("4.0")
    change_cell(page, "log-roles", 2, "person")
    expect(minutes).to_have_text("8.0")
    kept(page, "choices", "text.includes('person')")
    page.reload()
    expect(minutes).to_have_text("8.0")


def test_a_maps_band_and_no_data_value_can_be_changed(visit, tmp_path):
    values = np.tile([0, 0, 0.3, 0.6], (4, 1))
    profile = {"width": 4, "height": 4, "count": 2, "dtype": "float32", "crs": "EPSG:4326"}
    with rasterio.open(
        tmp_path / "m.tif", "w", transform=rasterio.Affine(0.001, 0, 5.2, 0, -0.001, 52.103), **profile
    ) as file:
        file.descriptions = ("Red", "NDVI")
        file.write(np.array([1 - values, values], "float32"))
    page = visit("field")
    open_on_field(page, "stops.csv", stops_csv((10, 100), (90, 100), (160, 100), (240, 100)))
    expect(page.get_by_text("of 3 stops")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Open a file").click()
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(tmp_path / "m.tif")
    expect(page.get_by_role("combobox", name="Band")).to_have_value("2 (NDVI)")
    expect(page.get_by_text("is exactly 0")).to_be_visible()
    type_in(page, "No-data value", "0")
    expect(page.get_by_text("take the median, 0.45: A")).to_be_visible()
    pick(page, "The map holds", "Only a picture")
    expect(page.get_by_text("is taken as a colour picture")).to_be_visible()
