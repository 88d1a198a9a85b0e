"""Letting one thread ask another to give up long work.

Long work calls `stop_if_cancelled` between its steps, at points where no shared cache is half
written. The call does nothing unless the work was started inside `cancelled_by`.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_request: ContextVar[threading.Event | None] = ContextVar("request", default=None)


class Cancelled(BaseException):
    """The work was cancelled. As with `KeyboardInterrupt`, `except Exception` lets it pass."""


@contextmanager
def cancelled_by(request: threading.Event) -> Iterator[None]:
    """Let the work inside this block be stopped by setting an event."""
    token = _request.set(request)
    try:
        yield
    finally:
        _request.reset(token)


def stop_if_cancelled() -> None:
    """Raise `Cancelled` if this thread's work is no longer wanted."""
    request = _request.get()
    if request is not None and request.is_set():
        raise Cancelled
