"""Slow work that the user can cancel."""

import ctypes
import sys
import threading
import traceback
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Generic, NamedTuple, TypeVar

from hepta_kit.errors import HeptaError

T = TypeVar("T")

_SECONDS_BETWEEN_INTERRUPTS = 0.05


class CancelledError(HeptaError):
    """The user cancelled a job."""


class Jobs:
    """Runs functions in such a way that another thread can stop them part way.

    A job can be stopped at any line, as by Ctrl-C. So it must only compute its result, and leave
    all changes to its caller.
    """

    def __init__(self) -> None:
        self._running: set[_Job[Any]] = set()

    def run(self, function: Callable[[], T]) -> T:
        """Wait for a function's result. Raises what the function does, or `CancelledError`."""
        job = _Job(function)
        self._running.add(job)
        try:
            job.start()
            return job.result()
        finally:
            self._running.remove(job)

    def cancel(self) -> None:
        """Cancel every job. Their callers go on at once; this returns when the work has stopped."""
        jobs = self._running.copy()
        for job in jobs:
            job.abandon()
        for job in jobs:
            job.stop()


class _Failure(NamedTuple):
    error: BaseException


class _Job(threading.Thread, Generic[T]):
    """A thread that works out one result."""

    def __init__(self, function: Callable[[], T]) -> None:
        super().__init__(daemon=True)
        self._function = function
        # Only the first outcome counts, be it the function's own or the cancellation.
        self._outcomes: SimpleQueue[T | _Failure] = SimpleQueue()

    def run(self) -> None:
        is_abandoned = not self._outcomes.empty()
        if is_abandoned:
            return
        try:
            self._outcomes.put(self._function())
        except BaseException as error:
            self._outcomes.put(_Failure(error))

    def result(self) -> T:
        outcome = self._outcomes.get()
        if isinstance(outcome, _Failure):
            raise outcome.error
        return outcome

    def abandon(self) -> None:
        self._outcomes.put(_Failure(CancelledError("Cancelled. Nothing was changed.")))

    def stop(self) -> None:
        """Raise `SystemExit` in the thread, which Python offers only through its C API."""
        while self.ident and self.is_alive():
            if _may_be_interrupted(self.ident):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(self.ident), ctypes.py_object(SystemExit)
                )
            self.join(_SECONDS_BETWEEN_INTERRUPTS)


def _may_be_interrupted(thread_id: int) -> bool:
    """Whether a thread is inside its job, and not in an import, which would be left half done."""
    innermost = sys._current_frames().get(thread_id)
    if innermost is None:
        return False
    stack = [frame.f_code for frame, _ in traceback.walk_stack(innermost)]
    is_importing = any(code.co_filename.startswith("<frozen importlib") for code in stack)
    return _Job.run.__code__ in stack and not is_importing
