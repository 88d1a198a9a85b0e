"""Using numba where its cache cannot be written, and where its threads cannot be started."""

import logging
import multiprocessing
import os
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_logger = logging.getLogger("hepta_kit.dense")


def compiled(*, parallel: bool = False) -> Callable[[Function], Function]:
    """Apply `numba.njit`, caching the machine code on disk if there is anywhere to put it."""

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(function, cache=True, parallel=parallel))
        except RuntimeError:
            # This is how numba says that it found no folder that it may write to.
            _warn_of_no_cache()
            return cast(Function, numba.njit(function, parallel=parallel))

    return decorate


@cache
def _warn_of_no_cache() -> None:
    _logger.warning(
        "the dense engine has no writable cache, so it is compiled anew for each run; "
        "set NUMBA_CACHE_DIR to a writable folder to save that time"
    )


def thread_count() -> int:
    """Return how many threads a step may use in this process."""
    if _has_inherited_openmp:
        return 1
    return int(numba.get_num_threads())


def _is_openmp_started() -> bool:
    try:
        return bool(numba.threading_layer() == "omp")  # type: ignore[attr-defined]
    except ValueError:
        # No threads have been started yet.
        return False


def _note_fork() -> None:
    global _has_inherited_openmp
    _has_inherited_openmp = _is_openmp_started()


# GNU OpenMP kills a forked process that uses threads which its parent started. numba's other
# threading layers do not mind a fork. A worker may import this module only after its fork, so
# the same question is asked now.
_has_inherited_openmp = multiprocessing.parent_process() is not None and _is_openmp_started()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
