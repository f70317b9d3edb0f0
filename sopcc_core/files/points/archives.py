"""Zip files, unpacked in memory and within a limit."""

import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import PurePosixPath

from ...support.errors import InputError
from ...support.notes import Kind
from ..formats import format_name, suffix_of
from ..ledger import Ledger

ARCHIVES = (".zip", ".kmz")
COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")  # of a shapefile
MAX_UNPACKED_BYTES = 200 * 2**20
_MOST_MEMBERS = 2000
# These are no data of the user's: what operating systems add, and the indexes and styles that GIS programs add.
_CLUTTER = re.compile(r"(^|/)(\._[^/]*|\.ds_store|thumbs\.db|)$|\.(sbn|sbx|qix|qpj|qmd|qml|shp\.xml)$", re.IGNORECASE)


def open_zip(source: str, data: bytes, suffixes: tuple[str, ...], room: int = MAX_UNPACKED_BYTES) -> dict[str, bytes]:
    """Return the members, of which only those with these endings are unpacked. Names are only ever used as labels."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > room or len(members) > _MOST_MEMBERS:
                raise InputError(
                    f"{source} unpacks to more than the limit of 200 MB or {_MOST_MEMBERS:,} files. "
                    f"Zip only what is needed."
                )
            found = {}
            for member in members:
                if _CLUTTER.search(name := member.filename.replace("\\", "/")):
                    continue
                found[name] = b""
                if name.lower().endswith(suffixes):
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise NotImplementedError
                    with archive.open(member) as file:
                        found[name] = file.read(member.file_size)
            return found
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise InputError(f"{source} is damaged, has a password, or is not an ordinary zip file.") from None


def members_of(source: str, data: bytes, suffixes: tuple[str, ...], ledger: Ledger) -> dict[str, bytes]:
    """Return the members that have these endings, also from zips one level down. The ledger lists every member."""
    members = open_zip(source, data, (*suffixes, *ARCHIVES))
    for name in [name for name in members if suffix_of(name) in ARCHIVES]:
        room = MAX_UNPACKED_BYTES - sum(map(len, members.values())) if len(members) <= _MOST_MEMBERS else -1
        try:
            inner = open_zip(PurePosixPath(name).name, members.pop(name), suffixes, room)
        except InputError as error:
            unreadable(ledger, source, name, error)
            continue
        members |= {f"{name}/{own}": content for own, content in inner.items()}
    for name in members:
        if suffix_of(name) in suffixes:
            ledger.found(source, "file", [name] * (suffix_of(name) not in COMPANIONS))
        elif suffix_of(name) in ARCHIVES:
            ledger.left_out(source, "file", [name], "is zipped three deep. Unpack it first", Kind.ALARM)
        elif known := format_name(name):
            ledger.left_out(source, "file", [name], f"is {known}, which cannot be read here", Kind.ALARM)
        else:
            ledger.left_out(source, "file", [name], "is not a kind of file that is read here", Kind.SOURCE)
    readable = {name: content for name, content in members.items() if suffix_of(name) in suffixes}
    account_for_companions(source, readable, ledger)
    return readable


def unreadable(ledger: Ledger, source: str, name: str, error: InputError) -> None:
    ledger.left_out(source, "file", [name], f"cannot be read. {str(error).removesuffix('.')}", Kind.ALARM)


def shapefile_parts(files: Mapping[str, bytes], name: str) -> dict[str, bytes]:
    return {other[-4:].lower(): content for other, content in files.items() if other[:-4].lower() == name[:-4].lower()}


def account_for_companions(source: str, files: Mapping[str, bytes], ledger: Ledger) -> None:
    """List a shapefile's other files only where their .shp is missing. Otherwise they share its fate."""
    stems = {name[:-4].lower() for name in files if suffix_of(name) == ".shp"}
    alone = [name for name in files if suffix_of(name) in COMPANIONS and name[:-4].lower() not in stems]
    ledger.left_out(source, "file", alone, "belongs to a shapefile whose .shp file is missing", Kind.ALARM)
