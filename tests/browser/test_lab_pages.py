import json
import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect
from steps import download, go, pick, save_results, type_in

import sopcc_core as sc
from benchmarks.dashboard import serve
from sopcc_core.files.link import link_token
from sopcc_core.support.kernel_cache import PACKAGE, folder_for, marker_folder
from sopcc_core.support.resources import ASSETS
from sopcc_core.teaching.findings import route_on_averages
from sopcc_core.teaching.lessons import read_lessons

FIRST_PICTURES = {
    "": ".player .vertex",
    "learn": ".picker .vertex",
    "bandits": ".player .pulls",
    "problem": ".editor .vertex",
    "watch": ".player .vertex",
    "compare": ".js-plotly-plot",
    "sensitivity": ".js-plotly-plot",
    "paper": ".js-plotly-plot",
    "field": ".js-plotly-plot",
    "today": "text=No day is under way",
}


@pytest.mark.parametrize("address", FIRST_PICTURES)
def test_every_page_opens_from_a_cold_deep_link_and_fits_a_phone(visit, address):
    with serve() as fresh:
        page = visit(f"{fresh.url}/{address}", width=390)
        expect(page.locator(FIRST_PICTURES[address]).first).to_be_attached()
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_editing_by_mouse_reaches_the_scenario_and_follows_the_user(visit):
    page = visit("problem")
    vertices, editor = page.locator(".editor .vertex"), page.locator(".editor")
    expect(vertices).to_have_count(12)
    frame = page.locator(".editor svg").bounding_box()
    for i in range(6):
        page.mouse.click(frame["x"] + 40 + 45 * i, frame["y"] + 14)
    type_in(page, "Reward of the selected vertex", "0.9")
    editor.get_by_role("button", name="Make goal").click()
    page.locator(".editor [data-vertex='4']").hover()
    page.mouse.down()
    page.mouse.move(frame["x"] + 30, frame["y"] + frame["height"] - 40, steps=4)
    page.mouse.up()
    for vertex in (2, 1):
        page.locator(f".editor [data-vertex='{vertex}']").click()
        editor.get_by_role("button", name="Delete").click()
    editor.get_by_role("button", name="Undo").click()
    expect(editor).to_have_attribute("data-pending", "0")
    expect(vertices).to_have_count(17)
    problem = sc.Scenario.from_json(download(page, "Save").path().read_text()).problem
    assert ("1" in problem.names, "2" in problem.names) == (True, False)
    assert (problem.names[problem.goal], problem.rewards[problem.goal]) == ("17", 0.9)
    assert problem.xy[problem.index("4"), 1] < 0.2
    go(page, "Watch")
    expect(page.locator(".player .vertex")).to_have_count(17)


def test_bad_input_is_explained_and_changes_nothing(visit):
    page = visit("problem")
    for label, text, cause, kept in (
        ("Pf, accepted", "1.5", "strictly between", "0.05"),
        ("B, budget", "0.1", "too small", "2"),
    ):
        type_in(page, label, text)
        expect(page.get_by_test_id("stAlert")).to_contain_text(cause)
        expect(page.get_by_role("spinbutton", name=label)).to_have_value(kept)
    page.get_by_test_id("stPopoverButton").filter(has_text="Open").click()
    page.locator("input[type=file]").set_input_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": b'{"a": '}
    )
    expect(page.get_by_test_id("stAlert")).to_contain_text("damaged")
    expect(page.locator(".editor .vertex")).to_have_count(12)
    expect(visit("watch?s=broken").get_by_test_id("stAlert")).to_contain_text("link is damaged")


def test_the_player_steps_jumps_explains_and_folds(visit):
    page = visit("watch")
    player, said = page.locator(".player"), page.locator(".sentence")
    page.locator(".sentence").click()
    page.keyboard.press("e")
    expect(said).to_have_text(
        re.compile(r"Vertex 6 is out as unsafe: it overruns at least [\d.]+% of the time, and you allow 5%")
    )
    lower, limit = (player.locator(mark).first.get_attribute("x1") for mark in (".unsafe.lower", ".arms .limit"))
    assert float(lower) > float(limit)
    expect(player.locator("[data-node].out").first).to_be_visible()
    page.keyboard.press("Home")
    page.keyboard.press("p")
    for phase in ("Expand", "Roll out", "Back up"):
        page.keyboard.press("ArrowRight")
        expect(said).to_contain_text(phase)
        expect(page.locator("li.running").last).to_contain_text(phase)
    page.get_by_role("button", name="Copy a link").click()
    linked = visit(page.url)
    expect(linked.locator(".sentence")).to_contain_text("Back up")
    expect(linked.get_by_role("button", name="Step by phase")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("ArrowLeft")
    expect(player).to_have_attribute("data-phase", "2")
    page.keyboard.press("d")
    expect(said).to_contain_text("wins after")
    leader = page.locator("[data-node]:not(.out, .root)").last
    leader.hover()
    expect(page.locator(".tip")).to_contain_text("UCTF")
    unfolded = page.locator(".edges").get_attribute("d")
    leader.click()
    expect(page.locator(".node.folded")).to_have_count(1)
    assert page.locator(".edges").get_attribute("d").count("M") < unfolded.count("M")
    for name in ("mcts", "uct", "successive-elimination", "adaptive", "route", "cmdp", "greedy"):
        pick(page, "Planner", re.compile(f"^{name}:"))
        expect(page.get_by_test_id("stCaptionContainer").filter(has_text=f"{name}:")).to_be_visible()
        player.click(position={"x": 5, "y": 60})
        page.keyboard.press("End")
        expect(said).to_contain_text(re.compile("Home with|mission fails"))


def test_a_link_and_a_saved_player_show_the_same_frame_and_names_stay_text(visit, tmp_path):
    names = ["<b>x</b>", "![a](b)", "</script>", "=1+1", "Île & Ø", "<img src=x onerror=a()>"]
    scenario = sc.Scenario(
        sc.random_problem(6, 2.5, seed=3, names=names), seed=9, mission=4, settings={"mcts-bai": {"delta": 0.02}}
    )
    page = visit(f"watch?s={link_token(scenario)}&frame=0")
    page.get_by_role("button", name="Next decision").click()
    expect(page.locator(".sentence")).to_contain_text("wins")
    page.get_by_role("button", name="Copy a link").click()
    said = page.locator(".sentence").inner_text()
    assert any(name in said for name in names)
    expect(visit(page.url).locator(".sentence")).to_have_text(said)
    download(page, "Save player").save_as(tmp_path / "player.html")
    saved = visit((tmp_path / "player.html").as_uri())
    expect(saved.locator(".settings")).to_contain_text(re.compile("B 2.5 · Pf 0.05 .* δ 0.02 .* seed 9 · mission 4"))
    saved.keyboard.press("Home")
    saved.get_by_role("button", name="Next decision").click()
    expect(saved.locator(".sentence")).to_have_text(said)
    expect(saved.locator(".player b, .player img")).to_have_count(0)


def test_compare_shows_every_view_and_opens_a_failed_mission(visit):
    page = visit("compare")
    expect(page.get_by_text("Done: 800 missions")).to_be_visible()
    for tab, sign in (
        ("Real or noise?", "no clear difference"),
        ("Share of the ceiling", "No policy that keeps Pf"),
        ("Legs used", "The wider a leg"),
        ("Reward against time", "For one mission, with its plan"),
    ):
        page.get_by_role("tab", name=tab).click()
        expect(page.get_by_text(sign).first).to_be_visible()
    page.get_by_role("tab", name="Watch a mission").click()
    page.locator("[class*=st-key-failed-] button").first.click()
    page.locator(".sentence").click()
    page.keyboard.press("End")
    expect(page.locator(".sentence")).to_contain_text("mission fails")


def test_long_work_survives_a_page_change_and_stop_keeps_it(visit):
    page = visit("sensitivity", choices={"sweep-runs": 10})
    expect(page.get_by_text("Done: 100 missions")).to_be_visible()
    type_in(page, "Missions each", "100000")
    expect(page.get_by_text("A run of 1,000,000 missions takes roughly")).to_be_visible()
    page.locator("[class*=st-key-run-] button").click()
    expect(page.get_by_text(re.compile(r"[1-9][\d,]* missions done"))).to_be_visible()
    go(page, "Problem")
    expect(page.locator(".editor")).to_be_visible()
    go(page, "Sensitivity")
    page.get_by_role("button", name="Stop").click()
    kept = int(re.search(r"after ([\d,]+)", page.get_by_text("Stopped after").inner_text())[1].replace(",", ""))
    table = pd.read_csv(save_results(page, "CSV").path())
    assert len(table) == kept > 0
    assert json.loads(table["settings"][0])["delta"] == 0.1


def test_two_parameters_give_heat_maps_and_rank_all_gives_bars(visit):
    page = visit("sensitivity", choices={"sweep-runs": 10, "ranking-runs": 20})
    expect(page.get_by_text("Done: 100 missions")).to_be_visible()
    type_in(page, "Values", "0.2, 2")
    page.get_by_role("combobox", name="Also vary").click()
    page.get_by_role("option", name="Pf,").click()
    expect(page.get_by_text("A run of 200 missions")).to_be_visible()
    page.locator("[class*=st-key-run-] button").click()
    expect(page.locator(".annotation-text", has_text="infeasible")).to_have_count(10)
    page.get_by_role("radio", name="Rank all").click()
    expect(page.get_by_text("B 1.6 → 2.4").first).to_be_visible()


def test_the_bandit_lab(visit):
    page = visit("bandits")
    page.get_by_role("button", name="Next elimination").click()
    expect(page.locator(".sentence")).to_contain_text("Arm A is out")
    page.get_by_role("radio", name="LUCB").click()
    expect(page.locator("section.bounds")).to_be_visible()
    page.get_by_role("button", name="By hand").click()
    page.get_by_role("button", name="Result").click()
    page.get_by_role("button", name="Copy a link").click()
    linked = visit(page.url)
    expect(linked.locator(".sentence")).to_contain_text("its low end is above every rival's high end")
    expect(linked.locator("section.sheet")).to_be_visible()
    page.get_by_role("tab", name="Pull by hand").click()
    page.get_by_role("radio", name="×100").click()
    for pulls, arm in enumerate("ABC", 1):
        page.get_by_role("button", name=f"Pull {arm}").click()
        expect(page.get_by_text(f"{pulls}00 pulls.")).to_be_visible()
    expect(page.locator(".player .truth")).to_have_count(0)
    expect(page.get_by_test_id("stSidebar").get_by_test_id("stDataFrame")).to_have_count(0)
    page.get_by_role("button", name="A", exact=True).click()
    expect(page.get_by_test_id("stAlert")).to_contain_text(re.compile("the algorithm stopped after .* which was right"))
    page.get_by_role("tab", name="Race").click()
    expect(page.get_by_text("lower bound", exact=True)).to_be_visible()
    page.get_by_role("tab", name="Repeat").click()
    expect(page.locator("td", has_text="✕ breaks ε")).to_be_attached()
    expect(page.locator(".xtick").nth(3)).to_be_visible()
    ticks = [float(text.replace(",", "")) for text in page.locator(".xtick").all_text_contents()]
    assert ticks == sorted(ticks)


def test_every_lesson_runs_and_its_link_opens_the_same_state(visit):
    page, lessons = visit("learn"), read_lessons()
    for number, lesson in enumerate(lessons, 1):
        expect(page.get_by_text(lesson.question[:40])).to_be_visible()
        expect(page).to_have_url(re.compile(f"lesson={number}\\."))
        expect(page.get_by_role("button", name="Run it")).to_be_disabled()
        page.get_by_test_id("stRadio").locator("label").last.click()
        page.get_by_role("button", name="Run it").click()
        expect(page.get_by_test_id("stAlert").filter(has_text=re.compile("You predicted|The answer"))).to_be_visible()
        expect(page.get_by_test_id("stRadio")).to_have_count(0)  # the prediction cannot be changed afterwards
        expect(page.locator(".katex").first).to_be_visible(visible="$" in lesson.text)
        if number < len(lessons):
            page.get_by_role("button", name="Next lesson").click()
    pick(page, "Lesson", "9. What")
    for change, said in (("2. Keep", "too risky"), ("3. Stop", "reaches β")):
        page.get_by_role("radio", name=change).click()
        expect(page.locator("section.sheet")).to_contain_text(said)
    working = page.locator("section.sheet").inner_text()
    page.get_by_text("Open this on the Watch page").click()
    expect(page.get_by_text("Show the reference")).to_be_visible()
    expect(page.locator("section.sheet")).to_have_text(working, use_inner_text=True)


def test_a_link_to_a_lesson_that_has_moved_opens_it_and_walds_run_shows_its_fault(visit):
    page = visit("learn?lesson=5.+Unsafe+arms")
    page.get_by_role("radio", name="Wald").click()
    expect(page.locator(".player output")).to_have_text(re.compile(r"/ \d\d?$"))
    page.get_by_role("button", name="Result").click()
    expect(page.locator(".sentence")).to_contain_text(re.compile("Arm A wins .* has no width"))
    frames = page.locator(".player output").inner_text().split("/")[1]
    page.get_by_text("Open this on the Bandits page").click()
    expect(page.get_by_role("tab", name="Race")).to_be_visible()
    expect(page.locator(".player output")).to_have_text(re.compile(f"/{frames}$"))


def test_lesson_1_takes_clicks_and_draws_its_answer_and_lessons_2_to_4_show_what_they_claim(visit):
    problem = sc.read_problem(ASSETS / "examples" / "detour.json")
    page = visit("learn")
    for stop in (3, 6, 8, 6):
        page.get_by_role("button", name=f"Stop {stop}", exact=True).click()
    expect(page.locator(".routes")).to_contain_text("Yours: 0 → 3 → 8 → 11")
    expect(page.get_by_text(f"{sc.route_risk(problem, [0, 3, 8, 11]):.1%} ")).to_be_visible()
    page.get_by_test_id("stRadio").locator("label").last.click()
    page.get_by_role("button", name="Run it").click()
    expect(page.locator(".picker polyline")).to_have_count(3)
    expect(page.locator(".routes")).to_contain_text("Three richest: 0 → 3 → 6 → 8 → 11")
    pick(page, "Lesson", "2. Averages")
    late = sc.route_risk(problem.replace(budget=2.7), route_on_averages())
    expect(page.get_by_test_id("stMetric").filter(has_text="Trips that run over 2.7")).to_contain_text(f"{late:.1%}")
    pick(page, "Lesson", re.compile(r"^3\. "))
    expect(page.locator("section.bounds")).to_be_visible()
    page.keyboard.press("ArrowRight")  # the list still has the focus
    expect(page.locator(".player")).to_have_attribute("data-frame", "1")
    page.get_by_role("button", name="Result").click()
    expect(page.locator("section.bounds .count").first).to_have_text("N 1")
    pick(page, "Lesson", re.compile(r"^4\. "))
    expect(page.locator("section.bounds .reach").first).to_be_attached()
    page.get_by_role("button", name="Result").click()
    expect(page.locator(".sentence")).to_contain_text("UCB1 has no rule for stopping")
    pulls = [int(text[2:]) for text in page.locator("section.bounds .count").all_text_contents()]
    assert pulls[0] > sum(pulls) / 2


def test_the_truth_keeps_the_frame_and_two_settings_play_side_by_side(visit):
    page = visit("watch")
    page.locator(".sentence").click()
    page.keyboard.press("d")
    expect(page.locator(".sentence")).to_contain_text("wins")
    said = page.locator(".sentence").inner_text()
    page.get_by_text("Show the reference").click()
    expect(page.locator(".verdict")).to_contain_text(re.compile("reference's best move .* overruns .*95% interval"))
    expect(page.locator(".sentence")).to_have_text(said)
    page.get_by_text("Side by side").click()
    expect(page.locator(".lane h2 b")).to_have_text(["δ = 0.1", "δ = 0.001"])
    page.locator(".sentence").first.click()
    page.keyboard.press("End")
    problem = sc.read_problem(ASSETS / "examples" / "detour.json")
    missions = [sc.simulate(problem, f"mcts-bai:delta={delta}", 1).iloc[0] for delta in (0.1, 0.001)]
    counts = [f"{mission['rollouts']:,} rollouts" for mission in missions]
    expect(page.locator(".running-rollouts")).to_have_text(counts)
    expect(page.locator(".running-reward")).to_have_text([f"reward {mission['reward']:.3g}" for mission in missions])
    page.get_by_role("button", name="Copy a link").click()
    expect(visit(page.url).locator(".running-rollouts")).to_have_text(counts)


def test_on_a_phone_the_controls_stay_in_reach(visit):
    page = visit("watch", width=390)
    page.locator("section.tree").scroll_into_view_if_needed()
    expect(page.get_by_role("button", name="Play or pause")).to_be_in_viewport()


def test_the_audit_says_what_it_found(visit):
    page = visit("sensitivity", choices={"sweep-view": "Audit", "audit-runs": 12})
    expect(page.get_by_text("Done: 96 missions")).to_be_visible()
    decisions = sc.audit(sc.read_problem(ASSETS / "examples" / "detour.json"), "mcts-bai", 12)
    decisions = decisions.query("stop == 'confident'")
    missed = (decisions["f_true"] > decisions["f_upper"]).mean()
    expect(page.get_by_text(f"above U in {missed:.1%} of the proven calls")).to_be_visible()


def test_the_first_page_has_a_game_while_the_kernels_compile(visit, tmp_path):
    # Only the tree's own kernel is missing: the others would just take the processor from the rest of the tests.
    for folder in {
        marker_folder(),
        *(folder_for(one) for one in PACKAGE.rglob("*.py") if b"@kernel" in one.read_bytes()),
    } - {folder_for(PACKAGE / "search/decide.py")}:
        if folder.exists():
            shutil.copytree(folder, tmp_path / folder.name)
    (tmp_path / marker_folder().name / "mcts-bai").unlink()
    with serve({"NUMBA_CACHE_DIR": str(tmp_path)}) as fresh:
        page = visit(fresh.url)
        page.get_by_role("button", name="Stop 10", exact=True).click()
        expect(page.get_by_test_id("stMetric").first).to_contain_text("1.20")
        page.get_by_role("button", name="The planner is ready").click()
        expect(page.locator(".player .vertex")).to_have_count(12)
