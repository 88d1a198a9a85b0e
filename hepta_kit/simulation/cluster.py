"""Running tasks on a Dask cluster, and choosing between that and this machine."""

import hashlib
import logging
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hepta_kit.errors import InputError
from hepta_kit.simulation.workers import (
    Call,
    Result,
    Workers,
    WorkersLostError,
    local_workers,
    never,
)

logger = logging.getLogger(__name__)

MAX_JOBS = 256

# Each question is a round trip to the scheduler, so it is not asked at every look.
_SECONDS_BETWEEN_ROLL_CALLS = 1.0
# A wrong address or an empty cluster should be reported while the user is still looking.
_MOST_SECONDS_TO_START = 10.0
_SECONDS_TO_CLOSE = 2.0
_PATIENCE_SETTING = "distributed.comm.timeouts.connect"

_OTHER_CODE = "has another version of hepta-kit, or none"


@contextmanager
def start_workers(
    jobs: int = 1, cluster: str | None = None, needs: Mapping[str, str] | None = None
) -> Iterator[Workers]:
    """Provide workers for the length of a `with` block.

    Args:
        jobs: How many processes to use on this machine, or 0 for one on each core.
        cluster: The address of a Dask scheduler, whose workers are then used instead.
        needs: The modules that a task imports, each with the package that provides it.
    """
    if not 0 <= jobs <= MAX_JOBS:
        raise InputError(f"jobs must be from 0 to {MAX_JOBS}, got {jobs}")
    if cluster is None:
        with closing(local_workers(jobs)) as workers:
            yield workers
        return
    with _without_dask_logs(), closing(Cluster(cluster, needs or {})) as remote:
        remote.wait_for_workers()
        yield remote


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Silence Dask's client, which logs a traceback for each loss that we report in a line."""
    client_log = logging.getLogger("distributed.client")
    was_disabled, client_log.disabled = client_log.disabled, True
    try:
        yield
    finally:
        client_log.disabled = was_disabled


class Cluster(Workers):
    """Those workers of a Dask scheduler that have this hepta-kit, and all that the tasks need.

    Workers may come and go. Each is examined once, and gets no task unless it is fit.
    """

    def __init__(self, address: str, needs: Mapping[str, str]) -> None:
        try:
            from dask import config, utils
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError("a cluster needs Dask: pip install 'hepta-kit[cluster]'") from None
        # Dask's own setting, 30 s by default, says how long a silence may last.
        self._patience = float(utils.parse_timedelta(config.get(_PATIENCE_SETTING)))
        to_connect = min(self._patience, _MOST_SECONDS_TO_START)
        try:
            self._client = Client(address, timeout=to_connect, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.lost_errors = (KilledWorker,)
        self._address = address
        self._needs = needs
        self._digest = _digest_of_code()
        # What is wrong with each worker that has been examined. It is empty for a fit one.
        self._faults: dict[str, str] = {}
        self._fit: set[str] = set()
        self._last_seen_fit = self._last_roll_call = time.monotonic()
        self._allowed_workers: dict[Future[Any], set[str]] = {}

    def wait_for_workers(self) -> None:
        """Give a cluster that is starting a little time. Refuse one that has no fit worker."""
        deadline = time.monotonic() + min(self._patience, _MOST_SECONDS_TO_START)
        if not self._call_roll():
            logger.warning("the Dask scheduler at %s has no worker yet; waiting", self._address)
            while not self._call_roll() and time.monotonic() < deadline:
                time.sleep(_SECONDS_BETWEEN_ROLL_CALLS)
        if not self._fit:
            raise self._no_usable_worker()
        # The threads of one worker take turns in Python, so only the workers count.
        self.count = len(self._fit)

    def submit(self, call: Call[Result]) -> Future[Result]:
        self._require_scheduler()
        # To Dask, an empty list would mean any worker at all.
        allowed = sorted(self._fit) or ["nobody"]
        executor = self._client.get_executor(pure=False, workers=allowed)
        future: Future[Result] = executor.submit(call, never)
        self._allowed_workers[future] = set(allowed)
        return future

    def watch(self) -> None:
        self._require_scheduler()
        if time.monotonic() - self._last_roll_call < _SECONDS_BETWEEN_ROLL_CALLS:
            return
        had_workers = bool(self._fit)
        self._call_roll()
        if self._fit:
            self._cancel_stranded_tasks()
        elif had_workers:
            logger.warning("the Dask scheduler at %s has lost its workers; waiting", self._address)
        elif time.monotonic() - self._last_seen_fit > self._patience:
            raise self._no_usable_worker()

    def close(self) -> None:
        # A scheduler that is lost cannot answer the goodbye.
        with suppress(OSError):
            self._client.close(timeout=_SECONDS_TO_CLOSE)

    def _call_roll(self) -> list[str]:
        """Find out which workers are fit, and return the addresses of all."""
        try:
            present = list(self._client.nthreads(callback_timeout=self._patience))
            self._examine([worker for worker in present if worker not in self._faults])
        except OSError:
            raise self._lost_scheduler() from None
        self._fit = {worker for worker in present if self._faults.get(worker) == ""}
        self._last_roll_call = time.monotonic()
        if self._fit:
            self._last_seen_fit = self._last_roll_call
        return present

    def _examine(self, workers: list[str]) -> None:
        if not workers:
            return
        answers = self._client.run(
            _find_fault, self._digest, self._needs, workers=workers, on_error="return"
        )
        for worker, answer in answers.items():
            if isinstance(answer, OSError):
                continue  # It has just left.
            # Another hepta-kit may not even have the function that examines it.
            fault = answer if isinstance(answer, str) else _OTHER_CODE
            self._faults[worker] = fault
            if fault:
                logger.warning("the worker at %s %s, so it is not used", worker, fault)

    def _cancel_stranded_tasks(self) -> None:
        """Cancel the tasks whose workers have all gone, so that they start again on new ones."""
        for future, allowed in list(self._allowed_workers.items()):
            if allowed.isdisjoint(self._fit):
                future.cancel()
            if future.done():
                del self._allowed_workers[future]

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost_scheduler()

    def _lost_scheduler(self) -> WorkersLostError:
        return WorkersLostError(f"lost the connection to the Dask scheduler at {self._address}")

    def _no_usable_worker(self) -> WorkersLostError:
        message = f"the Dask scheduler at {self._address} has no usable worker"
        faults = sorted(set(self._faults.values()) - {""})
        if faults:
            return WorkersLostError(f"{message}: " + "; ".join(f"one {fault}" for fault in faults))
        return WorkersLostError(f"{message}; start one with `dask worker {self._address}`")


def _find_fault(digest: str, needs: Mapping[str, str]) -> str:
    """Say why the worker that runs this cannot be used, or return an empty text."""
    if _digest_of_code() != digest:
        return _OTHER_CODE
    lacking = [package for module, package in needs.items() if find_spec(module) is None]
    return f"lacks {' and '.join(lacking)}" if lacking else ""


def _digest_of_code() -> str:
    """Hash the library's source, which tells two checkouts apart where a version number may not."""
    package = Path(__file__).parent.parent
    texts = sorted(path.read_text("utf-8") for path in package.rglob("*.py"))
    return hashlib.sha256("".join(texts).encode()).hexdigest()
