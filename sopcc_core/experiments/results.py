"""What an experiment has given so far. It needs neither the problems nor the planners."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..planners.policy import Missions, Policy
from ..support.checks import Array
from ..support.errors import Infeasible, InputError
from ..support.words import listed
from .audit import DECISION, decision_table

# Any other column is a swept value.
STANDARD_COLUMNS = (
    *("planner", "mission", *Missions._fields, "n", "budget", "pf", "alpha", "pace", "graph", "settings", "seed"),
    *("delay", "world", "problem", "version", "varied", "case", "plan_seconds", "risk", "plan"),
    *("mission_seconds", "plans", "plan_reward_sd", "plan_risk_sd"),
)


@dataclass
class CaseState:
    batches: dict[int, Missions] = field(default_factory=dict)  # by first mission
    decisions: dict[int, Array] = field(default_factory=dict)  # likewise, in an audit
    asked: int = 0
    done: int = 0
    batch: int = 1
    policy: Policy | None = None
    plan: str = ""  # written out, where planning again would give another one
    plan_seconds: float = 0.0
    risk: float = np.nan  # computed by the planner, where it can
    warnings: list[str] = field(default_factory=list)
    refusal: InputError | None = None
    # Of a planner that plans once: the computed reward and risk of each plan. Missions follow plan 0.
    replans: dict[int, tuple[float, float]] = field(default_factory=dict)

    def plan_luck(self) -> dict[str, float]:
        """Return the number of plans, and the standard deviations of their rewards and of their risks."""
        figures = list(self.replans.copy().values())
        reward, risk = np.std(figures, axis=0, ddof=1).tolist() if len(figures) > 1 else (np.nan, np.nan)
        return {"plans": max(len(figures), 1), "plan_reward_sd": reward, "plan_risk_sd": risk}


@dataclass
class Results:
    """`columns` and `states` have an entry a case. Cases that give the same missions may share a state."""

    columns: list[dict[str, Any]]
    states: list[CaseState]
    runs: int
    audited: bool = False
    plans: int = 1  # that are wanted of each planner that plans once

    @property
    def missions_done(self) -> int:
        return sum(state.done for state in self.states)

    @property
    def progress(self) -> float:
        driven = sum(self.runs if state.refusal else state.done for state in self.states)
        return driven / (self.runs * len(self.states)) * (1 - self.plans_to_come / (self.plans * len(self.states)))

    @property
    def plans_to_come(self) -> int:
        return sum(max(self.plans - len(one.replans), 0) for one in self.states if one.replans and not one.refusal)

    @property
    def varied(self) -> list[str]:
        return self.columns[0].get("varied", "").split()

    @property
    def version(self) -> str:
        return self.columns[0]["version"]

    @property
    def kind(self) -> str:
        if self.audited:
            return "audit"
        if "side" in self.varied and "parameter" in self.varied:
            return "ranking"
        if "trajectory" in self.varied and "point" in self.varied:
            return "screening"
        return ("comparison", "sweep", "sweep", "paper")[len(self.varied)]

    def table(self) -> pd.DataFrame:
        """Return a row for each mission.

        `seconds` includes an equal share of the plan, so that it sums to the total. `mission_seconds` does not.
        """
        parts = [
            (index, first, missions)
            for index, state in enumerate(self.states)
            for first, missions in sorted(state.batches.copy().items())
        ]
        if not parts:
            return pd.DataFrame(columns=["planner", "mission", *Missions._fields, "case"])
        case = np.concatenate([np.full(len(missions.route), index) for index, _, missions in parts])
        described = [
            columns | {"plan_seconds": state.plan_seconds, "risk": state.risk} | state.plan_luck()
            for columns, state in zip(self.columns, self.states, strict=True)
        ]
        shared = {name: _column([one[name] for one in described])[case] for name in described[0]}
        rows: dict[str, Any] = {"planner": shared.pop("planner")}
        rows["mission"] = np.concatenate([first + np.arange(len(missions.route)) for _, first, missions in parts])
        for name in Missions._fields[:-1]:
            rows[name] = np.concatenate([getattr(missions, name) for _, _, missions in parts])
        rows["route"] = [route for _, _, missions in parts for route in missions.route]
        shared["mission_seconds"] = rows["seconds"]
        rows["seconds"] = rows["seconds"] + shared["plan_seconds"] / np.bincount(case)[case]
        # Text stays a column of references to a few strings, which takes a tenth of the memory.
        kinds = {name: getattr(values, "dtype", object) for name, values in (rows | shared).items()}
        return pd.DataFrame({name: pd.Series(values, dtype=kinds[name]) for name, values in (rows | shared).items()})

    def decisions(self) -> pd.DataFrame:
        """Return a row for each audited decision, with what reproduces it."""
        tables = []
        for columns, state in zip(self.columns, self.states, strict=True):
            batches = [batch for _, batch in sorted(state.decisions.copy().items())]
            tables.append(decision_table(np.concatenate([np.zeros(0, DECISION), *batches])).assign(**columns))
        return pd.concat(tables, ignore_index=True)

    def refusals(self) -> list[dict[str, Any]]:
        """Return the cases that could not run, with the `reason`."""
        return [
            columns | {"reason": str(state.refusal), "infeasible": isinstance(state.refusal, Infeasible)}
            for columns, state in zip(self.columns, self.states, strict=True)
            if state.refusal
        ]

    def notes(self) -> list[str]:
        """Return warnings and refusals, each with the case that it is about."""
        planners: dict[str, list[str]] = {}
        for columns, state in zip(self.columns, self.states, strict=True):
            for note in [*state.warnings, *([state.refusal] if state.refusal else [])]:
                where = [
                    *([columns["graph"]] if "graph" in columns else []),
                    *(f"{k} = {columns[k]}" for k in self.varied if k != "point"),
                ]
                planners.setdefault("".join(f", {part}" for part in where) + f": {note}", []).append(columns["planner"])
        return [listed(list(dict.fromkeys(labels))) + note for note, labels in planners.items()]


def _column(values: list[Any]) -> Array:
    if any(isinstance(value, str) for value in values):
        return np.array(values, object)
    return np.array([np.nan if value is None else value for value in values])
