"""Values from a GeoTIFF. Only a real one reaches GDAL, which can open nothing else, and only needed blocks are read."""

import base64
import contextlib
import dataclasses
import io
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..field.geodesy import parse_crs
from ..field.points import Points
from ..support import checks
from ..support.caching import cached_property
from ..support.checks import Array
from ..support.errors import InputError
from ..support.plausible import is_among
from .points.priorities import FROM_A_MAP
from .points.table import listed
from .raster_survey import CONTENTS, PICTURE, Survey, no_data_in, survey_of

SUFFIXES = (".tif", ".tiff")
_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_MOST_BLOCK_BYTES, _MOST_READ_BYTES, _MOST_BLOCKS = 128 * 2**20, 2**30, 20_000_000
_NAME = "map.tif"
_ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 64}


class TooMuch(InputError):
    """Reading these places would take too long."""


MOST_SAVED_BYTES = 20_000_000


@dataclass(frozen=True, eq=False)
class Raster:
    """`content` is the file's bytes, or its path, which may be of any size. The rest is guessed unless it is given."""

    name: str
    content: bytes | Path
    band: int | None = None
    no_data: str | None = None  # a number, or "none"
    holds: str | None = None  # one of `CONTENTS`

    def replace(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    @property
    def column(self) -> str:
        return f"{Path(self.name).stem[:60]}{FROM_A_MAP}"

    def _open(self, path: str = _NAME, mode: str = "rb") -> Any:
        if os.path.basename(path) != _NAME or "r" not in mode:
            raise FileNotFoundError(path)
        return io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")

    @contextlib.contextmanager
    def _dataset(self, for_cells: bool = True) -> Iterator[Any]:
        """Open the file. Its overviews can lie in other files, so they are hidden where cells may be read."""
        import rasterio
        from rasterio.errors import CRSError, RasterioError

        try:
            with self._open() as file:
                if file.read(4) not in _SIGNATURES:
                    raise InputError(f"{self.name} is not a GeoTIFF.")
            options = {"driver": "GTiff", "opener": self._open, "GEOREF_SOURCES": "INTERNAL"}
            options |= {"OVERVIEW_LEVEL": "NONE"} if for_cells else {}
            with (
                warnings.catch_warnings(action="ignore"),
                rasterio.Env(**_ALONE),
                rasterio.open(_NAME, **options) as data,
            ):
                if not data.crs or data.transform.is_identity or data.transform.is_degenerate:
                    raise InputError(f"{self.name} does not say where on Earth it lies. Export it with its CRS.")
                yield data
        except (RasterioError, CRSError):
            raise InputError(f"{self.name} is damaged, or of a kind of TIFF that cannot be read.") from None
        except OSError as error:
            raise InputError(f"Cannot read {self.name}: {error.strerror}.") from None

    def _block_bytes(self, data: Any) -> int:
        (tall, wide), kind = data.block_shapes[0], data.dtypes[0]
        if kind.startswith("complex"):
            raise InputError(f"{self.name} holds complex numbers.")
        size = tall * wide * np.dtype(kind).itemsize * data.count
        if size > _MOST_BLOCK_BYTES or (data.height / tall) * (data.width / wide) > _MOST_BLOCKS:
            raise TooMuch(f"{self.name} is too large to read in parts. Clip it to the field, or save it in tiles.")
        return int(size)

    @cached_property
    def survey(self) -> Survey:
        holds = self.holds and checks.choice("What a map holds", self.holds, CONTENTS)
        with self._dataset(for_cells=False) as data:  # hiding the overviews hides the bands' titles too
            titles = [one or "" for one in data.descriptions]
        with self._dataset() as data:
            band = None if self.band is None else checks.whole(f"The band of {self.name}", self.band, 1, data.count)
            looks = max(2 * _MOST_BLOCK_BYTES // self._block_bytes(data), 1)
            return survey_of(self.name, data, titles, looks, band, no_data_in(self.no_data), holds)

    def read(self, places: Array, most_bytes: int = _MOST_READ_BYTES) -> tuple[Array, Array]:
        """Return the values at these places, with NaN for none, and which of the places are on the map."""
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        survey = self.survey
        with self._dataset() as data:
            (tall, wide), size = data.block_shapes[0], self._block_bytes(data)
            try:
                x, y = Transformer.from_crs(
                    4326, parse_crs(data.crs.to_wkt(version="WKT2_2019")), always_xy=True
                ).transform(*places.T.tolist())
            except ProjError:
                raise InputError(f"The CRS of {self.name} cannot be reached from latitude and longitude.") from None
            with np.errstate(all="ignore"):
                if data.crs.is_geographic:  # some maps count longitudes from 0 to 360
                    west = min(data.bounds.left, data.bounds.right)
                    x = np.where(np.less(x, west), np.add(x, 360), x)
                columns, rows = np.floor(np.reshape(~data.transform, (3, 3))[:2] @ [x, y, np.ones(len(x))])
            on_map = (columns >= 0) & (columns < data.width) & (rows >= 0) & (rows < data.height)
            values, inside = np.full(len(places), np.nan), np.flatnonzero(on_map)
            rows, columns = rows[inside].astype(int), columns[inside].astype(int)
            blocks = rows // tall * (data.width // wide + 1) + columns // wide
            order = np.argsort(blocks, kind="stable")
            groups = np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1) if len(order) else []
            if len(groups) * size > most_bytes:
                raise TooMuch(f"{self.name} is too fine to read at so many places. Resample it to coarser cells.")
            for own in groups:
                top, left = rows[own].min(), columns[own].min()
                window = survey.cells(data, ((top, rows[own].max() + 1), (left, columns[own].max() + 1)))
                values[inside[own]] = window[rows[own] - top, columns[own] - left]
            values[is_among(values, survey.fills)] = np.nan
            return values * data.scales[survey.band - 1] + data.offsets[survey.band - 1], on_map

    def values_at(self, places: Array) -> Array:
        """Return the values to plan by. Those of a picture are all 1."""
        values = self.read(places)[0]
        return np.where(np.isnan(values), np.nan, 1.0) if self.survey.holds == PICTURE else values


def with_map(points: Points, raster: Raster, notes: list[str], unsampled: tuple[int, ...] = ()) -> Points:
    """Return the points with the map's values as a column. One with none gets the median, and a note."""
    if not points.on_earth:
        raise InputError("A map needs to know where on Earth the points are. Give their CRS.")
    values, on_map = raster.read(points.places)
    if np.isnan(values).all():
        raise InputError(
            f"{'No point has a value on' if on_map.any() else 'Every point lies off'} {raster.name}. "
            f"Check the CRS of both."
        )
    notes += raster.survey.notes
    if raster.survey.holds == PICTURE:
        return points.replace(numbers=points.numbers | {raster.column: np.ones(len(points))})
    usual, named = float(np.nanmedian(values)), ~np.isin(range(len(points)), unsampled)
    for lacking, where in ((~on_map, "off the map"), (on_map & np.isnan(values), "on a no-data cell of")):
        if names := [points.names[v] for v in np.flatnonzero(lacking & named)]:
            notes.append(f"These lie {where} {raster.name}, and take the median, {usual:.4g}: {listed(names, 20)}.")
    return points.replace(numbers=points.numbers | {raster.column: np.where(np.isnan(values), usual, values)})


def packed_map(raster: Raster, low_first: bool) -> list[Any] | None:
    """Return the map as `Day.saved_map`, unless it is too large for a saved day."""
    if not isinstance(raster.content, bytes) or len(raster.content) > MOST_SAVED_BYTES:
        return None
    return [
        raster.name,
        base64.b64encode(raster.content).decode(),
        raster.band,
        low_first,
        raster.no_data,
        raster.holds,
    ]


def unpacked_map(saved: Any) -> tuple[Raster, bool]:
    try:
        name, text, band, low_first, *said = saved
        return Raster(str(name), base64.b64decode(text), band, *(one and str(one) for one in said)), bool(low_first)
    except (TypeError, ValueError):
        raise InputError("The map in this saved day is damaged.") from None
