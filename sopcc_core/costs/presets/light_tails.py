"""No delay is more than twice the average one. They are uniform."""

from typing import Any


def distribution() -> Any:
    from scipy.stats import uniform

    return uniform()
