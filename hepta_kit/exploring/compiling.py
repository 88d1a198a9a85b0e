"""Compiling functions with numba, if the `dense` extra is installed."""

import os
from collections.abc import Callable
from importlib.util import find_spec
from tempfile import TemporaryFile
from typing import Any, TypeVar, cast

from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

CAN_COMPILE = find_spec("numba") is not None

# With numba's runtime, every call would count references to each array in its arguments. Without
# it, a function cannot make an array or a list.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile a function when it is first called, and keep the code in the user's cache folder."""
    if not CAN_COMPILE:
        return function
    import numba

    folder = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("hepta-kit", appauthor=False)
    # Left alone, or given a folder that it cannot write to, numba would write beside our source.
    decorate = numba.njit(cache=_make_writable(folder), nogil=True, **_OPTIONS)
    settings: Any = numba.config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, folder
    try:
        return cast(Function, decorate(function))
    finally:
        settings.CACHE_DIR = usual


def _make_writable(folder: str) -> bool:
    """Make a folder if it is missing, and say whether a file can be written in it."""
    try:
        os.makedirs(folder, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def helper(function: Function) -> Function:
    """Compile a function that only compiled functions call. That takes half as long."""
    if not CAN_COMPILE:
        return function
    import numba

    options = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))
