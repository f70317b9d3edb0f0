"""Present mode, and the first page."""

import re

from playwright.sync_api import expect
from steps import download, go, open_record

from sopcc_core.teaching.lab import PRESETS

SMALLEST_TYPE = """(root) => {
  root.player.draw();
  const texts = [...root.querySelectorAll("*")].filter((element) =>
    element.checkVisibility() && element.tagName !== "title" &&
    [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.textContent.trim()));
  return Math.min(...texts.map((element) => Number.parseFloat(getComputedStyle(element).fontSize)));
}"""


def smallest_type_on_any_panel(page):
    player, sizes = page.locator(".player"), []
    for number in range(page.locator(".switches [data-act=flip]").count(), 0, -1):
        page.keyboard.press(str(number))
        sizes.append(player.evaluate(SMALLEST_TYPE))
    return min(sizes)


def test_a_teacher_presents_a_saved_player_with_a_clicker(visit, tmp_path):
    download(visit("watch"), "Save player").save_as(tmp_path / "player.html")
    page = visit((tmp_path / "player.html").as_uri())
    player, panels = page.locator(".player"), page.locator("section:visible")
    page.keyboard.press("PageDown")
    page.get_by_role("button", name="Present").click()
    expect(panels).to_have_count(1)
    assert player.bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    for key, frame in (("PageDown", "1"), ("PageDown", "2"), ("PageUp", "1")):
        page.keyboard.press(key)
        expect(player).to_have_attribute("data-frame", frame)
    page.get_by_role("button", name="Arms").click()
    expect(panels).to_have_class([re.compile("map"), re.compile("arms")])
    page.keyboard.press("d")
    assert smallest_type_on_any_panel(page) >= 20
    page.keyboard.press("h")
    expect(page.locator("section.sheet")).to_be_visible()
    assert smallest_type_on_any_panel(page) >= 20
    page.get_by_role("button", name="Leave").click()
    expect(page.locator(".settings")).to_be_visible()


def test_type_grows_with_the_window(visit, tmp_path):
    page = open_record(visit, tmp_path, PRESETS["Easy"].record("LUCB"))
    page.set_viewport_size({"width": 2732, "height": 1536})
    page.keyboard.press("f")
    expect(page.locator(".presenting")).to_be_visible()
    assert smallest_type_on_any_panel(page) >= 40


def test_the_first_page_opens_paused_on_a_story_with_no_symbols_and_watch_plays_by_itself(visit):
    page = visit(reduced_motion="no-preference")
    player, said = page.locator(".player"), page.locator(".sentence")
    expect(said).to_contain_text("A robot must get from the start to the goal")
    expect(player).to_have_attribute("data-playing", "false")
    expect(player.locator(".reward")).to_have_count(11)
    page.get_by_role("button", name="Step forward").click()
    expect(said).to_contain_text("It rules out stop 6 as too risky.")
    assert not re.search(r"\b[ZQF]\b|β|\barm", player.inner_text())
    page.keyboard.press("End")
    expect(said).to_contain_text("has arrived with a reward of")
    go(page, "Watch")
    expect(page.locator(".player:has(section.arms)")).to_have_attribute("data-playing", "true")
