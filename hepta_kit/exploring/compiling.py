"""Compiling functions with numba, if the `dense` extra is installed."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

CAN_COMPILE = find_spec("numba") is not None

# With numba's runtime, every call would count references to each array in its arguments. Without
# it, a function cannot make an array or a list.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile a function when it is first called, and keep the machine code on disk."""
    if not CAN_COMPILE:
        return function
    import numba

    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:
        # This is how numba says that it found no folder that it may write to.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only compiled functions call. That takes half as long."""
    if not CAN_COMPILE:
        return function
    import numba

    options = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))
