"""Numbers as people read them."""

from collections.abc import Callable


def figure(value: float) -> str:
    """Return the value with three significant digits, and without an exponent for everyday sizes."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def share_text(share: float) -> str:
    """Return the share in percent. It reads 100% only for all of it."""
    return f"{share if share > 1 - 1e-9 else min(share, 0.99):.0%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def window_words(earliest: float, latest: float, time: Callable[[float], str] = figure) -> str:
    """Return words such as "between 60 and 90", which say when work may begin. They are empty if it always may."""
    if latest == float("inf"):
        return f"at {time(earliest)} or later" if earliest else ""
    if earliest == latest:
        return f"at exactly {time(latest)}"
    return f"between {time(earliest)} and {time(latest)}" if earliest else f"by {time(latest)}"


def listed_up_to(most: int, names: list[str]) -> str:
    """Return the first so many names in a sentence, and the number of the others."""
    return listed(names[:most] + [f"{len(names) - most} more"] * (len(names) > most))
