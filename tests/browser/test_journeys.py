"""What is shown is what is used, across pages, Back, reloads and restarts."""

import random
import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from steps import box, go, kept, pick, save_results, settle, type_in

import sopcc_core as sc
from benchmarks.dashboard import serve
from sopcc_core.files.link import link_token

BAI = "settings['mcts-bai']"
# Each dial's label, with its first value, others, one that is refused, and where the server holds it.
DIALS = {
    "B, budget": (2, [2.2, 2.5, 3], 0.1, "scenario", "problem.budget"),
    "Pf, accepted chance": (0.05, [0.08, 0.1, 0.2], 1.5, "scenario", "problem.pf"),
    "δ, accepted chance of a wrong best": (0.1, [0.01, 0.3, 0.5], 0, "scenario", f"{BAI}.delta"),
    "ε, accepted chance of a wrong safety": (0.1, [0.02, 0.2, 0.4], 2, "scenario", f"{BAI}.epsilon"),
    "δ, accepted chance of a wrong arm": (0.1, [0.05, 0.25], 7, "lab", "delta"),
    "Speed, km/h": (3, [2.5, 4], -1, "field", "day.speed"),
    "Missions each": (200, [20, 50], None, "choices", "['comparison-runs']"),
}
*FOUR, LAB, SPEED, RUNS = DIALS
ON_PAGE = {"Problem": FOUR, "Watch": FOUR, "Compare": [*FOUR, RUNS], "Sensitivity": FOUR}
ON_PAGE |= {"Bandits": [LAB], "Field": [SPEED], "Learn": []}


def check(page, title, values, edited):
    expect(page.locator("[aria-current=page]")).to_contain_text(title)
    for label in edited:
        part, place = DIALS[label][3:]
        kept(page, part, f"JSON.parse(text){'.' * (place[0] != '[')}{place} === {values[label]}")
    settle(page)
    for label in ON_PAGE[title]:
        expect(box(page, label)).to_have_value(f"{values[label]:g}")
    if title == "Watch":
        played = "B {:g} · Pf {:g} · .* δ {:g} · ε {:g} · ".format(*(values[label] for label in FOUR))
        expect(page.locator(".player")).to_have_attribute("data-settings", re.compile(played))


@pytest.mark.parametrize("seed", [1, 2])
def test_wandering_never_parts_a_shown_value_from_the_one_in_use(visit, seed):
    light = {"compared": ["greedy"], "swept": ["mcts-bai"], "sweep-runs": 2}  # these pages run by themselves
    rng, page, trail = random.Random(seed), visit("problem", choices=light), ["Problem"]
    values, edited = {label: dial[0] for label, dial in DIALS.items()}, set()
    for _ in range(36):
        check(page, trail[-1], values, edited)
        step = rng.choice(["go", "go", "go", "edit", "edit", "plus", "refused", "back", "reload"])
        label = rng.choice(ON_PAGE[trail[-1]] or [None])
        if step == "reload":
            page.reload()
        elif step == "back" and len(trail) > 1:
            trail.pop()
            page.go_back()
        elif step == "edit" and label:
            values[label] = rng.choice([value for value in DIALS[label][1] if value != values[label]])
            type_in(page, label, str(values[label]))
            edited.add(label)
        elif step == "plus" and label in FOUR[1:]:
            values[label] = round(values[label] + 0.01, 10)
            box(page, label).press("ArrowUp")
            edited.add(label)
        elif step == "refused" and label and DIALS[label][2] is not None:
            type_in(page, label, str(DIALS[label][2]))
            expect(box(page, label)).to_have_value(f"{values[label]:g}")
            expect(page.get_by_text("Nothing was changed")).to_be_visible()
        else:
            trail.append(rng.choice([title for title in ON_PAGE if title != trail[-1]]))
            go(page, trail[-1])
    assert len(edited) > 2


def test_a_restarted_server_loses_neither_problem_nor_day_nor_results(visit):
    with serve() as first:
        page = visit(f"{first.url}/field", choices={"comparison-runs": 20})
        pick(page, "Job", "Vineyard")
        kept(page, "field", "text.includes('Shed')")
        go(page, "Problem")
        pick(page, "Example", "A symmetric")
        kept(page, "scenario", "text.includes('equally good')")
        go(page, "Compare")
        expect(page.get_by_text("Done: 80 missions")).to_be_visible()
        before = pd.read_csv(save_results(page, "CSV").path())
        kept(page, "job-comparison", "true")
        type_in(page, "δ, accepted", "0.03")
        kept(page, "scenario", "text.includes('0.03')")
    with serve(port=first.port):
        for arrival in (page, visit(f"{first.url}/compare", context=page.context)):
            arrival.reload()
            expect(arrival.get_by_text(re.compile("Done: 80 missions.*settings have changed"))).to_be_visible()
            expect(box(arrival, "δ, accepted")).to_have_value("0.03")
            pd.testing.assert_frame_equal(pd.read_csv(save_results(arrival, "CSV").path()), before)
        go(page, "Field")
        expect(page.get_by_role("combobox", name="Job")).to_have_value("Vineyard (synthetic)")


@pytest.mark.parametrize(("role", "message"), [("store-first", "offer"), ("store-last", "report")])
def test_a_message_from_the_browser_store_can_arrive_together_with_a_change_of_page(visit, role, message):
    page = visit("problem")
    type_in(page, "B, budget", "2.5")
    kept(page, "scenario", "JSON.parse(text).problem.budget === 2.5")
    settle(page)
    page.get_by_role("navigation").get_by_role("link", name="Watch").evaluate(
        """(link, [role, message]) => {
          const { send, session, digests } = window.sopccKept;
          send[role](message, { session, digests, refused: false, parts: {} });
          link.click();
        }""",
        [role, message],
    )
    expect(page.locator(".player")).to_have_attribute("data-settings", re.compile("B 2.5 "))
    page.go_back()
    expect(page.locator("[aria-current=page]")).to_have_text("Problem")
    page.go_forward()
    expect(page.locator("[aria-current=page]")).to_have_text("Watch")


def test_a_page_link_works_while_a_menu_is_open(visit):
    page = visit("problem")
    page.get_by_role("button", name="Generate").click()
    expect(page.get_by_test_id("stPopoverBody").get_by_role("spinbutton").first).to_be_visible()
    go(page, "Watch")
    expect(page.locator(".player")).to_be_visible()


def test_a_link_or_an_example_can_be_undone_and_a_reload_does_not_take_the_link_again(visit, server):
    page = visit("problem")
    type_in(page, "B, budget", "2.7")
    kept(page, "scenario", "text.includes('\"budget\": 2.7')")
    page.goto(f"{server.url}/problem?s={link_token(sc.Scenario(sc.random_problem(5, 3.3)))}")
    expect(page.locator(".editor .vertex")).to_have_count(5)
    expect(page.get_by_text("The link replaced your problem")).to_be_visible()
    pick(page, "Example", "Forty")
    expect(page.locator(".editor .vertex")).to_have_count(40)
    kept(page, "scenario", "text.includes('recipe')")
    page.reload()
    expect(page.locator(".editor .vertex")).to_have_count(40)
    page.get_by_role("button", name="Undo that").click()
    expect(box(page, "B, budget")).to_have_value("2.7")
    expect(page.locator(".editor .vertex")).to_have_count(12)
    page.get_by_role("button", name="Redo that").click()
    expect(page.locator(".editor .vertex")).to_have_count(40)
    go(page, "Field")
    type_in(page, "Driving, km/h", "65")
    kept(page, "field", "text.includes('\"drive\": 65')")
    pick(page, "Job", "Vineyard")
    expect(box(page, "Driving, km/h")).to_have_count(0)
    pick(page, "Job", "My scouting day")
    expect(box(page, "Driving, km/h")).to_have_value("65")


def test_two_tabs_keep_their_own_work(visit):
    first = visit("problem")
    type_in(first, "B, budget", "2.4")
    kept(first, "scenario", "text.includes('\"budget\": 2.4')")
    second = visit("problem", context=first.context)
    expect(box(second, "B, budget")).to_have_value("2.4")
    type_in(second, "B, budget", "2.9")
    kept(second, "scenario", "text.includes('\"budget\": 2.9')")
    first.reload()
    expect(box(first, "B, budget")).to_have_value("2.4")


def test_delays_that_the_planners_know_survive_a_mistake_a_preset_a_reload_and_a_link(visit):
    page = visit("problem")
    page.get_by_text("Expert settings", exact=True).click()
    pick(page, "Delays", "my own samples")
    samples = box(page, "Delays that you have measured")
    samples.fill("1, 2, -3")
    samples.press("Control+Enter")
    expect(page.get_by_text("sample 3 is -3")).to_be_visible()
    expect(samples).to_have_value("1, 2, -3")
    samples.fill("5")
    samples.press("Control+Enter")
    expect(page.get_by_text("Give several delays that differ")).to_be_visible()
    samples.fill("1, 2, 3")
    samples.press("Control+Enter")
    expect(page.get_by_text("The plan uses your 3 samples")).to_be_visible()
    pick(page, "Delays", "heavy tails")
    expect(page.get_by_text("assume that delays follow the preset “heavy tails”")).to_be_visible()
    pick(page, "Delays", "my own samples")
    expect(samples).to_have_value("1, 2, 3")
    settle(page)
    page.reload()
    expect(page.get_by_text("The planners assume that delays follow 3 samples")).to_be_visible()

    by_leg = sc.random_problem(6, 3.0, delay="light tails", alpha=[[0.2, 0.8] * 3] * 6)
    page = visit(f"watch?s={link_token(sc.Scenario(by_leg, 'adaptive'))}")
    expect(page.locator(".player .vertex")).to_have_count(6)
    page.get_by_text("Expert settings", exact=True).click()
    expect(page.get_by_text("Each leg has its own α")).to_be_visible()
    expect(page.get_by_text("No delay is more than twice the average one")).to_be_visible()
