import doctest
import re
from pathlib import Path

import pytest

import sopcc_core as sc
from sopcc_core.bandit import lower_bound, race
from sopcc_core.bandit.methods import spend
from sopcc_core.plots.teaching import failures_figure
from sopcc_core.teaching import findings
from sopcc_core.teaching.by_hand import HandGame
from sopcc_core.teaching.lab import CAP, PRESETS
from sopcc_core.teaching.lessons import parse_lesson, read_lessons

ROOT = Path(__file__).parents[2]
RIGHT = {
    "promise": 2,
    "problem": 1,
    "averages": 1,
    "exploring": 0,
    "bonus": 0,
    "uct": 2,
    "dropping": 2,
    "stopping": 1,
    "unsafe": 2,
    "tree": 2,
    "whole": 2,
    "rollout": 1,
    "pace": 0,
    "appointments": 2,
}


@pytest.mark.slow
def test_track_and_stop_wins_the_race_and_ucb1_earns_most():
    arms = PRESETS["A close race"].arms
    means = race(arms, (), 0.1, 60, 0, max_pulls=60_000).groupby("method").mean()
    assert means["pulls"].idxmin() == "Track-and-Stop"
    assert means["pulls"].min() > lower_bound(arms, 0.1)
    assert means["wrong"].max() <= 0.1
    regrets = race(PRESETS["Easy"].arms, (), 1e-9, 30, 0).groupby("method")["regret"].mean()
    assert regrets.idxmin() == "UCB1"


@pytest.mark.parametrize(
    ("preset", "arm", "stop"),
    [("Easy", 0, "confident"), ("The best arm is unsafe", 1, "confident"), ("Nothing is safe", None, "none-safe")],
)
def test_a_presets_recording_is_the_librarys_run(preset, arm, stop):
    lab = PRESETS[preset]
    run, board = lab.run(), lab.record()["board"]
    assert (run.arm, run.stop) == (arm, stop)
    assert (board["action"][-1], len(board["action"])) == (stop, run.pulls + len(run.eliminated) + 1)


@pytest.mark.parametrize("method", ["Successive elimination", "LUCB"])
def test_a_method_that_is_stepped_through_is_the_one_that_races(method):
    lab = PRESETS["Easy"]
    (arm, counts), board = spend(lab.arms, lab.rule, method, lab.seed, CAP, True), lab.record(method)["board"]
    pulled = [a for a, action in zip(board["arm"], board["action"], strict=True) if action in ("first", "sample")]
    assert (board["arm"][-1], [pulled.count(a) for a in range(4)]) == (arm, counts.tolist())
    assert board["action"].count("eliminate") == (3 if method == "Successive elimination" else 0)


@pytest.mark.slow
def test_the_verdict_on_a_run_says_when_it_chose_an_unsafe_arm_and_claims_no_certainty():
    lab = findings.lucky_start()
    assert "chose A, which is **unsafe**: it fails 20%" in lab.replace(interval="wald").result_in_words()
    assert lab.replace(delta=0.001).result_in_words().endswith("chose B, which was right.")


def test_a_few_pulls_by_hand_show_no_arm_to_be_safe_even_with_wald():
    game = HandGame(PRESETS["The best arm is unsafe"].replace(interval="wald"), 0, [0, 1, 2] * 3)
    assert not any(map(game.shown_safe, range(3)))


def test_the_live_runs_of_the_lesson_on_stopping_show_its_answer():
    assert findings.typical_run(0.1).run().pulls / findings.typical_run(0.2).run().pulls == pytest.approx(4, abs=0.3)


def test_no_lesson_uses_a_symbol_before_one_has_explained_it():
    """Each symbol with the words that explain it."""
    explained = {r"P_f": "chance is called", "N": "arm's pulls", "t": "all pulls so far", "Q": "mean reward"}
    explained |= {"F": "ran over", "c": "scales the bonus", r"\\delta": "wrong arm", "Z": "evidence", r"\\beta": "bar"}
    explained |= {r"w\^\*": "target share", r"\\varepsilon": "miss the true rate", "L": "runs from", "U": "runs from"}
    for symbol, words in explained.items():
        in_formula = re.compile(rf"(?<![\\\w]){symbol}(?![a-z])")
        uses = (
            one.text for one in read_lessons() if any(map(in_formula.search, re.findall(r"\$+([^$]+)\$+", one.text)))
        )
        assert words in next(uses), symbol


def test_more_pulls_by_hand_earn_more_sureness_and_only_in_the_leader():
    few, many = (HandGame(PRESETS["Easy"], 0, [0, 1, 2, 3] * rounds) for rounds in (2, 60))
    best = many.lab.best[0]
    assert few.sureness(best) < 0.9 < many.sureness(best)
    assert many.sureness((best + 1) % 4) == HandGame(PRESETS["Easy"], 0, [best]).sureness(best) == 0
    assert "truth" not in many.record(revealed=False)


@pytest.mark.slow
@pytest.mark.parametrize("lesson", read_lessons(), ids=lambda lesson: lesson.topic)
def test_each_lessons_experiment_bears_out_its_text(lesson):
    right, explanation = lesson.answer()
    assert right == [*lesson.options][RIGHT[lesson.topic]]
    assert not re.search(r"[{}]", explanation)


@pytest.mark.slow
def test_the_lesson_on_whole_missions_draws_the_failures_that_it_reports():
    tested, priced = (trace["y"] for trace in failures_figure(findings.promise_trial())["data"])
    assert [tested[-1], priced[-1]] == pytest.approx(sc.summarise(findings.promise_trial())["failure"].tolist())
    assert tested[0] == 0
    assert priced[-1] <= 0.1 < tested[-1]


@pytest.mark.parametrize("text", ["no settings", "+++\ntitle = \n+++\n", "+++\noptions = []\n+++\n"])
def test_a_broken_lesson_file_is_named(text):
    with pytest.raises(sc.InputError, match=r"mine\.md"):
        parse_lesson("mine.md", text)


@pytest.mark.parametrize("page", ["library.md", "lesson-plan.md", "notebooks.md", "compare-planners.md"])
def test_the_manuals_python_examples_are_true(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert result.attempted > 3
    assert result.failed == 0
