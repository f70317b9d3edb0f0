"""How kernels are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from .kernel_cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so reference counting is off (_nrt): its atomic updates on shared arrays
# would make threads wait for each other. Fast math stops short of assuming finite values.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"contract", "nsz"}}


# numba compiles a callee again for each integer type and each literal that it is given; this makes them one.
as_int = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile, on first use, a function that Python calls."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder_for(Path(function.__code__.co_filename)))
    try:
        return cast(Function, numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = others


def inner(function: Function) -> Function:
    """Compile a function for kernels only. It has no Python entry, which saves compile time."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `inner`, for the few lines of a hot loop: always inlined, so that no arguments are copied."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def by_first_type(functions: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """For kernels only: calls the function listed for the named tuple that is its first argument.

    The choice is made while compiling. Passing the function itself would defeat numba's cache.
    """

    def call(*arguments: Any) -> Any:
        raise TypeError("Only a kernel can call this.")

    overload(call, jit_options=_OPTIONS, strict=False)(lambda *kinds: functions[kinds[0].instance_class])
    return call
