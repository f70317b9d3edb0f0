"""The view by hand, checked as a student would: read the numbers off the screen, and work each step out again."""

import json
import math
import re
from collections import Counter

import pytest
from playwright.sync_api import expect
from scipy.special import rel_entr
from steps import READ_STAGES, open_record

import sopcc_core as sc
from sopcc_core.replay.mission import record_mission
from sopcc_core.support.resources import ASSETS
from sopcc_core.teaching.findings import small_scenario
from sopcc_core.teaching.lab import PRESETS, Lab

N = r"[−-]?\d+(?:\.\d+)?"


def kl(p, q):
    return rel_entr(p, q) + rel_entr(1 - p, 1 - q)


def calculate(formula, **symbols):
    for written, typed in {"×": "*", "÷": "/", "−": "-", "²": "**2", "√(": "sqrt("}.items():
        formula = formula.replace(written, typed)
    return eval(re.sub(r"√(\d+)", r"sqrt(\1)", formula), {"sqrt": math.sqrt, "ln": math.log, "KL": kl} | symbols)


def shown(text):
    """Equal to whatever rounds to this figure."""
    return pytest.approx(calculate(text), abs=0.5001 * 10.0 ** -len(text.partition(".")[2]))


def roughly(text):
    """Equal to a result that was worked out from rounded figures."""
    return pytest.approx(calculate(text), abs=1.6 * 10.0 ** -len(text.partition(".")[2]))


def figures(text):
    return re.findall(N, text.replace(" − ", " "))


def children(stage, parent):
    return {card["name"]: card for card in stage["cards"].values() if card["parent"] == parent}


def is_highest(stage, column):
    scores = {row[0]: calculate(row[column]) for row in stage["rows"]}
    others = [score for name, score in scores.items() if name != stage["chosen"]]
    margin = scores[stage["chosen"]] - max(others, default=-math.inf)
    return margin > 0 or (margin == 0 and "tie" in stage["upshot"])


class Student:
    """Has a method for each kind of stage. `before` is the stage before it."""

    def __init__(self, problem=None, planner=None, pf=None):
        self.problem, self.planner, self.pf = problem, planner, problem.pf if problem else pf
        self.is_textbook = bool(planner) and planner.name == "uct"
        self.counts, self.collected = Counter(), 0.0

    def reward(self, name):
        vertex = self.problem.index(name)
        return 0.0 if vertex == self.problem.start else self.problem.rewards[vertex]

    def select(self, stage, _before):
        lit = [card for card in stage["cards"].values() if card["lit"] and card["name"] == stage["chosen"]]
        parent, largest = lit[0]["parent"], self.problem.rewards[1:].max()
        cards = children(stage, parent)
        assert cards.keys() == {row[0] for row in stage["rows"]}, "every sibling is worked out"
        for name, formula, score in stage["rows"]:
            q, *risk, c, t, visits = figures(formula)
            assert (t, visits) == (stage["cards"][parent]["n"], cards[name]["n"])
            assert calculate(q) == roughly(cards[name]["q"]) and float(c) == pytest.approx(
                self.planner.c * largest, 1e-5
            )
            assert risk == [] if self.is_textbook else float(risk[1]) == roughly(cards[name]["f"])
            worth = calculate(q) * (1 - float(risk[1]) if risk else 1)
            assert calculate(formula) == pytest.approx(worth + float(c) * math.sqrt(math.log(int(t)) / int(visits)))
            assert calculate(formula) == shown(score)
        assert calculate(re.search(rf"c = ({N} × {N})", stage["notes"])[1]) == pytest.approx(float(c), 1e-5)
        assert is_highest(stage, 2)

    def expand(self, stage, _before):
        (new,) = (card for card in stage["cards"].values() if card["n"] == "0" and card["parent"])
        states = {row[0]: row[3] for row in stage["rows"]}
        assert new["name"] == stage["chosen"] and states.pop(new["name"]) == "joins the tree now"
        in_tree = {name for name, state in states.items() if state == "is in the tree"}
        assert in_tree == children(stage, new["parent"]).keys() - {new["name"]}

    def roll_out(self, stage, _before):
        spent = 0.0
        for leg, _, average, drawn, so_far in stage["rows"]:
            tail, head = map(self.problem.index, leg.split(" → "))
            assert self.problem.distances[tail, head] + self.problem.stays[head] == shown(average)
            assert self.problem.pace or float(drawn) >= 0.5 * float(average) - 0.01, "half of a leg's cost is certain"
            spent += float(drawn)
            assert spent == shown(so_far) and drawn in stage["map"]
        left = float(figures(stage["upshot"])[-1])
        assert head == self.problem.goal and ("within" in stage["upshot"]) == (float(so_far) <= left)
        late, count, self.f = map(float, re.search(rf"F = ({N}) ÷ ({N}) . ({N})", stage["notes"]).groups())
        assert late / count == pytest.approx(self.f, abs=0.005) and count == self.planner.rollouts
        assert late < count if "within" in stage["upshot"] else late > 0
        self.q = (re.search(rf"collected (?:Q = )?({N})", stage["notes"]) or [None, None])[1]

    def back_up(self, stage, before):
        rows = [(name, offer, *(cell.split(" → ") for cell in cells)) for name, offer, *cells, _ in stage["rows"]]
        branch = {card["name"]: (before["cards"][key], card) for key, card in stage["cards"].items() if card["lit"]}
        for name, _, visits, q, f in rows:
            if name in branch:  # a deep branch is drawn only from some way down
                old, new = branch[name]
                assert visits == [old["n"], new["n"]] and int(new["n"]) == int(old["n"]) + 1
                assert calculate(q[1]) == roughly(new["q"]) and float(f[1]) == roughly(new["f"])
                assert q[0] == "new" or (calculate(q[0]) == roughly(old["q"]) and float(f[0]) == roughly(old["f"]))
        self.was_tested = "safety test" in stage["rows"][0][-1]
        (self.back_up_means if self.is_textbook else self.back_up_plans)(rows)

    def back_up_means(self, rows):
        way = self.collected + sum(self.reward(row[0]) for row in rows[1:])
        earned = (way + float(self.q)) * (1 - self.f)
        assert earned == roughly(figures(rows[0][1])[-1])
        for _, _, (visits, _), (old, new), _ in rows:
            assert (int(visits) * float(old.replace("new", "0")) + earned) / (int(visits) + 1) == roughly(new)

    def back_up_plans(self, rows):
        _, _, (visits, _), (_, q), (old_f, f) = rows[0]
        average = (int(visits) * float(old_f.replace("new", "0")) + self.f) / (int(visits) + 1)
        assert f == old_f if self.was_tested else average == roughly(f)
        assert float(q) == roughly(self.q) or self.f == 1
        for name, offer, _, (old_q, new_q), (old_f, new_f) in rows[1:]:
            own, childs, offered, at = figures(offer)
            assert (self.reward(name), childs, at) == (shown(own), q, f)
            assert float(own) + float(childs) == roughly(offered)
            is_safe = float(old_f) <= self.pf
            takes = float(f) <= self.pf and float(offered) > float(old_q) if is_safe else float(f) < float(old_f)
            # Where the two plans look alike, taking the offer and keeping the plan cannot be told apart.
            assert (new_q, new_f) == ((offered, f) if takes else (old_q, old_f)), (name, rows)
            self.counts["takes" if takes else "keeps"] += 1
            q, f = new_q, new_f

    def evidence(self, stage, _before):
        formula, beta = re.search(rf"β = (ln.*?) = ({N})", stage["notes"]).groups()
        assert calculate(formula) == shown(beta)
        arms = children(stage, "0")
        for name, working, z, verdict in stage["rows"]:
            assert calculate(working) == shown(z) and (verdict == "beaten") == (float(z) >= float(beta))
            self.counts[verdict] += 1
            if arms:
                leader = arms[re.search(r"leader, (\w+),", stage["title"])[1]]
                mine, theirs, _, best, *_, other, _, _ = figures(working)
                assert (mine, theirs, figures(formula)[0]) == (leader["n"], arms[name]["n"], stage["cards"]["0"]["n"])
                assert (float(best), float(other)) == (roughly(leader["q"]), roughly(arms[name]["q"]))
        if arms and stage["rows"]:
            variance = calculate(re.search(r"σ² = (.*?) is the", stage["notes"])[1])
            assert variance == pytest.approx(float(figures(working)[-1]) ** 2, rel=0.01)
        least = min((float(row[2]) for row in stage["rows"]), default=math.inf)
        self.is_sure = least >= float(beta)
        assert not stage["rows"] or ("reaches" in stage["upshot"]) == self.is_sure

    def shares(self, stage, _before):
        self.weights = {row[0]: row[-1] for row in stage["rows"]}
        assert sum(map(float, self.weights.values())) == pytest.approx(1, abs=0.005)
        if "tied" in stage["notes"]:
            return
        odds, worked = ([calculate(row[column]) for row in stage["rows"][1:]] for column in (2, 1))
        if "KL" in stage["notes"]:
            assert worked == pytest.approx([worked[0]] * len(worked), rel=0.05, abs=1e-4)
        else:
            assert worked == pytest.approx(odds, abs=0.003) and sum(x * x for x in odds) == pytest.approx(1, abs=0.01)
        assert [x / (1 + sum(odds)) for x in [1, *odds]] == [roughly(row[-1]) for row in stage["rows"]]

    def track(self, stage, _before):
        assert not self.is_sure
        if "fewest" in stage["upshot"]:
            pulls = {row[0]: int(row[1]) for row in stage["rows"]}
            floor = calculate(re.search(r"(√\d+ − \d+ ÷ 2) =", stage["notes"])[1])
            assert min(pulls.values()) == pulls[stage["chosen"]] < floor
            self.counts["forced"] += 1
            return
        for name, weight, working, lag in stage["rows"]:
            assert calculate(working) == shown(lag) and figures(working)[1] == weight
            assert not stage["cards"] or figures(working)[2] == children(stage, "0")[name]["n"]
        assert is_highest(stage, 3)

    def interval(self, stage, _before):
        (_, counting, f), *edges = stage["rows"]
        assert calculate(counting) == shown(f)
        for name, working, edge in edges:
            if "KL" in working:
                formula, level = working.split(" = ")
                assert calculate(re.search(r"(ln\(\(ln.*?) =", stage["notes"])[1]) == shown(level)
                step = 0.6 * 10.0 ** -len(edge.partition(".")[2])
                around = [calculate(formula, **{name: min(max(float(edge) + d, 0), 1)}) for d in (-step, step)]
                assert min(around) - 0.06 <= float(level) <= max(around) + 0.06
            else:
                assert min(max(calculate(working.replace("the same as F", f)), 0), 1) == roughly(edge[:5])
        lower, upper = (float(row[2]) for row in edges)
        assert ("is safe" if upper <= self.pf else "is unsafe" if lower > self.pf else "either") in stage["upshot"]
        assert "F itself decides" not in stage["upshot"] or ("above" in stage["upshot"]) == (float(f) > self.pf)

    def result(self, stage, _before):
        if "largest Q" in stage["notes"] and stage["chosen"]:
            allowed = {row[0]: float(row[2]) for row in stage["rows"] if self.is_textbook or float(row[3]) <= self.pf}
            assert allowed[stage["chosen"]] == max(allowed.values())

    def move(self, stage, _before):
        ((leg, before, cost, after),) = stage["rows"]
        assert calculate(f"{before} − {cost}") == roughly(after)
        self.collected += self.reward(leg.split(" → ")[1])

    def pull(self, stage, _before):
        ((_, _, means, working),) = stage["rows"]
        paid = re.search(rf"paid ({N})", stage["said"])[1]
        assert calculate(re.split(" [=≈] ", working)[0].replace("its only pull", paid)) == roughly(figures(means)[-1])

    def bounds(self, stage, _before):
        rows = stage["rows"]
        if "r =" not in stage["notes"]:
            assert all(calculate(row[-2 if len(row) == 4 else -1]) == shown(row[-1]) for row in rows)
            assert not stage["chosen"] or is_highest(stage, -1)
            return
        radius = re.search(r"r = (.*?÷ N\))", stage["notes"])[1]
        for _, pulls, mean, r, low, high in rows:
            assert calculate(radius, N=int(pulls)) == shown(r)
            assert [calculate(f"{mean} {sign} {r}") for sign in "−+"] == [roughly(low), roughly(high)]
        pulls, means, lows, highs = ({row[0]: calculate(row[i]) for row in rows} for i in (1, 2, 4, 5))
        leader, chosen = re.search(r"The leader is ([A-H])", stage["notes"])[1], stage["chosen"]
        top = max((high for name, high in highs.items() if name != leader), default=-math.inf)
        assert means[leader] == max(means.values())
        if "is out:" in stage["said"]:
            assert highs[chosen] < lows[leader]
        elif "wins" in stage["said"]:
            assert chosen == leader and top < lows[leader]
        elif "LUCB" in stage["notes"]:
            assert chosen == leader if "leader's turn" in stage["notes"] else highs[chosen] == top
        else:
            assert pulls[chosen] == min(pulls.values()) and min(highs.values()) >= lows[leader]

    def follow(self, page, most):
        stages = json.loads(page.locator(".player").evaluate(READ_STAGES, most))
        for before, stage in zip([None, *stages], stages, strict=False):
            assert not re.search(
                "undefined|NaN|null|Infinity", json.dumps([stage["said"], stage["notes"], stage["rows"]])
            )
            if check := getattr(self, stage["kind"].replace("-", "_"), None):
                check(stage, before)
            self.counts[stage["kind"]] += 1
        return self.counts


PLANNERS = [
    "mcts:iterations=24",
    "mcts-bai:delta=0.3",
    "uct:iterations=24",
    "mcts-bai:interval=wald:tolerance=0.02:iterations=40:c=0.1",
    "mcts:iterations=30:c=0.2:rollouts=30",
    "successive-elimination:iterations=30",
]


def test_a_student_recomputes_every_choice_and_backup_on_generated_problems(visit, tmp_path):
    seen, page = Counter(), None
    for seed in range(24):
        more = [{}, {"service": 0.08, "service_alpha": 0.5}, {"goal": 0}, {"pace": 0.15}, {"must": [2]}][seed % 5]
        layout, pf = ("tempting", "uniform")[seed % 4 // 3], (0.05, 0.125, 0.3)[seed // 6 % 3]
        problem = sc.random_problem(4 + seed % 4, 2.0 + (layout == "uniform"), pf, seed, layout=layout, **more)
        problem = problem.replace(rewards=problem.rewards * 10.0 ** (seed // 2 % 4 - 1))
        planner = sc.planner(PLANNERS[seed % len(PLANNERS)])
        page = open_record(visit, tmp_path, record_mission(planner, planner.policy(problem), 0, seed), page)
        seen += Student(problem, planner).follow(page, 150)
    tree = ("select", "expand", "roll-out", "back-up", "takes", "keeps", "move", "result")
    root = ("evidence", "beaten", "not beaten", "shares", "track", "interval")
    assert {kind: seen[kind] for kind in (*tree, *root) if seen[kind] < 15} == {}


def test_a_student_recomputes_the_priced_trees_scores_and_moves(visit, tmp_path):
    problem, planner = sc.random_problem(6, 2.5, 0.1, 1), sc.planner("mcts-priced:iterations=10")
    policy = planner.policy(problem)
    page = open_record(visit, tmp_path, record_mission(planner, policy, 0, 0))
    stages = json.loads(page.locator(".player").evaluate(READ_STAGES, 200))
    selections, results = ([one for one in stages if one["kind"] == kind] for kind in ("select", "result"))
    assert len(selections) > 5 and len(results) > 1
    for stage in selections + results:
        for _, formula, worth, *_ in stage["rows"]:
            assert float(figures(formula)[1]) == pytest.approx(policy.price, 1e-5)
            assert calculate(formula) == roughly(worth)
    assert all(is_highest(stage, 2) for stage in selections)


def test_a_student_recomputes_every_step_of_the_bandit_methods(visit, tmp_path):
    seen, page, unsafe = Counter(), None, PRESETS["The best arm is unsafe"]
    coins, far = Lab((0.8, 0.5, 0.1), (0.0,) * 3, "bernoulli", seed=3), Lab((-1.0, 3.0, 0.5), (0.0,) * 3, sigma=0.8)
    runs = [(lab, method) for lab in (coins, far) for method in ("Greedy", "UCB1", "Successive elimination", "LUCB")]
    runs += [(lab, "Track-and-Stop") for lab in (coins, PRESETS["Easy"], unsafe, unsafe.replace(interval="wald"))]
    for lab, method in runs:
        page = open_record(visit, tmp_path, lab.record(method), page)
        seen += Student(pf=lab.pf).follow(page, 160)
    assert min(seen[kind] for kind in ("bounds", "pull", "evidence", "shares", "track", "forced", "interval")) > 0


def test_a_question_hides_its_answer_until_the_student_has_picked(visit, tmp_path):
    scenario = small_scenario("mcts")
    planner = scenario.configured()
    page = open_record(visit, tmp_path, record_mission(planner, planner.policy(scenario.problem), 0, 0))
    page.get_by_role("button", name="By hand").click()
    page.get_by_role("button", name="Which is next?").click()
    said, rows = page.locator(".sentence"), page.locator(".sheet tbody tr")
    for is_right in (True, False):
        expect(said).to_contain_text("Which child has the highest score?")
        expect(page.locator(".chosen, .upshot, .card.lit")).to_have_count(0)
        scores = {cells[0]: calculate(cells[1]) for cells in (text.split("\t") for text in rows.all_inner_texts())}
        expect(rows.locator("td:last-child")).to_have_text(["?"] * len(scores))
        pick = (max if is_right else min)(scores, key=scores.get).strip()
        page.locator(f".card[data-pick='{pick}']" if is_right else f"button[data-pick='{pick}']").click()
        expect(said).to_contain_text("Right." if is_right else f"Not {pick}.")
        expect(page.locator(".chosen th")).to_have_text(max(scores, key=scores.get).strip())
        for _ in range(4):  # expand, roll out, back up, and the next select
            page.keyboard.press("ArrowRight")
    expect(page.locator(".tally")).to_have_text("1 of 2 right")
    page.keyboard.press("ArrowRight")
    expect(said).to_contain_text("Select:")
    expect(page.locator(".tally")).to_have_text("1 of 2 right")


class OwnSteps(sc.TreeSearch):
    def select(self, node):
        return node.children[node.visits % len(node.children)]

    def evaluate(self, node):
        return -1.5 * node.vertex, 0.25

    def back_up(self, node, q, f):
        while node:
            node.visits, node.q, node = node.visits + 1, q, node.parent

    def choose(self, root):
        return root.children[-1]


DRAW_EVERY_STAGE = """(root) => {
  root.player.act("hand");
  const { length } = root.player.moments;
  for (let index = 0; index < length; index += index < 25 || index > length - 8 ? 1 : 7) {
    root.player.goTo(index);
    do {
      root.player.draw();
      const found = root.innerHTML.match(/.{0,80}(undefined|NaN|Infinity|<img).{0,40}/);
      if (found) return found[0];
    } while (root.player.advance(1) && root.player.index === index);
  }
}"""


def test_awkward_problems_and_planners_are_drawn_whole(visit, tmp_path, own_registry):
    sc.load_plugin(ASSETS / "plugins" / "lucb.py")
    usual, no = sc.random_problem(5, 2.0, 0.1, seed=2, names=["<img src=x>", "a'b", 'c"d', "7", "Île"]), math.inf
    ring = [[0, 1, no, no], [1, 0, 1, 2], [no, 1, 0, 1], [no, 2, 1, 0]]
    page = None
    for problem, planner in [
        (usual.replace(rewards=[0] * 5), sc.planner("mcts-bai")),
        (usual.replace(rewards=usual.rewards * 1e-9), sc.planner("mcts-bai:tolerance=0:clusters=2:iterations=20")),
        (usual.replace(rewards=usual.rewards * 1e9), sc.planner("mcts-bai:checks=0")),
        (usual.replace(alpha=1), sc.planner("lucb:iterations=20")),
        (usual, sc.planner("mcts:iterations=2")),
        (usual, OwnSteps(iterations=12)),
        (sc.random_problem(2, 3.0), sc.planner("uct:iterations=3")),
        (sc.Problem.from_matrix(ring, [0, 1, 2, 0], 6.0, 0.2), sc.planner("mcts-bai")),
        (sc.random_problem(24, 1.2, 0.1, 1, layout="tempting"), sc.planner("successive-elimination:iterations=30")),
    ]:
        page = open_record(visit, tmp_path, record_mission(planner, planner.policy(problem), 0, 0, truth=True), page)
        assert page.locator(".player").evaluate(DRAW_EVERY_STAGE) is None, planner
