"""A summary as text, and that text as HTML, Markdown and LaTeX."""

import html
import math
import re
from typing import Any, NamedTuple

from ..experiments.curves import level_of, symbol_of
from ..experiments.summary import Observations
from ..plots.style import significant
from .latex import latex_table


class ReportTable(NamedTuple):
    """Text in every cell. The first `labels` columns are words, and the rest figures."""

    head: list[str]
    rows: list[list[str]]
    labels: int = 1
    note: str = ""  # goes with a saved copy
    has_verdict: bool = False  # in the last column; a narrow page repeats it under the row's name

    def to_html(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            opening = [f'<{tag} class="words">' if place < self.labels else f"<{tag}>" for place in range(len(cells))]
            if self.has_verdict and tag == "td" and cells[-1]:
                opening[0] = f'<td class="words" data-verdict="{html.escape(cells[-1])}">'
            return "".join(f"{start}{html.escape(cell)}</{tag}>" for start, cell in zip(opening, cells, strict=True))

        body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in self.rows)
        return f"<table><thead><tr>{line(self.head, 'th')}</tr></thead><tbody>{body}</tbody></table>"

    def to_markdown(self) -> str:
        def line(cells: list[str]) -> str:
            return " | ".join(re.sub(r"([\\`*_|<>\[\]&$~])", r"\\\1", cell).replace("\n", " ") for cell in cells)

        rule = " | ".join(":--" if place < self.labels else "--:" for place in range(len(self.head)))
        return "".join(
            f"| {text} |\n" for text in [line(self.head), rule, *map(line, self.rows)]
        ) + f"\n{line([self.note])}\n" * bool(self.note)

    def to_latex(self) -> str:
        return latex_table(self.head, self.rows, self.labels, self.note)


def summary_table(samples: list[Observations], keys: list[str], is_contest: bool = True) -> ReportTable:
    """Return the table of results. Times are processor time in ms. Only in a contest is any row called best."""
    rows = [sample.row for sample in samples]
    digits = int(min(max(3 - math.log10(max(*(row["reward_all"] for row in rows), 1e-9)), 0), 9) + 0.999)
    counts = ["graphs", "runs"] if "graphs" in rows[0] else ["runs"]

    def cells(row: dict[str, Any]) -> list[str]:
        levels = (level_of(row[key]) for key in keys)
        return [
            row["planner"],
            *(level if isinstance(level, str) else f"{level:g}" for level in levels),
            *(f"{row[name]:,}" for name in counts),
            _with_margin(row, "reward", f",.{digits}f"),
            _failures(row),
            _with_margin(row, "rollouts", ",.0f") if row["rollouts"] else "–",
            significant(1000 * row["mission_seconds"]),
            significant(1000 * row["plan_seconds"]),
            "✕ breaks Pf" if row["breaks_pf"] else _rank(row) * is_contest,
        ]

    figures = ["reward", "failure rate", "rollouts", "ms per mission", "ms to plan", "verdict"]
    return ReportTable(
        ["planner", *map(symbol_of, keys), *counts[:-1], "missions", *figures], list(map(cells, rows)), has_verdict=True
    )


def _failures(row: dict[str, Any]) -> str:
    """Return the failure rate, with the digits that it takes to see on which side of Pf its interval begins."""
    digits = next((count for count in (1, 2, 3) if f"{row['failure_low']:.{count}%}" != f"{row['pf']:.{count}%}"), 1)
    return f"{row['failure']:.1%} ({row['failure_low']:.{digits}%} to {row['failure_high']:.1%})"


def _rank(row: dict[str, Any]) -> str:
    return "★ best" if row["best"] else "≈ tied for best" if row["tied"] else ""


def _with_margin(row: dict[str, Any], name: str, form: str) -> str:
    margin = row[f"{name}_high"] - row[name]
    return (
        "–" if math.isnan(row[name]) else f"{row[name]:{form}}" + ("" if math.isnan(margin) else f" ± {margin:{form}}")
    )
