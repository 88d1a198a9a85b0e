"""Driving a simulation for a long time: with progress, and with Ctrl-C between whole steps."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import attrs

from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Simulation

_STRIDE_SECONDS = 0.05


@attrs.frozen
class Ending:
    """Why a run stopped early, if it did."""

    error: AutomatonError | None = None
    interrupted: bool = False


@contextmanager
def noting_interrupts() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event. A second one is not held back."""
    interrupted = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield interrupted
        return

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, before)


def drive(
    simulation: Simulation,
    steps: int,
    progress: Callable[[str, int, int], None],
    each_step: Callable[[Simulation], None] | None = None,
    until_quiet: bool = False,
) -> Ending:
    """Take `steps` steps. `each_step` sees the start, and the state after every step."""
    first, stride = simulation.step, 1
    with noting_interrupts() as interrupted:
        while True:
            if each_step:
                each_step(simulation)
            left = first + steps - simulation.step
            if not left or interrupted.is_set() or (until_quiet and simulation.quiet):
                return Ending(interrupted=bool(left) and interrupted.is_set())
            progress("steps", steps - left, steps)
            started = time.monotonic()
            try:
                simulation.advance(
                    1 if each_step else left if simulation.quiet else min(stride, left)
                )
            except AutomatonError as error:
                return Ending(error)
            is_quick = time.monotonic() - started < _STRIDE_SECONDS
            stride = min(2 * stride, steps) if is_quick else max(stride // 2, 1)
