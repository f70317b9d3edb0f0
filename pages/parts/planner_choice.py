"""Choose planners, and the same planner again with other settings."""

from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import Planner, Scenario, planner
from sopcc_core.planners import PLANNERS

from .settings import setting_widget


def chosen_kinds(key: str, default: list[str]) -> list[str]:
    """The plain planners chosen so far; the sidebar offers their settings."""
    return [name for name in st.session_state.get(key, default) if name in PLANNERS]


def choose_planners(scenario: Scenario, key: str, default: list[str]) -> dict[str, Planner]:
    """Plain names follow the sidebar's settings; a variant carries its own."""
    variants = st.session_state.setdefault("variants", [])
    st.session_state.setdefault(key, default)
    names = st.multiselect("Planners", [*PLANNERS, *variants], key=key, persist_state="session")
    with st.popover("Variant", icon=":material/add:", help="Add a planner again, with other settings."):
        _variant_form(key)
    made = [scenario.configured(name) if name in PLANNERS else planner(name) for name in names]
    return {one.label: one for one in made}


def _variant_form(key: str) -> None:
    kind = st.selectbox("Planner", [name for name, one in PLANNERS.items() if one.settings()], key="variant-kind")
    if getattr(st.session_state.get("draft"), "name", None) != kind:
        st.session_state["draft"] = planner(kind)

    def set_draft(name: str, value: Any) -> None:
        st.session_state["draft"] = st.session_state["draft"].replace(**{name: value})

    def add() -> None:
        label = st.session_state["draft"].label
        if label not in [*PLANNERS, *st.session_state["variants"]]:
            st.session_state["variants"].append(label)
        st.session_state[key] = list(dict.fromkeys([*st.session_state[key], label]))

    draft, columns = st.session_state["draft"], st.columns(2)
    for i, name in enumerate(draft.settings()):
        with columns[i % 2]:
            setting_widget(draft, name, f"variant-{kind}-{name}", partial(set_draft, name))
    st.button("Add to the list", on_click=add, type="primary")


def choose_runs(key: str, default: int) -> int:
    return st.number_input("Missions each", 2, 200_000, default, 50, key=key, width=140, persist_state="session")
