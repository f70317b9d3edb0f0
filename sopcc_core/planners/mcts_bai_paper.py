"""MCTS-BAI with every setting as the paper has it."""

from dataclasses import dataclass
from typing import ClassVar

from .mcts_bai import MctsBai
from .settings import with_default


@dataclass(frozen=True, kw_only=True)
class PaperMctsBai(MctsBai):
    name: ClassVar[str] = "mcts-bai-paper"
    summary: ClassVar[str] = "mcts-bai with the paper's own settings, where ours differ from them."
    colour: ClassVar[str] = "#3B4A9E"

    rollouts: int = with_default(MctsBai, "rollouts", 100)
    c: float = with_default(MctsBai, "c", 3.0)
    rollout: str = with_default(MctsBai, "rollout", "lab")
    tolerance: float = with_default(MctsBai, "tolerance", 0.0)
    clusters: int = with_default(MctsBai, "clusters", 3)
    interval: str = with_default(MctsBai, "interval", "wald")
