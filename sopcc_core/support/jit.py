"""How kernels are compiled. With NUMBA_DISABLE_JIT=1 they all run as plain Python, for a debugger."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, typeof_impl

from .kernel_cache import folder_for, warn_not_kept

Function = TypeVar("Function", bound=Callable[..., Any])
_MOST_RETRIES = 20  # more than the kernels that any one kernel calls

# Kernels never allocate, so reference counting is off (_nrt): its atomic updates on shared arrays
# would make threads wait for each other. Fast math stops short of assuming finite values.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"contract", "nsz"}}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # saves compile time
_INLINED = _INNER | {"forceinline": True}

# numba compiles a callee again for each integer type and each literal that it is given; this makes them one.
as_int = cast(Callable[[Any], int], np.int64)


class _Compiled:
    """A function that Python calls as `in_python`, and that a kernel calls as `in_kernels`."""

    def __init__(self, in_python: Callable[..., Any], in_kernels: Any) -> None:
        functools.update_wrapper(self, in_python)
        self.in_python, self.in_kernels = in_python, in_kernels

    def __call__(self, *arguments: Any) -> Any:
        return self.in_python(*arguments)


typeof_impl.register(_Compiled)(lambda function, _context: numba.typeof(function.in_kernels))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep the result in the cache."""
    folder, others = folder_for(Path(function.__code__.co_filename)), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        compiled = numba.njit(cache=folder is not None, no_cfunc_wrapper=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = others
    if numba.config.DISABLE_JIT:
        compiled = np.errstate(all="ignore")(compiled)  # compiled code wraps around and divides by 0 in silence

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        for _ in range(_MOST_RETRIES):
            try:
                return compiled(*arguments)
            except OSError as error:  # numba has the code by then, and only failed to save it
                warn_not_kept(f"{error.strerror} in {folder and folder.parent}")
        return compiled(*arguments)

    return cast(Function, _Compiled(call, compiled))


def inner(function: Function) -> Function:
    """Let kernels call a function, which is compiled into them. Called from Python, it runs as Python."""
    return cast(Function, _Compiled(function, numba.njit(**_INNER)(function)))


def inlined(function: Function) -> Function:
    """Like `inner`, for the few lines of a hot loop. It is always inlined, so that no arguments are copied."""
    return cast(Function, _Compiled(function, numba.njit(**_INLINED)(function)))


def by_first_type(functions: dict[type, Callable[..., Any]]) -> Callable[..., Any]:
    """Return a function that calls the one listed for the named tuple that is its first argument.

    In a kernel the choice is made while compiling. Passing the function itself would defeat numba's cache.
    """

    def call(*arguments: Any) -> Any:
        return functions[type(arguments[0])](*arguments)

    overload(call, jit_options=_INLINED, strict=False)(lambda *kinds: functions[kinds[0].instance_class])
    return call
