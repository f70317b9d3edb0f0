"""Short delays are common, and one in twenty is over three times the average. This is the paper's model."""

from typing import Any


def distribution() -> Any:
    from scipy.stats import expon

    return expon()
