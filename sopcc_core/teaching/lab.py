"""The bandit lab's set-up, its presets, and repeated runs."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ..bandit import Arms, Identification
from ..bandit.methods import TRACK_AND_STOP, spend, spread_of
from ..bandit.records import Rule
from ..bandit.run import bandit_rule, identify, new_log
from ..bandit.strategy import OwnRule, name_of, play
from ..files.strict_json import load_json, only_keys
from ..replay.board import board_of, formula_settings, payouts_of
from ..support import checks
from ..support.errors import InputError
from ..support.version import __version__

LABELS = "ABCDEFGH"
CAP = 20_000
PLAYABLE = ("Greedy", "UCB1", "Successive elimination", "LUCB", TRACK_AND_STOP)
_GAME_PULLS = 300  # Greedy and UCB1 have no rule for stopping


@dataclass(frozen=True)
class Lab:
    """With `safety` this is Algorithm 4; without, Algorithm 3."""

    means: tuple[float, ...]
    failure: tuple[float, ...]
    family: str = "gaussian"
    sigma: float = 0.5
    safety: bool = False
    delta: float = 0.1
    epsilon: float = 0.1
    pf: float = 0.1
    interval: str = "anytime"
    seed: int = 0

    def __post_init__(self) -> None:
        arms = self.arms
        if not 2 <= len(arms) <= len(LABELS):
            raise InputError(f"The lab takes 2 to {len(LABELS)} arms, not {len(arms)}.")
        bandit_rule(arms, self.delta, checks.probability("Pf", self.pf), self.epsilon, self.interval)
        values = {
            "means": tuple(arms.means.tolist()),
            "failure": tuple(arms.failure.tolist()),
            "sigma": arms.sigma,
        }
        for name, value in (
            values | {"seed": checks.whole("The seed", self.seed, 0, 2**52), "safety": bool(self.safety)}
        ).items():
            object.__setattr__(self, name, value)

    @property
    def arms(self) -> Arms:
        return Arms(self.means, self.family, self.sigma, self.failure)

    @property
    def rule(self) -> Rule:
        return bandit_rule(self.arms, self.delta, self.pf if self.safety else 1.0, self.epsilon, self.interval)

    @property
    def labels(self) -> list[str]:
        return list(LABELS[: len(self.means)])

    @property
    def safe(self) -> list[int]:
        return [a for a, rate in enumerate(self.failure) if not self.safety or rate <= self.pf]

    @property
    def best(self) -> list[int]:
        """Return the right answers: the safe arms with the highest mean."""
        return [a for a in self.safe if self.means[a] == max(self.means[b] for b in self.safe)]

    @property
    def truth(self) -> dict[str, list[float]]:
        return {"q": list(self.means), "f": list(self.failure)}

    def _settings_line(self, method: str) -> str:
        def listed(values: tuple[float, ...]) -> str:
            return ", ".join(f"{value:g}" for value in values)

        noise = "rewards of 0 or 1" if self.family == "bernoulli" else f"σ {self.sigma:g}"
        title = f"Algorithm {4 if self.safety else 3}" if method == TRACK_AND_STOP else method
        parts = [title, f"means {listed(self.means)}", noise, f"δ {self.delta:g}"]
        if self.safety:
            parts += [f"failure rates {listed(self.failure)}", f"Pf {self.pf:g}", f"ε {self.epsilon:g}", self.interval]
        return " · ".join([*parts, f"seed {self.seed}", f"SOPCC Lab {__version__}"])

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def to_json(self) -> str:
        return json.dumps(dataclasses.asdict(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        document = load_json("The link", text)
        if not isinstance(document, dict) or not {"means", "failure"} <= document.keys():
            raise InputError("The link does not describe a set of arms.")
        only_keys(document, [field.name for field in dataclasses.fields(cls)], "The link")
        return cls(**document)

    def run(self) -> Identification:
        return identify(self.arms, self.rule, self.seed, CAP)

    def result_in_words(self) -> str:
        """Return the end of a sentence, in Markdown, that says how the algorithm's own run went."""
        found = self.run()
        if found.stop in ("cap", "undecided"):
            return f"the algorithm was still unsure after {CAP:,} pulls."
        stopped = f"the algorithm stopped after **{found.pulls:,} pulls**"
        if found.arm is None:
            return f"{stopped} and called no arm safe, which was {'wrong' if self.best else 'right'}."
        chose = f"{stopped} and chose {self.labels[found.arm]}"
        if found.arm in self.safe:
            return f"{chose}, which was {'right' if found.arm in self.best else 'wrong'}."
        cause = " Wald's interval took a few lucky pulls for proof." if self.interval == "wald" else ""
        return f"{chose}, which is **unsafe**: it fails {self.failure[found.arm]:.0%} of the time.{cause}"

    def record(self, method: str | OwnRule = TRACK_AND_STOP) -> dict[str, Any]:
        """Return one run for the player, of our method or a student's. Only Track-and-Stop looks at failures."""
        name = checks.choice("The method", method, PLAYABLE) if isinstance(method, str) else name_of(method)
        tracking = method == TRACK_AND_STOP
        lab, log = self if tracking else self.replace(safety=False), new_log(CAP + len(self.means) + 1, len(self.means))
        if tracking:
            identify(lab.arms, lab.rule, lab.seed, CAP, log)
        elif isinstance(method, str):
            stops = method not in ("Greedy", "UCB1")
            spend(lab.arms, lab.rule, method, lab.seed, CAP if stops else _GAME_PULLS, stops, log)
        else:
            play(lab.arms, lab.rule, method, lab.seed, CAP, log)
        # A student's code knows the arms by their numbers.
        labels = lab.labels if isinstance(method, str) else list(map(str, range(len(lab.means))))
        board = board_of(log, labels, lab.rule if tracking else None, 1.0)
        last = log.standing[len(board["arm"]) - 1]
        return formula_settings(lab.rule) | {
            "kind": "bandit",
            "method": name if isinstance(method, str) else "own",
            "methodName": name,
            "tracking": tracking,
            "pf": lab.rule.pf,
            "spread": spread_of(lab.arms),
            "board": board | {"paid": payouts_of(log)},
            "lastEvidence": None if isinstance(method, str) else [float(last["z"]), float(last["beta"])],
            "truth": lab.truth,
            "settings": lab._settings_line(name),
        }

    def repeat(self, runs: int) -> pd.DataFrame:
        """Return a row for each run.

        `unsafe` says that it named an unsafe arm, and `wrong` a worse safe one or none.
        """
        arms, rule, safe, best = self.arms, self.rule, self.safe, self.best
        seeds = np.random.default_rng(self.seed).integers(2**62, size=runs)
        rows = []
        for seed in seeds.tolist():
            found = identify(arms, rule, seed, CAP)
            capped, unsafe = (
                found.stop in ("cap", "undecided"),
                found.arm is not None and found.arm not in safe,
            )
            wrong = found.arm not in best if found.arm is not None else bool(best)
            rows.append(
                (
                    self.interval,
                    found.pulls,
                    capped,
                    unsafe and not capped,
                    wrong and not unsafe and not capped,
                )
            )
        return pd.DataFrame(rows, columns=["interval", "pulls", "capped", "unsafe", "wrong"])


PRESETS = {
    "Easy": Lab((1.0, 0.6, 0.4, 0.1), (0.0,) * 4),
    "A close race": Lab((0.3, 0.21, 0.2, 0.19, 0.18), (0.0,) * 5, "bernoulli"),
    "A tie": Lab((1.0, 1.0, 0.5), (0.0,) * 3),
    "The best arm is unsafe": Lab((2.0, 1.0, 0.0), (0.2, 0.02, 0.02), safety=True),
    "Nothing is safe": Lab((2.0, 1.0, 0.0), (0.3, 0.25, 0.35), safety=True),
}
