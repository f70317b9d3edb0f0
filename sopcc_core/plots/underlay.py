"""A GeoTIFF as a picture to lay under the points."""

import base64
import io
from typing import Any, NamedTuple

import numpy as np

from ..field.points import Points
from ..files.raster import Raster
from ..support.checks import Array

_CELLS = 220
_RAMP = np.array([[140, 81, 10], [223, 194, 125], [245, 245, 220], [128, 205, 160], [1, 102, 70]])
_OPACITY, _MOST_BYTES = 165, 2**28


class Underlay(NamedTuple):
    image: dict[str, Any]  # as plotly places it
    least: float
    most: float


def underlay(raster: Raster, frame: Points, low: Array, high: Array) -> Underlay | None:
    """Return the map's picture between these corners, in the metres of `frame`, or None where it has no values."""
    from PIL import Image

    shares = (np.arange(_CELLS) + 0.5) / _CELLS
    xy = low + (high - low) * np.stack(np.meshgrid(shares, shares[::-1]), -1).reshape(-1, 2)
    values = raster.read(frame.to_places(xy), _MOST_BYTES)[0].reshape(_CELLS, _CELLS)
    if np.isnan(values).all():
        return None
    least, most = np.nanquantile(values, [0.02, 0.98])
    levels = np.linspace(least, max(most, np.nextafter(least, np.inf)), len(_RAMP))
    bands = [np.interp(np.nan_to_num(values), levels, channel) for channel in _RAMP.T]
    picture = io.BytesIO()
    Image.fromarray(np.dstack([*bands, _OPACITY * np.isfinite(values)]).astype(np.uint8)).quantize(64).save(
        picture, "PNG"
    )
    source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
    return Underlay(placed(source, low[0], high[1], *(high - low)), float(least), float(most))


def placed(source: str, left: float, top: float, width: float, height: float) -> dict[str, Any]:
    place = {"xref": "x", "yref": "y", "x": float(left), "y": float(top), "sizex": float(width), "sizey": float(height)}
    return {"source": source, "sizing": "stretch", "layer": "below", **place}
