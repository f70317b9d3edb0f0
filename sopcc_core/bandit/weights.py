"""The optimal shares w* of Garivier and Kaufmann (2016), Theorem 5."""

from ..support.checks import Array
from ..support.jit import inner, kernel
from .divergence import divergence

_EDGE = 1e-6  # Bernoulli means are kept off 0 and 1, where the divergence is infinite
_TIED = 1e-6


@inner
def _odds(bernoulli: bool, best: float, other: float, level: float) -> float:
    """Return x_a(y), the pulls of `other` for each pull of `best` that make the pair's evidence `level`."""
    if not bernoulli:
        return level / (divergence(bernoulli, best, other) - level)
    odds = 0.0
    for _ in range(60):  # the evidence is concave in the odds, so Newton's steps climb to the root
        middle = (best + odds * other) / (1.0 + odds)
        slope = divergence(bernoulli, other, middle)
        step = (level - divergence(bernoulli, best, middle) - odds * slope) / slope
        odds += step
        if step <= 1e-6 * odds:
            break
    return odds


@kernel
def solve_weights(arms: Array, count: int, leader: int, bernoulli: bool, tolerance: float) -> None:
    """Set each arm's `weight`. Only contenders get any; the leader is given a head start of `tolerance`."""
    best = arms[leader]["mean"] + tolerance
    best = min(max(best, 2 * _EDGE), 1.0 - _EDGE) if bernoulli else best
    second = -1e300
    for a in range(count):
        arms[a]["weight"] = 0.0
        if arms[a]["contends"] and a != leader:
            second = max(second, arms[a]["mean"])
    second = max(second, _EDGE) if bernoulli else second
    arms[leader]["weight"] = 1.0
    if second >= best - (_TIED if bernoulli else 1e-150):
        for a in range(count):
            if arms[a]["contends"] and arms[a]["mean"] >= min(second, arms[leader]["mean"]):
                arms[a]["weight"] = 1.0
    elif second > -1e300:
        low, high = 0.0, divergence(bernoulli, best, second)
        level = 0.4 * high
        for _ in range(60):  # Newton on their F(y) = 1, kept inside a bracket
            total = slope = 0.0
            for a in range(count):
                if not arms[a]["contends"] or a == leader:
                    continue
                other = max(arms[a]["mean"], _EDGE) if bernoulli else arms[a]["mean"]
                odds = arms[a]["weight"] = _odds(bernoulli, best, other, level)
                middle = (best + odds * other) / (1.0 + odds)
                mine, theirs = divergence(bernoulli, best, middle), divergence(bernoulli, other, middle)
                spread = middle * (1.0 - middle) if bernoulli else 1.0
                total += mine / theirs
                by_middle = ((best - middle) * theirs + (middle - other) * mine) / (spread * theirs * theirs)
                slope += by_middle * (best - other) / ((1.0 + odds) * (1.0 + odds) * theirs)
            if abs(total - 1.0) < 1e-5:
                break
            low, high = (level, high) if total < 1.0 else (low, level)
            level -= (total - 1.0) / slope
            if not low < level < high:
                level = 0.5 * (low + high)
    total = 0.0
    for a in range(count):
        total += arms[a]["weight"]
    for a in range(count):
        arms[a]["weight"] /= total
