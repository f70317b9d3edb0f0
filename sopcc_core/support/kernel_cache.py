"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to a function that the kernel calls in another file. So each
file's kernels go in a folder that is named after all the sources that they depend on.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numba
import platformdirs

PACKAGE = Path(__file__).parents[1]
_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import ", re.MULTILINE)
_COMPILES = re.compile(rb"^(from \S*jit import |from numba)", re.MULTILINE)
# These compile nothing themselves, but their constants and types are built into kernels. A test keeps the list whole.
_DEFINITIONS = {PACKAGE / name for name in ("costs/world.py", "routing/parameters.py", "routing/team.py")}


@cache
def _source(file: Path) -> bytes:
    return file.read_bytes().replace(b"\r\n", b"\n")


def _shapes_kernels(file: Path) -> bool:
    return file in _DEFINITIONS or (file.is_file() and bool(_COMPILES.search(_source(file))))


@cache
def _imported_by(file: Path) -> list[Path]:
    found = _RELATIVE_IMPORT.findall(_source(file))
    files = (file.parents[len(dots) - 1] / f"{name.decode().replace('.', '/')}.py" for dots, name in found)
    return [one for one in files if _shapes_kernels(one)]


def sources_of(file: Path) -> set[Path]:
    """Return `file` and every file whose code can end up inside its kernels."""
    found, waiting = {file}, [file]
    while waiting:
        new = set(_imported_by(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def _digest(files: Iterable[Path], more: str = "") -> str:
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK} {more}".encode())
    for file in sorted(files):
        digest.update(_source(file))
    return digest.hexdigest()[:16]


@cache
def cache_root() -> Path:
    """Return the folder that holds all compiled code: the user's cache, or a temporary one if that is read-only."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sopcc"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="sopcc-"))
    return root


@cache
def folder_for(file: Path) -> Path:
    """Return the folder for the kernels that `file` defines."""
    return cache_root() / f"{file.stem}-{_digest(sources_of(file))}"


@cache
def marker_folder() -> Path:
    """Return the folder for notes on what is compiled. Any edit to a kernel, or another installation, has its own."""
    folder = cache_root() / f"finished-{_digest(filter(_shapes_kernels, PACKAGE.rglob('*.py')), str(PACKAGE))}"
    folder.mkdir(exist_ok=True)
    return folder
