"""The dashboard's player, inside a notebook."""

import html
import os
from collections.abc import Iterable
from typing import Any

from ..bandit import Arms
from ..bandit.methods import TRACK_AND_STOP
from ..bandit.strategy import OwnRule
from ..costs.world import World
from ..experiments.cases import labelled
from ..files.text import save
from ..planners.base import Planner
from ..problems.problem import Problem
from ..replay.bundle import standalone_player, to_json
from ..replay.mission import record_mission
from ..support import checks
from ..support.errors import InputError
from ..teaching.lab import Lab

_FIRST_HEIGHT = 640
# The frame follows the player's height.
_FIT = """<script>
if (window.frameElement) {
  document.body.style.margin = "2px";
  new ResizeObserver(() => {
    if (!document.fullscreenElement) frameElement.style.height = `${document.body.offsetHeight + 8}px`;
  }).observe(document.body);
}
</script>"""


class Player:
    """It shows itself in a notebook, and needs no server. `html` is the whole page."""

    def __init__(self, page: str) -> None:
        self.html = page

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the player as one HTML file, which plays in any browser with no network."""
        save(path, self.html)

    def _repr_html_(self) -> str:
        page = html.escape(self.html.replace("</body>", f"{_FIT}</body>"))
        style = f"width:100%;height:{_FIRST_HEIGHT}px;border:0"
        return f'<div><iframe title="The player" allow="fullscreen" style="{style}" srcdoc="{page}"></iframe></div>'

    def __repr__(self) -> str:
        return "<A player. It shows in a trusted notebook, and save(path) writes it to a file.>"


def watch(
    problem: Problem | Arms,
    planner: Planner | str | Iterable[Planner | str] | OwnRule | None = None,
    seed: int = 0,
    mission: int = 0,
    *,
    world: World | None = None,
    delta: float = 0.1,
    pf: float | None = None,
) -> Player:
    """Return a player for one `mission` of a planner, on the luck of that row of `simulate`.

    The planner is mcts-bai unless you give one, or a list of two to play side by side. Given `Arms` in place of a
    problem, it plays a bandit method by its name, or a rule of your own. `delta` and `pf` are only for arms.
    """
    if isinstance(problem, Arms):
        lab = Lab(tuple(problem.means), tuple(problem.failure), problem.family, problem.sigma, pf is not None, delta)
        method: Any = planner or TRACK_AND_STOP
        return Player(standalone_player([to_json(lab.replace(seed=seed, pf=pf or lab.pf).record(method))]))
    if not isinstance(problem, Problem):
        raise InputError(f"Give a Problem or Arms to watch, not {checks.shown(problem)}.")
    if pf is not None or delta != 0.1:
        raise InputError(
            'delta and pf are for arms. Use problem.replace(pf=…), or a planner like "mcts-bai:delta=0.01".'
        )
    given: Any = planner or "mcts-bai"
    if len(planners := labelled(given)) > 2:
        raise InputError(f"The player shows one planner or two, not {len(planners)}.")
    number = checks.whole("The mission", mission, 0, 2**53)
    records = [record_mission(one, one.policy(problem, seed), seed, number, world=world) for one in planners.values()]
    return Player(standalone_player(list(map(to_json, records)), list(planners) if records[1:] else None))
