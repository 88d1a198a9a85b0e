"""Solving many scenarios with few joint searches.

Each scenario is solved alone. Two groups whose answers disagree are then merged and solved
together, and so on until all agree; path planning calls this independence detection. On each
group a portfolio of three searches takes turns, one for each cost model. Every one of them is
exhaustive, so any can prove that there is no answer.
"""

import time
from collections.abc import Sequence

import attrs

from hepta_kit.authoring.completion.costs import by_analogy, by_changes, by_count
from hepta_kit.authoring.completion.partial_run import Choices, PartialRunner
from hepta_kit.authoring.completion.search import Task, iterative_deepening
from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.model.rules.table import RuleTable

# How long to go on looking for fewer state-changing rules once there is an answer. It is counted
# in cells looked at, not seconds, so that the result is the same on every machine.
_WORK_TO_IMPROVE = 600_000

# Counting rules gives the tidiest answers, so that search gets this many times another's work.
_SHARE_OF_COUNTING = 3


@attrs.frozen(eq=False)
class Answer:
    """Choices that make a group of tasks pass. `is_fewest`: none changes a state less often."""

    tasks: tuple[Task, ...]
    choices: Choices
    is_fewest: bool

    def disagrees_with(self, other: "Answer") -> bool:
        shared = self.choices.keys() & other.choices.keys()
        return any(self.choices[each] != other.choices[each] for each in shared)


class UnsolvedError(Exception):
    """A group of tasks got no answer: time ran out, or else there is none."""

    def __init__(self, tasks: Sequence[Task], ran_out_of_time: bool) -> None:
        super().__init__()
        self.tasks = tasks
        self.ran_out_of_time = ran_out_of_time


def count_changes(choices: Choices) -> int:
    """Count the choices that are state-changing rules."""
    return sum(neighbourhood[0] != state for neighbourhood, state in choices.items())


def _untidiness(choices: Choices) -> tuple[int, int]:
    return count_changes(choices), len(choices)


class Solver:
    """Keeps `answers` that agree with each other, and between them pass every task so far."""

    def __init__(self, rules: RuleTable, runner: PartialRunner, deadline: float) -> None:
        self.answers: list[Answer] = []
        self._runner = runner
        self._deadline = deadline
        self._by_changes = by_changes(rules)
        self._by_count = by_count(rules)
        self._by_analogy = by_analogy(rules)

    def add(self, task: Task) -> None:
        """Make one more task pass, or raise `UnsolvedError`."""
        for index, answer in enumerate(self.answers):
            if self._runner.resume(task.bench, task.pause, answer.choices) is True:
                self.answers[index] = attrs.evolve(answer, tasks=(*answer.tasks, task))
                return
        new = self._solve((task,))
        while rivals := [answer for answer in self.answers if answer.disagrees_with(new)]:
            self.answers.remove(rivals[0])
            new = self._solve((*new.tasks, *rivals[0].tasks))
        self.answers.append(new)

    def _solve(self, tasks: tuple[Task, ...]) -> Answer:
        runner = self._runner
        counting = iterative_deepening(runner, tasks, self._by_count)
        exact = iterative_deepening(runner, tasks, self._by_changes)
        analogy = iterative_deepening(runner, tasks, self._by_analogy)
        shares = {counting: _SHARE_OF_COUNTING, exact: 1, analogy: 1}
        # The searches that are still running, each with its work divided by its share.
        spent = dict.fromkeys(shares, 0.0)
        best: Choices | None = None
        work_left = _WORK_TO_IMPROVE

        while work_left > 0 and time.monotonic() < self._deadline:
            stop_if_cancelled()
            search = min(spent, key=spent.__getitem__)
            work_before = runner.work
            try:
                bound = next(search)
            except StopIteration as end:
                found: Choices | None = end.value
                if found is None:
                    raise UnsolvedError(tasks, ran_out_of_time=False) from None
                if search is exact:
                    return Answer(tasks, found, is_fewest=True)
                if best is None or _untidiness(found) < _untidiness(best):
                    best = found
                # Analogy is only good for a first answer.
                del spent[search]
                spent.pop(analogy, None)
                continue
            work = runner.work - work_before
            spent[search] += work / shares[search]
            if best is not None:
                work_left -= work
                # The exact search has ruled out every answer with fewer changes than its bound.
                if search is exact and bound >= count_changes(best):
                    return Answer(tasks, best, is_fewest=True)

        if best is None:
            raise UnsolvedError(tasks, ran_out_of_time=True)
        return Answer(tasks, best, is_fewest=False)
