import itertools
import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright
from tile_mock import TileMock

from benchmarks.dashboard import chromium_path, launch_chromium, serve
from sopcc_core.cli import precompile

# Long enough for a first compile on a slow machine; nothing here measures time.
PATIENCE = int(os.environ.get("SOPCC_PATIENCE_MS", 120_000))
# A pattern, not a function: with a function Playwright holds every request, local ones too, until the test next
# calls it, so a test that waits on a mock server would wait for ever.
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("SOPCC_REQUIRE_BROWSER") else pytest.skip)("no chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, launch_chromium(playwright) as chromium:
        yield chromium


@pytest.fixture(scope="session")
def tiles():
    with TileMock() as mock:
        yield mock


@pytest.fixture(scope="session")
def server(browser, tiles, tmp_path_factory):
    os.environ["SOPCC_POCKETS"] = str(tmp_path_factory.mktemp("pockets"))
    # Compiled first, so that only the test of a first start meets the compile.
    precompile.start()
    for step in itertools.chain(*precompile.FAMILIES):
        precompile.wait(step)
    with serve({"SOPCC_TILES": tiles.pattern}) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a page in a new profile. Any script error, exception or outside request fails the test."""
    contexts, faults = [], []

    def keep_local(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(address="", width=1366, context=None, **options):
        if context is None:
            context = browser.new_context(viewport={"width": width, "height": 768}, **options)
            context.route(OUTSIDE, keep_local)
            contexts.append(context)
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(address if re.match(r"\w+:", address) else f"{server.url}/{address}")
        return page

    yield open_page
    for context in contexts:
        faults += [text for page in context.pages for text in page.get_by_test_id("stException").all_inner_texts()]
        context.close()
    assert faults == []
