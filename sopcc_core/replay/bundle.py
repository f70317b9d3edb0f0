"""The browser code as single scripts, and the player as one HTML file that needs no server."""

import json
import re
from functools import cache
from typing import Any

from ..support.resources import asset_text

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+)\.js";\n', re.MULTILINE)


@cache
def script(entry: str) -> str:
    """Return a module and all that it imports, joined; Streamlit takes a component as one script."""
    joined: dict[str, str] = {}

    def add(name: str) -> None:
        source = asset_text("js", f"{name}.js")
        for needed in _IMPORT.findall(source):
            if needed not in joined:
                add(needed)
        joined[name] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    add(entry)
    return "\n".join(joined.values())


@cache
def style(name: str) -> str:
    """Return the style sheets of a component, joined."""
    sheets = ("base", name, "hand", "present") if name == "player" else ("base", name)
    return "".join(asset_text("css", f"{sheet}.css") for sheet in sheets)


def to_json(record: dict[str, Any]) -> str:
    return json.dumps(record, separators=(",", ":"), allow_nan=False)


def standalone_player(records_json: list[str], titles: list[str] | None = None) -> str:
    """Return one HTML page that plays one record, or two side by side."""
    data = to_json({"id": "saved", "records": records_json, "titles": titles, "saved": True}).replace("<", "\\u003c")
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>SOPCC Lab player</title>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<style>{style('player')}{asset_text('css', 'standalone.css')}</style>\n"
        f'<body><div id="host"></div><script id="data" type="application/json">{data}</script>\n'
        f'<script type="module">{script("player").replace("export default function", "function")}\n'
        'mountPlayer({ parentElement: document.getElementById("host"),\n'
        '  data: JSON.parse(document.getElementById("data").textContent) });\n'
        "</script></body></html>\n"
    )
