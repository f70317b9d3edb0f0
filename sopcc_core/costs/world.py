"""A world that differs from the model. Missions are driven in it; planners never see it."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..support import checks
from ..support.caching import cached_property
from ..support.checks import Array
from ..support.errors import InputError

FURTHEST = 37.0  # minus the log of the smallest uniform number that is drawn
MOST_SAMPLES = 1_000_000
_KNOTS = 8192
_MOST_NEGATIVE = 0.01
PRESETS = {
    "heavy tails": "Lognormal with σ = 1.5: mostly shorter than the model's, and now and then far longer.",
    "rare long delays": "One delay in 50 is 49 times as long as the others, and makes up half of all delay.",
}


@dataclass(frozen=True, eq=False)
class World:
    """Whatever is left out is as the problem says.

    Everything takes `slower` times as long, and days differ by `pace`. `delay` takes the place of the exponential:
    a frozen scipy distribution, an array of samples or the name of a preset, rescaled to mean 1.
    """

    slower: float = 1.0
    pace: float | None = None
    delay: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "slower", checks.number("The world's slower", self.slower, 1e-3, 1e3))
        if self.pace is not None:
            object.__setattr__(self, "pace", checks.number("The world's pace", self.pace, 0, 1))
        if isinstance(self.delay, str):
            checks.choice("The preset of delays", self.delay, PRESETS)
        elif self.delay is not None and not _quantiles_of(self.delay):
            object.__setattr__(self, "delay", _checked_samples(self.delay))
        self.delays  # noqa: B018 (a distribution that cannot be used is refused now)

    @cached_property
    def delays(self) -> Array:
        """Samples, sorted; or quantiles, at knots that crowd towards the tail."""
        if self.delay is None:
            return np.zeros(0)
        if isinstance(self.delay, str):
            return _preset(self.delay)
        return np.sort(self.delay) / self.delay.mean() if self.is_sampled else _tabulated(self.delay)

    @property
    def is_sampled(self) -> bool:
        return self.delay == "rare long delays" if isinstance(self.delay, str) else isinstance(self.delay, np.ndarray)

    @property
    def is_the_model(self) -> bool:
        return self.slower == 1 and self.pace is None and self.delay is None

    @cached_property
    def label(self) -> str:
        """JSON that tells worlds apart, for a table."""
        delay = self.delay
        if delay is not None and not isinstance(delay, str):
            digest = hashlib.sha256(self.delays.astype(np.float32).tobytes()).hexdigest()[:8]
            delay = f"{self._delay_words()} #{digest}"
        return json.dumps({"slower": self.slower, "pace": self.pace, "delay": delay})

    def words(self) -> str:
        return label_words(self.label)

    def replace(self, **changes: Any) -> "World":
        """With another `slower` or `pace`."""
        changed = World(changes.get("slower", self.slower), changes.get("pace", self.pace))
        vars(changed).update(delay=self.delay, delays=self.delays)  # spares tabulating it again
        return changed

    def to_document(self) -> dict[str, Any]:
        """Of a world with a preset or samples, which is all that a page can make."""
        delay = self.delay.tolist() if isinstance(self.delay, np.ndarray) else self.delay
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
        """Only the table travels to a worker."""
        delay = self.delay if self.delay is None or self.is_sampled else self._delay_words()
        return object.__new__, (World,), vars(self) | {"label": self.label, "delay": delay}

    def _delay_words(self) -> str:
        if isinstance(self.delay, str):
            return f"the preset “{self.delay}”"
        if self.is_sampled:
            return f"{len(self.delay):,} samples"
        if not hasattr(self.delay, "dist"):
            return getattr(self.delay, "name", None) or type(self.delay).__name__
        given = [*map(str, self.delay.args), *(f"{name}={value}" for name, value in self.delay.kwds.items())]
        return f"{self.delay.dist.name}({', '.join(given)})"


def label_words(label: str) -> str:
    """What follows "a world where"."""
    try:
        world = json.loads(label)
        parts = [f"everything takes {world['slower']:g} times as long"] * (world["slower"] != 1)
        parts += [] if world["pace"] is None else [f"the pace is {world['pace']:g}"]
        delay = world["delay"] and world["delay"].partition(" #")[0]
    except (ValueError, LookupError, TypeError, AttributeError):
        return "the costs are not the model's"
    parts += [f"delays follow {'the preset “' + delay + '”' if delay in PRESETS else delay}"] if delay else []
    return " and ".join(parts) or "all is as in the model"


def _quantiles_of(delay: Any) -> Any:
    """The inverse survival function, by its name in scipy's older or newer distributions."""
    return getattr(delay, "isf", None) or getattr(delay, "iccdf", None)


def _checked_samples(values: Any) -> Array:
    samples = checks.floats("The delays, unless they are a scipy distribution,", values)
    if samples.ndim != 1 or not 1 <= len(samples) <= MOST_SAMPLES:
        raise InputError(f"The samples of delays must be one list of 1 to {MOST_SAMPLES:,} numbers.")
    if (wrong := ~((samples >= 0) & (samples <= checks.LARGEST))).any():
        raise InputError(
            f"A delay must be a number from 0 up, and sample {wrong.argmax() + 1} is {samples[wrong][0]:g}."
        )
    if not samples.any():
        raise InputError("All the samples of delays are 0, so they cannot be rescaled to a mean of 1.")
    return samples


def _tabulated(distribution: Any) -> Array:
    exceeded = np.minimum(np.exp(-FURTHEST * np.linspace(0, 1, _KNOTS) ** 2), 1 - 1e-9)
    try:
        with np.errstate(all="ignore"):
            mean, values = float(distribution.mean()), np.array(_quantiles_of(distribution)(exceeded), float)
    except (TypeError, ValueError):
        raise InputError("The delay must be one frozen distribution, such as scipy.stats.lognorm(1).") from None
    if not 0 < mean < np.inf:
        raise InputError(f"The delay's mean must be finite and above 0, to be rescaled to 1. It is {mean:g}.")
    if values[np.searchsorted(-exceeded, _MOST_NEGATIVE - 1)] < 0:
        raise InputError("This distribution is negative more than 1% of the time, and a delay cannot be.")
    # Some quantile functions give up far out in the tail.
    return np.maximum.accumulate(np.where(np.isfinite(values), np.maximum(values, 0), 0)) / mean


@cache
def _preset(name: str) -> Array:
    if name == "rare long delays":
        return np.array([25 / 49] * 49 + [25.0])
    from scipy.stats import lognorm

    return _tabulated(lognorm(1.5))
