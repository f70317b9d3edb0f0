import json
import os
import re
import shutil
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect, sync_playwright
from steps import PATIENCE
from tile_mock import TileMock

from benchmarks.dashboard import chromium_path, serve
from sopcc_core.cli import precompile

OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")
FLAGS = [
    # No outside request can leave. Intercepting requests instead would turn the browser's caches off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu-compositing",  # with no graphics card, that is emulated at great cost
]
# A spinner would be drawn sixty times a second for as long as a test waits.
STILL = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important }");
  document.adoptedStyleSheets.push(sheet);
}"""
KEEP_CHOICES = """(text) => new Promise((done) => {
  document.cookie = "sopcc-kept=1; path=/";
  const opening = indexedDB.open("sopcc");
  opening.onsuccess = done;
  opening.onupgradeneeded = () => {
    const store = opening.result.createObjectStore("parts");
    store.put({ tab: "earlier", used: 0 }, ["tab", "earlier"]);
    store.put({ name: "choices", digest: "", text }, ["part", "earlier", "choices"]);
  };
}).then(() => {})"""


@pytest.fixture(scope="session")
def browser():
    # The headless shell builds no window round each page, which saves a third of the cost of opening one.
    if not (program := shutil.which("chromium-headless-shell") or chromium_path()):
        (pytest.fail if os.environ.get("SOPCC_REQUIRE_BROWSER") else pytest.skip)("no chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=FLAGS) as chromium:
        yield chromium


@pytest.fixture(scope="session")
def tiles():
    with TileMock() as mock:
        yield mock


@pytest.fixture(scope="session")
def server(browser, tiles, tmp_path_factory):
    os.environ["SOPCC_POCKETS"] = str(tmp_path_factory.mktemp("pockets"))
    # Compiled first, so that only the test of a first start meets the compile.
    precompile.compile_all()
    with serve({"SOPCC_TILES": tiles.pattern}) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page in a new profile, which holds `choices` from an earlier visit if any are given.

    Any script error, exception or outside request fails the test.
    """
    contexts, faults = [], []

    def note_if_outside(request):
        if OUTSIDE.match(request.url):
            faults.append(f"outside request: {request.url}")

    def open_page(address="", width=1366, context=None, choices=None, **options):
        if context is None:
            # With reduced motion a player opens paused, and leaves the processor to the test.
            options = {"viewport": {"width": width, "height": 768}, "reduced_motion": "reduce"} | options
            context = browser.new_context(**options)
            context.add_init_script(STILL)
            context.on("request", note_if_outside)
            contexts.append(context)
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        url = address if re.match(r"\w+:", address) else f"{server.url}/{address}"
        if choices:
            page.goto(urljoin(url, "/_stcore/health"))
            page.evaluate(KEEP_CHOICES, json.dumps(choices))
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        faults += [text for page in context.pages for text in page.get_by_test_id("stException").all_inner_texts()]
        context.close()
    assert faults == []
