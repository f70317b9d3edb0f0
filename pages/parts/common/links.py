"""What the address asks for. A link is taken on arrival only, so Back and reload never undo later edits."""

import secrets
from typing import Any

import streamlit as st

from sopcc_core import InputError, Scenario, World
from sopcc_core.files.link import unpack
from sopcc_core.files.strict_json import load_json
from sopcc_core.teaching.lab import TRACK_AND_STOP, Lab

from . import work
from .messages import complain, complaining
from .widgets import choices, choose


def read_scenario(text: str) -> Scenario:
    """Return the scenario, even if one of its planners came from a plugin that this server lacks."""
    notes: list[str] = []
    scenario = Scenario.from_json(text, notes=notes)
    for note in notes:
        complain(note)
    return scenario


_WORK: dict[str, tuple[str, Any]] = {"s": ("scenario", read_scenario), "arms": ("lab", Lab.from_json)}
_OF_THE_PLAYER = ("frame", "phase", "steps", "quiz", "method", "from", "truth", "beside", "other", "world")


def _number(name: str) -> int | None:
    text = st.query_params.get(name, "")
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 8 else None


def have_arrived() -> bool:
    return "arrived" in st.session_state


def arrive(again: bool) -> None:
    """Open whatever the link asks for. `again` says that this tab has been at this address before."""
    st.session_state["arrived"] = True
    for name in ("lesson", "view"):
        if name in st.query_params and not again:
            choose(name, st.query_params[name])
    for name, (piece, read) in _WORK.items():
        if name not in st.query_params:
            continue
        try:
            linked = read(unpack(st.query_params[name]))
        except InputError as error:
            if not again:
                complain(f"{error} Nothing was changed.")
            continue
        if not again:
            work.replace(piece, linked, "The link")
            _take_view(piece)
        if st.session_state.get(piece) == linked:
            steps = st.query_params.get("steps")
            stand_at(piece, _number("frame"), _number("phase"), steps, "quiz" in st.query_params)


def _take_view(piece: str) -> None:
    if piece == "lab":
        choose("view", st.query_params.get("view", "Play"))
        choose("bandit-method", st.query_params.get("method", TRACK_AND_STOP))
        return
    watch_plainly()
    if "world" in st.query_params:
        with complaining():
            watch_plainly(World.from_document(load_json("The link", unpack(st.query_params["world"]))))
    beside = st.query_params.get("beside", "")
    choices().update({"from": _number("from") or 1, "truth": "truth" in st.query_params, "side-by-side": bool(beside)})
    if beside:
        choose("beside", beside)
        try:
            choose(f"other-{beside}", float(st.query_params.get("other", "")))
        except ValueError:
            choices().pop(f"other-{beside}", None)


def watch_plainly(world: World | None = None) -> None:
    choices().update({"from": 1, "side-by-side": False, "watched-world": world.to_document() if world else {}})


def stand_at(
    piece: str, frame: int | None, phase: int | None = None, steps: str | None = None, quiz: bool = False
) -> None:
    """Have the player open at this place, for as long as the piece stays as it is. See `play` for the arguments."""
    place = {"frame": frame, "phase": 3 if phase is None else phase, "steps": steps, "quiz": quiz}
    place = {} if frame is None else place | {"request": secrets.token_hex(4)}
    st.session_state[f"{piece}-linked"] = (st.session_state[piece], place)


def _is_as_linked(piece: str) -> bool:
    return piece in st.session_state and st.session_state.get(f"{piece}-linked", [None])[0] is st.session_state[piece]


def linked_place(piece: str) -> dict[str, Any]:
    return st.session_state[f"{piece}-linked"][1] if _is_as_linked(piece) else {}


def show_in_address(name: str, value: str) -> None:
    st.session_state["address"] = {name: value}


def address() -> dict[str, Any]:
    """Return the changes that keep the address bar true. The browser makes them whenever `stamp` changes."""
    changes: dict[str, str | None] = {}
    for name, (piece, _) in _WORK.items():
        if not _is_as_linked(piece):
            changes[name] = None
    if len(changes) == len(_WORK):
        changes |= dict.fromkeys(_OF_THE_PLAYER)
    changes |= st.session_state.get("address", {})
    return {"changes": changes, "stamp": str([changes, *(id(st.session_state.get(piece)) for piece in work.PIECES)])}
