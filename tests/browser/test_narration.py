"""Every frame's sentence, read against the numbers that the panels draw beside it."""

import json
import re
from collections import Counter

import pytest
from playwright.sync_api import expect
from steps import open_record

import sopcc_core as sc
from sopcc_core.replay.mission import record_mission
from sopcc_core.support.resources import ASSETS
from sopcc_core.teaching.lab import PRESETS

READ_FRAMES = """(root) => JSON.stringify(root.player.moments.map((_, index) => {
  root.player.goTo(index);
  root.player.draw();
  const text = (within, selector) => within.querySelector(selector)?.textContent ?? "";
  const texts = (panel) => [...root.querySelectorAll(`[data-panel=${panel}] text`)].map((one) => one.textContent);
  const arms = [...root.querySelectorAll("[data-arm]")].map((row) => [text(row, ".arm-name"), {
    mark: text(row, ".star"), pulls: text(row, ".count"), q: text(row, ".q"), f: text(row, ".f"),
    state: text(row, ".state"), out: !!row.querySelector(".strike"),
    lower: row.querySelector(".lower")?.getAttribute("x1"),
  }]);
  return {
    said: text(root, ".sentence"), asides: text(root, ".asides"), arms: Object.fromEntries(arms),
    total: text(root, ".total"), footer: text(root, ".footer"), evidence: texts("evidence"), map: texts("map"),
    headings: texts("arms"), limit: root.querySelector(".arms .limit")?.getAttribute("x1"),
    checks: root.player.lanes[0].scene.board?.action.slice(0, root.player.lanes[0].scene.step)
      .filter((action) => action === "check").length,
    risky: [...root.querySelectorAll("[data-node]:not(.out, .root, .new)")]
      .filter((node) => root.player.lanes[0].scene.search.parent[node.dataset.node] === 0)
      .map((node) => [node.nextSibling.textContent, node.matches(".r2, .r3")]),
  };
}))"""
N, ARM = r"(-?[\d,]*\.?\d+(?:e-\d+)?)", r"(?:[Vv]ertex|[Aa]rm) (\w+)"


def value(text):
    return float(text.replace(",", "").rstrip("%"))


def claims(frame, pf):
    """Each phrase that holds a figure or names a role, with the test of it against what is drawn."""
    arms, footer, evidence = frame["arms"], frame["footer"], frame["evidence"]
    living = [value(arm["q"]) for arm in arms.values() if arm["q"] and not arm["out"]]
    bounds = re.search(rf"(\w+): F {N}%, L {N}%, U {N}%, from {N}", footer)
    focus, _, lower, upper, trials = bounds.groups() if bounds else [None] * 5

    leader = next((arm for arm in arms.values() if arm["mark"] == "★"), None)

    def drawn(z, beta):
        return f"Z = {z}" in evidence and f"β = {beta}" in evidence and value(z) < 1e6

    def leads(name):
        return arms[name]["mark"] == "★"

    return {
        rf"Z = {N} (?:is still|has fallen back) below β = {N}": lambda z, beta: (
            drawn(z, beta) and value(z) < value(beta)
        ),
        rf"Z = {N} has passed β = {N}": lambda z, beta: drawn(z, beta) and value(z) > value(beta),
        r"is still below": lambda: any(arm["mark"] == "☆" and not arm["state"] for arm in arms.values()),
        r"no rival left": lambda: "no rival left" in evidence,
        rf"{ARM} leads {ARM}": lambda a, b: leads(a) and arms[b]["mark"] == "☆" and value(arms[a]["q"]) == max(living),
        rf"{ARM} leads,": leads,
        rf"{ARM} has led for (\S+ \w+)": lambda a, span: leads(a) and f"The same leader for {span}" in evidence,
        r"it has led for (\S+ \w+)": lambda span: f"The same leader for {span}" in evidence,
        rf"{ARM} wins": lambda a: leads(a) and focus in (a, None),
        r"(?:after|cap of) (\S+ pulls?)": lambda total: (
            total == frame["total"] and value(total.split()[0]) == sum(value(arm["pulls"]) for arm in arms.values())
        ),
        r"after its (\d+) iterations": lambda count: frame["total"] == f"{count} pulls",
        r"\((\d+) for safety\)": lambda count: int(count) == frame["checks"],
        rf"{ARM} gave a reward of {N}(?:, overrunning {N}%)?": lambda a, q, risk: (
            arms[a]["q"] == q and (risk is None or arms[a]["f"] == f"{risk}%")
        ),
        rf"{ARM} has the largest Q, {N}": lambda a, q: arms[a]["q"] == q and value(arms[a]["f"]) <= pf,
        rf"Is {ARM} safe\? After {N}": lambda a, count: (a, count) == (focus, trials) and leads(a),
        rf"between {N}% and {N}%": lambda low, high: (low, high) == (lower, upper),
        r"It is safe": lambda: value(upper) <= pf,
        r"That is too often": lambda: value(lower) > pf,
        r"It could be either": lambda: value(lower) <= pf < value(upper),
        r"interval has no width": lambda: lower == upper,
        rf"at most {N}%": lambda high: high == upper and 0 < value(high) <= pf,
        rf"at least {N}%": lambda low: (
            low == lower and value(low) > pf and value(arms[focus]["lower"]) >= value(frame["limit"])
        ),
        rf"{ARM} is (?:out as unsafe|dropped): .* about {N}%": lambda a, risk: (
            arms[a]["f"] == f"{risk}%" and value(lower or "0") <= pf < value(risk)
        ),
        rf"estimate of {N}%": lambda risk: leader["f"] == f"{risk}%" and value(risk) <= pf,
        r"safety is a close call": lambda: value(upper) > pf,
        r"plan is untested": lambda: focus is None,
        rf"you allow {N}%": lambda limit: value(limit) == pf and f"Pf {limit}%" in frame["headings"],
        rf"{ARM} is out": lambda a: arms[a]["out"] and arms[a]["state"] == "unsafe" and focus in (a, None),
        r"A beaten arm": lambda: any(arm["state"] == "beaten" and not arm["out"] for arm in arms.values()),
        rf"The plan of {ARM} is dropped": lambda a: not arms[a]["out"] and focus in (a, None),
        r"Every arm is out": lambda: not living,
        rf"(?:Pulled|Go to|The leg to) {ARM}": lambda a: value(arms[a]["pulls"]) > 0,
        rf"really cost {N}": lambda cost: value(cost) >= 0,
        rf"{N} (?:is left|to spare)": lambda left: any(f"left {left} of" in t for t in frame["map"]),
        rf"with a reward of {N}": lambda reward: f"Reward {reward}" in frame["map"],
        rf"ran out by {N} on the way to \w+": lambda over: any(f"by {over} " in t for t in frame["map"]),
        rf"{ARM} is the closest rival": lambda a: arms[a]["mark"] == "☆",
        rf"{ARM} is still in at {N}%": lambda a, risk: (
            arms[a]["f"] == f"{risk}%" and value(risk) > pf and not (arms[a]["out"] or leads(a))
        ),
    }


def records():
    opening = sc.read_scenario(ASSETS / "examples" / "detour.json")
    missions = [(opening.problem, "mcts-bai")]
    names = ["mcts-bai:delta=0.5", "mcts-bai:delta=0.6:interval=wald", "mcts-bai:delta=0.5:epsilon=0.6:rollout=lab"]
    names += ["mcts:iterations=30", "mcts-bai:iterations=25:checks=0", "mcts-bai:clusters=3:tolerance=0:iterations=80"]
    for seed in range(24):
        problem = sc.random_problem(4 + seed % 7, 2.2, (0.05, 0.125, 0.3)[seed % 3], seed, alpha=(0.5, 0.3)[seed % 2])
        problem = problem.replace(rewards=problem.rewards * 10.0 ** (seed % 5 - 1))
        missions.append((problem, names[seed % len(names)]))
    for mission, (problem, name) in enumerate(missions):
        yield record_mission(sc.planner(name), sc.planner(name).policy(problem), 0, mission)
    unsafe = PRESETS["The best arm is unsafe"]
    for lab in (PRESETS["Easy"], PRESETS["Nothing is safe"], unsafe, unsafe.replace(interval="wald")):
        yield lab.record()


def test_every_sentence_agrees_with_its_panels(visit, tmp_path):
    seen, page = Counter(), None
    for number, record in enumerate(records()):
        page = open_record(visit, tmp_path, record, page)
        pf, frames = round(100 * record["pf"], 8), json.loads(page.locator(".player").evaluate(READ_FRAMES))
        for frame in frames:
            for name, is_risky in frame["risky"]:
                assert is_risky == (value(frame["arms"][name]["f"]) > pf), "the tree and the arms panel agree"
            text = unread = f"{frame['said']} {frame['asides']}"
            for phrase, holds in claims(frame, pf).items():
                for found in re.finditer(phrase, text):
                    assert holds(*found.groups()), (number, phrase, frame)
                    seen[phrase] += 1
                    unread = unread[: found.start()] + " " * len(found[0]) + unread[found.end() :]
            assert not re.search(r"\d|undefined|NaN", re.sub(rf"{ARM}|in decision \d+", "", unread)), (number, text)
    assert seen.keys() == claims(frames[0], pf).keys(), "each kind of claim was met"


def test_a_decision_without_an_elimination_says_where_the_next_one_is(visit, tmp_path):
    problem, planner = sc.read_problem(ASSETS / "examples" / "uniform-40.json"), sc.planner("mcts-bai")
    record = record_mission(planner, planner.policy(problem), 0, 0)
    having = [i for i, search in enumerate(record["searches"], 1) if "eliminate" in search["board"]["action"]]
    assert having[0] > 1
    asides = (
        open_record(visit, tmp_path, record)
        .locator(".player")
        .evaluate("(root) => (root.player.goTo(20), root.player.draw(), root.querySelector('.asides').textContent)")
    )
    assert f"the next one is in decision {having[0]}." in asides


def test_a_true_rate_beyond_the_axis_is_not_drawn_on_its_last_tick(visit, tmp_path):
    lab = PRESETS["The best arm is unsafe"].replace(failure=(0.9, 0.35, 0.02))
    page = open_record(visit, tmp_path, lab.record())
    expect(page.locator("[data-arm='0'] .beyond")).to_be_attached()
    place = {
        name: float(page.locator(selector).last.get_attribute(axis))
        for name, selector, axis in (
            ("B", "[data-arm='1'] circle.truth", "cx"),
            ("C", "[data-arm='2'] circle.truth", "cx"),
            ("Pf", ".arms .limit", "x1"),
        )
    }
    assert (place["B"] - place["C"]) / (place["Pf"] - place["C"]) == pytest.approx(0.33 / 0.08, rel=0.02)
