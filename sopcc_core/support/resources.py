"""Where the dashboard's files are: inside an installed wheel, or beside the package in a clone."""

from pathlib import Path

_PACKAGED = Path(__file__).parents[1] / "_dashboard"
DASHBOARD = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]
ASSETS = DASHBOARD / "assets"


def asset_text(*parts: str) -> str:
    return ASSETS.joinpath(*parts).read_text(encoding="utf-8")
