"""Compiling a function with numba, if the `dense` extra is installed."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

CAN_COMPILE = find_spec("numba") is not None


def compiled(function: Function) -> Function:
    """Compile a function when it is first called. It must not make any array or list."""
    if not CAN_COMPILE:
        return function
    import numba

    # Without `_nrt=False`, every call would count references to each array in its arguments.
    options: dict[str, Any] = {"nogil": True, "_nrt": False}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # This is how numba says that it found no folder in which to keep the machine code.
        return cast(Function, numba.njit(**options)(function))
