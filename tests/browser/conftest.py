import os
import re

import pytest
from playwright.sync_api import expect, sync_playwright
from steps import PATIENCE
from tile_mock import TileMock

from benchmarks.dashboard import chromium_path, launch_chromium, serve
from sopcc_core.cli import precompile

OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")
FLAGS = [
    # No outside request can leave. Intercepting requests instead would turn the browser's caches off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu-compositing",  # with no graphics card, that is emulated at great cost
]


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("SOPCC_REQUIRE_BROWSER") else pytest.skip)("no chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright, launch_chromium(playwright, FLAGS) as chromium:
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
    """Opens a page in a new profile. Any script error, exception or outside request fails the test."""
    contexts, faults = [], []

    def note_if_outside(request):
        if OUTSIDE.match(request.url):
            faults.append(f"outside request: {request.url}")

    def open_page(address="", width=1366, context=None, **options):
        if context is None:
            # With reduced motion a player opens paused, and leaves the processor to the test.
            options = {"viewport": {"width": width, "height": 768}, "reduced_motion": "reduce"} | options
            context = browser.new_context(**options)
            context.on("request", note_if_outside)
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
