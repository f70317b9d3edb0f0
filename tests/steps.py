"""What a user does in the browser tests."""

import os
import re
from contextlib import contextmanager

from playwright.sync_api import expect

from sopcc_core.replay.bundle import standalone_player, to_json

# Long enough for a first compile on a slow machine; nothing here measures time.
PATIENCE = int(os.environ.get("SOPCC_PATIENCE_MS", 120_000))
# Steps through a player's view by hand, and returns what each stage shows.
READ_STAGES = """(root, most) => {
  const text = (within, selector) => within.querySelector(selector)?.textContent ?? "";
  const all = (selector, within = root) => [...within.querySelectorAll(selector)];
  const stages = [];
  root.player.act("hand");
  root.player.goTo(0);
  do {
    root.player.draw();
    const cards = all("[data-card]").map((card) => [card.dataset.card, {
      parent: card.dataset.parent ?? "", name: text(card, "title"), lit: card.classList.contains("lit"),
      n: text(card, ".card-n").slice(2), q: text(card, ".card-q").slice(2), f: text(card, ".card-f").slice(2),
    }]);
    stages.push({
      kind: root.dataset.stage, said: text(root, ".sentence"), upshot: text(root, ".upshot"),
      title: text(root, ".sheet h3 span"), notes: all(".notes p").map((note) => note.textContent).join(" "),
      rows: all(".sheet tbody tr").map((row) => [...row.cells].map((cell) => cell.textContent)),
      chosen: text(root, ".sheet .chosen th"), cards: Object.fromEntries(cards),
      map: all("[data-panel=map] text").map((label) => label.textContent),
    });
  } while (stages.length < most && root.player.advance(1));
  return JSON.stringify(stages);
}"""


def go(page, title):
    page.get_by_role("navigation").get_by_role("link", name=title, exact=True).click()
    expect(page.locator("[aria-current=page]")).to_have_text(title)


def open_record(visit, folder, record, page=None):
    """Opens a record as a saved player, in `page` if there is one."""
    file = folder / "player.html"
    file.write_text(standalone_player([to_json(record)]), "utf-8")
    if page:
        page.goto(file.as_uri())
    return page or visit(file.as_uri())


def box(page, label):
    return page.get_by_role("spinbutton", name=label).or_(page.get_by_role("textbox", name=label))


def type_in(page, label, text):
    field = box(page, label)
    field.fill(text)
    field.press("Enter")


def pick(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def download(page, name):
    with page.expect_download() as saving:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name=name).click()
    return saving.value


@contextmanager
def menu(page, name):
    page.get_by_role("button", name=name).click()
    yield page.get_by_test_id("stPopoverBody")
    settle(page)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)
    settle(page)


def save_results(page, name):
    with menu(page, "Save or open"):
        return download(page, name)


def run(page):
    settle(page)
    page.locator("[class*=st-key-run-] button").click()


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def kept(page, part, condition):
    """Waits until the server has sent the browser a `part` for which the JavaScript `condition` on `text` holds."""
    page.evaluate(
        f"""async () => {{
          for (const end = Date.now() + {PATIENCE}; Date.now() < end; await new Promise((go) => setTimeout(go, 50))) {{
            const store = (await window.sopccKept?.database)?.transaction("parts").objectStore("parts");
            const request = store?.get(["part", window.sopccKept.tab, "{part}"]);
            const text = request && await new Promise((done) => (request.onsuccess = () => done(request.result?.text)));
            if (text && ({condition})) return;
          }}
          throw new Error({f"The browser never got {part} with {condition}"!r});
        }}"""
    )


def field_view(page, tab, section=None):
    page.get_by_role("tab", name=tab).click()
    if section:
        page.get_by_role("radio", name=section).click()
        expect(page.get_by_role("radio", name=section)).to_be_checked()
    settle(page)


def open_on_field(page, name, text):
    page.get_by_role("button", name="Open a file").click()
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)


def soil_grid(visit, back_by=None, **options):
    """Opens Field on the example of a sampling grid, whose day begins at 08:00."""
    page = visit("field", **options)
    pick(page, "Job", "Soil grid")
    expect(page.get_by_text(re.compile(r"of 89 stops"))).to_be_visible()
    if back_by:
        settle(page)
        page.locator("[class*=st-key-day-back]").get_by_role("spinbutton").first.click()
        page.keyboard.type(back_by.replace(":", ""))
        page.keyboard.press("Enter")
        kept(page, "field", f"JSON.parse(text).day.budget === {60 * int(back_by[:2]) + int(back_by[3:]) - 480}")
    return page


def final_plan(page):
    expect(page.locator(".task-lists")).to_have_attribute("data-final", "true")
    expect(page.locator(".task-lists")).to_have_attribute("data-pending", "0")
    return page.locator(".task-lists")
