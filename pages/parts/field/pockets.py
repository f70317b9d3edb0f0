"""Pocket pages that the app serves. Each is a static folder on disk, so that its link outlives the server."""

import contextlib
import ipaddress
import os
import re
import shutil
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import platformdirs
import streamlit as st
from streamlit.components.v1 import declare_component

from sopcc_core.files.pocket import pocket_files
from sopcc_core.files.text import save

from ..common.components import address_of

_KEPT_DAYS, _MOST_KEPT = 30, 500


@cache
def _folder() -> Path:
    folder = Path(os.environ.get("SOPCC_POCKETS") or platformdirs.user_state_path("sopcc") / "pockets")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="sopcc-"))
    return folder


@st.cache_resource(show_spinner=False)
def serve_pockets() -> str:
    return f"component/{declare_component('pockets', path=_folder()).name}"


def app_address() -> str:
    """Return the app's address, as this browser reaches it."""
    own = urlsplit(st.context.url or "")
    return f"{own.scheme}://{own.netloc}{address_of('')}" if own.netloc else ""


def is_only_here() -> bool:
    host = urlsplit(app_address()).hostname or "localhost"
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def find(token: str) -> str | None:
    is_there = re.fullmatch(r"[0-9a-f]{24}", token) and (_folder() / token / "index.html").is_file()
    return address_of(f"{serve_pockets()}/{token}/index.html") if is_there else None


def publish(document: dict[str, Any]) -> str:
    """Save the pocket page, and return its address from the server's root."""
    folder = _folder() / document["id"]
    folder.mkdir(exist_ok=True)
    for name, text in pocket_files(document).items():
        save(folder / name, text)
    with contextlib.suppress(OSError):
        days = sorted((one.stat().st_mtime, one) for one in _folder().iterdir() if find(one.name))
        for place, (changed, old) in enumerate(reversed(days)):
            if place >= _MOST_KEPT or changed < time.time() - 86_400 * _KEPT_DAYS:
                shutil.rmtree(old)
    return address_of(f"{serve_pockets()}/{document['id']}/index.html")
