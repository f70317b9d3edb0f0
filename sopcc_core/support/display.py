"""How things show themselves in a notebook. The drawing lies layers above, so it is imported only on demand."""

import importlib
import weakref
from typing import Any, TypeVar

Table = TypeVar("Table")


def _html_of(thing: Any) -> str | None:
    return importlib.import_module("sopcc_core.notebook.views").html_of(thing)


class ShowsItself:
    def _repr_html_(self) -> str | None:
        return _html_of(self)


def showing_itself(table: Table) -> Table:
    """Return the same pandas table, which a notebook now shows with a summary. Tables made from it are plain."""
    own = weakref.ref(table)
    vars(table)["_repr_html_"] = lambda: _html_of(own())
    return table
