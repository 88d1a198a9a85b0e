"""One attempt at a whole answer. It depends only on its order, so it can run anywhere.

An attempt solves the stages in turn, and cuts down the rules after each. When a stage is blocked
by the answers before it, the attempt backtracks: it first solves the stage before in another way,
and then solves the two together. Once there is an answer, each attempt keeps a part of the best
one and tries to redo the rest with fewer rules.
"""

import random
import time
from collections.abc import Callable, Sequence

import attrs

from hepta_kit.authoring.synthesis.annealing import anneal
from hepta_kit.authoring.synthesis.bounds import REACHES
from hepta_kit.authoring.synthesis.effort import Cancelled, Effort
from hepta_kit.authoring.synthesis.formula import Verdict
from hepta_kit.authoring.synthesis.problem import Answer, Problem, Stage, Task
from hepta_kit.authoring.synthesis.replay import Run, answer_of, replay_all
from hepta_kit.authoring.synthesis.solving import TaskSolver

# The least effort for one SAT problem and for one annealing. Some attempts get many times this.
_SOLVING_ALLOWANCE = 1_000_000
_ANNEALING_ALLOWANCE = 200_000

_RETRIES = 4

# The widest windows are slow and seldom tidy, so only a long attempt improves with them.
_NARROW_REACHES = REACHES[:-1]
_SCALE_FOR_WIDEST = 8

# What becomes of each unknown cell of the best answer when its stage is redone.
_CHANCE_TO_KEEP = 0.6
_CHANCE_TO_BLANK = 0.25


@attrs.frozen(eq=False)
class Order:
    """What a worker is asked to do: attempt `number` of a search, for at most `seconds`."""

    problem: Problem
    seed: int
    number: int
    best: Answer | None
    seconds: float


@attrs.frozen
class Result:
    """What came of an attempt.

    Attributes:
        effort: The work that it took.
        answer: An answer to every stage, if it found one.
        blocked_by: Otherwise, the stages that it could not solve.
        is_impossible: Whether those stages were shown to have no answer within the bounds.
        was_cut_short: Whether it was stopped before its end.
    """

    effort: int
    answer: Answer | None = None
    blocked_by: tuple[str, ...] = ()
    is_impossible: bool = False
    was_cut_short: bool = False


def run_attempt(order: Order, is_cancelled: Callable[[], bool] = lambda: False) -> Result:
    """Carry out an order."""
    deadline = time.monotonic() + order.seconds
    effort = Effort(lambda: is_cancelled() or time.monotonic() > deadline)
    attempt = _Attempt(order, effort)
    try:
        if order.best is None:
            return attempt.find_first()
        return attempt.improve(order.best)
    except Cancelled:
        return Result(effort.spent, was_cut_short=True)


def luby(index: int) -> int:
    """The Luby sequence 1, 1, 2, 1, 1, 2, 4, ..., which suits restarts of unknown difficulty."""
    position = index + 1
    while position != 2 ** position.bit_length() - 1:
        position -= 2 ** (position.bit_length() - 1) - 1
    return (position + 1) // 2


class _Attempt:
    def __init__(self, order: Order, effort: Effort) -> None:
        self._problem = order.problem
        self._effort = effort
        self._chance = random.Random(f"{order.seed} {order.number}")
        self._scale = luby(order.number)

    def find_first(self) -> Result:
        """Solve every stage from nothing, with backtracking."""
        groups = [[stage] for stage in self._problem.stages]
        # `answers[i]` solves the first i groups.
        answers = [Answer()]
        retries = [0] * len(groups)
        while len(answers) <= len(groups):
            index = len(answers) - 1
            tasks = _tasks_of(groups[index])
            solver = TaskSolver(self._problem, tasks, answers[-1], self._chance, self._effort)
            # Another answer to the group before is cheaper to find than the widest are to try.
            can_retry = index > 0 and retries[index] < _RETRIES
            reaches = _NARROW_REACHES if can_retry else REACHES
            verdict, answer = solver.solve(self._scale * _SOLVING_ALLOWANCE, reaches)
            if verdict is Verdict.SOLVED:
                solved = [task for group in groups[: index + 1] for task in _tasks_of(group)]
                answers.append(self._reduced(answer, solved, _ANNEALING_ALLOWANCE))
            elif can_retry:
                retries[index] += 1
                answers.pop()
            elif index > 0 and verdict is Verdict.REFUTED:
                # The blocked stage goes first, so that it is the first put to the solver.
                groups[index - 1] = groups.pop(index) + groups[index - 1]
                del retries[index]
                answers.pop()
            else:
                names = tuple(stage.name for stage in groups[index])
                return Result(self._effort.spent, None, names, verdict is Verdict.REFUTED)
        return Result(self._effort.spent, answers[-1])

    def improve(self, best: Answer) -> Result:
        """Keep the first few stages of the best answer, and redo the others."""
        stages = self._problem.stages
        kept = self._chance.randint(0, len(stages))
        solved = _tasks_of(stages[:kept])
        answer = answer_of(self._runs(solved, best), best.cells)
        allowance = self._scale * _ANNEALING_ALLOWANCE
        if kept == len(stages):
            answer = self._reduced(answer, solved, 4 * allowance)
        reaches = REACHES if self._scale >= _SCALE_FOR_WIDEST else _NARROW_REACHES
        for stage in stages[kept:]:
            start = self._with_some_cells_of(best, stage, answer)
            solver = TaskSolver(self._problem, stage.tasks, start, self._chance, self._effort)
            verdict, answer = solver.solve(_SOLVING_ALLOWANCE, reaches)
            if verdict is not Verdict.SOLVED:
                return Result(self._effort.spent)
            solved += stage.tasks
            answer = self._reduced(answer, solved, allowance)
            if self._problem.size(answer) >= self._problem.size(best):
                return Result(self._effort.spent)
        return Result(self._effort.spent, answer)

    def _with_some_cells_of(self, best: Answer, stage: Stage, answer: Answer) -> Answer:
        """An answer with some of a stage's unknown cells decided, mostly as the best has them."""
        cells = {}
        for unknown in dict.fromkeys(u for task in stage.tasks for u in task.unknowns):
            roll = self._chance.random()
            if roll < _CHANCE_TO_KEEP:
                cells[unknown] = best.cells[unknown]
            elif roll < _CHANCE_TO_KEEP + _CHANCE_TO_BLANK:
                cells[unknown] = self._problem.table.states.quiescent
        return answer.joined(Answer({}, cells))

    def _runs(self, tasks: Sequence[Task], answer: Answer) -> list[Run]:
        runs = replay_all(self._problem, tasks, answer)
        assert not isinstance(runs, Task), "an answer must solve the tasks that it was found for"
        return runs

    def _reduced(self, answer: Answer, tasks: Sequence[Task], allowance: int) -> Answer:
        """An answer to the same tasks with no more rules, and often fewer."""
        runs = self._runs(tasks, answer)
        annealed = _representatives(runs)
        while True:
            rules = anneal(self._problem, annealed, self._chance, self._effort, allowance)
            result = replay_all(self._problem, tasks, Answer(rules, answer.cells))
            if not isinstance(result, Task):
                return min(answer, answer_of(result, answer.cells), key=self._problem.size)
            if any(run.task is result for run in annealed):
                # Annealing does not count exits, which a free cell at a port could change.
                return answer
            annealed += [run for run in runs if run.task is result]


def _tasks_of(stages: Sequence[Stage]) -> list[Task]:
    return [task for stage in stages for task in stage.tasks]


def _representatives(runs: Sequence[Run]) -> list[Run]:
    """A few runs that use all the rules. Later ones are preferred, as a long tape is typical."""
    chosen = []
    covered: set[str] = set()
    for run in reversed(runs):
        if not covered.issuperset(run.rules):
            chosen.append(run)
            covered.update(run.rules)
    return chosen
