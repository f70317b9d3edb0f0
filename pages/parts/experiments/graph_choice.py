"""Which problems an experiment runs on: the one that is open, a generated family, or the user's files."""

import base64
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from sopcc_core import InputError, Problem, Scenario, random_family
from sopcc_core.experiments.cases import Problems
from sopcc_core.files.read import SUFFIXES, parse_problems
from sopcc_core.problems.generate import LAYOUTS

from ..common.widgets import bound, choice, chosen, menu

_SOURCES = _ONE, _DRAWN, _FILES = ["This problem", "Generated graphs", "My files"]
_FAMILY = {"count": 30, "n": 20, "layout": "uniform"}


class Graphs(NamedTuple):
    """The choice. Making the problems is left to `problems`, since it may fail or take a moment."""

    source: str
    problem: Problem
    family: tuple[int, int, str, int]  # count, vertices, layout, seed
    files: Mapping[str, str]

    @property
    def budget(self) -> float:
        """Return a budget that suits drawn graphs and the lab's, which lie in the unit square."""
        return self.problem.budget if self.problem.budget <= 30 else 2.0

    @property
    def own_budget(self) -> float:
        return self.budget if self.source == _DRAWN else self.problem.budget

    def problems(self) -> Problems:
        own, (count, n, layout, seed) = self.problem, self.family
        if self.source == _DRAWN:
            return random_family(count, n, self.budget, own.pf, seed, layout=layout, **own.randomness)
        if self.source == _ONE:
            return own
        if not self.files:
            raise InputError("Add the files of your problems, under Problems.")
        read = _parsed(self.files, self.budget)
        return {name: problem.replace(pf=own.pf, pace=own.pace, delay=own.delay) for name, problem in read.items()}

    def words(self) -> str:
        count, n, layout, _ = self.family
        if self.source == _DRAWN:
            drawn = f"On {count} {layout} graphs of {n} vertices"
            return f"{drawn}, with B = {self.budget:g} and the sidebar's Pf, α, pace and delays."
        lab = f" (a .mat file has no B, and takes {self.budget:g} from the sidebar)" * any(
            name.lower().endswith(".mat") for name in self.files
        )
        files = f"On {len(self.files)} files, each with its own B and α{lab}, and the sidebar's Pf, pace and delays."
        return files if self.source == _FILES and self.files else ""


def _parsed(files: Mapping[str, str], lab_budget: float) -> dict[str, Problem]:
    return parse_problems({name: base64.b64decode(text) for name, text in files.items()}, lab_budget)


def uploaded_problems(part: str, lab_budget: float) -> dict[str, Problem]:
    return _parsed(st.session_state.get(part, {}), lab_budget)


def files_box(part: str, label: str) -> None:
    """Show a box for files. They are kept in `part`, since the box forgets them whenever it is hidden."""
    key = f"{part}-upload-{st.session_state.get(f'{part}-uploads', 0)}"

    def take() -> None:
        if uploads := st.session_state.get(key):
            added = {file.name: base64.b64encode(file.getvalue()).decode() for file in uploads}
            keep([*(files := st.session_state.get(part, {}) | added)], files)

    def keep(names: list[str], files: dict[str, str]) -> None:
        st.session_state[part] = {name: files[name] for name in names}
        st.session_state[f"{part}-uploads"] = st.session_state.get(f"{part}-uploads", 0) + 1

    st.file_uploader(label, list(SUFFIXES), True, key, on_change=take)
    if files := st.session_state.get(part):
        bound(st.multiselect, "Files in use", part, list(files), partial(keep, files=files), options=list(files))


def choose_graphs(scenario: Scenario) -> Graphs:
    source = chosen("graphs", _ONE, _SOURCES)
    if opened := menu("Problems", "graphs-menu", ":material/stacks:"):
        with opened:
            choice(st.radio, "Run on", "graphs", _ONE, options=_SOURCES, horizontal=True)
            if source == _DRAWN:
                with st.container(horizontal=True):
                    choice(st.number_input, "Graphs", "family-count", _FAMILY["count"], min_value=2, max_value=1000)
                    choice(st.number_input, "Vertices", "family-n", _FAMILY["n"], min_value=2, max_value=1000)
                choice(st.radio, "Layout", "family-layout", _FAMILY["layout"], options=LAYOUTS, horizontal=True)
            elif source == _FILES:
                files_box("graph-files", "Scenarios or benchmark files: select all of a folder")
    return chosen_graphs(scenario)


def chosen_graphs(scenario: Scenario) -> Graphs:
    source = chosen("graphs", _ONE, _SOURCES)
    count, n, layout = (chosen(f"family-{name}", default) for name, default in _FAMILY.items())
    return Graphs(source, scenario.problem, (count, n, layout, scenario.seed), st.session_state.get("graph-files", {}))
