"""The distribution of a delay, rescaled to mean 1. Where there is none, delays are exponential."""

import hashlib
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ..support import checks
from ..support.caching import cached_property
from ..support.checks import Array
from ..support.errors import InputError
from .presets import PRESETS

FURTHEST = 37.0  # minus the log of the smallest uniform number that is drawn
MOST_SAMPLES = 1_000_000
EXPONENTIAL = "exponential"  # planners have closed forms for this preset
_FEW_SAMPLES = 50
_KNOTS, _SAVED_KNOTS = 8192, 1024  # a problem's table is the smaller, so that it fits in a link


@dataclass(frozen=True, eq=False)
class Delay:
    """`given` is what a file saves: a preset's name, the samples, or the table of a scipy distribution."""

    values: Array  # sorted samples, or else the quantiles at `knot_chances`
    is_sampled: bool
    words: str  # what follows "delays follow"
    given: Any

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.values.astype(np.float32).tobytes()).hexdigest()

    @property
    def preset(self) -> str | None:
        return self.given if isinstance(self.given, str) else None

    @property
    def caution(self) -> str:
        """Return a warning if there are too few samples to show the rare long delays that make a day run over."""
        if not self.is_sampled or self.preset or len(self.values) >= _FEW_SAMPLES:
            return ""
        return "A list this short may miss the rare long delays, so the true risk may be higher than is stated."

    def to_document(self) -> Any:
        return self.given.tolist() if isinstance(self.given, np.ndarray) else self.given

    def exceeded_with(self, chances: Array) -> Array:
        """Return the delays that have these chances of being exceeded."""
        count = len(self.values)
        if self.is_sampled:
            return self.values[np.maximum(count - 1 - (chances * count).astype(int), 0)]
        return np.interp(np.sqrt(-np.log(chances) / FURTHEST), np.linspace(0, 1, count), self.values)

    def survival(self) -> tuple[Array, Array]:
        """Return the corners of the line that gives each delay's chance of being exceeded. A sample is a step."""
        if not self.is_sampled:
            return self.values, np.append(knot_chances(len(self.values))[:-1], 0.0)
        values, counts = np.unique(self.values, return_counts=True)
        beyond = np.append(len(self.values), len(self.values) - counts.cumsum()) / len(self.values)
        return values.repeat(2), beyond.repeat(2)[1:-1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Delay) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"Delay({self.words})"


def knot_chances(count: int) -> Array:
    """Return the chances of being exceeded at which a distribution is tabulated. They crowd towards the tail."""
    return np.exp(-FURTHEST * np.linspace(0, 1, count) ** 2)


def delay_of(given: Any, for_world: bool = False) -> Delay | None:
    """Return the checked delay for a frozen scipy distribution, samples, a preset's name, or a `to_document`.

    A world takes negative values as 0 if they are under 1%. Planners state a risk, so for them that is an error.
    """
    if given is None or isinstance(given, Delay):
        return given
    if isinstance(given, str):
        name = checks.choice("The preset of delays", given.replace("-", " "), PRESETS)
        return None if name == EXPONENTIAL and not for_world else _preset(name)
    if isinstance(given, dict):
        return _from_table(given)
    if not _quantiles_of(given):
        samples = _checked_samples(given)
        words = f"{len(samples):,} sample{'s' * (len(samples) != 1)}"
        return Delay(np.sort(samples) / samples.mean(), True, words, samples)
    if for_world:
        return Delay(_tabulated(given, _KNOTS, 0.01), False, _words_for(given), given)
    quantiles = [float(f"{value:.6g}") for value in _tabulated(given, _SAVED_KNOTS, 1e-6)]
    return _from_table({"name": _words_for(given), "quantiles": quantiles})


@cache
def _preset(name: str) -> Delay:
    delay = delay_of(PRESETS[name].distribution(), for_world=True)
    assert delay is not None
    return Delay(delay.values, delay.is_sampled, f"the preset “{name}”", name)


def _quantiles_of(distribution: Any) -> Any:
    """Return the inverse survival function, by its name in scipy's older or newer distributions."""
    return getattr(distribution, "isf", None) or getattr(distribution, "iccdf", None)


def _words_for(distribution: Any) -> str:
    if not hasattr(distribution, "dist"):
        return getattr(distribution, "name", None) or type(distribution).__name__
    given = [*map(str, distribution.args), *(f"{name}={value}" for name, value in distribution.kwds.items())]
    return f"{distribution.dist.name}({', '.join(given)})"


def _checked_samples(values: Any) -> Array:
    samples = checks.floats("The delays, unless they are a scipy distribution,", values)
    if samples.ndim != 1 or not 1 <= len(samples) <= MOST_SAMPLES:
        raise InputError(f"The samples of delays must be one list of 1 to {MOST_SAMPLES:,} numbers.")
    if (wrong := ~((samples >= 0) & (samples <= checks.LARGEST))).any():
        raise InputError(
            f"A delay cannot be negative or undefined, and sample {wrong.argmax() + 1} is {samples[wrong][0]:g}."
        )
    if not samples.mean():
        raise InputError("All the samples of delays are 0, so they cannot be rescaled to a mean of 1.")
    return samples


def _tabulated(distribution: Any, knots: int, most_negative: float) -> Array:
    chances = np.append(np.minimum(knot_chances(knots), 1 - 1e-9), 1 - most_negative)
    try:
        with np.errstate(all="ignore"):
            mean, values = float(distribution.mean()), np.array(_quantiles_of(distribution)(chances), float)
    except (TypeError, ValueError):
        raise InputError("The delay must be one frozen distribution, such as scipy.stats.lognorm(1).") from None
    if not np.isfinite(mean):
        raise InputError("This distribution has no finite mean, so it cannot be rescaled to a leg's mean delay.")
    if values[-1] < 0:
        raise InputError(
            "This distribution takes negative values, and a delay cannot be negative. "
            "Cut it off at 0, as scipy.stats.truncnorm does."
        )
    if mean <= 0:
        raise InputError(f"The delay's mean must be above 0, to be rescaled to 1. It is {mean:g}.")
    # Some quantile functions give up far out in the tail.
    return np.maximum.accumulate(np.where(np.isfinite(values), np.maximum(values, 0), 0)[:-1]) / mean


def _from_table(document: dict[str, Any]) -> Delay:
    if document.keys() != {"name", "quantiles"}:
        raise InputError("A saved distribution of delays has a name and quantiles, and nothing else.")
    name, values = (
        checks.text("The delay's name", str(document["name"])[:200], 200),
        _checked_samples(document["quantiles"]),
    )
    if not 2 <= len(values) <= _KNOTS or (np.diff(values) < 0).any():
        raise InputError(f"The quantiles of a delay must be 2 to {_KNOTS:,} numbers that never fall.")
    return Delay(values.copy(), False, name, {"name": name, "quantiles": values.tolist()})
