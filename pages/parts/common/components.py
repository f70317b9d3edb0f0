"""Mounts the browser-side components."""

from typing import Any

import streamlit as st

from sopcc_core.replay.bundle import script, style


def component(name: str, key: str, data: dict[str, Any], isolated: bool = True, **callbacks: Any) -> None:
    # Registered on each use: the registry belongs to the server, which may be newer than this module.
    mount = st.components.v2.component(
        f"sopcc_{name.replace('-', '_')}", js=script(name), css=style(name), isolate_styles=isolated
    )
    mount(key=key, data=data, **callbacks)
