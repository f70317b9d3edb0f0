"""UCT as Kocsis and Szepesvári (2006) gave it. It also shows how to change a `TreeSearch`."""

from dataclasses import dataclass
from typing import ClassVar

from .settings import setting
from .tree_search import Node, TreeSearch, largest


@dataclass(frozen=True, kw_only=True)
class Uct(TreeSearch):
    """Its tree knows nothing of Pf. A mission that runs over the budget simply earns nothing."""

    name: ClassVar[str] = "uct"
    summary: ClassVar[str] = "Textbook tree search, which averages rewards and ignores Pf."
    colour: ClassVar[str] = "#7A68C8"

    c: float = setting(1.4, "c, weight of exploring", 0, 1000)

    def select(self, node: Node) -> Node:
        return largest(node.children, lambda child: child.q + self.bonus(child))

    def back_up(self, node: Node, q: float, f: float) -> None:
        """Make each Q the mean reward of the whole missions through that node. F only breaks a last tie."""
        earned = (sum(map(node.simulator.reward, node.path[:-1])) + q) * (1 - f)
        above: Node | None = node
        while above:
            above.visits += 1
            above.q += (earned - above.q) / above.visits
            above.f += (f - above.f) / above.visits
            above = above.parent

    def choose(self, root: Node) -> Node:
        return largest(sorted(root.children, key=lambda child: child.f), lambda child: child.q)
