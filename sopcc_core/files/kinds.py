"""Telling a whole problem from a file of points."""

import re
from pathlib import PurePath

from .classic import looks_like_team, looks_like_tsiligirides, looks_like_windows
from .text import decode

SCENARIO_FORMAT = "sopcc-scenario"
SUFFIXES = (".json", ".mat", ".oplib", ".txt")


def holds_problem(name: str, data: bytes) -> bool:
    """Return whether this is a whole problem rather than a file of points; `.json` and `.txt` can be either."""
    suffix = PurePath(name).suffix.lower()
    if suffix == ".json":
        text = decode(name, data)
        return SCENARIO_FORMAT in text or not re.search(
            r'"type"\s*:\s*"(Feature|Point|MultiPoint|Topology)|"geometryType"', text
        )
    if suffix == ".txt":
        text = decode(name, data)
        return looks_like_tsiligirides(text) or looks_like_team(text) or looks_like_windows(text)
    return suffix in SUFFIXES
