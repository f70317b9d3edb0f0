"""Mounts the browser-side components."""

import json
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from sopcc_core.replay.bundle import script, style
from sopcc_core.support.resources import DASHBOARD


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
    """Return the path's address from the host's root, as this browser reaches the app.

    A proxy may serve the app under a prefix that the server never sees, so it is taken from the browser's own address.
    """
    own = urlsplit(st.context.url).path if st.context.url else st.get_option("server.baseUrlPath")
    folders = [name for name in own.split("/") if name]
    return "/".join(["", *folders[: -1 if folders and folders[-1] in _page_names() else None], path])


@cache
def _page_names() -> set[str]:
    return {script.stem for script in (DASHBOARD / "pages").glob("*.py")}
