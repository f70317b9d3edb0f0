"""A researcher's journeys."""

import asyncio
import io
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect
from steps import go, kept, menu, pick, run, save_results, settle, type_in

import sopcc_core as sc
from benchmarks.dashboard import serve
from benchmarks.session import Session, connect_to
from sopcc_core.support.resources import ASSETS

DETOUR = sc.read_problem(ASSETS / "examples" / "detour.json")
BROKEN = """
import sopcc_core as sc

class Broken(sc.RootRule):
    name = "broken"
    bold: bool = True

    def search(self, root):
        return root.arms[99]
"""


def saved(page, button):
    with page.expect_download() as saving:
        button.click()
    return saving.value.path().read_bytes()


def test_a_plugin_shows_on_every_page_and_its_fault_is_named(visit, tmp_path):
    (tmp_path / "broken.py").write_text(BROKEN)
    files = [ASSETS / "plugins" / "halving.py", ASSETS / "plugins" / "nearest.py", tmp_path / "broken.py"]
    with serve(options=[word for file in files for word in ("--plugin", str(file))]) as first:
        page = visit(f"{first.url}/watch", choices={"comparison-runs": 20, "paper-runs": 10_000})
        pick(page, "Planner", "broken")
        expect(page.get_by_test_id("stAlert")).to_contain_text(re.compile(r"IndexError.*broken.py, line 9"))
        pick(page, "Planner", "nearest")
        expect(page.locator(".sentence")).to_contain_text("go to")
        expect(page.locator("section.costs")).to_contain_text(re.compile(r"runs over [\d.]+% to [\d.]+%.*95% interval"))
        pick(page, "Planner", "halving")
        page.get_by_role("button", name="Next elimination").click()
        expect(page.locator(".sentence")).to_contain_text(re.compile(r"is out. It ended round \d in the worse half"))
        go(page, "Paper")
        page.get_by_role("combobox", name="Also run").click()
        expect(page.get_by_role("option", name="halving")).to_be_visible()
        page.keyboard.press("Escape")
        go(page, "Compare")
        expect(page.get_by_text("Done: 80 missions")).to_be_visible()
        pick(page, "Planners", "nearest")
        page.keyboard.press("Escape")
        expect(page.get_by_text("A run of 100 missions")).to_be_visible()
        run(page)
        expect(page.get_by_text("Done: 100 missions")).to_be_visible()
        kept(page, "job-comparison", "text.includes('nearest')")
    with serve(port=first.port):
        page.reload()
        expect(page.get_by_role("cell", name="nearest")).to_be_visible()
        expect(page.get_by_text(re.compile("cannot be extended.*'nearest' is not loaded"))).to_be_visible()


def test_a_mission_of_a_wrong_world_is_watched_and_linked_in_that_world(visit):
    page = visit("compare", choices={"comparison-runs": 100, "compared": ["mcts-bai"]})
    expect(page.get_by_text("Done: 100 missions")).to_be_visible()
    with menu(page, "What if the model is wrong?"):
        type_in(page, "Everything takes", "1.2")
        expect(page.get_by_text("Run uses a world where everything takes 1.2 times")).to_be_visible()
        page.get_by_text("heavy tails", exact=True).click()
        expect(page.get_by_text("delays follow the preset")).to_be_visible()
    run(page)
    missions = sc.simulate(DETOUR, "mcts-bai", 100, world=sc.World(1.2, delay="heavy tails"))
    expect(page.get_by_role("row", name="mcts-bai")).to_contain_text(f"{missions['failed'].mean():.1%} (")
    expect(page.get_by_text("Done: 100 missions")).to_be_visible()
    page.get_by_role("tab", name="Watch a mission").click()
    page.locator("[class*=st-key-failed-] button").first.click()
    for _ in range(400):  # the player shows another mission until the failed one arrives
        page.locator(".sentence").click()
        page.keyboard.press("End")
        page.wait_for_timeout(300)
        if "ran out by" in page.locator(".sentence").inner_text():
            break
    over = missions["cost"][missions["failed"].idxmax()] - DETOUR.budget
    assert float(re.search(r"ran out by ([\d.]+)", page.locator(".sentence").inner_text())[1]) == pytest.approx(
        over, rel=0.01
    )
    page.get_by_role("button", name="Copy a link").click()
    expect(visit(page.url).locator(".sentence")).to_have_text(page.locator(".sentence").inner_text())


def test_a_family_is_taken_away_as_charts_tables_a_report_and_a_csv_that_extends(visit, tmp_path):
    page = visit("compare", choices={"comparison-runs": 5})
    expect(page.get_by_text("Done: 20 missions")).to_be_visible()
    type_in(page, "Missions each", "10")
    with menu(page, "Problems"):
        page.get_by_text("Generated graphs").click()
        type_in(page, "Graphs", "6")
        expect(page.get_by_text("On 6 uniform graphs")).to_be_visible()
        type_in(page, "Vertices", "8")
        expect(page.get_by_text("graphs of 8 vertices")).to_be_visible()
    run(page)
    expect(page.get_by_text("Done: 240 missions")).to_be_visible()
    assert saved(page, page.get_by_role("link", name="LaTeX")).count(b" & 6 & 60 & ") == 4
    assert saved(page, page.get_by_role("link", name="Markdown")).count(b" | 6 | 60 | ") == 4
    page.get_by_role("tab", name="Who wins how often").click()
    expect(page.get_by_text(re.compile(r"Of 6 graphs, \S+ has the most reward"))).to_be_visible()
    expect(page.locator(".legend")).to_be_visible()
    assert Image.open(io.BytesIO(saved(page, page.get_by_role("button", name="PNG")))).width == 2100
    assert "Performance profile" in "".join(
        ElementTree.fromstring(saved(page, page.get_by_role("button", name="SVG"))).itertext()
    )
    save_results(page, "Report").save_as(tmp_path / "report.html")
    report = visit((tmp_path / "report.html").as_uri())
    expect(report.locator(".plot .main-svg:first-child")).to_have_count(8)
    made = {}
    exec(report.locator("#recipe").inner_text(), made)
    save_results(page, "CSV").save_as(tmp_path / "family.csv")
    assert made["table"]["reward"].tolist() == sc.read_results(tmp_path / "family.csv")["reward"].tolist()

    other = visit("paper", choices={"paper-runs": 10_000})  # too many to start by themselves
    other.get_by_role("button", name="Save or open").click()
    other.locator("input[type=file]").set_input_files(tmp_path / "family.csv")
    expect(other.get_by_text("From family.csv: 240 missions")).to_be_visible()
    expect(other.locator("[aria-current=page]")).to_have_text("Compare")
    other.get_by_role("button", name="Extend to 20", exact=False).click()
    expect(other.get_by_text("family.csv: 480 missions")).to_be_visible()


def test_results_of_version_0_1_0_open_and_say_why_they_cannot_be_extended(visit):
    page = visit("sensitivity", choices={"sweep-runs": 2})
    page.get_by_role("button", name="Save or open").click()
    page.locator("input[type=file]").set_input_files(Path(__file__).parents[1] / "fixtures" / "sweep-v1.csv")
    expect(page.get_by_text(re.compile("8 missions.*cannot be extended.*version 0.1.0"))).to_be_visible()
    expect(page.get_by_text(re.compile(r"goes from 2.6 \(B = 2, δ"))).to_be_visible()
    expect(page.get_by_role("button", name="Extend to")).to_be_disabled()


def test_the_papers_figures_never_go_blank_while_it_runs_and_its_control_says_what_it_found(visit):
    page = visit("paper", choices={"paper-runs": 15})
    expect(page.locator(".plot .scatterlayer .trace").first).to_be_attached()
    page.evaluate("""() => {
      Object.assign(window, { blank: 0, seen: new Set() });
      const look = () => {
        window.blank += !document.querySelector(".plot .gridlayer path");
        window.seen.add(document.querySelector(".finding")?.textContent);
        requestAnimationFrame(look);
      };
      look();
    }""")
    expect(page.get_by_text("Done: 720 missions")).to_be_visible()
    assert page.evaluate("[window.blank, window.seen.size > 1]") == [0, True]
    expect(page.get_by_text(re.compile(r"plain MCTS on as many rollouts .* it collects [\d.]+%"))).to_be_visible()


def test_pages_stay_light(server):
    """Most of a rerun's processor time is Streamlit's own, for each element."""
    most = {
        "": 20,
        "learn": 28,
        "bandits": 28,
        "problem": 30,
        "watch": 28,
        "compare": 40,
        "sensitivity": 48,
        "field": 60,
    }

    async def count():
        async with connect_to(server) as socket:
            session, counts = Session(socket), {}
            for page in most:
                await session.open(page)
                if page in ("compare", "sensitivity"):
                    await session.follow(page)
                await session.open(page)
                counts[page] = len(session.elements)
            return counts

    with ThreadPoolExecutor(1) as thread:  # Playwright has this thread's event loop
        counts = thread.submit(asyncio.run, count()).result()
    assert {page: count for page, count in counts.items() if count > most[page]} == {}


def test_a_phone_shows_each_verdict_beside_its_planner(visit):
    page = visit("compare", width=390, choices={"compared": ["adaptive", "route"]})
    expect(page.get_by_text("Done:")).to_be_visible()
    read = """rows => rows.map(({ cells }) =>
      [getComputedStyle(cells[0], "::after").content, cells[cells.length - 1].textContent])"""
    expect(page.locator(".numbers")).to_contain_text("★ best")
    pairs = page.locator(".numbers tbody tr").evaluate_all(read)
    assert [beside for beside, _ in pairs] == [f'"{verdict}"' if verdict else "none" for _, verdict in pairs]


def test_a_variant_is_watched_and_the_comparison_is_as_it_was_left(visit):
    chosen = {
        "compared": ["mcts-bai", "mcts-bai:delta=0.01"],
        "variants": ["mcts-bai:delta=0.01"],
        "graphs": "Generated graphs",
    }
    chosen |= {"family-count": 3, "family-n": 6, "comparison-runs": 40, "compare-view": "Watch a mission"}
    chosen |= {"missions-planner": "mcts-bai:delta=0.01", "missions-graph": "uniform-6-seed-2"}
    page = visit("compare", choices=chosen)
    expect(page.get_by_text("Done: 240 missions")).to_be_visible()
    settle(page)
    page.locator("[data-testid=stDataFrame] .dvn-scroller").click(position={"x": 40, "y": 55})
    expect(page.locator(".player")).to_have_attribute("data-settings", re.compile(r"6 vertices.*δ 0.01.*seed 2"))
    page.reload()
    expect(page.locator(".player")).to_be_visible()
    go(page, "Compare")
    expect(page.get_by_text("A run of 240 missions")).to_be_visible()
    expect(page.get_by_text("The settings have changed")).to_have_count(0)


def test_a_reload_keeps_the_missions_of_a_run_under_way_and_a_wrong_csv_is_named_at_once(visit):
    page = visit("compare", choices={"compared": ["mcts"], "comparison-runs": 1_000_000})
    run(page)
    kept(page, "job-comparison", "true")
    page.reload()
    expect(page.get_by_text(re.compile(r"Stopped after [1-9][\d,]* missions"))).to_be_visible()
    page.get_by_role("button", name="Save or open").click()
    file = {"name": "wrong.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2\n"}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    expect(page.get_by_test_id("stAlert")).to_contain_text("wrong.csv is not a results CSV")


def test_from_a_comparison_to_curves_of_effort_and_a_screening(visit):
    chosen = {"compared": ["mcts-bai", "greedy"], "comparison-runs": 20, "sweep-runs": 20, "screening-runs": 20}
    page = visit("compare", choices=chosen | {"compare-view": "Reward against time", "ranking-runs": 2})
    page.get_by_role("button", name="Draw curves").click()
    expect(page.get_by_text("With 30 times the effort, mcts-bai has")).to_be_visible()
    expect(page.locator("figure")).to_have_count(6)
    page.get_by_role("radio", name="Rank all").click()
    page.get_by_text("Vary all together").click()
    expect(page.get_by_text("10 of the 10 trajectories")).to_be_visible()
    expect(page.locator(".finding")).to_contain_text("rollouts moves most with")
