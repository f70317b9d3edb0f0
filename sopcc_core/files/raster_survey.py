"""A first look at a GeoTIFF: which band to read, what marks a missing value, and what kind of map it is."""

import itertools
import math
import re
from typing import Any, NamedTuple

import numpy as np

from ..support.checks import Array
from ..support.errors import InputError
from ..support.notes import Kind, Note
from ..support.plausible import fill_values, is_among
from ..support.words import listed_up_to
from .ledger import Ledger
from .points.values import read_number

VALUES, CLASSES, PICTURE = CONTENTS = ("values", "classes", "picture")
_WORTH_READING = re.compile(
    r"ndvi|ndre|ndwi|ndmi|savi|\bevi|\blai\b|yield|moisture|vigou?r|biomass|priority|zone|index", re.I
)
_OF_QUALITY = re.compile(r"std|dev|var|err|count|qa|quality|mask|flag", re.I)
_WINDOW, _MOST_ACROSS = 128, 8  # a large map is judged by windows of so many cells a side, and so many across
MOST_CLASSES = 12


class Survey(NamedTuple):
    band: int
    bands: list[str]  # every band's title
    alpha: int | None  # the band that says which cells are transparent
    fills: list[float]  # values that mean "no value", though the file does not say so
    no_data: list[float]  # the marks that the file declares, or that were given or seen in it
    holds: str
    ledger: Ledger
    notes: list[str]

    def cells(self, data: Any, window: Any) -> Array:
        return _cells(data, self.band, self.alpha, window)


def no_data_in(text: str | None) -> list[float] | None:
    """Return the marks for "no value" that the user has typed, or None if they are to be guessed."""
    if not (said := (text or "").strip().lower()):
        return None
    if said != "none" and read_number(said) is None:
        raise InputError(f"The no-data value must be a number, or the word none; not {said[:40]!r}.")
    return [] if (number := read_number(said)) is None else [number]


def _cells(data: Any, band: int, alpha: int | None, window: Any) -> Array:
    values = data.read(band, window=window, masked=True).astype(float).filled(np.nan)
    is_hidden = data.read(alpha, window=window) == 0 if alpha else False
    return np.where(is_hidden | ~(np.abs(values) < 1e29), np.nan, values)


def _sample(data: Any, band: int, alpha: int | None, looks: int) -> Array:
    across = min(_MOST_ACROSS, math.isqrt(looks))
    tops, lefts = (
        np.linspace(0, max(size - _WINDOW, 0), min(across, math.ceil(size / _WINDOW))).astype(int).tolist()
        for size in (data.height, data.width)
    )
    tall = min(_WINDOW, data.block_shapes[0][0] * max(looks // across**2, 1))
    windows = (
        ((top, min(top + tall, data.height)), (left, min(left + _WINDOW, data.width)))
        for top, left in itertools.product(tops, lefts)
    )
    values = np.concatenate([_cells(data, band, alpha, window).ravel() for window in windows])
    return values[np.isfinite(values)]


def survey_of(
    name: str, data: Any, titles: list[str], looks: int, band: int | None, marks: list[float] | None, holds: str | None
) -> Survey:
    """Return the survey of an open dataset, from at most about `looks` of its blocks. What is given is not guessed."""
    colours = [one.name for one in data.colorinterp]
    alpha = next(
        (k for k, own in enumerate(zip(colours, titles, strict=True), 1) if "alpha" in map(str.lower, own)), None
    )
    worth = [k for k, title in enumerate(titles, 1) if _WORTH_READING.search(title)]
    named = min(worth, key=lambda k: bool(_OF_QUALITY.search(titles[k - 1])), default=None)
    is_picture = (
        band is None and not named and colours[:3] == ["red", "green", "blue"] and data.dtypes[0].startswith("uint")
    )
    chosen = band or named or (2 if alpha == 1 < data.count else 1)
    alpha = None if alpha == chosen else alpha
    values = _sample(data, chosen, alpha, looks)
    is_picture = is_picture and not np.array_equal(values, _sample(data, 2, alpha, looks))
    fills = ([] if is_picture else fill_values(values)) if marks is None else marks
    seen = [fill for fill in fills if marks or is_among(values, [fill]).any()]
    levels = np.unique(values[~is_among(values, fills)])
    has_classes = 1 < len(levels) <= MOST_CLASSES and not (levels % 1).any() and len(values) >= 4 * len(levels)
    kind = holds or (PICTURE if is_picture else CLASSES if has_classes else VALUES)
    bands = [f"{k} ({title[:40]})" if title else str(k) for k, title in enumerate(titles, 1)]
    ledger = Ledger()
    ledger.left_out(name, "band", bands, "is another layer of the map. Only one is used, and you can choose which")
    ledger.used(name, "band", bands if kind == PICTURE else [bands[k - 1] for k in (chosen, alpha) if k])
    notes = [f"Read band {bands[chosen - 1]} of {name}."] * (data.count > 1 and kind != PICTURE) + ledger.notes()
    notes += [
        f"In {name}, each {' or '.join(f'{one:g}' for one in seen)} is taken to mean that there is no value."
    ] * bool(seen)
    declared = [float(data.nodata)] if data.nodata is not None else []
    notes += _about_zero(name, values) if marks is None and kind == VALUES else []
    return Survey(
        chosen, bands, alpha, fills, declared + seen, kind, ledger, notes + _about_contents(name, kind, levels)
    )


def _about_zero(name: str, values: Array) -> list[str]:
    others = values[(values != 0) & ~is_among(values, fill_values(values))]
    share = np.mean(values == 0) if len(others) else 0.0
    if share < 0.005 or np.mean(np.abs(others) < 0.1 * np.abs(others).max()) > share / 4:
        return []
    said = f"About {share:.0%} of {name} is exactly 0. Those zeros may be padding round the field. "
    return [f"{said}If so, set the no-data value to 0."]


def _about_contents(name: str, holds: str, levels: Array) -> list[str]:
    if holds == PICTURE:
        said = f"{name} is taken as a colour picture, which holds no values, so every place counts the same. "
        return [Note(f"{said}Export the values themselves, or choose one band of it.", Kind.ALARM)]
    classes = listed_up_to(MOST_CLASSES, [f"{one:g}" for one in levels])
    return [f"{name} is taken to hold classes, numbered {classes}."] * (holds == CLASSES)
