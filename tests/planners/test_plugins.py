import dataclasses
import subprocess
import sys
from typing import Literal

import numpy as np
import pytest

import sopcc_core as sc
from sopcc_core.planners import PLANNERS
from sopcc_core.replay.mission import record_mission
from sopcc_core.support.resources import ASSETS

PROBLEM = sc.random_problem(12, 2.0, seed=2)
DETOUR = ASSETS / "examples" / "detour.json"
pytestmark = pytest.mark.usefixtures("own_registry")


@dataclasses.dataclass(frozen=True)
class Plain(sc.Planner):
    name = "plain"
    stops: int = 1
    alpha: float = 0.5
    bold: bool = False
    word: str = "3"
    order: Literal["up", "down"] = "up"
    limit: float | None = None
    weights: list = dataclasses.field(default_factory=lambda: [1, 2])

    def plan(self, problem, seed, effort):
        return sc.FixedRoute(problem, [problem.start, *range(1, 1 + self.stops), problem.goal])


def test_plain_fields_are_settings_that_are_checked_written_and_saved():
    sc.register(Plain)
    planner = sc.planner("plain:stops=2:bold=true:word=007:order=down:limit=-1.5")
    assert planner == Plain(stops=2, bold=True, word="007", order="down", limit=-1.5) == sc.planner(planner.label)
    assert sc.Scenario.from_json(sc.Scenario(PROBLEM).with_planner(planner).to_json()).configured() == planner
    for bad in ("stops=1.5", "bold=maybe", "order=sideways", "alpha=x"):
        with pytest.raises(sc.InputError, match=bad.partition("=")[0]):
            sc.planner(f"plain:{bad}")


def test_a_setting_named_like_the_problems_is_swept_apart_from_it():
    table = sc.sweep(PROBLEM, [Plain()], {"alpha": [0.2], "setting_alpha": [3, 4]}, 2)
    assert table[["alpha", "setting_alpha"]].drop_duplicates().values.tolist() == [[0.2, 3], [0.2, 4]]
    assert '"alpha": 4.0' in table["settings"].iloc[-1]
    summary = sc.summarise(sc.sweep(PROBLEM, ["mcts:iterations=5"], {"rollouts": [2, 20]}, 3))
    assert summary["setting_rollouts"].tolist() == [2, 20]
    assert summary["rollouts"][1] > 3 * summary["rollouts"][0]


def test_a_clash_of_names_is_an_error_and_the_parent_stays():
    parent = type(sc.planner("mcts"))

    class Child(parent):
        pass

    with pytest.raises(sc.InputError, match="'mcts' already belongs to Mcts"):
        sc.register(Child)
    with pytest.raises(sc.InputError, match="both called 'mcts'"):
        sc.compare(PROBLEM, ["mcts", Child()], 1)
    assert type(sc.planner("mcts")) is parent
    assert len(sc.simulate(PROBLEM, Child(iterations=5), 2)) == 2, "alone, it needs no name"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("x = 1", "defines no subclass"),
        ("x = 1\n1 / 0", r"ZeroDivisionError.*mine.py, line 3"),
        ("def (", "SyntaxError"),
        ("class A(sc.Planner):\n name = 'a'", "lacks the method plan"),
        ("class A(sc.RootRule):\n def search(self, root): pass", "already belongs to Mcts"),
        ("class A(sc.RootRule):\n name = 'a:b'\n def search(self, root): pass", "needs a name"),
        ("class A(sc.RootRule):\n name = 'a'\n k: int\n def search(self, root): pass", "k of A needs a default"),
    ],
)
def test_a_bad_plugin_is_refused_with_its_cause(tmp_path, source, cause):
    (tmp_path / "mine.py").write_text(f"import sopcc_core as sc\n{source}\n")
    before = list(PLANNERS)
    with pytest.raises(sc.InputError, match=cause):
        sc.load_plugin(tmp_path / "mine.py")
    assert list(PLANNERS) == before


@pytest.mark.slow
def test_an_entry_point_shows_in_the_cli_and_a_broken_one_harms_no_other(tmp_path):
    (tmp_path / "theirs.py").write_text((ASSETS / "plugins" / "nearest.py").read_text())
    (tmp_path / "theirs-1.dist-info").mkdir()
    (tmp_path / "theirs-1.dist-info" / "METADATA").write_text("Name: theirs\nVersion: 1\n")
    (tmp_path / "theirs-1.dist-info" / "entry_points.txt").write_text(
        "[sopcc.planners]\nx = gone:X\ny = theirs:Nearest\n"
    )
    code = f"import sys; sys.path.append({str(tmp_path)!r}); from sopcc_core.cli import main; main(['planners'])"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "nearest: Always the nearest stop" in printed.stdout
    assert "plugin x was left out" in printed.stderr


def test_the_cli_runs_a_plugin_file(sopcc):
    printed = sopcc("compare", DETOUR, "--plugin", ASSETS / "plugins" / "nearest.py", "--planners", "nearest:caution=2")
    assert "nearest:caution=2.0" in printed


def test_a_scenario_opens_without_its_plugin_only_when_that_can_be_said():
    sc.register(Plain)
    text = sc.Scenario(PROBLEM, "plain", seed=4).to_json()
    del PLANNERS.kinds["plain"]
    with pytest.raises(sc.InputError, match="--plugin"):
        sc.Scenario.from_json(text)
    notes = []
    assert sc.Scenario.from_json(text, notes=notes) == sc.Scenario(PROBLEM, seed=4)
    assert "'plain'" in notes[0]


def test_a_subclass_of_a_fixed_route_is_driven_by_its_own_choices():
    class Home(sc.FixedRoute):
        def choose(self, path, left, mission):
            self.count_rollouts(7)
            return self.problem.goal

    missions = Home(PROBLEM, [0, 3, 11]).missions(0, 0, 2, np.zeros(1, bool))
    assert (missions.route, missions.rollouts.tolist()) == ([[0, 11]] * 2, [7, 7])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lucb", "halving"])
def test_the_worked_root_rules_rival_ours_and_are_played_as_simulated(name):
    sc.load_plugin(ASSETS / "plugins" / f"{name}.py")
    table = sc.compare(PROBLEM, [name, "mcts-bai"], 60)
    own, ours = sc.summarise(table).to_dict("records")
    assert own["reward"] > 0.9 * ours["reward"]
    assert own["failure"] <= 0.2
    planner = sc.planner(name)
    record = record_mission(planner, planner.policy(PROBLEM), 0, 3, truth=True)
    assert record["path"] == table["route"][3]
    assert sum(record["pulls"]) * planner.rollouts == table["rollouts"][3]
    board = record["searches"][0]["board"]
    assert len(board["why"]) == len(board["action"])
    assert (board["action"][-1], bool(board["why"][-1])) == ("rule", True)
    assert sc.audit(PROBLEM, name, 2)["stop"].mode()[0] == "rule"


def test_a_root_rule_that_copies_uctf_pulls_the_very_same_tree():
    class Copy(sc.RootRule):
        def search(self, root):
            unit = root.problem.rewards.max()
            while True:
                reach = self.c * np.sqrt(np.log(root.pulls))
                root.pull(max(root.arms, key=lambda arm: arm.q / unit * (1 - arm.f) + reach / np.sqrt(arm.pulls)))

    settings = {"iterations": 60, "rollouts": 20, "c": 0.5}
    own, ours = (sc.simulate(PROBLEM, one, 8) for one in (Copy(**settings), sc.planner("mcts", **settings)))
    assert own[["route", "rollouts"]].equals(ours[["route", "rollouts"]])


@pytest.mark.parametrize(
    ("search", "cause"),
    [
        (lambda _, root: 3, "arms was due"),
        (lambda _, root: root.pull(None), "arms was due"),
        (lambda _, root: root.drop(root.arms[0]), "before any check"),
        (lambda _, root: [step(arm) for arm in root.arms for step in (root.eliminate, root.pull)], "after eliminating"),
    ],
)
def test_a_root_rule_that_misuses_an_arm_is_told_so(search, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.simulate(PROBLEM, type("Wrong", (sc.RootRule,), {"search": search})(), 1)
