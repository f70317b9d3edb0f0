"""The names of formats that are not read, so that a refusal can say what a file is."""

from pathlib import PurePosixPath

from ..support.errors import InputError

_ENDINGS = {
    "GML": ".gml",
    "an Esri File Geodatabase": ".gdb .gdbtable .gdbtablx .gdbindexes .spx .atx .freelist",
    "an Esri Personal Geodatabase": ".mdb",
    "a MapInfo file": ".tab .mif .mid",
    "a CAD drawing": ".dxf .dwg .dgn",
    "FlatGeobuf": ".fgb",
    "TopoJSON": ".topojson",
    "a SpatiaLite or SQLite database": ".sqlite .db",
    "raw OpenStreetMap data": ".osm .pbf",
    "a Garmin FIT or TCX file": ".fit .tcx",
    "a point cloud": ".las .laz",
    "a QGIS or ArcGIS project": ".qgs .qgz .aprx .mxd .lyr .lyrx",
    "a raster map": ".tif .tiff .asc .img .jp2 .nc .vrt .ecw",
    "an Arrow file": ".arrow .feather",
    "an Apple Numbers file": ".numbers",
    "a 7-Zip, RAR or tar archive": ".7z .rar .tar .gz .tgz",
}
_NAMES = {ending: name for name, endings in _ENDINGS.items() for ending in endings.split()}


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def format_name(name: str) -> str | None:
    """Return the name of the file's format, if it is one that holds data but is not read."""
    is_in_geodatabase = any(part.lower().endswith(".gdb") for part in PurePosixPath(name).parts)
    return _NAMES.get(".gdb" if is_in_geodatabase else suffix_of(name))


def refusal(name: str, what: str, suffixes: tuple[str, ...], known: str | None = None) -> InputError:
    """Return the error for a file that cannot be read as `what`. `known` names its format, where its ending cannot."""
    known = known or format_name(name) or (f"a {suffix_of(name)[:20]} file" if suffix_of(name) else "of no known kind")
    return InputError(f"{name} is {known}, which cannot be read as {what}. Save it as one of {', '.join(suffixes)}.")
