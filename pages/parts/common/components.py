"""Mounts the browser-side components."""

import json
from functools import cache
from typing import Any

import streamlit as st

from sopcc_core.replay.bundle import script, style


def encoded(data: dict[str, Any]) -> bytes:
    """Return the data as JSON bytes. Streamlit would search a dict, and write it twice, on every rerun."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).encode()


@cache
def _decoding_script(name: str) -> str:
    return (
        script(name).replace("export default function", "const mount = function")
        + "\nexport default (given) => mount({ ...given, data: JSON.parse(new TextDecoder().decode(given.data)) });"
    )


def component(name: str, key: str, data: dict[str, Any] | bytes, isolated: bool = True, **callbacks: Any) -> None:
    # Registered on each use: the registry belongs to the server, which may be newer than this module.
    title = f"sopcc_{name.replace('-', '_')}"
    mount = st.components.v2.component(title, js=_decoding_script(name), css=style(name), isolate_styles=isolated)
    mount(key=key, data=data if isinstance(data, bytes) else encoded(data), **callbacks)


def address_of(path: str) -> str:
    """Return the path's address from the server's root, also behind a `server.baseUrlPath`."""
    return "/" + f"{st.get_option('server.baseUrlPath').strip('/')}/{path}".lstrip("/")
