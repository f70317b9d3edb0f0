"""Choose planners, and the same planner again with other settings."""

from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import Planner, Scenario, planner
from sopcc_core.planners import PLANNERS

from ..common.settings import setting_widget
from ..common.widgets import choice, choose, chosen


def chosen_kinds(key: str, default: list[str]) -> list[str]:
    """The plain planners chosen so far; the sidebar offers their settings."""
    return chosen(key, default, PLANNERS)


def choose_planners(scenario: Scenario, key: str, default: list[str]) -> dict[str, Planner]:
    """Plain names follow the sidebar's settings; a variant carries its own."""
    names = choice(st.multiselect, "Planners", key, default, options=[*PLANNERS, *chosen("variants", [])])
    with st.popover("Variant", icon=":material/add:", help="Add a planner again, with other settings."):
        _variant_form(key, names)
    made = [scenario.configured(name) if name in PLANNERS else planner(name) for name in names]
    return {one.label: one for one in made}


def _variant_form(key: str, names: list[str]) -> None:
    kinds = [name for name, one in PLANNERS.items() if one.settings()]
    kind = choice(st.selectbox, "Planner", "variant-kind", kinds[0], options=kinds)
    draft = planner(chosen(f"draft-{kind}", kind))

    def set_draft(name: str, value: Any) -> None:
        choose(f"draft-{kind}", planner(chosen(f"draft-{kind}", kind)).replace(**{name: value}).label)

    def add() -> None:
        label = chosen(f"draft-{kind}", kind)
        if label not in [*PLANNERS, *chosen("variants", [])]:
            choose("variants", [*chosen("variants", []), label])
        choose(key, list(dict.fromkeys([*names, label])))

    columns = st.columns(2)
    for i, name in enumerate(draft.offered_settings()):
        with columns[i % 2]:
            setting_widget(draft, name, f"variant-{kind}-{name}", partial(set_draft, name))
    st.button("Add to the list", on_click=add, type="primary")


def choose_runs(key: str, default: int) -> int:
    return choice(st.number_input, "Missions each", key, default, min_value=2, max_value=200_000, step=50, width=140)
