"""One HTML file with the charts, the settings and what reproduces them. It needs no server or network."""

import dataclasses
import html
import importlib.util
import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..costs.world import label_words
from ..experiments.cases import Experiment
from ..experiments.curves import in_order, level_of, symbol_of
from ..experiments.results import Results
from ..experiments.sweeps import EFFORT
from ..replay.bundle import script, style
from ..support import checks
from ..support.errors import InputError
from ..support.resources import asset_text
from ..support.version import __version__
from . import comparison, paper, sensitivity
from .reproduce import is_a_command, recipe
from .section import Analysis, Section, measures_of
from .tables import ReportTable

_TITLES = {
    "comparison": "A comparison of planners",
    "sweep": "A sweep",
    "ranking": "Every parameter in turn",
    "screening": "All parameters together",
    "audit": "An audit of δ and ε",
    "paper": "The paper's experiment",
}
_MOST_LISTED = 12
ENDINGS = (".html", ".tex", ".md")


def plotly_script() -> Path:
    spec = importlib.util.find_spec("plotly")
    return Path(spec.origin if spec and spec.origin else "").parent / "package_data" / "plotly.min.js"


def sections_of(analysis: Analysis, base: Any = None) -> dict[str, Section]:
    """Return the report's sections. `base` is the swept value that changes are measured from."""
    kind, several = analysis.results.kind, analysis.table["planner"].nunique() > 1
    if kind == "comparison":
        sections = {"Overview": comparison.overview(analysis)}
        if several:
            sections["Real or noise?"] = comparison.paired(analysis, comparison.default_baseline(analysis))
            sections["Reward against time"] = comparison.tradeoff(analysis)
        if analysis.problems and not analysis.is_family:
            sections["Legs used"] = comparison.legs(analysis)
    elif kind == "paper":
        sections = {"Results": paper.results(analysis)} | (
            {"Graphs": paper.graphs(analysis)} if analysis.problems else {}
        )
    elif analysis.results.varied == [EFFORT]:
        sections = {"Curves of effort": sensitivity.effort(analysis)}
    elif kind == "sweep" and len(analysis.results.varied) == 1:
        values = dataclasses.replace(sensitivity.lines(analysis, base, relative=False), finding="", folded=None)
        sections = {"Changes": sensitivity.lines(analysis, base), "Values": values}
    elif kind == "sweep":
        measures = measures_of(analysis.samples)
        sections = {sensitivity.HEAT_TITLES[measure]: sensitivity.heat(analysis, measure) for measure in measures}
    else:
        sections = {"Results": getattr(sensitivity, kind)(analysis)}
    sections |= {"Who wins how often": comparison.profile(analysis)} if analysis.is_family and several else {}
    return {title: section.in_world(analysis) for title, section in sections.items()}


def settings_table(results: Results) -> ReportTable:
    def values(name: str) -> str:
        levels = sorted({level_of(columns[name]) for columns in results.columns}, key=in_order)
        levels = [label_words(str(level)) for level in levels] if name == "world" else levels
        shown = [level if isinstance(level, str) else f"{level:.15g}" for level in levels]
        return ", ".join(shown) if len(shown) <= _MOST_LISTED else f"{shown[0]} to {shown[-1]} ({len(shown):,} in all)"

    names = dict.fromkeys(["graph", "n", "budget", "pf", "alpha", "pace", "delay", *results.varied, "world", "seed"])
    rows = [[symbol_of(name), values(name)] for name in names if name in results.columns[0] and name != "point"]
    rows.append(["missions", f"{results.runs:,} for each setting" + ", not all finished" * (results.progress < 1)])
    for label in dict.fromkeys(columns["planner"] for columns in results.columns):
        own = [json.loads(columns["settings"]) for columns in results.columns if columns["planner"] == label]
        fixed = [f"{name} = {value}" for name, value in own[0].items() if all(one.get(name) == value for one in own)]
        rows.append([label, ", ".join(fixed) or "no settings"])
    return ReportTable(["setting", "value"], [*rows, ["version", f"SOPCC Lab {results.version}"]], labels=2)


def _reproducing(results: Results, experiment: Experiment | str, base: Any) -> str:
    try:
        if isinstance(experiment, str):
            raise InputError(experiment)
        code = recipe(results, experiment, base)
    except InputError as error:
        return f"<p>The lines that reproduce these results cannot be given. {html.escape(str(error))}</p>"
    name = "reproduce.sh" if is_a_command(results) else "reproduce.py"
    return (
        f"<p>With SOPCC Lab {html.escape(results.version)}, this prints the same numbers. Times differ, and so may a "
        f'plan with a time limit. <a download="{name}" href="data:text/plain;charset=utf-8,{quote(code)}">Save it</a>.'
        f'</p><pre id="recipe" tabindex="0">{html.escape(code)}</pre>'
    )


def report_page(analysis: Analysis, experiment: Experiment | str, base: Any = None) -> str:
    """Return the report as HTML. `experiment` gave the results, or is the reason why that one is not at hand."""
    results, sections = analysis.results, sections_of(analysis, base)
    title = html.escape(_TITLES[results.kind])
    body = "".join(
        f'<h2>{html.escape(name)}</h2><div class="host"><div class="sopcc charts"><div class="above">'
        f'{one.markup["above"]}</div><div class="grid"></div><div class="below">{one.markup["below"]}</div></div></div>'
        for name, one in sections.items()
    ).replace("<details>", "<details open>")
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in dict.fromkeys(results.notes()))
    figures = [{key: one.markup[key] for key in ("figures", "across")} for one in sections.values()]
    data = json.dumps(figures).replace("<", "\\u003c")
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{style('charts')}{asset_text('css', 'standalone.css')}{asset_text('css', 'report.css')}</style>\n"
        f'<body><main class="sopcc"><h1>{title}</h1><p class="made">Report by SOPCC Lab {__version__}</p>{body}\n'
        f"{f'<h2>What was refused or fell short</h2><ul>{notes}</ul>' * bool(notes)}\n"
        f'<h2>Settings</h2><div class="numbers settings">{settings_table(results).to_html()}</div>\n'
        f"<h2>Reproduce it</h2>{_reproducing(results, experiment, base)}</main>\n"
        f'<script id="data" type="application/json">{data}</script>\n'
        f"<script>{plotly_script().read_text(encoding='utf-8')}</script>\n"
        f'<script type="module">{script("charts").replace("export default function", "function")}\n'
        'const sections = JSON.parse(document.getElementById("data").textContent);\n'
        'document.querySelectorAll(".host").forEach((parentElement, i) =>\n'
        "  mountCharts({ parentElement, data: sections[i] }));\n"
        "</script></body></html>\n"
    )


def report_file(ending: str, analysis: Analysis, experiment: Experiment | str, base: Any = None) -> str:
    """Return the whole report for the ending `.html`, or its table for `.tex` or `.md`."""
    if checks.choice("The ending of a report", ending.lower(), ENDINGS) == ".html":
        return report_page(analysis, experiment, base)
    first = next(iter(sections_of(analysis, base).values()))
    table = first.table or first.folded or analysis.numbers
    return table.to_latex() if ending.lower() == ".tex" else table.to_markdown()
