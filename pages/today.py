"""No page to look at. It plans the rest of a pocket page's day, and takes the links of version 0.1.0 to one."""

import secrets
from typing import Any

import streamlit as st

from pages.parts.common.compiling import compiled
from pages.parts.common.components import component
from pages.parts.common.messages import literal
from pages.parts.field import pockets
from pages.parts.frame.shell import frame
from sopcc_core import InputError
from sopcc_core.files.pocket import answer, old_day_document


def take_message() -> None:
    if message := st.session_state.get("relay", {}).get("message"):
        st.session_state.setdefault("relayed", message)


def reply(message: Any) -> dict[str, Any]:
    compiled("field")
    try:
        if is_relay:
            return {"reply": {"answer": answer(message.get("question"))}}
        if message.get("old"):
            return {"open": pockets.publish(old_day_document(message["old"], pockets.app_address()))}
        return {"error": "No day is under way on this device. Plan one on the Field page, and open its pocket page."}
    except InputError as error:
        return {"reply": {"error": str(error)}} if is_relay else {"error": str(error)}


is_relay, token = "relay" in st.query_params, st.query_params.get("day")
frame("Field")
if st.session_state.get("relay-for", ()) != token:
    st.session_state.pop("relayed", None)
    st.session_state.update({"relay-for": token, "relay-stamp": secrets.token_hex(8), "replied": None})
data = {"relay": is_relay, "token": token, "stamp": st.session_state["relay-stamp"]}
if known := pockets.find(token or ""):
    data |= {"open": known}
elif isinstance(message := st.session_state.get("relayed"), dict):
    with st.container():
        st.session_state["replied"] = st.session_state["replied"] or reply(message)
    data |= {"heard": True} | st.session_state["replied"]
component("relay", "relay", data, on_message_change=take_message)
st.info(literal(data.get("error", "Opening the day.")))
