"""Kullback-Leibler divergences between two arms of one family."""

import math

from ..support.jit import inlined, inner


@inner
def bernoulli_kl(p: float, q: float) -> float:
    q = min(max(q, 1e-15), 1.0 - 1e-15)
    hits = p * math.log(p / q) if p > 0.0 else 0.0
    misses = (1.0 - p) * math.log((1.0 - p) / (1.0 - q)) if p < 1.0 else 0.0
    return max(hits + misses, 0.0)


@inlined
def divergence(bernoulli: bool, p: float, q: float) -> float:
    """Return the divergence between two means. For Gaussians the variance is 1, and callers divide by the real one."""
    return bernoulli_kl(p, q) if bernoulli else 0.5 * (p - q) * (p - q)
