"""Choose planners, and the same planner again with other settings."""

from functools import partial
from typing import Any

import streamlit as st

from sopcc_core import InputError, Planner, Scenario, planner
from sopcc_core.planners.registry import PLANNERS

from ..common import state
from ..common.settings import setting_widget
from ..common.widgets import choice, choose, chosen, menu


def chosen_kinds(key: str, default: list[str]) -> list[str]:
    """Return the plain planners chosen so far; the sidebar offers their settings."""
    return chosen(key, default, PLANNERS)


def choose_planners(
    scenario: Scenario,
    key: str,
    default: list[str],
    label: str = "Planners",
    without: tuple[str, ...] = (),
    **options: Any,
) -> dict[str, Planner]:
    """Show the choice of planners, and return them. A plain name follows the sidebar; a variant has its own."""
    names = choice(
        st.multiselect,
        label,
        key,
        default,
        options=[name for name in [*PLANNERS, *_variants()] if name not in without],
        **options,
    )
    if opened := menu("Variant", f"variant-{key}", ":material/add:", help="Add a planner again, with other settings."):
        with opened:
            _variant_form(key, names)
    return state.latest(key, _configured, scenario, names)


def _configured(scenario: Scenario, names: list[str]) -> dict[str, Planner]:
    made = [scenario.configured(name) if name in PLANNERS else planner(name) for name in names]
    return {one.label: one for one in made}


def _variants() -> list[str]:
    """Return the kept variants that still work. A plugin may be no longer loaded, or may have changed."""
    return [label for label in chosen("variants", []) if _is_known(label)]


def _is_known(label: str) -> bool:
    try:
        return bool(planner(label))
    except InputError:
        return False


def _variant_form(key: str, names: list[str]) -> None:
    kinds = [name for name, one in PLANNERS.items() if one.offered_settings()]
    kind = choice(st.selectbox, "Planner", "variant-kind", kinds[0], options=kinds)
    if not _is_known(chosen(f"draft-{kind}", kind)):
        choose(f"draft-{kind}", kind)
    draft = planner(chosen(f"draft-{kind}", kind))

    def set_draft(name: str, value: Any) -> None:
        choose(f"draft-{kind}", planner(chosen(f"draft-{kind}", kind)).replace(**{name: value}).label)

    def add() -> None:
        label = chosen(f"draft-{kind}", kind)
        if label not in [*PLANNERS, *chosen("variants", [])]:
            choose("variants", [*chosen("variants", []), label])
        choose(key, list(dict.fromkeys([*names, label])))
        st.session_state[f"variant-{key}"] = False

    columns = st.columns(2)
    for i, name in enumerate(draft.offered_settings()):
        with columns[i % 2]:
            setting_widget(draft, name, f"variant-{kind}-{name}", partial(set_draft, name))
    st.button("Add to the list", on_click=add, type="primary")


def choose_runs(job: str, default: int) -> int:
    limits = {"min_value": 2, "max_value": 2_000_000, "step": 50}
    return choice(st.number_input, "Missions each", f"{job}-runs", default, width=140, **limits)
