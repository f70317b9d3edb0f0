"""A delay is as likely to end now, however long it has lasted. This is the paper's model."""

from typing import Any


def distribution() -> Any:
    from scipy.stats import expon

    return expon()
