"""Driving a simulation for a long time: with progress, and with Ctrl-C between whole steps."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import attrs

from hepta_kit.errors import AutomatonError
from hepta_kit.hooks.engine import Simulation
from hepta_kit.simulation.periods import PeriodWatch

# Steps are taken in batches of about this long, so that Ctrl-C is noticed soon.
_BATCH_SECONDS = 0.05


@attrs.frozen
class Ending:
    """Why a run stopped early, if it did."""

    error: AutomatonError | None = None
    interrupted: bool = False


@contextmanager
def noting_interrupts() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into an event that is set. A second one interrupts as usual."""
    interrupted = threading.Event()
    # Only the main thread may handle signals.
    if threading.current_thread() is not threading.main_thread():
        yield interrupted
        return

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    earlier_handler = signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, earlier_handler)


def drive(
    simulation: Simulation,
    steps: int,
    progress: Callable[[str, int, int], None],
    each_step: Callable[[Simulation], None] | None = None,
    until_quiet: bool = False,
    watch: PeriodWatch | None = None,
) -> Ending:
    """Take `steps` steps. `each_step` sees the start, and the state after every step.

    A `watch` looks for a period, and may spare the steps that make up whole periods.
    """
    last_step = simulation.step_after(steps)
    batch = 1
    with noting_interrupts() as interrupted:
        while True:
            if each_step:
                each_step(simulation)
            steps_left = last_step - simulation.step
            steps_needed = watch.steps_needed(steps_left) if watch else steps_left
            if not steps_needed:
                simulation.step = last_step
                return Ending()
            if interrupted.is_set():
                return Ending(interrupted=True)
            if until_quiet and simulation.quiet:
                return Ending()
            progress("steps", steps - steps_left, steps)

            if each_step:
                batch = 1
            elif simulation.quiet:
                batch = steps_left
            stride = min(batch, steps_needed)
            started = time.monotonic()
            try:
                simulation.advance(stride)
            except AutomatonError as error:
                return Ending(error)
            was_quick = time.monotonic() - started < _BATCH_SECONDS
            batch = min(2 * stride, steps) if was_quick else max(stride // 2, 1)
