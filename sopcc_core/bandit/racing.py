"""Several ways to find the best arm, on the same luck."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..support import checks
from ..support.display import showing_itself
from ..support.errors import InputError
from .arms import Arms
from .methods import METHODS, TRACK_AND_STOP, spend
from .run import bandit_rule, identify
from .strategy import OwnRule, name_of, play

if TYPE_CHECKING:
    import pandas as pd

_RACED = METHODS[:-1]  # Greedy starves its rivals, and would seldom stop


def race(
    arms: Arms,
    rules: OwnRule | Iterable[OwnRule] | Mapping[str, OwnRule] = (),
    delta: float = 0.1,
    runs: int = 100,
    seed: int = 0,
    *,
    max_pulls: int = 20_000,
) -> "pd.DataFrame":
    """Race your own `rules` against ours. Return a row for each method and run.

    `pulls` is how many it took, and `regret` the reward that it gave up for each. It was `capped` if it was still
    unsure after `max_pulls`, and `wrong` if it named a worse arm. A method with no stopping rule stops at Z ≥ β.
    """
    import pandas as pd

    listed: list[Any] = list(rules) if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    own = dict(rules) if isinstance(rules, Mapping) else {name_of(one): one for one in listed}
    if len(own) < len(listed) or own.keys() & {TRACK_AND_STOP, *_RACED}:
        raise InputError('Two rules have the same name. Give yours in a dict, as in {"My UCB": my_rule}.')
    rule, gaps, rows = bandit_rule(arms, delta), arms.means.max() - arms.means, []
    cap, runs = checks.whole("max_pulls", max_pulls, len(arms), 10**9), checks.whole("runs", runs, 1, 10**7)
    for luck in np.random.default_rng(checks.seed(seed)).integers(2**62, size=runs).tolist():
        tracked = identify(arms, rule, luck, cap)
        results: dict[str, Any] = {name: play(arms, rule, one, luck, cap) for name, one in own.items()}
        results[TRACK_AND_STOP] = tracked.arm if tracked.stop == "confident" else -1, tracked.counts
        results |= {method: spend(arms, rule, method, luck, cap, True) for method in _RACED}
        for method, (arm, counts) in results.items():
            rows.append((method, counts.sum(), counts @ gaps / counts.sum(), arm == -1, arm != -1 and gaps[arm] > 0))
    return showing_itself(pd.DataFrame(rows, columns=["method", "pulls", "regret", "capped", "wrong"]))
