from pathlib import Path

import pandas as pd
import pytest
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments import snapshot
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.dials import audit_experiment
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.experiments.paper import paper_experiment, paper_graphs
from sopcc_core.experiments.recover import find_problems, recover
from sopcc_core.experiments.results_file import parse_results, results_csv
from sopcc_core.experiments.sweeps import grid
from sopcc_core.reports.report import report_page
from sopcc_core.reports.reproduce import recipe
from sopcc_core.reports.section import Analysis

FIXTURES = Path(__file__).parents[1] / "fixtures"
PROBLEM = sc.random_problem(8, 2.2, seed=77, layout="clusters")
QUICK = labelled(["mcts:iterations=20", "route"])
WORLD = sc.World(1.1, None, [1, 2, 9])
EXPERIMENTS = {
    "comparison": lambda runs: comparison(PROBLEM, QUICK, runs, 3, WORLD),
    "family": lambda runs: comparison(sc.random_family(3, 7, 2.5, seed=2, pace=0.1), QUICK, runs, 2),
    "files": lambda runs: comparison({"=a.json": PROBLEM, "b": PROBLEM.replace(pf=0.2)}, QUICK, runs, 2),
    "sweep": lambda runs: grid(PROBLEM, QUICK, {"rollouts": [5, 10]}, runs, 1),
    "words": lambda runs: grid(PROBLEM, QUICK, {"rollout": ["lab", "nearest"]}, runs, 1),
    "grid": lambda runs: grid(
        PROBLEM, QUICK, {"n": [5, 6], "slower": [1, 1.2]}, runs, 1, sc.World(delay="heavy tails")
    ),
    "ranking": lambda runs: one_at_a_time(PROBLEM, sc.planner("mcts", iterations=20), runs, 0),
    "audit": lambda runs: audit_experiment(PROBLEM, sc.planner("mcts-bai"), runs, 0),
    "paper": lambda runs: paper_experiment(dict(list(paper_graphs(None, 0).items())[:1]), runs, 0, 0),
}


def timeless(table):
    return table.drop(columns=["seconds", "plan_seconds", "mission_seconds"])


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_results_open_again_whole_and_extend_to_what_a_longer_run_gives(name):
    run = executed(EXPERIMENTS[name](2))
    opened = parse_results("It", results_csv(run).encode())
    assert opened.kind == run.kind
    pd.testing.assert_frame_equal(opened.table(), run.table(), check_like=True, check_dtype=False)
    kept, problems, worlds = snapshot.from_json(snapshot.to_json(opened, [PROBLEM], [WORLD]))
    found = find_problems(kept, problems)
    assert "<h1>" in report_page(Analysis(kept, found), recover(kept, found, worlds))
    extended, whole = executed(recover(kept, found, worlds).with_runs(3), earlier=kept), executed(EXPERIMENTS[name](3))
    pd.testing.assert_frame_equal(
        timeless(extended.table()), timeless(whole.table()), check_like=True, check_dtype=False
    )
    if name == "audit":
        pd.testing.assert_frame_equal(extended.decisions(), whole.decisions(), check_like=True, check_dtype=False)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(EXPERIMENTS.keys() - {"paper"}))
def test_the_reports_lines_reproduce_the_missions(name):
    run, made = executed(EXPERIMENTS[name](2)), {}
    exec(recipe(run, run.experiment), made)
    again = made["table"] if "tables" not in made else pd.concat(made["tables"].values())
    column, ran = ("regret", run.decisions()) if name == "audit" else ("cost", run.table())
    assert again[column].tolist() == ran[column].tolist()


@pytest.mark.slow
@pytest.mark.usefixtures("short_pilots")
def test_the_reports_command_reproduces_the_papers_experiment(sopcc, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graphs = {name: graph.replace(pace=0.1) for name, graph in paper_graphs(None, 4, 2).items()}
    run = executed(paper_experiment(graphs, 1, 4, 0, labelled(["greedy"])))
    sopcc(*recipe(run, run.experiment).split()[1:], "--out", "again.csv")
    assert sc.read_results("again.csv")["cost"].tolist() == run.table()["cost"].tolist()


@pytest.mark.parametrize(
    ("name", "kind", "varied"),
    [
        ("compare", "comparison", []),
        ("sweep", "sweep", ["budget", "delta"]),
        ("rollouts", "sweep", ["setting_rollouts"]),
    ],
)
def test_results_of_version_0_1_0_open(name, kind, varied):
    file = FIXTURES / f"{name}-v1.csv"
    results, plain = parse_results(file.name, file.read_bytes()), pd.read_csv(file)
    assert (results.kind, results.varied, results.version) == (kind, varied, "0.1.0")
    for column in ("reward", "cost", "seconds", "rollouts"):
        assert results.table()[column].tolist() == pytest.approx(plain[column].tolist())
    found = find_problems(results, [sc.read_problem(FIXTURES / "detour-v1.json")])
    assert len(found) == plain["problem"].nunique()
    assert "SOPCC Lab 0.1.0" in report_page(Analysis(results, found), recover(results, found))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: "name,lat,lon\nA,1,2\n", "no column"),
        (lambda text: text.partition("\n")[0] + "\n", "no missions"),
        (lambda text: text.replace('"[0, ', '"[99, ', 1), "route"),
        (lambda text: text.replace("False", "perhaps", 1), "failed in row 2"),
        (lambda text: text.replace('""iterations', "", 1), "settings"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(damage, cause):
    with pytest.raises(sc.InputError, match=cause):
        parse_results("It", damage((FIXTURES / "compare-v1.csv").read_text()).encode())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["route", "adaptive"])
def test_resuming_keeps_a_plan_that_was_made_against_the_clock(sopcc, tmp_path, monkeypatch, name):
    sc.write_scenario(tmp_path / "p.json", sc.random_problem(60, 4.0))
    out = tmp_path / "r.csv"
    sweep = ["sweep", tmp_path / "p.json", "--planners", f"{name}:time_limit=0.2", "--vary", "pf=0.1", "--out", out]
    sopcc(*sweep, "--runs", 40)
    before = sc.read_results(out)
    monkeypatch.setattr(type(sc.planner(name)), "plan", None)
    out.write_text("".join(out.read_text().splitlines(keepends=True)[:11]))
    sopcc(*sweep, "--runs", 40)
    clocks = ["seconds", "mission_seconds"]
    pd.testing.assert_frame_equal(sc.read_results(out).drop(columns=clocks), before.drop(columns=clocks))
    assert sc.read_results(out)["mission_seconds"][:10].tolist() == pytest.approx(
        before["mission_seconds"][:10].tolist()
    )


def test_a_plan_that_comes_out_differently_is_not_mixed_with_the_old_one():
    class Fickle(sc.Planner):
        name, stops = "fickle", iter([1, 2])

        def plan(self, problem, seed, effort):
            return sc.FixedRoute(problem, [0, next(self.stops), problem.goal])

    experiment = comparison(PROBLEM.replace(budget=6), labelled([Fickle()]), 3, 0)
    run = executed(experiment.with_runs(6), earlier=parse_results("It", results_csv(executed(experiment)).encode()))
    assert run.table()["route"].tolist() == [[0, 2, 7]] * 6
    assert "run anew" in run.notes()[0]
