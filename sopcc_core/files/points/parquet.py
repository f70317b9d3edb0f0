"""GeoParquet, read from memory by pyarrow, and within a limit on what it unpacks to."""

import io
import json
from typing import Any

from ...support.errors import InputError
from .archives import MAX_UNPACKED_BYTES
from .gis import WGS84, Layer
from .table import MAX_COLUMNS, MAX_ROWS, too_many_rows

PARQUET = (".parquet", ".geoparquet")
_DAMAGE = (OSError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RuntimeError)


def parquet_layer(source: str, data: bytes) -> Layer:
    import pyarrow
    import shapely
    from pyarrow.parquet import ParquetFile

    try:
        file = ParquetFile(io.BytesIO(data))
        if b"geo" not in (file.metadata.metadata or {}):
            raise InputError(f"{source} is plain Parquet, and not GeoParquet: it names no column of shapes.")
        geo = json.loads(file.metadata.metadata[b"geo"])
        described = geo["columns"][geo["primary_column"]]
        if described["encoding"].upper() != "WKB":
            raise InputError(f"{source} holds its shapes as GeoArrow. Save it with the usual encoding, which is WKB.")
        columns = _columns(source, file)
        shapes = shapely.force_2d(shapely.from_wkb(columns.pop(geo["primary_column"]), on_invalid="fix"))
        return Layer(list(shapely.to_wkb(shapes)), columns, _crs(described))
    except InputError:
        raise
    except (pyarrow.ArrowException, shapely.errors.ShapelyError, *_DAMAGE):
        raise InputError(f"{source} is damaged, or is not GeoParquet.") from None


def _columns(source: str, file: Any) -> dict[str, list[Any]]:
    from pyarrow.types import is_nested

    too_large = InputError(f"{source} unpacks to more than the limit of 200 MB. Export only your own land.")
    if file.metadata.num_rows > MAX_ROWS:
        raise too_many_rows(source)
    size = sum(file.metadata.row_group(number).total_byte_size for number in range(file.metadata.num_row_groups))
    if size > MAX_UNPACKED_BYTES or file.metadata.num_columns > MAX_COLUMNS:
        raise too_large
    columns: dict[str, list[Any]] = {one.name: [] for one in file.schema_arrow if not is_nested(one.type)}
    # Every row may repeat one large value, so a batch is kept small enough for that.
    room = MAX_UNPACKED_BYTES
    for batch in file.iter_batches(max(1, min(MAX_UNPACKED_BYTES // max(size, 1), 1000)), columns=[*columns]):
        for name, column in zip(batch.schema.names, batch.columns, strict=True):
            plain = column.dictionary_decode() if hasattr(column, "dictionary_decode") else column
            if (room := room - plain.nbytes) < 0:
                raise too_large
            columns[name] += plain.to_pylist()
    return columns


def _crs(described: dict[str, Any]) -> str | None:
    """Return the CRS by its code. Its full description is not used, since that can name files."""
    if "crs" not in described:
        return WGS84
    if isinstance(described["crs"], str):
        return described["crs"]
    code = (described["crs"] or {}).get("id")
    return f"{code['authority']}:{code['code']}" if code else None
