"""A planner is called best, and a difference clear, only where that is true."""

import io
import os
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.experiments.paper import paper_experiment, unsolved_cases
from sopcc_core.experiments.results_file import parse_results, results_csv
from sopcc_core.experiments.summary import samples_of
from sopcc_core.experiments.sweeps import grid
from sopcc_core.reports import comparison as comparisons
from sopcc_core.reports.report import report_page, sections_of
from sopcc_core.reports.section import Analysis
from sopcc_core.support.intervals import errors_to_be_sure

PROBLEM = sc.random_problem(10, 2.2, seed=1)


def made_up(rng, planners, missions, plan_luck=0.0, failing=0.0, ahead=0.0):
    """Missions of planners that are equal, unless the first is `ahead`. Rewards are skewed, and share their luck."""
    luck, tables = rng.gamma(2, size=missions), []
    for k in range(planners):
        plans = plan_luck * rng.standard_normal(5)
        rewards = luck + rng.gamma(2, size=missions) + plans[0] + ahead * (k == 0)
        row = {"planner": f"p{k}", "case": f"c{k}", "settings": "{}", "problem": "p", "pf": 0.05, "plan_seconds": 0.0}
        row |= {
            "risk": 0.01 if plan_luck else np.nan,
            "plans": 5,
            "plan_reward_sd": plans.std(ddof=1),
            "plan_risk_sd": 0.0,
        }
        own = {"mission": range(missions), "reward": rewards, "failed": rng.random(missions) < failing}
        tables.append(pd.DataFrame(own | {"rollouts": 0, "seconds": 0.0} | row))
    return pd.concat(tables)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("planners", "plan_luck", "failing"), [(2, 0, 0), (8, 0, 0), (2, 2.0, 0), (4, 2.0, 0), (2, 0, 0.08)]
)
def test_equal_planners_get_a_best_in_at_most_one_run_in_twenty_however_often_it_is_extended(
    planners, plan_luck, failing
):
    rng, called = np.random.default_rng(0), 0
    for _ in range(120):
        table = made_up(rng, planners, 640, plan_luck, failing)
        looks = (samples_of(table[table["mission"] < count]) for count in (40, 160, 640))
        called += any(one.row["best"] for samples in looks for one in samples)
    assert called <= 0.05 * 120


def test_a_planner_that_is_called_best_is_clearly_ahead_on_the_chart_of_differences_too():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(60):
        leader, *rivals = samples_of(made_up(rng, 5, 200, ahead=0.7))
        verdicts += [one.against(leader, among=len(rivals)).verdict for one in rivals if leader.row["best"]]
    assert set(verdicts) == {"less"}


def test_a_rival_that_breaks_pf_is_named_wherever_its_larger_reward_is():
    table = made_up(np.random.default_rng(0), 3, 400, ahead=2.0)
    table["failed"] = np.isin(np.arange(1200), [*range(34), *range(500, 518)])  # 8.5% of p0's, and 4.5% of p1's
    table["reward"] -= 2.0 * (table["planner"] == "p2")
    samples = samples_of(table)
    assert "it is not clear that p1 fails less than p0. p0 breaks Pf." in comparisons.who_wins(samples)
    said = comparisons.paired(SimpleNamespace(samples=samples, is_family=False, unit_note=""), "p1").finding
    assert said.startswith("p1 collects clearly less than p0. p1 collects clearly more than p2. p0 breaks Pf.")


def test_a_planner_that_is_really_ahead_is_called_best():
    table = made_up(np.random.default_rng(0), 4, 400, plan_luck=0.02, ahead=0.8)
    assert sc.summarise(table)["best"].tolist() == [True, False, False, False]


@pytest.mark.parametrize("among", [1, 8])
def test_no_look_at_any_of_many_equal_pairs_calls_a_difference_more_than_5_percent_of_the_time(among):
    gaps, counts = np.random.default_rng(1).standard_normal((1500, among, 500)), np.arange(1, 501)
    means = gaps.cumsum(axis=2) / counts
    errors = np.sqrt(((gaps**2).cumsum(axis=2) / counts - means**2)[..., 1:] / (counts[1:] - 1))
    sure = np.array([errors_to_be_sure(count, among) for count in counts[1:]])
    ever = [(np.abs(means[..., 1:]) > bar * errors).any(axis=(1, 2)).mean() for bar in (sure, 1.96)]
    assert 0.01 < ever[0] <= 0.05 < 0.5 < ever[1]


@dataclass(frozen=True, kw_only=True)
class Lucky(sc.Planner):
    """It picks one stop at random, so all of its merit is the luck of planning."""

    name = "lucky"
    salt: int = 0

    def plan(self, problem, seed, effort):
        return sc.FixedRoute(problem, [0, int(np.random.default_rng([seed, self.salt]).integers(1, 39)), 39])


@pytest.mark.slow
def test_one_lucky_plan_is_not_best():
    problem, rivals = sc.random_problem(40, 30.0), [Lucky(), Lucky(salt=1)]
    summaries = [sc.summarise(sc.compare(problem, rivals, 30, seed, workers=1)) for seed in range(60)]
    assert sum(one["best"].any() for one in summaries) <= 3
    assert (summaries[0]["plans"] == 5).all()
    assert (summaries[0]["reward_high"] > summaries[0]["reward"] + 0.1).all()
    once = sc.compare(problem, rivals, 30, plans=1)
    assert not sc.summarise(once)[["best", "tied"]].any(axis=None)
    assert "too few plans" in str(sc.report(once))


def test_nothing_is_best_without_a_rival_and_nothing_is_tied_without_enough_pairs():
    ranked = Analysis(executed(one_at_a_time(PROBLEM, sc.planner("greedy"), 30, 0)), {})
    assert not ranked.summary["best"].any()
    assert not [row for row in ranked.numbers.rows if "best" in row[-1]]
    table = made_up(np.random.default_rng(0), 2, 30, ahead=9.0)
    table.loc[(table["planner"] == "p1") & (table["mission"] > 3), "failed"] = True
    assert not sc.summarise(table.assign(pf=0.99))[["best", "tied"]].any(axis=None)


def test_no_planner_wins_a_graph_that_its_rival_has_not_run():
    table = sc.compare(sc.random_family(4, 8, 2.5), ["greedy", "route"], 10)
    graphs = table["graph"].unique()
    stopped = table[(table["planner"] == "route") | (table["graph"] == graphs[0])]
    assert sc.performance_profile(stopped)["graph"].unique().tolist() == [graphs[0]]
    stopped.attrs["refused"] = [{"graph": graphs[1], "planner": "greedy"}]
    assert sc.performance_profile(stopped)["shortfall"].tolist()[2:] == [np.inf, 0]


def test_a_sweep_of_size_keeps_the_layout_and_names_each_graph_truly():
    experiment = grid(sc.random_family(2, 9, layout="clusters"), labelled(["greedy"]), {"n": [6, 12]}, 2, 7)
    for case in experiment.cases:
        assert case.keys["graph"] == f"clusters-{case.problem.n}-seed-{case.seed}"
        assert case.problem == sc.random_problem(case.problem.n, seed=case.seed, layout="clusters")


def test_a_label_does_not_claim_a_value_that_is_swept():
    experiment = grid(PROBLEM, labelled(["mcts-bai:c=1:delta=0.01"]), {"delta": [0.001, 0.1]}, 2, 0)
    assert {case.label for case in experiment.cases} == {"mcts-bai:c=1.0"}


def test_the_time_to_plan_is_not_hidden_among_the_missions():
    analysis = Analysis(executed(comparison(PROBLEM, labelled(["adaptive", "greedy"]), 500, 0)), {})
    first, further = (one["data"][0]["x"][0] for one in comparisons.tradeoff(analysis).figures)
    row = analysis.summary.iloc[0]
    assert [first, further] == pytest.approx(1000 * np.cumsum([row["mission_seconds"], row["plan_seconds"]])[::-1])
    assert row["seconds"] == pytest.approx(row["mission_seconds"] + row["plan_seconds"] / 500)


def test_effort_gives_every_planner_a_curve_or_a_point():
    table = sc.sweep(PROBLEM, ["mcts:iterations=100", "mcts-bai", "greedy"], {"effort": [0.2, 1]}, 20)
    lines = sc.plot.sweep(table, "reward").data
    assert [len(line.x) for line in lines] == [2, 2, 2, 2, 1, 2, 2, 1]
    assert all(line.x[1] > 2 * line.x[0] for line in lines[:2])


def test_a_csv_remembers_what_did_not_run_its_warnings_and_its_plans():
    run = executed(grid(PROBLEM, labelled(["route", "milp:time_limit=0.01"]), {"budget": [0.01, 3]}, 12, 0, plans=3))
    text = results_csv(run)
    again = parse_results("a.csv", text.encode())
    assert again.notes() == run.notes() != []
    assert [(one["planner"], one["budget"]) for one in again.refusals()] == [
        ("route", 0.01),
        ("milp:time_limit=0.01", 0.01),
    ]
    assert [state.replans for state in again.states] == [state.replans for state in run.states]
    assert pd.read_csv(io.StringIO(text))["failed"].dtype == bool
    with pytest.raises(sc.InputError, match="column of remarks"):
        parse_results("a.csv", text.replace('""place"": 0', '""place"": ""x""').encode())


@pytest.mark.slow
@pytest.mark.usefixtures("short_pilots")
def test_figure_7_leaves_out_a_milp_that_found_nothing_and_the_report_says_so(monkeypatch):
    monkeypatch.setattr("sopcc_core.planners.milp.solve_programme", lambda *_: (None, 1.0))
    run = executed(paper_experiment({"one": PROBLEM}, 2, 0, 1))
    reopened = Analysis(parse_results("a.csv", results_csv(run).encode()), {})
    (seventh,) = (
        one for one in sections_of(reopened)["Results"].figures if "Figure 7" in one["layout"]["title"]["text"]
    )
    assert (len(unsolved_cases(reopened.results)), seventh["data"]) == (4, [])
    assert seventh["layout"]["yaxis"]["range"][1] > 1.35
    assert "The solver found no route" in report_page(reopened, "")


def test_an_output_file_that_is_open_elsewhere_loses_nothing(sopcc, tmp_path, monkeypatch):
    replace, out = os.replace, tmp_path / "results.csv"

    def locked(draft, target):
        if target == out:
            raise PermissionError(13, "Permission denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr("sopcc_core.cli.experiments._SAVE_EVERY", 0.0)
    sopcc("compare", "--family", "3x6", "--planners", "greedy", "--runs", 50, "--out", out)
    assert len(sc.read_results(tmp_path / "results-2.csv")) == 150


def test_a_far_poorer_rival_is_not_tied_just_because_it_is_noisy():
    table = made_up(np.random.default_rng(0), 2, 200, ahead=2.0).assign(risk=0.01)
    table.loc[table["planner"] == "p1", "plan_reward_sd"] = 5.0
    assert not sc.summarise(table)[["best", "tied"]].to_numpy().any()
