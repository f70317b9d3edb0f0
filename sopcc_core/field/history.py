"""What was counted and noted on earlier days, as a table and as a page to send to a grower."""

import itertools
from collections.abc import Sequence

from ..support.errors import InputError
from ..support.resources import asset_text
from ..support.times import date_text, parse_clock
from .parts import Logged
from .units import Display

_TITLES = {"bag": "Bag", "note": "Note"}


def time_text(display: Display, text: str) -> str:
    """Return HH:MM on the reader's clock. Any other text stays as it is."""
    try:
        return display.clock(parse_clock(text))
    except InputError:
        return text


def history_table(log: Sequence[Logged], display: Display) -> tuple[list[str], list[list[str]]]:
    """Return the head and the rows, by field and then by date, with the latest first."""
    entries = sorted(sorted(log, key=lambda one: one.time), key=lambda one: one.date, reverse=True)
    entries.sort(key=lambda one: (one.client, one.field))
    names = sorted(dict.fromkeys(name for one in entries for name in one.values), key=lambda name: name == "note")
    head = ["Client", "Field", "Date", "Time", "Task", "Kind", "Status"]
    head += [_TITLES.get(name) or name + " (noted)" * (name in head) for name in names]
    rows = [
        [one.client, one.field, one.date, time_text(display, one.time), one.task, one.kind, one.status]
        + [one.values.get(name, "") for name in names]
        for one in entries
    ]
    return head, rows


def grower_page(log: Sequence[Logged], display: Display, title: str) -> str:
    from jinja2 import Environment

    fields = []
    for (client, field), own in itertools.groupby(sorted(log, key=lambda one: one[2:4]), lambda one: one[2:4]):
        days = []
        for date, entries in itertools.groupby(
            sorted(own, key=lambda one: one.date, reverse=True), lambda one: one.date
        ):
            head, rows = history_table(list(entries), display)
            shown = [3, 4, *range(6, len(head))]
            days.append((date_text(date), [head[i] for i in shown], [[row[i] for i in shown] for row in rows]))
        fields.append((field, client, days))
    return (
        Environment(autoescape=True)
        .from_string(asset_text("templates", "grower.html"))
        .render(title=title, fields=fields)
    )
