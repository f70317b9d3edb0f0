"""Nothing that is typed on Problem or Bandits is lost, whatever is clicked next."""

import re

import pytest
from playwright.sync_api import expect
from steps import box, download, go, kept, menu, pick, settle, type_in

import sopcc_core as sc

REWARD = "Reward of the selected vertex"


def saved_scenario(page):
    expect(page.locator(".editor")).to_have_attribute("data-pending", "0")
    return sc.Scenario.from_json(download(page, "Save").path().read_text())


def click_vertex(page, vertex):
    page.locator(f".editor [data-vertex='{vertex}']").click()


def open_cell(page, column_middle, row, row_height):
    """A table is a canvas, so a cell is found by its place."""
    settle(page)
    page.locator(".dvn-scroller").click(position={"x": column_middle, "y": 35 + row_height * (row + 0.5)})


def type_down(page, values):
    for value in values:
        page.keyboard.type(value[0])
        expect(page.locator("#portal input")).to_be_focused()
        page.keyboard.type(value[1:], delay=80)
        page.keyboard.press("Enter")
        expect(page.locator("#portal input")).to_have_count(0)
        page.wait_for_timeout(400)  # a person's pause, in which the page is drawn again
        settle(page)


def test_a_value_typed_just_before_leaving_the_page_is_used(visit):
    page = visit("problem")
    for budget, reward in (("2.3", "0.77"), ("2.45", "0.88")):
        box(page, "B, budget").fill(budget)
        page.get_by_role("link", name="Watch it being solved").click()
        expect(page.locator(".player")).to_have_attribute("data-settings", re.compile(f"B {budget} "))
        go(page, "Problem")
        click_vertex(page, 3)
        box(page, REWARD).fill(reward)
        go(page, "Watch")
        kept(page, "scenario", f"JSON.parse(text).problem.rewards[3] === {reward}")
        go(page, "Problem")


def test_a_typed_reward_stays_with_its_vertex_and_undo_leaves_the_settings_alone(visit):
    page = visit("problem")
    click_vertex(page, 3)
    box(page, REWARD).fill("1234.5")
    click_vertex(page, 5)
    expect(box(page, REWARD)).to_have_value("0.31")
    type_in(page, REWARD, "-4")
    expect(page.get_by_text("Nothing was changed")).to_be_visible()
    expect(box(page, REWARD)).to_have_value("0.31")
    click_vertex(page, 3)
    expect(box(page, REWARD)).to_have_value("1234.5")
    expect(page.locator("td", has_text="1234.5")).to_be_attached()
    assert saved_scenario(page).problem.rewards[[3, 5]].tolist() == [1234.5, 0.31]
    for label, value in (("δ, accepted", "0.02"), ("ε, accepted", "0.3"), ("B, budget", "2.6")):
        type_in(page, label, value)
        settle(page)
    kept(page, "scenario", "JSON.parse(text).problem.budget === 2.6")
    page.locator(".editor").get_by_role("button", name="Undo").click()
    expect(box(page, REWARD)).to_have_value("0.59")
    scenario = saved_scenario(page)
    assert (scenario.configured().delta, scenario.configured().epsilon, scenario.problem.budget) == (0.02, 0.3, 2.6)


@pytest.mark.parametrize(
    ("address", "place", "part", "column"),
    [("problem", (140, 1, 30), "scenario", "problem.rewards.slice(1, 4)"), ("bandits", (115, 0, 28), "lab", "means")],
)
def test_three_values_can_be_typed_down_a_column(visit, address, place, part, column):
    page = visit(address)
    expect(page.locator(".editor .vertex, .player .pulls").first).to_be_attached()
    open_cell(page, *place)
    type_down(page, ["0.91", "0.82", "0.73"])
    kept(page, part, f"String(JSON.parse(text).{column}) === '0.91,0.82,0.73'")
    open_cell(page, *place)
    page.keyboard.press("Delete")
    expect(page.get_by_test_id("stAlert")).to_contain_text(re.compile("cannot be empty|missing"))
    expect(page.locator("td", has_text="0.91")).to_be_attached()


def test_generating_keeps_the_budget_and_an_empty_map_can_be_filled(visit):
    page = visit("problem")
    type_in(page, "B, budget", "45")
    with menu(page, "Generate"):
        expect(page.get_by_role("radio").first).to_be_checked()
        box(page, "Vertices").fill("9")
        page.get_by_role("button", name="Generate the problem").click()
        expect(page.locator(".editor .vertex")).to_have_count(9)
    assert saved_scenario(page).problem == sc.random_problem(9, 45, seed=1, layout="tempting")
    page.get_by_role("button", name="Empty map").click()
    expect(page.locator(".editor .vertex")).to_have_count(2)
    page.locator(".editor svg").click(position={"x": 300, "y": 150})
    go(page, "Watch")
    expect(page.locator(".player .vertex")).to_have_count(3)
    expect(box(page, "B, budget")).to_have_value("45")


def test_a_duplicated_tab_keeps_its_own_work(visit):
    first = visit("problem")
    pick(first, "Example", "Three stops")
    kept(first, "scenario", "text.includes('by hand')")
    with first.context.expect_page() as opening:
        first.evaluate("window.open(location.href)")  # as Duplicate does, this copies the session storage
    copy = opening.value
    expect(box(copy, "B, budget")).to_have_value("8")
    type_in(copy, "B, budget", "9.5")
    kept(copy, "scenario", "JSON.parse(text).problem.budget === 9.5")
    for page, budget in ((first, "8"), (copy, "9.5")):
        page.reload()
        expect(box(page, "B, budget")).to_have_value(budget)
