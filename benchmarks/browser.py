"""Start-up, frame rate, and how soon an edit or a Stop shows."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import sopcc_core as sc
from sopcc_core.files.link import link_token

from .dashboard import launch_chromium, serve, wait_until_idle

_COUNT_FRAMES = """async (player) => {
  const [began, seen] = [performance.now(), new Set()];
  while (performance.now() - began < 2000) {
    player.querySelector("[data-act=forward]").click();
    await new Promise(requestAnimationFrame);
    seen.add(player.dataset.frame);
  }
  return seen.size / 2;
}"""
_TIME_EDIT = """(editor) => new Promise((resolve) => {
  const began = performance.now();
  new MutationObserver(() => editor.dataset.pending === "0" && resolve(performance.now() - began))
    .observe(editor, { attributes: true });
  editor.querySelector("svg").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowUp" }));
})"""


def _first_picture(page: Any, cache: str) -> float:
    began = time.perf_counter()
    with serve({"NUMBA_CACHE_DIR": cache}) as server:
        page.goto(server.url)
        page.locator(".player .vertex").first.wait_for()
        return time.perf_counter() - began


def run(_data: Path) -> None:
    with sync_playwright() as playwright, launch_chromium(playwright) as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        with tempfile.TemporaryDirectory() as cache:
            print(
                f"Command to first picture: {_first_picture(page, cache):.1f} s with the compile, "
                f"{_first_picture(page, cache):.1f} s later"
            )
        scenario = sc.Scenario(sc.random_problem(40, seed=1), "mcts", settings={"mcts": {"iterations": 700}})
        with serve() as server:
            page.goto(f"{server.url}/watch?s={link_token(scenario)}&frame=520")
            page.locator("[data-node]").first.wait_for()
            wait_until_idle(server)
            print(
                f"Player, from {page.locator('.size').inner_text()} on: "
                f"{page.locator('.player').evaluate(_COUNT_FRAMES):.0f} frames/s"
            )
            page.get_by_text("Problem", exact=True).click()
            page.locator(".editor [data-vertex='3']").click()
            page.wait_for_timeout(1500)
            trips = []
            for _ in range(15):
                trips.append(page.locator(".editor").evaluate(_TIME_EDIT))
                page.wait_for_timeout(400)
            print(f"An edit is drawn at once, and confirmed by the server in {np.median(trips):.0f} ms (median of 15)")
            page.goto(f"{server.url}/paper")
            page.locator(".js-plotly-plot").first.wait_for()
            page.get_by_role("button", name="Stop").click()
            began = time.perf_counter()
            page.get_by_text("Stopped after").wait_for()
            print(f"Stop shows on the page in {time.perf_counter() - began:.1f} s")
