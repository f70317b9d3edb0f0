"""Where compiled kernels are kept.

numba notices an edit to a kernel's own file, but not to a function that the kernel calls in another file. So each
file's kernels go in a folder that is named after all the sources that they depend on.
"""

import contextlib
import getpass
import hashlib
import os
import platform
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numba
import platformdirs
from llvmlite import binding

PACKAGE = Path(__file__).parents[1]
_ROOM_NEEDED = 20 * 2**20  # bytes; more than any one file's kernels take
_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import ", re.MULTILINE)
_COMPILES = re.compile(rb"^(from \S*jit import |from numba)", re.MULTILINE)
# These compile nothing themselves, but their constants and types are built into kernels. A test keeps the list whole.
_DEFINITIONS = {PACKAGE / name for name in ("costs/delay.py", "costs/rule.py", "costs/shape.py", "routing/team.py")}
_DEFINITIONS |= set(PACKAGE.glob("*/parameters.py"))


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


@cache
def _machine() -> str:
    """Return all that compiled code depends on, apart from its sources."""
    processor = [platform.machine(), binding.get_host_cpu_name(), numba.config.CPU_NAME, numba.config.CPU_FEATURES]
    with contextlib.suppress(RuntimeError):  # some systems do not tell
        processor.append(binding.get_host_cpu_features().flatten())
    options = numba.config.BOUNDSCHECK, numba.config.DISABLE_JIT
    return f"{sys.implementation.cache_tag} {numba.__version__} {options} {processor}"


def _digest(files: Iterable[Path], more: str = "") -> str:
    digest = hashlib.sha256(f"{_machine()} {more}".encode())
    for file in sorted(files):
        digest.update(_source(file))
    return digest.hexdigest()[:16]


def cache_root() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sopcc")).resolve()


def _spare_root() -> Path:
    """Return the user's one folder among the temporary files. The cache holds code, so nobody else may write there."""
    root = Path(tempfile.gettempdir()) / f"sopcc-kernels-{os.getuid() if hasattr(os, 'getuid') else getpass.getuser()}"
    root.mkdir(mode=0o700, exist_ok=True)
    if hasattr(os, "getuid") and (root.lstat().st_uid != os.getuid() or root.lstat().st_mode & 0o077):
        raise PermissionError(f"{root} is open to others")
    return root


def _usable_folder(name: str) -> Path | None:
    """Return a folder of this name that can be written, and that has its kernels already or else room for them."""
    for root in (cache_root, _spare_root):
        with contextlib.suppress(OSError):
            (folder := root() / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            if shutil.disk_usage(folder).free > _ROOM_NEEDED or any(one.is_file() for one in folder.rglob("*")):
                return folder
    warn_not_kept(f"{cache_root()} is full or cannot be written")
    return None


@cache
def warn_not_kept(cause: str) -> None:
    warnings.warn(
        f"Compiled code cannot be saved ({cause}), so every run compiles it again. "
        "Free some space, or set NUMBA_CACHE_DIR to another folder.",
        stacklevel=1,
    )


@cache
def folder_for(file: Path) -> Path | None:
    """Return the folder for the kernels that `file` defines, or None if there is nowhere to keep them."""
    return _usable_folder(f"{file.stem}-{_digest(sources_of(file))}")


@cache
def marker_folder() -> Path | None:
    """Return the folder for notes on what is compiled. Any edit to a kernel, or another installation, has its own."""
    return _usable_folder(f"finished-{_digest(filter(_shapes_kernels, PACKAGE.rglob('*.py')), str(PACKAGE))}")
