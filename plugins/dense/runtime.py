"""Choose where numba keeps its machine code, and how many threads it may use."""

import logging
import multiprocessing
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from tempfile import TemporaryFile
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

_logger = logging.getLogger("hepta_kit.dense")


def compiled(*, parallel: bool = False) -> Callable[[Function], Function]:
    """Apply `numba.njit`, and keep the machine code in the user's cache folder."""

    def decorate(function: Function) -> Function:
        # Left alone, numba would write beside our source. Others' functions keep their setting.
        settings: Any = numba.config
        usual, settings.CACHE_DIR = settings.CACHE_DIR, _cache_folder()
        try:
            is_cached = bool(settings.CACHE_DIR)
            return cast(Function, numba.njit(function, cache=is_cached, parallel=parallel))
        finally:
            settings.CACHE_DIR = usual

    return decorate


@cache
def _cache_folder() -> str:
    """Return the folder for machine code. If it cannot be written, warn once and return nothing."""
    folder = os.environ.get("NUMBA_CACHE_DIR") or user_cache_dir("hepta-kit", appauthor=False)
    with suppress(OSError):
        os.makedirs(folder, exist_ok=True)
        TemporaryFile(dir=folder).close()
        return folder
    _logger.warning(
        "the dense engine has no writable cache, so it is compiled anew for each run; "
        "set NUMBA_CACHE_DIR to a writable folder to save that time"
    )
    return ""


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
