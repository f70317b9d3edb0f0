"""One result as it is shown: a computed sentence, a table, figures and a caption."""

import dataclasses
import html
from dataclasses import dataclass, field
from urllib.parse import quote

import pandas as pd

from ..costs.delay import EXPONENTIAL
from ..costs.world import label_words
from ..experiments.results import Results
from ..experiments.summary import LEAST_PLANS, Observations, samples_of
from ..plots.style import MEASURES, Figure, figures_json
from ..problems.problem import Problem
from ..support.caching import cached_property
from ..support.intervals import Change
from .tables import ReportTable, summary_table


class Analysis:
    """Results at one moment, with those of their `problems` that are at hand, by digest."""

    def __init__(self, results: Results, problems: dict[str, Problem]) -> None:
        self.results, self.problems, self.table = results, problems, results.table()
        self.table.attrs["refused"] = results.refusals()
        self.is_family = "graph" in results.columns[0]

    @cached_property
    def samples(self) -> list[Observations]:
        return samples_of(self.table)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return pd.DataFrame([sample.row for sample in self.samples])

    @cached_property
    def numbers(self) -> ReportTable:
        is_contest = self.results.kind not in ("ranking", "screening")
        return summary_table(self.samples, self.results.varied, is_contest)._replace(note=self.world_note)

    @cached_property
    def world_note(self) -> str:
        """Return what names a wrong world and the delays assumed. Every result has it, as each may be saved alone."""
        worlds = {columns.get("world") for columns in self.results.columns} - {None}
        delays = {columns.get("delay", EXPONENTIAL) for columns in self.results.columns}
        sentences = []
        if len(worlds) > 1:
            sentences.append("The world differs from the planners' model.")
        elif worlds:
            sentences.append(f"Missions ran in a world where {label_words(str(worlds.pop()))}.")
        if len(delays) > 1:
            sentences.append("The delays that the planners assumed differ between problems.")
        elif delays - {EXPONENTIAL}:
            sentences.append(f"The planners assumed that delays follow {delays.pop()}.")
        elif any("delays" in sentence for sentence in sentences):
            sentences.append("The planners assumed exponential delays.")
        return " ".join(sentences)

    @property
    def unit_note(self) -> str:
        if self.is_family:
            return " Intervals are over graphs, and only graphs on which every setting ran are counted."
        plans = max(len(state.replans) for state in self.results.states)
        replanned = (
            f" Each planner that plans in advance made {plans} plans, with different seeds. Missions follow the first"
        )
        return f"{replanned}, and the variation among the plans widens that planner's interval." * (plans > 1)


CALLED_WITH_CARE = (
    "A difference counts as real only if it stays clear after allowing for all the comparisons shown, and for looking "
    "again as missions are added."
)


@dataclass
class Section:
    """All its text is plain. `folded` is a table that comes last, closed."""

    finding: str = ""
    figures: list[Figure] = field(default_factory=list)
    caption: str = ""
    table: ReportTable | None = None
    folded: ReportTable | None = None
    across: int = 2

    def in_world(self, analysis: Analysis) -> "Section":
        """Return the section with the world named after its finding, and in each figure as it is saved."""
        if not (note := analysis.world_note):
            return self
        figures = [one | {"layout": one["layout"] | {"meta": {"note": html.escape(note)}}} for one in self.figures]
        return dataclasses.replace(self, finding=f"{self.finding} {note}".strip(), figures=figures)

    @cached_property
    def markup(self) -> dict[str, str | int]:
        """Return what `charts.js` draws."""
        above = _paragraphs(self.finding, "finding") + (_table(self.table) if self.table else "")
        below = _paragraphs(self.caption, "caption")
        if self.folded:
            below += f"<details><summary>The numbers</summary>{_table(self.folded)}</details>"
        return {"above": above, "figures": figures_json(self.figures), "below": below, "across": self.across}


def _paragraphs(text: str, kind: str) -> str:
    return "".join(f'<p class="{kind}">{html.escape(line)}</p>' for line in text.splitlines())


def _table(table: ReportTable) -> str:
    files = {"LaTeX": ("tex", "x-tex", table.to_latex()), "Markdown": ("md", "markdown", table.to_markdown())}
    links = "".join(
        f'<a download="table.{ending}" href="data:text/{kind};charset=utf-8,{quote(text, " ")}">{name}</a>'
        for name, (ending, kind, text) in files.items()
    )
    return f'<div class="numbers"><div tabindex="0">{table.to_html()}</div><span class="saves">{links}</span></div>'


def more_or_less(change: Change, what: str, less: str = "less") -> str:
    """Return a relative change in words, with the margin of its interval in points."""
    digits = 0 if abs(change.mean) >= 0.1 and change.margin >= 0.005 else 1 if change.margin >= 0.0005 else 2
    while change.is_clear and digits < 3 and f"{change.margin:.{digits}%}" == f"{abs(change.mean):.{digits}%}":
        digits += 1  # as rounded, the interval would reach 0
    margin = f"±{100 * change.margin:,.{digits}f}"
    if change.is_clear:
        size = f"{abs(change.mean):,.{digits}%} {'more' if change.mean > 0 else less} {what}"
        return f"{size} ({margin})" if change.margin else size
    if change.mean == change.low == change.high == 0:
        return f"the same {what}"
    return f"no clear change in {what} ({change.mean:+,.{digits}%} {margin})"


def measures_of(samples: list[Observations]) -> list[str]:
    """Return the measures that are worth a chart. Not every planner makes rollouts, or plans ahead."""
    rows = [one.row for one in samples]
    shown = {"rollouts": any(row["rollouts"] for row in rows), "plan_seconds": any(row["risk"] >= 0 for row in rows)}
    return [name for name in MEASURES if shown.get(name, True)]


def too_few(sample: Observations, change: Change) -> str:
    if change.lacks_plans:
        return (
            f"There are too few plans to tell yet. A verdict needs {LEAST_PLANS} from each planner that plans once, "
            "and a run makes the further ones after its missions."
        )
    in_both = " in which both planners reached the goal" * (sample.unit == "mission")
    return f"It is too early to tell. The test needs at least {sample.least} {sample.unit}s{in_both}."
