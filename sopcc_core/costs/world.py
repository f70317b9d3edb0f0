"""A world that differs from the model. Missions are driven in it; planners never see it."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any

from ..support import checks
from ..support.caching import cached_property
from ..support.errors import InputError
from .delay import Delay, delay_of
from .presets import PRESETS


@dataclass(frozen=True, eq=False)
class World:
    """A world in which missions are driven. Whatever is left out is as the problem says.

    Everything takes `slower` times as long, and days differ by `pace`. `delay` takes the place of the problem's own:
    a frozen scipy distribution, an array of samples or the name of a preset, rescaled to mean 1.
    """

    slower: float = 1.0
    pace: float | None = None
    delay: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "slower", checks.number("The world's slower", self.slower, 1e-3, 1e3))
        if self.pace is not None:
            object.__setattr__(self, "pace", checks.number("The world's pace", self.pace, 0, 1))
        # A distribution that cannot be used is refused now.
        if self.distribution and self.distribution.is_sampled and not self.distribution.preset:
            object.__setattr__(self, "delay", self.distribution.given)

    @cached_property
    def distribution(self) -> Delay | None:
        return delay_of(self.delay, for_world=True)

    @property
    def is_the_model(self) -> bool:
        return self.slower == 1 and self.pace is None and self.delay is None

    @cached_property
    def label(self) -> str:
        """Return JSON that tells worlds apart, for a table."""
        known = self.distribution
        delay = known and (known.preset or f"{known.words} #{known.digest[:8]}")
        return json.dumps({"slower": self.slower, "pace": self.pace, "delay": delay})

    def words(self) -> str:
        return label_words(self.label)

    def replace(self, **changes: Any) -> "World":
        """Return the world with another `slower` or `pace`."""
        changed = World(changes.get("slower", self.slower), changes.get("pace", self.pace), self.distribution)
        object.__setattr__(changed, "delay", self.delay)  # the table was passed in, to spare making it again
        return changed

    def to_document(self) -> dict[str, Any]:
        """Return the JSON form of a world with a preset or samples, which is all that a page can make."""
        delay = self.distribution and self.distribution.to_document()
        return {"slower": self.slower, "pace": self.pace, "delay": delay}

    @classmethod
    def from_document(cls, document: Any) -> "World":
        if not isinstance(document, dict) or document.keys() - {"slower", "pace", "delay"}:
            raise InputError("A world has only slower, pace and delay.")
        return cls(**document)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, World) and self.label == other.label

    def __hash__(self) -> int:
        return hash(self.label)

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the table travels to a worker, since a scipy distribution may not."""
        known = self.distribution
        is_scipy = known is not None and hasattr(known.given, "mean") and not known.is_sampled
        return World, (self.slower, self.pace, dataclasses.replace(known, given=None) if known and is_scipy else known)


def label_words(label: str) -> str:
    """Return the words that follow "a world where"."""
    try:
        world = json.loads(label)
        parts = [f"everything takes {world['slower']:g} times as long"] * (world["slower"] != 1)
        parts += [] if world["pace"] is None else [f"the pace is {world['pace']:g}"]
        delay = world["delay"] and world["delay"].partition(" #")[0]
    except (ValueError, LookupError, TypeError, AttributeError):
        return "the costs are not the model's"
    parts += [f"delays follow {'the preset “' + delay + '”' if delay in PRESETS else delay}"] if delay else []
    return " and ".join(parts) or "all is as in the model"
