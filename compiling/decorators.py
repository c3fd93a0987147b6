"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from compiling.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and passing arrays costs no reference counting.
# The fast-math flags allow vectorised sums but keep NaN and infinity meaningful.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}, "nogil": True}


def inlined(function: Function) -> Function:
    """A piece of a kernel."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def outlined(function: Function) -> Function:
    """A piece that is large enough to be worth a call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A function that Python calls. It is kept on disk wherever the cache folder can be written."""
    compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    folder = cache_folder(function.__module__)
    if folder and not numba.config.DISABLE_JIT:
        others, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = others
    return cast(Function, compiled)
