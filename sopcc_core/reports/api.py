"""The dashboard's report, for a table of missions."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ..experiments.cases import Experiment
from ..experiments.recover import find_problems, recover
from ..experiments.results_file import results_of
from ..files.text import save
from ..problems.problem import Problem
from ..support.display import ShowsItself
from ..support.errors import InputError
from .report import report_file, sections_of
from .section import Analysis
from .tables import ReportTable


class Report(ShowsItself):
    """What a table of missions shows. Printed, it gives the findings and the numbers as Markdown."""

    def __init__(self, analysis: Analysis, base: Any) -> None:
        self._analysis, self._base = analysis, base

    def parts(self) -> list[str | ReportTable]:
        """Return the sentences and the tables, each once, and then the warnings."""
        parts: list[str | ReportTable] = []
        world = self._analysis.world_note
        for section in sections_of(self._analysis, self._base).values():
            finding = section.finding.removesuffix(world).strip()
            parts += [one for one in (finding, section.table, section.folded) if one and one not in parts]
        return [*parts, *dict.fromkeys(filter(None, [world, *self._analysis.results.notes()]))]

    def __str__(self) -> str:
        return "\n".join(f"{part}\n" if isinstance(part, str) else part.to_markdown() for part in self.parts())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the whole report as `.html`, or its table as `.tex` or `.md`."""
        experiment: Experiment | str
        try:
            experiment = recover(self._analysis.results, self._analysis.problems)
        except InputError:
            experiment = "Its problems, or its planners, were not given to sc.report."
        save(path, report_file(Path(path).suffix, self._analysis, experiment, self._base))


def report(table: pd.DataFrame, problems: Problem | Iterable[Problem] = (), *, base: Any = None) -> Report:
    """Return the report on a table from `compare`, `sweep`, `run_trials` or `read_results`.

    With the `problems` that it was run on, the saved report has their maps and the lines that reproduce it. `base` is
    the swept value that changes are measured from; by default it is the first.
    """
    results, known = results_of(table), problems.values() if isinstance(problems, dict) else problems
    return Report(Analysis(results, find_problems(results, [known] if isinstance(known, Problem) else known)), base)
