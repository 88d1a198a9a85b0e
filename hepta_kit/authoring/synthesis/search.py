"""Spreading attempts over workers, and keeping the best answer.

Results are taken in the order of the attempts' numbers, and an attempt builds only on those a
fixed number before it. So the course of a search does not depend on which worker is quickest.
"""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Event

import attrs

from hepta_kit.authoring.synthesis.attempt import Order, Result
from hepta_kit.authoring.synthesis.problem import Problem
from hepta_kit.authoring.synthesis.record import Checkpoint, Record
from hepta_kit.authoring.synthesis.workers import Workers
from hepta_kit.errors import InputError, counted

Progress = Callable[[str, int, int], None]

_LEAST_ATTEMPTS_AHEAD = 4
_SECONDS_BETWEEN_LOOKS = 0.1
_MOST_LOSSES_IN_A_ROW = 3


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
        is_impossible: Whether those were shown to have no answer within the bounds.
        was_cut_short: Whether the clock or Ctrl-C ended it, so that it cannot be repeated exactly.
    """

    def __init__(self, problem: Problem, seed: int, checkpoint: Checkpoint | None) -> None:
        self.record = checkpoint.load() if checkpoint else Record()
        self.blocked_by = tuple(stage.name for stage in problem.stages)
        self.is_impossible = False
        self.was_cut_short = False
        self._problem = problem
        self._seed = seed
        self._checkpoint = checkpoint
        self._effort = 0
        # Saving now finds a file that cannot be written before any time is spent.
        self._save()

    def run(self, workers: Workers, limits: Limits, interrupted: Event, progress: Progress) -> None:
        """Make attempts until a limit is reached, or there is nothing more to find."""
        started = time.monotonic()
        ahead = max(_LEAST_ATTEMPTS_AHEAD, 2 * workers.count)
        running: dict[int, Future[Result]] = {}
        losses = 0
        while not self._is_over(limits):
            elapsed = time.monotonic() - started
            if interrupted.is_set() or elapsed > limits.seconds:
                self._keep_finished_answers(running)
                return
            first = self.record.attempts
            for number in range(first, int(min(first + ahead, limits.attempts))):
                if number not in running:
                    best = self.record.best_of_first(number - ahead + 1)
                    seconds = limits.seconds - elapsed
                    order = Order(self._problem, self._seed, number, best, seconds)
                    running[number] = workers.submit(order)
            self._show(progress, elapsed, limits)
            if not wait([running[first]], _SECONDS_BETWEEN_LOOKS).done:
                continue
            try:
                result = running.pop(first).result()
            except workers.lost_errors:
                losses += 1
                if losses > _MOST_LOSSES_IN_A_ROW:
                    raise InputError(_KEEP_DYING) from None
                continue
            losses = 0
            if not result.was_cut_short:
                self._take(result)

    def _is_over(self, limits: Limits) -> bool:
        if self.is_impossible or self.record.attempts >= limits.attempts:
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
            self.is_impossible = result.is_impossible
        self.record.attempts += 1
        self._save()

    def _note_answer(self, number: int, result: Result) -> None:
        if result.answer is None:
            return
        sizes = map(self._problem.size, self.record.answers.values())
        if all(self._problem.size(result.answer) < size for size in sizes):
            self.record.answers[number] = result.answer

    def _keep_finished_answers(self, running: dict[int, Future[Result]]) -> None:
        """Stop early. An attempt that finished out of turn may still have the best answer."""
        self.was_cut_short = True
        for number, future in sorted(running.items()):
            if future.done() and future.exception() is None:
                self._note_answer(number, future.result())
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


_KEEP_DYING = (
    "the workers keep dying; they may be out of memory, or a script that uses several jobs "
    'may lack `if __name__ == "__main__":`'
)
