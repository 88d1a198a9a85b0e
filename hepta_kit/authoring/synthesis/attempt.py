"""One attempt at a whole answer. It depends only on its order, so it can run anywhere.

A first attempt adds the tasks in turn to a `Reviser`, and cuts down the rules as it goes. Once
there is an answer, each attempt takes some tasks out of the best one, with the rules that only they
need, and tries to put them back with fewer: a large neighbourhood search.
"""

import random
import time
from collections.abc import Callable, Sequence

import attrs

from hepta_kit.authoring.synthesis.annealing import anneal
from hepta_kit.authoring.synthesis.effort import Cancelled, Effort
from hepta_kit.authoring.synthesis.formula import Formula, Verdict
from hepta_kit.authoring.synthesis.problem import Answer, SearchProblem, Stage, Task
from hepta_kit.authoring.synthesis.replay import Run, answer_of, replay_all
from hepta_kit.authoring.synthesis.revising import Reviser

# The least effort for one annealing. Some attempts get many times this.
_ANNEALING_ALLOWANCE = 200_000

# How many calls of the solver may run out of effort on one task, in each try of a stage. A fresh
# start is often quicker than a long struggle, but some tasks need the struggle.
_PATIENCES = (2, 2, 3, 4, 6)

# Rules that are found for a tape of this length nearly always serve the longer ones. Those for a
# shorter one tend to lean on its home.
_TYPICAL_LENGTH = 2

# The effort after which the solver gives up looking for one rule fewer.
_REDUCING_ALLOWANCE = 1_000_000

# Once a problem has taken this much effort, about 20 s, each stage is solved in several ways, until
# it has had the allowance. An easier problem gains more from further attempts.
_HARD_PROBLEM = 10_000_000
_STAGE_ALLOWANCE = 10_000_000
_MOST_OTHER_WAYS = 6

# A task that brings in no more rules than this only repeats others, as a longer tape does.
_FEW_RULES = 3
# So does one that uses this share of their rules, as a gadget does that extends theirs.
_NEARLY_ALL = 0.9

_Snapshot = tuple[list[Run], Answer]


@attrs.frozen(eq=False)
class Order:
    """What a worker is asked to do: attempt `number` of a search, for at most `seconds`."""

    problem: SearchProblem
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
        conflicting: The scenarios that were shown to have no answer together, within the bounds.
        was_cut_short: Whether it was stopped before its end.
    """

    effort: int
    answer: Answer | None = None
    blocked_by: tuple[str, ...] = ()
    conflicting: tuple[str, ...] = ()
    was_cut_short: bool = False


def run_attempt(order: Order, is_cancelled: Callable[[], bool] = lambda: False) -> Result:
    """Carry out an order."""
    deadline = time.monotonic() + order.seconds
    effort = Effort(lambda: is_cancelled() or time.monotonic() > deadline)
    problem = order.problem
    chance = random.Random(f"{order.seed} {order.number}")
    try:
        with Formula(
            problem.table, problem.fixed_rules, chance, effort, may_add_rules=problem.may_add_rules
        ) as formula:
            attempt = _Attempt(order, Reviser(problem, formula, chance), chance, effort)
            return attempt.find_first() if order.best is None else attempt.improve(order.best)
    except Cancelled:
        return Result(effort.spent, was_cut_short=True)


def luby(index: int) -> int:
    """Return a term of 1, 1, 2, 1, 1, 2, 4, ..., which suits restarts of unknown difficulty."""
    position = index + 1
    while position != 2 ** position.bit_length() - 1:
        position -= 2 ** (position.bit_length() - 1) - 1
    return (position + 1) // 2


class _Attempt:
    def __init__(
        self, order: Order, reviser: Reviser, chance: random.Random, effort: Effort
    ) -> None:
        self._problem = order.problem
        self._reviser = reviser
        self._effort = effort
        self._chance = chance
        self._scale = luby(order.number)

    def find_first(self) -> Result:
        """Solve every task, starting from nothing."""
        for stage in self._problem.stages:
            verdict = self._solve_stage(stage)
            if verdict is Verdict.GAVE_UP:
                return Result(self._effort.spent, blocked_by=(stage.name,))
            if verdict is Verdict.REFUTED:
                return self._impossible(self._reviser.conflicting)
        return Result(self._effort.spent, self._reviser.answer)

    def _solve_stage(self, stage: Stage) -> Verdict:
        """Add a stage's tasks. If one is too hard, take the others back and start with that one."""
        reviser = self._reviser
        before = list(reviser.runs.values()), reviser.answer
        started = self._effort.spent
        tasks = sorted(stage.tasks, key=_oddness)
        for patience in _PATIENCES:
            verdict, last = self._add_all(tasks, self._scale * patience)
            if verdict is not Verdict.GAVE_UP:
                break
            reviser.go_back_to(*before)
            tasks = list(dict.fromkeys([last, *tasks]))
        has_new_rules = reviser.answer.rules != before[1].rules
        if verdict is Verdict.SOLVED and has_new_rules and self._effort.spent > _HARD_PROBLEM:
            self._try_other_ways(tasks, before, started + _STAGE_ALLOWANCE)
        return verdict

    def _try_other_ways(self, tasks: list[Task], before: _Snapshot, until: int) -> None:
        """Solve a stage again and again, and keep the answer with the fewest rules.

        In a table that is nearly full, later gadgets lean on every rule of the earlier ones. So
        this is the last chance to make a stage smaller.
        """
        reviser = self._reviser
        best = list(reviser.runs.values()), reviser.answer
        for _ in range(_MOST_OTHER_WAYS):
            if self._effort.spent > until:
                break
            reviser.go_back_to(*before)
            shuffled = sorted(self._chance.sample(tasks, len(tasks)), key=_oddness)
            verdict, _ = self._add_all(shuffled, patience=1)
            is_smaller = self._problem.size(reviser.answer) < self._problem.size(best[1])
            if verdict is Verdict.SOLVED and is_smaller:
                best = list(reviser.runs.values()), reviser.answer
        reviser.adopt(*best)

    def _add_all(self, tasks: Sequence[Task], patience: int) -> tuple[Verdict, Task]:
        """Add tasks until one fails. Return the verdict, and the last task that was tried."""
        rules = self._reviser.answer.rules
        started = self._effort.spent
        for task in tasks:
            verdict = self._add(task, patience)
            if verdict is not Verdict.SOLVED:
                return verdict, task
        if self._reviser.answer.rules != rules:
            # In a hard problem most neighbourhoods are decided, and annealing has few moves.
            share = 0 if self._effort.spent > _HARD_PROBLEM else (self._effort.spent - started) // 2
            self._anneal(max(_ANNEALING_ALLOWANCE, share))
        return Verdict.SOLVED, tasks[-1]

    def _add(self, task: Task, patience: int) -> Verdict:
        reviser = self._reviser
        before = reviser.runs
        spent = self._effort.spent
        verdict = reviser.add(task, patience)
        if verdict is Verdict.SOLVED and self._effort.spent > spent:
            changed = [each for each, run in reviser.runs.items() if before.get(each) is not run]
            self._tidy(changed, min(self._effort.spent - spent, _REDUCING_ALLOWANCE))
        return verdict

    def _tidy(self, changed: Sequence[Task], allowance: int) -> None:
        """Cut down the rules of tasks that were just solved, which leaves later tasks more free."""
        for stage in reversed(self._problem.stages):
            introduced = self._introduced()
            tasks = [task for task in changed if task in stage.tasks and introduced[task]]
            self._reduce(tasks, allowance)
            for task in tasks if len(tasks) > 1 else ():
                self._reduce([task], allowance)

    def _impossible(self, tasks: Sequence[Task]) -> Result:
        stages = [stage for stage in self._problem.stages if set(stage.tasks) & set(tasks)]
        names = dict.fromkeys(
            task.name for stage in stages for task in stage.tasks if task in tasks
        )
        return Result(self._effort.spent, None, tuple(s.name for s in stages), tuple(names))

    def improve(self, best: Answer) -> Result:
        """Solve parts of the best answer anew."""
        stages = self._problem.stages
        tasks = [task for stage in stages for task in sorted(stage.tasks, key=_oddness)]
        runs = replay_all(self._problem, tasks, best)
        assert not isinstance(runs, Task), "an answer must solve the tasks that it was found for"
        # Half the attempts keep every stage. The others solve the last few from nothing.
        count = min(self._chance.randrange(2 * len(stages)), len(stages))
        kept = runs[: sum(len(stage.tasks) for stage in stages[:count])]
        self._reviser.go_back_to(kept, answer_of(kept, best.cells))
        for stage in stages[count:]:
            verdict, _ = self._add_all(sorted(stage.tasks, key=_oddness), patience=self._scale)
            if verdict is not Verdict.SOLVED:
                return Result(self._effort.spent)
        for _ in range(self._scale * len(stages)):
            self._reduce(self._tasks_to_redo(), _REDUCING_ALLOWANCE)
        self._anneal(self._scale * _ANNEALING_ALLOWANCE)
        return Result(self._effort.spent, self._reviser.answer)

    def _introduced(self) -> dict[Task, set[str]]:
        """Return, for each task so far, the rules that it uses and no earlier task does."""
        earlier: set[str] = set()
        introduced = {}
        for task, run in self._reviser.runs.items():
            introduced[task] = run.rules.keys() - earlier
            earlier.update(run.rules)
        return introduced

    def _tasks_to_redo(self) -> list[Task]:
        """Choose a task that brings in many rules, and some more of its stage, or of any."""
        introduced = {task: new for task, new in self._introduced().items() if new}
        if not introduced:
            return []
        [first, other] = self._chance.choices(
            list(introduced), [len(new) for new in introduced.values()], k=2
        )
        [stage] = [each for each in self._problem.stages if first in each.tasks]
        companions = [task for task in stage.tasks if task in introduced and task is not first]
        count = self._chance.randint(0, len(companions) + 1)
        if count > len(companions):
            return list(dict.fromkeys([first, other]))
        return [first, *self._chance.sample(companions, count)]

    def _reduce(self, tasks: Sequence[Task], allowance: int) -> None:
        """Look for fewer rules for some tasks, and for those that merely repeat them."""
        if not tasks or tasks[0].bench.scenario.bends or not self._problem.may_add_rules:
            return
        runs = self._reviser.runs
        introduced = self._introduced()
        unknowns = {unknown for task in tasks for unknown in task.unknowns}

        def leans(run: Run) -> bool:
            shares = [
                len(introduced[task] & run.rules.keys()) / len(introduced[task])
                for task in tasks
                if introduced[task]
            ]
            if len(introduced[run.task]) > _FEW_RULES:
                return max(shares, default=0) > _NEARLY_ALL
            return max(shares, default=0) > 0.5 or not unknowns.isdisjoint(run.task.unknowns)

        self._reviser.reduce(tasks, {run.task for run in runs.values() if leans(run)}, allowance)

    def _anneal(self, allowance: int) -> None:
        """Give the reviser an answer to the same tasks with no more rules, and often fewer."""
        problem = self._problem
        reviser = self._reviser
        if not problem.may_add_rules:
            return
        cells = reviser.answer.cells
        runs = list(reviser.runs.values())
        annealed = _representatives(runs)
        while True:
            rules = anneal(problem, annealed, self._chance, self._effort, allowance)
            result = replay_all(problem, reviser.runs, Answer(rules, cells))
            if not isinstance(result, Task):
                answer = answer_of(result, cells)
                if problem.size(answer) < problem.size(reviser.answer):
                    reviser.adopt(result, answer)
                return
            if any(run.task is result for run in annealed):
                # Annealing does not count exits, which a free cell at a port could change.
                return
            annealed += [run for run in runs if run.task is result]


def _oddness(task: Task) -> int:
    """Say how far a task's tape is from a typical length. Without a tape, all tasks are alike."""
    lengths = [value for value in task.bench.scenario.arguments.values() if isinstance(value, int)]
    return abs(max(lengths, default=0) - _TYPICAL_LENGTH)


def _representatives(runs: Sequence[Run]) -> list[Run]:
    """Pick a few runs that use all the rules. Later ones are preferred, as they show more."""
    chosen = []
    covered: set[str] = set()
    for run in reversed(runs):
        if not covered.issuperset(run.rules):
            chosen.append(run)
            covered.update(run.rules)
    return chosen
