"""Where attempts run: in a thread, in processes on this machine, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from abc import ABC, abstractmethod
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection

from hepta_kit.authoring.synthesis.attempt import Order, Result, run_attempt
from hepta_kit.errors import InputError

_SECONDS_TO_CONNECT = 10


class Workers(ABC):
    """Runs `count` attempts at a time. One whose worker is lost fails with a `lost_error`."""

    count = 1
    lost_errors: tuple[type[Exception], ...] = ()

    @abstractmethod
    def submit(self, order: Order) -> Future[Result]:
        """Start an attempt, or queue it."""

    @abstractmethod
    def close(self) -> None:
        """Stop the attempts that are running, and let the workers go."""


class OneThread(Workers):
    """One attempt at a time, beside the main thread, which stays free to hear Ctrl-C."""

    def __init__(self) -> None:
        self._executor = ThreadPoolExecutor(1)
        self._is_closed = threading.Event()

    def submit(self, order: Order) -> Future[Result]:
        return self._executor.submit(run_attempt, order, self._is_closed.is_set)

    def close(self) -> None:
        self._is_closed.set()
        self._executor.shutdown(cancel_futures=True)


class Processes(Workers):
    """A pool of processes, which is started anew if one of them dies."""

    lost_errors = (BrokenProcessPool,)

    def __init__(self, count: int) -> None:
        self.count = count
        self._start()

    def _start(self) -> None:
        # A forked copy of a process that has threads may deadlock.
        context = multiprocessing.get_context("spawn")
        # Each worker lives as long as this pipe is open, so none outlives the search.
        listening, self._lifeline = context.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(self.count, context, _prepare_worker, (listening,))

    def submit(self, order: Order) -> Future[Result]:
        try:
            return self._executor.submit(_run_off_the_main_thread, order)
        except BrokenProcessPool:
            self.close()
            self._start()
            return self._executor.submit(_run_off_the_main_thread, order)

    def close(self) -> None:
        self._lifeline.close()
        self._executor.shutdown()


def _prepare_worker(lifeline: Connection) -> None:
    def exit_when_it_closes() -> None:
        lifeline.poll(None)
        os._exit(0)

    # A terminal sends Ctrl-C to every process, but it is for the search to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_it_closes, daemon=True).start()


def _run_off_the_main_thread(order: Order) -> Result:
    # On the main thread, the SAT solver would install a Ctrl-C handler of its own.
    with ThreadPoolExecutor(1) as executor:
        return executor.submit(run_attempt, order).result()


class Cluster(Workers):
    """The workers of a Dask scheduler, which itself gives a lost worker's attempts to another."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError("a cluster needs Dask: pip install 'hepta-kit[cluster]'") from None
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.lost_errors = (KilledWorker,)
        # The threads of one worker take turns in Python, so only the workers count.
        self.count = max(len(self._client.nthreads()), 1)
        self._executor = self._client.get_executor(pure=False)

    def submit(self, order: Order) -> Future[Result]:
        future: Future[Result] = self._executor.submit(run_attempt, order)
        return future

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


def start_workers(jobs: int, cluster: str | None) -> Workers:
    """The workers of a cluster if there is one, and otherwise `jobs` on this machine."""
    if cluster is not None:
        return Cluster(cluster)
    return OneThread() if jobs == 1 else Processes(jobs)
