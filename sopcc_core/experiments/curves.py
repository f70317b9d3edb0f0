"""A sweep of one parameter: a curve for each planner that has it, and a reference level for each that has not."""

import json
import math
from dataclasses import dataclass
from typing import Any

from ..support.caching import cached_property
from .summary import TIMES, Observations
from .sweeps import EFFORT, PROBLEM_PARAMETERS, WORLD_PARAMETERS, column_of

SYMBOLS = {"delta": "δ", "epsilon": "ε", "pf": "Pf", "budget": "B", "alpha": "α", "world_pace": "the world's pace"}


def level_of(value: Any) -> float | str:
    """Return a swept value as a number or a word."""
    if value is None or value != value:
        return "none"
    return str(value) if isinstance(value, str | bool) else float(value)


def in_order(level: float | str) -> tuple[bool, Any]:
    return isinstance(level, str), level


def symbol_of(name: str) -> str:
    return SYMBOLS.get(name, name.removeprefix("setting_"))


def setting_words(name: str, value: Any) -> str:
    level = level_of(value)
    return f"{symbol_of(name)} = {level if isinstance(level, str) else format(level, 'g')}"


@dataclass
class Curves:
    """Changes are from `wanted_base`, or from the swept value nearest to it."""

    name: str
    title: str
    listed: list[Observations]
    refusals: list[dict[str, Any]]
    wanted_base: Any

    @cached_property
    def samples(self) -> dict[str, dict[Any, Observations]]:
        by_planner: dict[str, dict[Any, Observations]] = {}
        for sample in sorted(self.listed, key=lambda one: in_order(level_of(one.row[self.name]))):
            by_planner.setdefault(sample.row["planner"], {})[level_of(sample.row[self.name])] = sample
        return {label: by_planner[label] for label in dict.fromkeys(one.row["planner"] for one in self.listed)}

    @cached_property
    def responding(self) -> list[str]:
        if self.name in (*PROBLEM_PARAMETERS, *WORLD_PARAMETERS, EFFORT):
            return list(self.samples)
        settings = {one.row["planner"]: one.row["settings"] for one in self.listed}
        return [label for label, text in settings.items() if self.name in map(column_of, json.loads(text))]

    @cached_property
    def values(self) -> list[Any]:
        return sorted(
            {value for label in self.responding or self.samples for value in self.samples[label]}, key=in_order
        )

    @cached_property
    def refused(self) -> dict[Any, str]:
        """Return the values at which a planner has no result at all."""
        return {
            level_of(row[self.name]): "infeasible" if row["infeasible"] else "refused"
            for row in self.refusals
            if level_of(row[self.name]) not in self.samples.get(row["planner"], {})
        }

    @property
    def is_numeric(self) -> bool:
        return not any(isinstance(value, str) for value in [*self.values, *self.refused])

    @cached_property
    def base(self) -> Any:
        wanted = level_of(self.wanted_base)
        if wanted in self.values or not self.is_numeric or isinstance(wanted, str):
            return wanted if wanted in self.values else self.values[0]
        return min(self.values, key=lambda value: abs(value - wanted))

    @property
    def symbol(self) -> str:
        return symbol_of(self.name)

    @property
    def pf(self) -> float:
        return float(self.listed[0].row["pf"])

    def words(self, value: Any) -> str:
        return setting_words(self.name, value)

    def line(self, label: str, measure: str, relative: bool) -> tuple[list[Any], ...]:
        """Return the values, then the figures with their intervals' ends, then whether each breaks Pf."""
        own, points = self.samples[label], []
        for value, sample in own.items() if not relative or self.base in own else ():
            figures = sample.against(own[self.base], measure, True)[:3] if relative else _interval(sample, measure)
            points.append((value, *figures, sample.row["breaks_pf"]))
        return tuple(map(list, zip(*points, strict=True))) if points else ([],) * 5

    def references(self, measure: str, relative: bool) -> dict[str, float]:
        """Return what changes are measured from: the base of the first planner that responds."""
        base = self.samples[self.responding[0]].get(self.base) if self.responding else None
        levels = {}
        for label in [label for label in self.samples if label not in self.responding]:
            sample = next(iter(self.samples[label].values()))
            if not relative:
                levels[label] = _interval(sample, measure)[0]
            elif base:
                levels[label] = sample.against(base, measure, True).mean
            if measure == "rollouts" and not sample.row[measure]:
                levels.pop(label, None)
        return {label: level for label, level in levels.items() if math.isfinite(level)}


def _interval(sample: Observations, measure: str) -> list[float]:
    scale = 1000 if measure in TIMES else 1
    return [scale * max(sample.row.get(measure + end, sample.row[measure]), 0) for end in ("", "_low", "_high")]
