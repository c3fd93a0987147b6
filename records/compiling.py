"""How kernels are compiled and cached."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

from records.source_digest import module_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and passing arrays costs no reference counting.
# The fast-math flags allow vectorised sums but keep NaN and infinity meaningful.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}, "nogil": True}


def cache_folder(module: str) -> Path:
    """One folder for each state of the source, since Numba misses edits in the files that a kernel calls."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("shakeq")) / module_digest(module)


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
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return cast(Function, compiled)
    if os.access(folder, os.W_OK) and not numba.config.DISABLE_JIT:
        others, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = others
    return cast(Function, compiled)
