"""Most delays are short, and now and then one is far longer. They are lognormal, with σ = 1.5."""

from typing import Any


def distribution() -> Any:
    from scipy.stats import lognorm

    return lognorm(1.5)
