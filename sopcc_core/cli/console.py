"""Progress on standard error, tables on standard output."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ..support.effort import Progress
from ..support.words import figure, share_text, window_words


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=1.0)
        yield lambda done: bar.update(task, completed=done)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Note: {message}", file=sys.stderr)


def print_table(head: list[str], rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    print("\n".join("  ".join(map(str.rjust, row, widths)) for row in [head, *rows]))


def print_schedule(entries: list[dict[str, Any]]) -> None:
    rows = [
        [
            one["name"],
            window_words(one["earliest"], float("inf") if one["latest"] is None else one["latest"]),
            "" if one["start"] is None else figure(one["start"]),
            figure(one["wait"]) if (one["wait"] or 0) > 1e-3 * (one["start"] or 0) else "",
            share_text(one["chance"]),
        ]
        for one in entries
    ]
    print_table(["Stop", "Must begin", "Mean start", "Mean wait", "Chance it is done"], rows)
