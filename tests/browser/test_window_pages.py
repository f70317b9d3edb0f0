"""Time windows on Problem, Watch and Learn."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from steps import READ_STAGES, box, go, kept, open_record, pick, type_in

import sopcc_core as sc
from sopcc_core.planners.order_policy import FixedRoute
from sopcc_core.replay.mission import record_mission
from sopcc_core.teaching.findings import farm_morning

EARLIEST, LATEST = "Earliest start of the selected vertex", "Latest start of the selected vertex"


def test_a_window_typed_on_problem_survives_an_error_and_a_reload_and_reaches_watch(visit):
    page = visit("problem")
    pick(page, "Example", "Appointments")
    expect(page.locator(".editor text.window")).to_have_count(4)
    page.get_by_label("Selected vertex", exact=True).select_option("Pond")
    type_in(page, EARLIEST, "60")
    type_in(page, LATEST, "50")
    expect(page.get_by_text("The window of Pond closes before it opens")).to_be_visible()
    expect(box(page, EARLIEST)).to_have_value("60")
    type_in(page, LATEST, "70")
    kept(page, "scenario", "JSON.parse(text).problem.latest[8] === 70")
    page.reload()
    expect(page.locator(".editor text.window", has_text="60–70")).to_be_visible()
    page.get_by_label("Selected vertex", exact=True).select_option("Meeting")
    type_in(page, EARLIEST, "0")
    type_in(page, LATEST, "20")
    expect(page.get_by_text("The must-visit Meeting (to begin by 20) cannot be reached in time")).to_be_visible()
    page.locator(".editor").get_by_role("button", name="Undo").click()
    kept(page, "scenario", "JSON.parse(text).problem.latest[5] === 95")
    go(page, "Watch")
    expect(page.locator(".player text.window", has_text="60–70")).to_be_visible()


def test_the_player_shows_a_wait_a_missed_window_and_a_missed_appointment(visit, tmp_path):
    places, latest = [(0, 0), (10, 0), (20, 0), (30, 5)], [np.inf, np.inf, 30, 35]
    problem = sc.Problem.from_points(
        places, [0, 1, 2, 4], 100, goal=0, alpha=1.0, earliest=[0, 25, 0, 0], latest=latest, must=[3], names=[*"YABC"]
    )
    record = record_mission(sc.planner("route"), FixedRoute(problem, [0, 1, 2, 3, 0]), 0, 0)
    page = open_record(visit, tmp_path, record)
    for words in ("A at 10, and waits 15", "B at 35, 5 after its window closed, and gets no reward", "mission fails"):
        page.locator("[data-act=forward]").click()
        expect(page.locator(".sentence")).to_contain_text(words)
    shown = page.locator("[data-panel=map] text").all_text_contents()
    assert (shown.count("✕ too late"), "waited 15" in shown, "Reward 1" in shown) == (2, True, True)


@pytest.mark.parametrize("name", ["mcts-bai", "uct:iterations=30"])
def test_a_simulated_trip_with_windows_can_be_followed_by_the_clock(visit, tmp_path, name):
    problem, planner = farm_morning().problem.replace(alpha=0.3, pace=0.1, pf=0.3), sc.planner(name)
    page = open_record(visit, tmp_path, record_mission(planner, planner.policy(problem), 0, 0))
    stages = json.loads(page.locator(".player").evaluate(READ_STAGES, 500))
    trips, seen = [stage for stage in stages if stage["kind"] == "roll-out"], set()
    for trip in trips:
        for leg, _, arrives, _, then, leaves in trip["rows"]:
            v, at = problem.index(re.split(r"\W+", leg)[-1]), float(arrives)
            seen.add(then.partition(" ")[0])
            assert (then == "too late") == (at > problem.latest[v]) or at == pytest.approx(problem.latest[v], abs=0.6)
            if then.startswith("waits"):
                assert at + float(then[6:]) == pytest.approx(problem.earliest[v], abs=1.01)
                assert float(leaves) > problem.earliest[v]
        assert ("fails" in trip["upshot"]) == (then == "too late")
    assert seen >= {"waits", "works", "too"}
