"""The choice of the delays that the planners allow for."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sopcc_core import InputError
from sopcc_core.costs.delay import EXPONENTIAL, Delay
from sopcc_core.costs.presets import PRESETS
from sopcc_core.files.delays import parse_delays

from .messages import literal
from .widgets import bound

OWN_SAMPLES = "my own samples"
SAMPLES_HELP = "What counts is how they vary, and not their size, so any unit will do."


def _draft(key: str, delay: Delay | None) -> dict[str, Any]:
    """Return what has been typed and is not in use. It lasts only as long as the delays stay the same."""
    draft = st.session_state.get(f"{key}-draft", {})
    if draft.get("beside") != delay or not draft:
        draft = st.session_state[f"{key}-draft"] = {"beside": delay, "text": None, "error": ""}
    return draft


def delay_choice(label: str, key: str, delay: Delay | None, commit: Callable[[Any], None]) -> None:
    """Show the presets, and a box for samples. `commit` is given what `Problem.delay` takes."""
    samples = delay.given if delay and delay.is_sampled and not delay.preset else None
    in_use = EXPONENTIAL if delay is None else OWN_SAMPLES if samples is not None else delay.preset or delay.words
    draft, own = _draft(key, delay), st.session_state.setdefault(f"{key}-own", {})
    if delay and not delay.preset:  # trying a preset must not lose the user's own
        own[in_use] = delay

    def pick(name: str) -> None:
        draft.update(text="" if name == OWN_SAMPLES else None, error="")
        if name != in_use and (name in own or name in PRESETS):
            commit(own.get(name, name))

    def paste(text: str) -> None:
        draft.update(text=text, error="")
        try:
            delays = parse_delays("The list of delays", text)
            if len(set(delays)) == 1:
                raise InputError("Give several delays that differ. What counts is how they vary, and not their size.")
            commit(delays)
        except InputError as error:
            draft["error"] = str(error)

    picked = in_use if draft["text"] is None else OWN_SAMPLES
    bound(st.selectbox, label, key, picked, pick, options=list(dict.fromkeys([*PRESETS, *own, OWN_SAMPLES])))
    if picked != OWN_SAMPLES:
        st.caption(PRESETS[picked].__doc__ if picked in PRESETS else "This distribution came with the file.")
        return
    text = (
        draft["text"] if draft["text"] is not None or samples is None else ", ".join(f"{one:.12g}" for one in samples)
    )
    bound(st.text_area, "Delays that you have measured", f"{key}-samples", text, paste, placeholder="0.4, 1.2, 0, 7.5")
    words, caution = (delay.words, delay.caution) if delay else ("the exponential", "")
    if draft["error"]:
        st.error(literal(f"{draft['error']} The plan still uses {words}."))
    elif samples is None:
        st.caption(literal(f"Paste some, and press Ctrl+Enter. Until then, the plan uses {words}."))
    else:
        st.caption(f"The plan uses your {words}. {SAMPLES_HELP} {caution}")
