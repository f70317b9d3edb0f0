"""The registry. A planner listed here shows on every page and in the CLI."""

from typing import Any

from ..support import checks
from ..support.errors import InputError
from .adaptive import Adaptive
from .base import Planner
from .cmdp import Cmdp
from .greedy import Greedy
from .mcts import Mcts
from .mcts_bai import MctsBai
from .milp import Milp
from .route import Route

PLANNERS: dict[str, type[Planner]] = {kind.name: kind for kind in (MctsBai, Mcts, Adaptive, Route, Cmdp, Milp, Greedy)}


def planner(name: str, **settings: Any) -> Planner:
    """A planner by name. Settings may also follow the name: `"mcts-bai:delta=0.05:clusters=0"`."""
    kind, *written = str(name).strip().split(":")
    chosen = PLANNERS[checks.choice("The planner", kind, PLANNERS)]()
    from_name = {}
    for part in written:
        key, equals, text = part.partition("=")
        if not equals:
            raise InputError(f"Write a planner's setting as name=value, not {part!r}.")
        from_name[key.strip().replace("-", "_")] = parse_value(text)
    return chosen.replace(**(from_name | settings))


def parse_value(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return None if text.strip().lower() == "none" else text.strip()
