"""What if the model is wrong?"""

from functools import partial

import streamlit as st

from sopcc_core import World
from sopcc_core.costs.presets import PRESETS
from sopcc_core.files.delays import parse_delays

from ..common import state
from ..common.delays import OWN_SAMPLES, SAMPLES_HELP
from ..common.widgets import bound, choice, choose, chosen, menu

_MODEL, _OWN = "as the planners believe", OWN_SAMPLES
_DELAYS = [_MODEL, *PRESETS, _OWN]


def own_delays() -> list[float]:
    text = st.session_state.get("delays", {}).get("text", "")
    return state.latest("delays", parse_delays, "The list of delays", text) if text.strip() else []


def _set_delays(text: str) -> None:
    if text.strip():
        World(delay=parse_delays("The list of delays", text))
    st.session_state["delays"] = {"text": text}


def _set(name: str, value: float | None) -> None:
    World().replace(**{name: value})
    choose(f"world-{name}", value)


def _as_believed() -> None:
    for name, value in (("slower", 1.0), ("pace", None), ("delay", _MODEL)):
        choose(f"world-{name}", value)
    choose("watched-world", {})


def _world(slower: float, pace: float | None, delay: str, samples: list[float]) -> World | None:
    world = World(slower, pace, (samples or None) if delay == _OWN else None if delay == _MODEL else delay)
    return None if world.is_the_model else world


def choose_world() -> World | None:
    slower, pace, delay = (
        chosen("world-slower", 1.0),
        chosen("world-pace", None),
        chosen("world-delay", _MODEL, _DELAYS),
    )
    world = state.latest("world", _world, slower, pace, delay, own_delays() if delay == _OWN else [])
    if opened := menu("What if the model is wrong?", "world-menu", ":material/thunderstorm:"):
        with opened:
            st.caption(
                "Missions are driven in this world, on the same luck. The planners are not told. To tell them "
                "about the delays, use Expert settings in the sidebar."
            )
            with st.container(horizontal=True):
                label = "Everything takes this many times as long"
                bound(st.number_input, label, "world-slower", slower, partial(_set, "slower"), step=0.05, format="%g")
                options = {"step": 0.05, "format": "%g", "placeholder": "As believed"}
                bound(st.number_input, "The world's pace", "world-pace", pace, partial(_set, "pace"), True, **options)
            captions = ["", *(preset.__doc__ for preset in PRESETS.values()), SAMPLES_HELP]
            choice(st.radio, "The world's delays", "world-delay", _MODEL, options=_DELAYS, captions=captions)
            if delay == _OWN:
                text = st.session_state.get("delays", {}).get("text", "")
                bound(st.text_area, "Paste your delays", "delays", text, _set_delays, placeholder="0.4, 1.2, 0, 7.5")
            st.button("Back to the model", on_click=_as_believed, disabled=world is None and delay == _MODEL)
    return world


def show_choices(graphs: str, world: World | None) -> None:
    """Show one line on what the menus hide. Its slot is always there, so that what follows keeps its state."""
    said = [graphs] * bool(graphs) + ([f"Run uses a world where {world.words()}."] if world else [])
    with st.container(key=None if said else "hidden-choices"):
        st.caption(" ".join(said))
