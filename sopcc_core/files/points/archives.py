"""Zip files, unpacked in memory and within a limit."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from ...support.errors import InputError

MAX_UNPACKED_BYTES = 200 * 2**20
_MOST_MEMBERS = 2000


def open_zip(source: str, data: bytes, suffixes: tuple[str, ...]) -> dict[str, bytes]:
    """Return the members with these endings. Their names are only ever used as labels."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES or len(members) > _MOST_MEMBERS:
                raise InputError(
                    f"{source} unpacks to more than the limit of 200 MB or {_MOST_MEMBERS:,} files. "
                    f"Zip only the points."
                )
            found = {}
            for member in members:
                name = member.filename.replace("\\", "/")
                if name.lower().endswith(suffixes) and not PurePosixPath(name).name.startswith("._"):
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise NotImplementedError
                    with archive.open(member) as file:
                        found[name] = file.read(member.file_size)
            return found
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise InputError(f"{source} is damaged, has a password, or is not an ordinary zip file.") from None
