"""Spreading a long job over a thread, processes on this machine, or a Dask cluster.

The job is cut into tasks. A task is a function and one argument, its order, and both must pickle.
It must be safe to run twice, since it is started again if its worker is lost.
"""

import multiprocessing
import os
import signal
import sys
import threading
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from itertools import islice
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

from hepta_kit.errors import InputError

Order = TypeVar("Order")
Result = TypeVar("Result")

Work = Callable[[Order, Callable[[], bool]], Result]
"""A function of an order, and of a callable that says whether the result is no longer wanted."""

Call = Callable[[Callable[[], bool]], Result]
"""Some work that has been given its order."""

# Windows can wait on only so many handles, and Python refuses a larger pool there.
_MOST_PROCESSES_ON_WINDOWS = 61
# A worker may be killed by chance, but a task that is lost this often is the cause.
_MOST_LOSSES = 3
# This is short enough that Ctrl-C seems to act at once.
_SECONDS_BETWEEN_LOOKS = 0.1


class WorkersLostError(InputError):
    """No worker is left. The caller should keep the results that it has."""


class Workers(ABC):
    """Runs `count` tasks at a time. A task whose worker is lost fails with a `lost_error`."""

    count = 1
    lost_errors: tuple[type[Exception], ...] = ()

    def start(self, work: Work[Order, Result], order: Order) -> "Task[Result]":
        """Start a task, or queue it."""
        return Task(self, partial(work, order))

    def results(
        self, work: Work[Order, Result], orders: Iterable[Order], should_stop: Callable[[], bool]
    ) -> Iterator[Result]:
        """Yield the result of each order in turn, until `should_stop` says so.

        Raises:
            WorkersLostError: Nothing is left to run the remaining orders.
        """
        tasks = (self.start(work, order) for order in orders)
        # A second task waits for each worker, so that none is idle between two.
        running = deque(islice(tasks, 2 * self.count))
        while running and not should_stop():
            if running[0].wait():
                yield running.popleft().result()
                running.extend(islice(tasks, 1))

    @abstractmethod
    def submit(self, call: Call[Result]) -> Future[Result]:
        """Hand a call to a worker, once."""

    def watch(self) -> None:  # noqa: B027
        """Raise `WorkersLostError` if there is no use in waiting any longer."""

    @abstractmethod
    def close(self) -> None:
        """Stop the tasks that are running, and let the workers go."""


class Task(Generic[Result]):
    """A call that some worker is to make."""

    def __init__(self, workers: Workers, call: Call[Result]) -> None:
        self._workers = workers
        self._call = call
        self._losses = 0
        self._future = workers.submit(call)

    def wait(self) -> bool:
        """Wait for a moment, and return whether the task has ended.

        Raises:
            WorkersLostError: It never will.
        """
        wait([self._future], _SECONDS_BETWEEN_LOOKS)
        has_ended = self._future.done()
        if has_ended and not self._was_lost():
            return True
        self._workers.watch()
        if has_ended:
            self._start_again()
        return False

    @property
    def has_succeeded(self) -> bool:
        """Whether there is a result."""
        future = self._future
        return future.done() and not future.cancelled() and future.exception() is None

    def result(self) -> Result:
        """Return the result of a task that has ended, or raise its error."""
        return self._future.result()

    def _was_lost(self) -> bool:
        future = self._future
        return future.cancelled() or isinstance(future.exception(), self._workers.lost_errors)

    def _start_again(self) -> None:
        self._losses += 1
        if self._losses > _MOST_LOSSES:
            raise WorkersLostError(
                "the workers keep dying; they may be out of memory, or a script that uses "
                'several jobs may lack `if __name__ == "__main__":`'
            )
        self._future = self._workers.submit(self._call)


class OneThread(Workers):
    """Runs one task at a time beside the main thread, which stays free to hear Ctrl-C."""

    def __init__(self) -> None:
        self._executor = ThreadPoolExecutor(1)
        self._is_closed = threading.Event()

    def submit(self, call: Call[Result]) -> Future[Result]:
        return self._executor.submit(call, self._is_closed.is_set)

    def close(self) -> None:
        self._is_closed.set()
        self._executor.shutdown(cancel_futures=True)


class Processes(Workers):
    """A pool of processes, which is started anew if one of them dies."""

    lost_errors = (BrokenProcessPool,)

    def __init__(self, count: int) -> None:
        self.count = count
        self._open_pool()

    def _open_pool(self) -> None:
        # A forked copy of a process that has threads may deadlock.
        context = multiprocessing.get_context("spawn")
        # Each worker lives as long as this pipe is open, so none outlives the job.
        listening, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self.count, context, _prepare_worker, (listening,))

    def submit(self, call: Call[Result]) -> Future[Result]:
        try:
            return self._submit_to_pool(call)
        except BrokenProcessPool:
            self.close()
            self._open_pool()
            return self._submit_to_pool(call)

    def _submit_to_pool(self, call: Call[Result]) -> Future[Result]:
        # The pool starts its processes here, as it needs them.
        with _holding_back_ctrl_c():
            return self._executor.submit(_call_off_the_main_thread, call)

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown()


@contextmanager
def _holding_back_ctrl_c() -> Iterator[None]:
    """Block Ctrl-C. A process that starts meanwhile inherits the block, and so imports in peace."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _prepare_worker(lifeline: Connection) -> None:
    def exit_when_it_closes() -> None:
        lifeline.poll(None)
        os._exit(0)

    # A terminal sends Ctrl-C to every process, but only the main one should answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_it_closes, daemon=True).start()


def _call_off_the_main_thread(call: Call[Result]) -> Result:
    # On the main thread, a SAT solver would install a Ctrl-C handler of its own.
    with ThreadPoolExecutor(1) as executor:
        return executor.submit(call, never).result()


def never() -> bool:
    """Tell a task in another process to go on. It is ended from outside, if at all."""
    return False


def local_workers(jobs: int) -> Workers:
    """Return `jobs` workers on this machine, or one for each core if `jobs` is 0."""
    count = jobs or os.cpu_count() or 1
    if sys.platform == "win32":
        count = min(count, _MOST_PROCESSES_ON_WINDOWS)
    return OneThread() if count == 1 else Processes(count)
