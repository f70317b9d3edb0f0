"""The paper's three changes to textbook tree search, and the moment of a recorded search that shows each."""

from collections.abc import Callable
from typing import Any, NamedTuple

_LAST_STAGE = 99  # the player takes the last stage that a frame has


class Change(NamedTuple):
    planner: str
    place: Callable[[dict[str, Any]], tuple[int, int]]  # returns the frame, and the stage by hand


def _first_score(search: dict[str, Any]) -> tuple[int, int]:
    return search["board"]["action"].index("sample"), 0


def _first_refusal(search: dict[str, Any]) -> tuple[int, int]:
    """Find a backup in which a node turns down a richer plan, because it is riskier."""
    for step, values in enumerate(search["values"]):
        if len(values) > 2 and values[1][0] > values[2][0] and values[1][1] > values[2][1]:
            return step, _LAST_STAGE
    return 0, _LAST_STAGE


def _last_evidence(search: dict[str, Any]) -> tuple[int, int]:
    """Find the step at which the winner's evidence passes the bar. Only its safety pulls follow."""
    actions = search["board"]["action"]
    return max(step for step in range(1, len(actions)) if actions[step - 1] != "check"), 0


CHANGES = {
    "1. Risk in the score": Change("mcts", _first_score),
    "2. Keep the best safe plan": Change("mcts", _first_refusal),
    "3. Stop when sure": Change("mcts-bai", _last_evidence),
}
