"""Slow work that the user can cancel."""

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Generic, NamedTuple, TypeVar

from hepta_kit.cancelling import cancelled_by
from hepta_kit.errors import HeptaError

T = TypeVar("T")


class CancelledError(HeptaError):
    """The user cancelled a job."""

    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


class Jobs:
    """Runs functions in such a way that another thread can give up on them.

    Each job has a thread of its own. Cancelling lets its caller go on at once, and the thread
    stops at its next `stop_if_cancelled`. A plugin's code may have none, and then runs to its end
    unheeded. So a job must only compute its result, and leave all changes to its caller.
    """

    def __init__(self) -> None:
        self._running: set[_Job[Any]] = set()
        self._is_closed = False

    def run(self, function: Callable[[], T]) -> T:
        """Wait for a function's result. Raises what the function does, or `CancelledError`."""
        if isinstance(threading.current_thread(), _Job):
            # This is part of a job already, and is cancelled with it.
            return function()
        job = _Job(function)
        self._running.add(job)
        try:
            if self._is_closed:
                raise CancelledError
            job.start()
            return job.result()
        finally:
            self._running.remove(job)

    def cancel(self) -> None:
        """Cancel every job that is running."""
        for job in self._running.copy():
            job.cancel()

    def close(self) -> None:
        """Cancel every job, and all later ones, so that requests still in the queue end too."""
        self._is_closed = True
        self.cancel()


class _Failure(NamedTuple):
    error: BaseException


class _Job(threading.Thread, Generic[T]):
    """A thread that works out one result. The process does not wait for it at exit."""

    def __init__(self, function: Callable[[], T]) -> None:
        super().__init__(name="job", daemon=True)
        self._function = function
        self._cancellation = threading.Event()
        # Only the first outcome counts, be it the function's own or the cancellation.
        self._outcomes: SimpleQueue[T | _Failure] = SimpleQueue()

    def run(self) -> None:
        try:
            with cancelled_by(self._cancellation):
                self._outcomes.put(self._function())
        except BaseException as error:
            self._outcomes.put(_Failure(error))

    def result(self) -> T:
        outcome = self._outcomes.get()
        if isinstance(outcome, _Failure):
            raise outcome.error
        return outcome

    def cancel(self) -> None:
        self._outcomes.put(_Failure(CancelledError()))
        self._cancellation.set()
