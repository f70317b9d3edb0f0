"""Every kind of report: its script prints its numbers, and its tables compile."""

import os
import re
import shlex
import shutil
import subprocess

import pytest
from twins import executed

import sopcc_core as sc
from sopcc_core.experiments.cases import comparison, labelled
from sopcc_core.experiments.dials import audit_experiment
from sopcc_core.experiments.influence import one_at_a_time
from sopcc_core.experiments.paper import paper_experiment, paper_graphs
from sopcc_core.experiments.recover import find_problems
from sopcc_core.experiments.screening import screening
from sopcc_core.experiments.sweeps import grid
from sopcc_core.reports.report import sections_of, settings_table
from sopcc_core.reports.reproduce import recipe
from sopcc_core.reports.section import Analysis
from sopcc_core.reports.tables import ReportTable

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("short_pilots")]
PROBLEM = sc.random_problem(7, 2.4, seed=1)
FAMILY = sc.random_family(6, 7, 2.4, layout="clusters")
LIGHT = sc.planner("mcts-bai", iterations=60)
PLANNERS = labelled([LIGHT, "route", "greedy"])
EXPERIMENTS = {
    "comparison": lambda: comparison(PROBLEM, PLANNERS, 30, 3, sc.World(1.1)),
    "family": lambda: comparison(FAMILY, PLANNERS, 5, 0),
    "sweep": lambda: grid(PROBLEM, PLANNERS, {"budget": [0.01, 2.4, 3]}, 20, 0),
    "two ways": lambda: grid(PROBLEM, labelled([LIGHT]), {"delta": [0.01, 0.1], "pf": [0.1, 0.2]}, 5, 0),
    "sizes": lambda: grid(FAMILY, labelled(["greedy"]), {"n": [5, 8]}, 5, 0),
    "effort": lambda: grid(PROBLEM, labelled([LIGHT, "greedy"]), {"effort": [0.5, 2]}, 20, 0),
    "ranking": lambda: one_at_a_time(PROBLEM, LIGHT, 20, 0),
    "screening": lambda: screening(PROBLEM, LIGHT, 4, 0, trajectories=2),
    "audit": lambda: audit_experiment(PROBLEM, LIGHT, 2, 0),
    "stopped": lambda: comparison(FAMILY, labelled([LIGHT, "greedy"]), 5000, 0),
    "stopped paper": lambda: paper_experiment({"one": PROBLEM}, 5000, 0, 0),
}
TIMES = ("ms per mission", "ms to plan")


@pytest.fixture(scope="module")
def analyses():
    return {}


@pytest.fixture(params=EXPERIMENTS)
def analysis(request, analyses):
    def stop_early(run):
        if "stopped" in request.param and run.missions_done > 40:
            run.stop()

    if request.param not in analyses:
        run = executed(EXPERIMENTS[request.param](), stop_early)
        analyses[request.param] = Analysis(run, find_problems(run, run.experiment.problems))
    return analyses[request.param]


def tables_of(analysis):
    return [table for one in sections_of(analysis).values() for table in (one.table, one.folded) if table]


def untimed(head, rows):
    kept = [[cell for title, cell in zip(head, row, strict=True) if title not in TIMES] for row in rows]
    return [row for row in kept if not row[0].startswith("Time")]


def tables_in(markdown):
    for block in re.findall(r"(?m)(?:^\|.*\n)+", markdown):
        head, _, *rows = (
            [re.sub(r"\\(.)", r"\1", cell) for cell in line[2:-2].split(" | ")] for line in block.splitlines()
        )
        yield untimed(head, rows)


def test_the_script_prints_the_reports_sentences_and_numbers(analysis, capsys):
    exec(recipe(analysis.results, analysis.results.experiment), {})
    printed = capsys.readouterr().out
    tables = list(tables_in(printed))
    assert tables and analysis.world_note in printed
    for table in tables_of(analysis):
        assert untimed(table.head, table.rows) in tables
    for title, section in sections_of(analysis).items():
        assert section.finding.removesuffix(analysis.world_note).strip() in printed or re.search("(?i)time|legs", title)


def test_the_papers_command_prints_the_reports_numbers(sopcc, tmp_path):
    run = executed(paper_experiment(paper_graphs(None, 0), 2, 0, 0))
    printed = sopcc(*shlex.split(recipe(run, run.experiment))[1:], "--figures", tmp_path / "paper.md")
    table = Analysis(run, {}).numbers
    assert list(tables_in((tmp_path / "paper.md").read_text())) == [untimed(table.head, table.rows)]
    assert all(row[table.head.index("reward")].split()[0] in printed for row in table.rows)


def assert_compiles_and_fits(tables, folder):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no pdflatex on PATH")
    body = "\n\n".join(table.to_latex() for table in tables)
    opening = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (folder / "tables.tex").write_text(f"{opening}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "tables.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Overfull" not in done.stdout


def test_every_table_compiles_and_fits_the_page(analysis, tmp_path):
    tables = [*tables_of(analysis), analysis.numbers, settings_table(analysis.results)]
    assert "U+" not in "".join(table.to_latex() for table in tables)
    assert_compiles_and_fits(tables, tmp_path)


def test_any_name_compiles(tmp_path):
    names = ["".join(map(chr, range(32, 127))), "[1] Müller é ñ č ł ą", "麦田 поле 🌾", "a\nb\tc", "* −3"]
    table = ReportTable(names[:2], [[name, name] for name in names], note=names[0][:30])
    assert r"M\"{u}ller" in table.to_latex()
    assert_compiles_and_fits([table], tmp_path)
