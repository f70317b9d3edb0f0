"""The lab's MATLAB graphs: `xy`, `rewards`, `alpha` and a placeholder budget `t_max`.

scipy's reader trusts a file's sizes and type codes, and a damaged one can crash the process. So the few
plain numeric arrays needed are read here, from the level 5 format that MATLAB calls -v6 and -v7.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..support.checks import Array
from ..support.errors import InputError

_WANTED = ("xy", "rewards", "alpha", "t_max")
_MATRIX, _COMPRESSED = 14, 15
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_NUMERIC_CLASSES, _COMPLEX = range(6, 16), 0x800
_LARGEST_VARIABLE = 1 << 20
_MOST_VARIABLES = 1000


def parse_matlab(name: str, data: bytes) -> dict[str, Any]:
    order = {b"IM": "<", b"MI": ">"}.get(data[126:128])
    if order is None or data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{name} is not a MATLAB file of a kind that can be read. Save it with -v7.")
    try:
        found = dict(_variables(memoryview(data)[128:], order))
    except (struct.error, zlib.error, ValueError, KeyError, StopIteration, RuntimeError):
        raise InputError(f"{name} is damaged: its variables cannot be read.") from None
    for needed in ("xy", "rewards"):
        if needed not in found or found[needed].size == 0:
            raise InputError(f"{name} has no numeric variable '{needed}'.")
    rewards = found["rewards"]
    fields: dict[str, Any] = {
        "xy": found["xy"],
        "rewards": rewards[0] if len(rewards) == 1 else rewards[:, -1],
    }
    for variable, field in (("alpha", "alpha"), ("t_max", "budget")):
        if variable in found and found[variable].size == 1:
            fields[field] = float(found[variable].item())
    return fields


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a small element shares its eight bytes with its tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _variables(data: memoryview, order: str) -> Iterator[tuple[str, Array]]:
    for _, (kind, body) in zip(range(_MOST_VARIABLES), _elements(data, order), strict=False):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, _LARGEST_VARIABLE)
            kind, body = next(_elements(memoryview(unpacked), order))
        if kind != _MATRIX or not body:
            continue
        parts = _elements(body, order)
        flags = struct.unpack_from(f"{order}I", next(parts)[1])[0]
        if flags & 0xFF not in _NUMERIC_CLASSES or flags & _COMPLEX:
            continue
        shape = np.frombuffer(next(parts)[1], f"{order}i4")
        name = bytes(next(parts)[1]).decode("latin-1")
        if name in _WANTED and len(shape) == 2:
            code, values = next(parts)
            yield name, np.frombuffer(values, order + _TYPES[code]).reshape(shape, order="F")
