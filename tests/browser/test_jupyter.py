"""The player and the figures in a real JupyterLab."""

import os
import secrets
import subprocess
import sys

import nbformat
import pytest
from playwright.sync_api import expect
from steps import PATIENCE

from benchmarks.dashboard import free_port, wait_until_listening

CELLS = [
    "import sopcc_core as sc\nproblem = sc.random_problem(8, 2.2, seed=1)\nsc.watch(problem, 'mcts-priced')",
    "sc.watch(sc.bandit.Arms([1, 0.5]), lambda seen: seen.total % 2)",
    "sc.plot.problem(problem)",
]


@pytest.fixture
def lab(tmp_path):
    """Gives the address of a notebook in a JupyterLab that asks nothing of the internet."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)), metadata=kernel)
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    port, token = free_port(), secrets.token_hex(16)
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}", "--allow-root"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly", "--LabApp.expose_app_in_browser=True"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    homes = {f"JUPYTER_{part}_DIR": str(tmp_path / part) for part in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | homes, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until_listening("JupyterLab", process, port)
            yield f"http://127.0.0.1:{port}/lab/tree/mine.ipynb?token={token}"
        finally:
            process.terminate()


def test_the_player_plays_and_a_figure_shows_in_jupyterlab(browser, server, lab):
    with browser.new_context(viewport={"width": 1366, "height": 2200}, reduced_motion="reduce") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(lab)
        page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel")
        page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
        expect(page.locator(".js-plotly-plot .point")).to_have_count(8)
        mission, bandit = (page.frame_locator("iframe[title='The player']").nth(k) for k in (0, 1))
        mission.get_by_role("button", name="Next decision").click()
        expect(mission.locator(".sentence")).to_contain_text("planned")
        bandit.locator(".player").press("End")
        expect(bandit.locator(".sentence")).to_contain_text("names arm 0 as the best. The evidence Z is")
        page.wait_for_function(
            """[...document.querySelectorAll("iframe[title='The player']")].every((frame) =>
                frame.contentDocument.documentElement.scrollHeight <= frame.clientHeight)"""
        )
