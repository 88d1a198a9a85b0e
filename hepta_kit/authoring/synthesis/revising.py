"""Growing an answer task by task, and revising it where it stands in the way.

One incremental SAT solver serves all the tasks. To fit a new task in, the rules and the cells of
the answer so far are given to it as *assumptions*:

1. The task is tried within wider and wider bounds, with every assumption kept.
2. If that fails, the solver names the assumptions that block it, and some of those are let go.
3. An earlier task that the new rules break joins the new one in the solver, and so on.

So a task costs nothing until it goes wrong, and the solver mostly sees only a few.
"""

import math
import random
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from hepta_kit.authoring.synthesis.bounds import Bounds, Ladder, ladder
from hepta_kit.authoring.synthesis.encoding import encode
from hepta_kit.authoring.synthesis.formula import MAX_RATION, Core, Formula, Part, Verdict
from hepta_kit.authoring.synthesis.places import Slot
from hepta_kit.authoring.synthesis.problem import Answer, SearchProblem, Task
from hepta_kit.authoring.synthesis.replay import Run, answer_of, replay
from hepta_kit.model.drawn_gadget import Unknown

# The effort for one call of the solver. Narrow bounds are not worth much, as wider ones follow.
_ALLOWANCE = 5_000_000
_NARROW_ALLOWANCE = 300_000

# To let a whole core go frees more rules than need to change, and makes the next call harder.
_SHARE_OF_CORE = 0.34
# When a call runs out of effort there is no core, so this share of all assumptions is let go.
_SHARE_WHEN_STUCK = 0.25
# A gadget has about this many scenarios. All of them are redone sooner than one of another gadget.
_WEIGHT_OF_OTHER_GADGETS = 5


class _Encoded(NamedTuple):
    """A task in the solver: its part of the formula, and the rung of the ladder that bounds it."""

    part: Part
    rung: int


class Reviser:
    """Keeps an answer to the tasks that it has been given so far.

    Attributes:
        answer: The rules and the cells that those tasks use.
        runs: The run of each of them.
        conflicting: After `REFUTED`, tasks that cannot hold together, with none to spare.
    """

    def __init__(self, problem: SearchProblem, formula: Formula, chance: random.Random) -> None:
        self.answer = Answer()
        self.runs: dict[Task, Run] = {}
        self.conflicting: list[Task] = []
        self._problem = problem
        self._formula = formula
        self._chance = chance
        self._encoded: dict[Task, _Encoded] = {}
        self._ladders: dict[Task, Ladder] = {}
        states = problem.table.states
        self._slots: dict[Unknown, Slot] = {
            unknown: formula.slot(states.quiescent + states.active) for unknown in problem.unknowns
        }
        # These three belong to the task that is being added.
        self._active: list[Task] = []
        self._kept_rules: dict[str, str] = {}
        self._kept_cells: dict[Slot, str] = {}

    def adopt(self, runs: Iterable[Run], answer: Answer) -> None:
        """Go on from an answer that was found elsewhere. All its cells are kept, used or not."""
        self.runs = {run.task: run for run in runs}
        self.answer = Answer(answer_of(self.runs.values(), answer.cells).rules, answer.cells)

    def go_back_to(self, runs: Iterable[Run], answer: Answer) -> None:
        """Take back the tasks that have no run here, so that they will be solved in another way."""
        self.adopt(runs, answer)
        for task in [task for task in self._encoded if task not in self.runs]:
            self._formula.discard(self._encoded.pop(task).part)
        states = self._problem.table.states
        for unknown, slot in self._slots.items():
            if unknown not in answer.cells:
                # Most cells of a good gadget are blank.
                choices = states.letters + states.quiescent * len(states.active)
                self._formula.prefer(slot, self._chance.choice(choices))

    def add(self, task: Task, patience: int) -> Verdict:
        """Make one more task come out right. If that fails, the answer stays as it was.

        Args:
            task: The task.
            patience: How many calls of the solver may run out of effort.

        Returns:
            `REFUTED` only if there is no solution within the widest bounds, whatever is revised.
        """
        if not task.bench.scenario.bends and self._try_answer(self.answer, task) is None:
            return Verdict.SOLVED
        self._start_from(self.answer)
        self._activate(task)
        while not self._is_roomy(task):
            if self._solve(task, _NARROW_ALLOWANCE) is Verdict.SOLVED:
                return Verdict.SOLVED
            self._widen(task)
        return self._revise(task, patience)

    def reduce(self, tasks: Sequence[Task], leaning: Container[Task], allowance: int) -> None:
        """Solve some tasks anew with fewer rules, for as long as that succeeds.

        Args:
            tasks: The tasks. The rules of all others are kept.
            leaning: Tasks that use the same rules as those, and will probably follow them.
            allowance: The effort after which to give up looking for one rule fewer.
        """
        others = [
            run for task, run in self.runs.items() if task not in tasks and task not in leaning
        ]
        kept = answer_of(others, self.answer.cells)
        self._start_from(kept)
        own = len(self.answer.rules) - len(kept.rules)
        if not 0 < own < MAX_RATION:
            return
        for task in tasks:
            self._activate(task)
            self._make_roomy(task)
        # Another answer of the same size is welcome too, as the next may be smaller from there.
        with self._formula.rationed(own) as ration:
            while ration.most >= 0:
                before = self.answer, self.runs
                if self._solve(tasks[0], allowance, len(self._active) + 1) is not Verdict.SOLVED:
                    return
                if self._problem.size(self.answer) > self._problem.size(before[0]):
                    self.answer, self.runs = before
                ration.most = len(self._formula.rules.keys() - kept.rules.keys()) - 1

    def _start_from(self, kept: Answer) -> None:
        """Assume some rules and cells, and switch every task off but the bends."""
        self._kept_rules = dict(kept.rules)
        self._kept_cells = {self._slots[cell]: state for cell, state in kept.cells.items()}
        # Bends leave no choice. In the solver, they keep a revision from making tracks less plain.
        self._active = [task for task in self.runs if task.bench.scenario.bends]
        for task in self._active:
            self._activate(task)

    def _revise(self, task: Task, patience: int) -> Verdict:
        while patience:
            verdict = self._solve(task, _ALLOWANCE)
            core = self._formula.core
            blamed = [each for each in self._active if self._encoded[each].part in core.parts]
            if verdict is Verdict.SOLVED:
                return verdict
            if verdict is Verdict.GAVE_UP and not (self._kept_rules or self._kept_cells):
                # Bounds that are only just too narrow are the hardest to refute.
                patience -= 1
                self._widen_narrowest([task])
            elif verdict is Verdict.GAVE_UP:
                patience -= 1
                everything = Core([], list(self._kept_rules), list(self._kept_cells))
                self._let_go(task, everything, _SHARE_WHEN_STUCK)
            elif core.neighbourhoods or core.slots:
                self._let_go(task, core, _SHARE_OF_CORE)
                for each in blamed:
                    self._make_roomy(each)
            elif not self._widen_narrowest(blamed):
                self.conflicting = self._without_spare(blamed)
                return verdict
        return Verdict.GAVE_UP

    def _solve(self, task: Task, allowance: int, most_active: float = math.inf) -> Verdict:
        """Solve the active tasks, and bring in each earlier one that the solution breaks."""
        formula = self._formula
        while True:
            parts = [self._encoded[each].part for each in self._active]
            verdict = formula.solve(allowance, parts, self._kept_rules, self._kept_cells)
            if verdict is not Verdict.SOLVED:
                return verdict
            unknowns = [unknown for each in self._active for unknown in each.unknowns]
            cells = {unknown: formula.states[self._slots[unknown]] for unknown in unknowns}
            broken = self._try_answer(self.answer.joined(Answer(formula.rules, cells)), task)
            if broken is None:
                return verdict
            # An active task may go wrong too, as exits are encoded only if a port sends one in.
            if broken in self._active or len(self._active) >= most_active:
                return Verdict.GAVE_UP
            self._activate(broken)
            self._make_roomy(broken)

    def _try_answer(self, answer: Answer, new: Task) -> Task | None:
        """Take an answer if it solves a new task and the earlier ones, or return one it breaks."""
        runs = {}
        for task in dict.fromkeys([new, *self.runs]):
            run = self.runs.get(task)
            if run is None or not self._still_holds(run, answer):
                run = replay(self._problem, task, answer)
            if run is None:
                return task
            runs[task] = run
        self.runs = {task: runs[task] for task in (*self.runs, new)}
        used = answer_of(self.runs.values(), answer.cells)
        self.answer = Answer(used.rules, {**answer.cells, **used.cells})
        return None

    def _still_holds(self, run: Run, answer: Answer) -> bool:
        cells = self.answer.cells
        has_same_cells = all(answer.cells[cell] == cells[cell] for cell in run.task.unknowns)
        return has_same_cells and run.rules.items() <= answer.rules.items()

    def _let_go(self, new: Task, assumed: Core, share: float) -> None:
        """Stop assuming a share of some rules and cells: those that the fewest tasks rely on."""
        relying: Counter[str | Slot] = Counter()
        for task, run in self.runs.items():
            # A run of one step, such as that of an idle gadget, is no trouble to solve again.
            if task in self._active or task.bench.scenario.steps == 1:
                continue
            is_same_gadget = task.bench.scenario.gadget == new.bench.scenario.gadget
            weight = 1 if is_same_gadget else _WEIGHT_OF_OTHER_GADGETS
            used: list[str | Slot] = [*run.rules, *(self._slots[cell] for cell in task.unknowns)]
            relying.update(dict.fromkeys(used, weight))
        entries: list[str | Slot] = [*assumed.neighbourhoods, *assumed.slots]
        self._chance.shuffle(entries)
        entries.sort(key=relying.__getitem__)
        count = max(1, round(share * len(entries)))
        for entry in entries[:count]:
            if relying[entry] > relying[entries[0]]:
                break
            if isinstance(entry, str):
                del self._kept_rules[entry]
            else:
                del self._kept_cells[entry]

    def _activate(self, task: Task) -> None:
        if task not in self._active:
            self._active.append(task)
        if task not in self._encoded:
            self._ladders[task] = ladder(task, self._problem.max_delay, self._chance)
            self._encode(task, 0)

    def _is_roomy(self, task: Task) -> bool:
        return self._encoded[task].rung >= self._ladders[task].roomy

    def _make_roomy(self, task: Task) -> None:
        if not self._is_roomy(task):
            self._encode(task, self._ladders[task].roomy)

    def _widen(self, task: Task) -> None:
        self._encode(task, self._encoded[task].rung + 1)

    def _widen_narrowest(self, tasks: Sequence[Task]) -> bool:
        """Widen those of some tasks that have most rungs left, and say whether any had one."""
        left = {
            task: len(self._ladders[task].rungs) - 1 - self._encoded[task].rung for task in tasks
        }
        most = max(left.values(), default=0)
        for task in tasks:
            if left[task] == most > 0:
                self._widen(task)
        return most > 0

    def _encode(self, task: Task, rung: int) -> None:
        if task in self._encoded:
            self._formula.discard(self._encoded[task].part)
        bounds: Bounds = self._ladders[task].rungs[rung]
        with self._formula.part() as part:
            encode(self._formula, task, bounds, self._problem.table.states, self._slots)
        self._encoded[task] = _Encoded(part, rung)

    def _without_spare(self, tasks: list[Task]) -> list[Task]:
        """Leave out each of some conflicting tasks without which the others conflict still."""
        for spare in list(tasks):
            others = [task for task in tasks if task is not spare]
            parts = [self._encoded[task].part for task in others]
            if others and self._formula.solve(_ALLOWANCE, parts) is Verdict.REFUTED:
                tasks = others
        return tasks
