import os
import shutil

import pytest
from farm import stops_csv
from playwright.sync_api import expect
from proxy import proxy_to
from steps import field_view, final_plan, go, open_on_field, settle


@pytest.fixture
def hosted(server, tmp_path):
    if not (program := shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")):
        (pytest.fail if os.environ.get("SOPCC_REQUIRE_BROWSER") else pytest.skip)("no nginx on PATH")
    with proxy_to(server.url, program, tmp_path) as address:
        yield address


def test_charts_links_uploads_and_the_pocket_page_work_under_a_path(visit, hosted):
    page, strays = visit(f"{hosted}/"), []
    page.on(
        "request",
        lambda request: strays.extend([request.url] * (not request.url.startswith((hosted, "data:", "blob:")))),
    )
    go(page, "Compare")
    expect(page.locator("figure .main-svg").first).to_be_visible()
    go(page, "Field")
    expect(page).to_have_url(f"{hosted}/field")
    final_plan(page)
    assert strays == []
    page.reload()
    expect(page.locator("figure .main-svg").first).to_be_visible()
    settle(page)
    open_on_field(page, "stops.csv", stops_csv((0, 0), (50, 0), (50, 50)))
    expect(page.get_by_text("of 2 stops")).to_be_visible()
    final_plan(page)
    field_view(page, "Go")
    page.get_by_role("button", name="Open on a phone").click()
    link = page.locator("a[href*='/component/']").first.get_attribute("href")
    assert link.startswith(f"{hosted}/component/") and page.request.get(link).ok
    go(page, "SOPCC Lab")
    expect(page).to_have_url(f"{hosted}/")
