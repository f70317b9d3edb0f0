import numpy as np
import pytest
from scipy import stats

import sopcc_core as sc
from sopcc_core.support.intervals import paired_change

FAMILY = sc.random_family(8, 9, 2.2, 0.1, seed=3)


@pytest.fixture(scope="module")
def table():
    return sc.compare(FAMILY, ["route", "greedy"], 40, seed=5)


def test_the_graph_is_the_unit(table):
    rows = table[(table["planner"] == "route") & ~table["failed"]]
    means = rows.groupby("graph")["reward"].mean()
    row = sc.summarise(table).iloc[0]
    assert (row["graphs"], row["runs"], row["reward"]) == (8, 320, pytest.approx(means.mean()))
    assert (row["reward_low"], row["reward_high"]) == pytest.approx(stats.ttest_1samp(means, 0).confidence_interval())
    assert len(sc.summarise(table, by_graph=True)) == 16


def test_a_row_of_a_family_is_reproduced_by_its_own_seed(table):
    row = table.iloc[-1]
    assert table.groupby("graph")["seed"].first().nunique() == 8
    assert sc.simulate(FAMILY[row["graph"]], "greedy", 40, row["seed"])["cost"].iloc[-1] == row["cost"]


def test_the_profile_counts_wins_and_never_a_planner_that_breaks_pf(table):
    by_graph = sc.summarise(table, by_graph=True)
    rewards = by_graph["reward"].where(~by_graph["breaks_pf"])
    shortfall = (1 - rewards / rewards.groupby(by_graph["graph"]).transform("max")).fillna(np.inf)
    profile = sc.performance_profile(table)
    assert profile["shortfall"].tolist() == pytest.approx(shortfall.tolist())
    broken = sc.performance_profile(table.assign(risk=np.where(table["planner"] == "route", 1.0, np.nan)))
    assert not broken[broken["planner"] == "route"]["win"].any()


def test_a_graph_that_one_setting_cannot_run_is_left_out_of_all():
    far = sc.Problem.from_points([(0, 0), (0.5, 0), (1.5, 0)], [0, 100, 0], 9)
    swept = sc.sweep([*FAMILY.values(), far], ["greedy"], {"budget": [2.2, 9]}, 10)
    assert [row["graph"] for row in swept.attrs["refused"]] == ["graph 8"]
    summary = sc.summarise(swept)
    assert summary["graphs"].tolist() == [8, 8]
    assert summary["reward"].max() < 9


def test_a_folder_is_a_family(tmp_path, sopcc):
    for number, problem in zip((10, 9, 1), FAMILY.values(), strict=False):
        sc.write_scenario(tmp_path / f"g{number}.json", problem)
    (tmp_path / "README.md").write_text("Not a problem.")
    assert list(sc.read_problems(tmp_path)) == ["g1.json", "g9.json", "g10.json"]
    assert sopcc("compare", tmp_path, "--planners", "greedy", "--runs", 5).splitlines()[1].split()[:3] == [
        "greedy",
        "3",
        "15",
    ]
    (tmp_path / "g2.json").write_text("{}")
    assert "g2.json" in sopcc("compare", tmp_path, status=2)


def test_best_needs_a_paired_test():
    problem, route = sc.random_problem(12, 2.0, seed=2), sc.planner("route")
    assert not sc.summarise(sc.compare(problem, ["route", "greedy"], 2))["best"].any()
    assert sc.summarise(sc.compare(problem, ["route", "adaptive"], 300))["best"].tolist() == [False, True]
    twins = sc.summarise(sc.compare(problem, {"a": route, "b": route}, 50))
    assert twins[["best", "tied"]].values.tolist() == [[False, True]] * 2


def test_the_interval_of_a_relative_change_covers_the_truth():
    rng = np.random.default_rng(0)
    base = rng.gamma(4, size=(600, 30))
    changes = [paired_change(1.2 * row + rng.normal(0, 0.5, 30), row, 10, relative=True) for row in base]
    assert np.mean([change.low < 0.2 < change.high for change in changes]) == pytest.approx(0.95, abs=0.025)
