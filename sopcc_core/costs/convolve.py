"""Adding one delay of any distribution on a grid. The time taken grows with its bands, and not with its length."""

import numpy as np

from ..support.checks import Array
from ..support.jit import inlined, inner

PADDING = 4  # `scratch` must be this much longer than the source
_LEAST_SCALE = 0.01  # in cells; a smaller delay is taken at its mean, since its bands would cost digits


@inlined
def _add_taps(padded: Array, count: int, lag: int, taps: tuple[float, float, float], out: Array) -> None:
    own, before, earlier, target = padded[2:], padded[1:], padded, out[lag:]
    for i in range(min(count + 2, len(target))):
        target[i] += taps[0] * own[i] + taps[1] * before[i] + taps[2] * earlier[i]


@inner
def convolve(
    edges: Array, shift: float, scale: float, rounds_down: bool, source: Array, out: Array, scratch: Array
) -> None:
    """Set `out[g]` to the mean of `source[g − cost]`, for a cost of `shift` plus `scale` times the delay, in cells.

    A cost between two cells is shared between them so that its mean is kept, or else it `rounds_down`. The density
    changes only at the `edges`, so those changes are added up first, and one running sum then gives the result.
    """
    count = min(len(source), len(out))
    scratch[0] = scratch[1] = scratch[count + 2] = scratch[count + 3] = 0.0
    inside = scratch[2:]
    for i in range(count):
        inside[i] = source[i]
    for i in range(len(out)):
        out[i] = 0.0
    lag, first, second, third = -1, 0.0, 0.0, 0.0
    is_tiny = scale < _LEAST_SCALE
    for k in range(1 if is_tiny else len(edges)):
        delay, lump, change = (1.0, 1.0, 0.0) if is_tiny else (edges[k, 0], edges[k, 1], edges[k, 2] / scale)
        cost = max(shift + scale * delay, 0.0)
        if cost >= len(out):
            break
        if int(cost) != lag:  # edges that fall in one cell are added together
            if lag >= 0:
                _add_taps(scratch, count, lag, (first, second, third), out)
            lag, first, second, third = int(cost), 0.0, 0.0, 0.0
        part, rest = cost - lag, 1.0 - (cost - lag)
        if rounds_down:
            first, second = first + lump + change * rest, second - lump + change * part
        else:
            first += rest * (lump + 0.5 * change * rest)
            second += lump * (part - rest) + change * (0.5 + part * rest)
            third += part * (0.5 * change * part - lump)
    if lag >= 0:
        _add_taps(scratch, count, lag, (first, second, third), out)
    total = 0.0
    for pair in range(len(out) // 2):  # two cells a turn halve the chain of dependent steps
        g, above = np.uint64(2 * pair), np.uint64(2 * pair + 1)
        low, both = out[g], out[g] + out[above]
        out[g], out[above] = total + low, total + both
        total += both
    if len(out) & 1:
        out[-1] += total
