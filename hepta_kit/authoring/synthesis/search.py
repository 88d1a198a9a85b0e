"""Spreading attempts over workers, and keeping the best answer.

Results are taken in the order of the attempts' numbers, and an attempt builds only on those a
fixed number before it. So the course of a search does not depend on which worker is quickest.
"""

import logging
import time
from collections.abc import Callable
from threading import Event

import attrs

from hepta_kit.authoring.synthesis.attempt import Order, Result, run_attempt
from hepta_kit.authoring.synthesis.problem import SearchProblem
from hepta_kit.authoring.synthesis.record import Checkpoint, Record
from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import counted
from hepta_kit.simulation.workers import Task, Workers, WorkersLostError

logger = logging.getLogger(__name__)

Progress = Callable[[str, int, int], None]

_LEAST_ATTEMPTS_AHEAD = 4


@attrs.frozen
class Limits:
    """When a search stops.

    Attributes:
        seconds: The time after which it stops, whatever it has.
        effort: The work after which it stops, provided that it has an answer.
        attempts: The number of attempts after which it stops, whatever it has.
    """

    seconds: float
    effort: float
    attempts: float


class Search:
    """A search in progress.

    Attributes:
        record: The attempts so far, and the answers.
        blocked_by: The stages that the last failed attempt could not solve.
        conflicting: The scenarios that were shown to have no answer together, within the bounds.
        was_cut_short: Whether the clock, Ctrl-C or the loss of its workers ended it.
    """

    def __init__(self, problem: SearchProblem, seed: int, checkpoint: Checkpoint | None) -> None:
        self.record = checkpoint.load() if checkpoint else Record()
        self.blocked_by = tuple(stage.name for stage in problem.stages)
        self.conflicting: tuple[str, ...] = ()
        self.was_cut_short = False
        self._problem = problem
        self._seed = seed
        self._checkpoint = checkpoint
        self._effort = 0
        self._running: dict[int, Task[Result]] = {}
        # Saving now finds a file that cannot be written before any time is spent.
        self._save()

    def run(self, workers: Workers, limits: Limits, interrupted: Event, progress: Progress) -> None:
        """Make attempts until a limit is reached, or there is nothing more to find."""
        try:
            self._make_attempts(workers, limits, interrupted, progress)
        except WorkersLostError as error:
            self._keep_finished_answers()
            if not self.record.answers:
                raise
            logger.warning("%s", error)

    def _make_attempts(
        self, workers: Workers, limits: Limits, interrupted: Event, progress: Progress
    ) -> None:
        started = time.monotonic()
        ahead = max(_LEAST_ATTEMPTS_AHEAD, 2 * workers.count)
        while not self._is_over(limits):
            stop_if_cancelled()
            elapsed = time.monotonic() - started
            if interrupted.is_set() or elapsed > limits.seconds:
                self._keep_finished_answers()
                return
            first = self.record.attempts
            for number in range(first, int(min(first + ahead, limits.attempts))):
                if number not in self._running:
                    best = self.record.best_of_first(number - ahead + 1)
                    seconds = limits.seconds - elapsed
                    order = Order(self._problem, self._seed, number, best, seconds)
                    self._running[number] = workers.start(run_attempt, order)
            self._show(progress, elapsed, limits)
            if not self._running[first].wait():
                continue
            result = self._running.pop(first).result()
            if not result.was_cut_short:
                self._take(result)

    def _is_over(self, limits: Limits) -> bool:
        if self.conflicting or self.record.attempts >= limits.attempts:
            return True
        best = self.record.best
        if best is None:
            return False
        return self._problem.size(best) == 0 or self._effort >= limits.effort

    def _take(self, result: Result) -> None:
        self._effort += result.effort
        self._note_answer(self.record.attempts, result)
        if result.blocked_by:
            self.blocked_by = result.blocked_by
            self.conflicting = result.conflicting
        self.record.attempts += 1
        self._save()

    def _note_answer(self, number: int, result: Result) -> None:
        if result.answer is None:
            return
        sizes = map(self._problem.size, self.record.answers.values())
        if all(self._problem.size(result.answer) < size for size in sizes):
            self.record.answers[number] = result.answer

    def _keep_finished_answers(self) -> None:
        """Stop early. An attempt that finished out of turn may still have the best answer."""
        self.was_cut_short = True
        for number, task in sorted(self._running.items()):
            if task.has_succeeded:
                self._note_answer(number, task.result())
        self._save()

    def _save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self.record)

    def _show(self, progress: Progress, elapsed: float, limits: Limits) -> None:
        best = self.record.best
        state = "no answer yet"
        if best is not None:
            state = f"best {counted(self._problem.size(best), 'rule')}"
        if limits.attempts < float("inf"):
            progress(f"{state}; attempts", self.record.attempts, int(limits.attempts))
        else:
            made = counted(self.record.attempts, "attempt")
            progress(f"{state} after {made}; seconds", int(elapsed), int(limits.seconds))
