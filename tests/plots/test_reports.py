import re

import pytest
from plotly.graph_objects import Figure
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.paper import paper_experiment, paper_graphs
from sopcc_core.experiments.recover import find_problems
from sopcc_core.experiments.sweeps import grid
from sopcc_core.reports.report import report_page, sections_of
from sopcc_core.reports.section import Analysis
from sopcc_core.reports.tables import ReportTable

PROBLEM = sc.random_problem(10, 2.2, seed=1, names=["<b>x</b>", *"abcdefghi"])


def shown(experiment, base=None):
    """Pages skip Plotly's validation, so it is done here."""
    run = executed(experiment)
    analysis = Analysis(run, find_problems(run, experiment.problems))
    sections = sections_of(analysis, base)
    return analysis, sections, {name: [Figure(one) for one in section.figures] for name, section in sections.items()}


def test_a_comparisons_table_charts_and_sentence_agree():
    analysis, sections, figures = shown(comparison(PROBLEM, labelled(["route", "adaptive", "mcts-bai"]), 200, 0))
    summary, table = analysis.summary, sections["Overview"].table
    dots = [[trace for trace in figure.data if trace.type == "scatter"] for figure in figures["Overview"]]
    means = [[dot.x[0] for dot in own if dot.marker.symbol != "diamond-open"] for own in dots]
    plans = [dot.x[0] for dot in dots[3] if dot.marker.symbol == "diamond-open"]
    assert plans[:2] == pytest.approx((1000 * summary["plan_seconds"][:2]).tolist())
    assert means[:3] == [summary[measure].tolist() for measure in ("reward", "failure", "rollouts")]
    in_table = [float(row[table.head.index("ms per mission")].replace(",", "")) for row in table.rows]
    assert in_table == pytest.approx(means[3], rel=0.006)
    assert means[3] == pytest.approx((1000 * summary["mission_seconds"]).tolist())
    assert summary["planner"][summary["reward"].idxmax()] in sections["Overview"].finding
    assert figures["Legs used"][0].data[-1].hovertext[0].startswith("&lt;b&gt;x")


@pytest.mark.slow
def test_a_sweep_of_delta_shows_paired_changes_on_a_log_axis_and_mcts_as_a_reference():
    experiment = grid(PROBLEM, labelled(["mcts-bai", "mcts"]), {"delta": [0.001, 0.01, 0.1, 0.3]}, 60, 0)
    analysis, sections, figures = shown(experiment, 0.1)
    means = analysis.table[analysis.table["planner"] == "mcts-bai"].groupby("delta")["rollouts"].mean()
    rollouts = figures["Changes"][2]
    assert [figure.layout.xaxis.type for figure in figures["Changes"]] == ["log"] * 4
    assert [trace.name for trace in rollouts.data if trace.name] == ["mcts-bai"]
    assert list(rollouts.data[1].y) == pytest.approx((means / means[0.1] - 1).tolist())
    assert rollouts.layout.annotations[0].text.startswith("↑ mcts, which has no δ")
    said = re.match(
        r"Ten times smaller δ \(0.1 to 0.01\), for mcts-bai: (\d+)% more rollouts", sections["Changes"].finding
    )
    assert int(said[1]) == round(100 * (means[0.01] / means[0.1] - 1))


def test_sweep_figures_mark_infeasible_settings():
    lines = shown(grid(PROBLEM, labelled(["greedy"]), {"budget": [0.01, 2, 3]}, 10, 0))[2]["Values"][0]
    heat = shown(grid(PROBLEM, labelled(["greedy"]), {"budget": [0.01, 2], "pf": [0.1]}, 10, 0))[2]["Mean reward"][0]
    assert [(shape.x0, shape.label.text.strip()) for shape in lines.layout.shapes] == [(0.01, "infeasible")]
    assert (heat.data[0].zsmooth, heat.layout.annotations[0].text) == (False, "infeasible")
    assert heat.layout.title.text == "greedy: reward, missions that got home"


@pytest.mark.slow
def test_figure_4_has_four_colours_and_a_family_has_intervals_over_graphs():
    graphs = {name: graph for name, graph in paper_graphs(None, 0, 3).items() if graph.n == 10}
    _, sections, figures = shown(paper_experiment(graphs, 3, 0, 0))
    assert len({trace.line.color for trace in figures["Results"][0].data}) == 4
    assert "over 3 graphs" in sections["Results"].finding
    assert "Of 12 pairs" in sections["Who wins how often"].finding


def test_names_stay_text_in_tables_and_the_report():
    name = "</script><img src=x> a_b|50% & $\\x"
    table = ReportTable(["planner", "δ"], [[name, "1 ± 2"]])
    assert table.to_markdown().splitlines()[2] == r"| \</script\>\<img src=x\> a\_b\|50% \& \$\\x | 1 ± 2 |"
    assert r"a\_b$|$50\% \& \$\textbackslash{}x & " in table.to_latex()
    experiment = comparison(PROBLEM, {name: sc.planner("greedy"), "b": sc.planner("route")}, 12, 0)
    assert "<img src=x" not in report_page(shown(experiment)[0], experiment)
