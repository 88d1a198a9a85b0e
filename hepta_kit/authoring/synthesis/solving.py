"""Solving some tasks together, from narrow bounds to wide ones."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from hepta_kit.authoring.synthesis.bounds import REACHES, Bounds, Reach
from hepta_kit.authoring.synthesis.effort import Effort
from hepta_kit.authoring.synthesis.encoding import encode
from hepta_kit.authoring.synthesis.formula import Formula, Verdict
from hepta_kit.authoring.synthesis.problem import Answer, Problem, Task
from hepta_kit.authoring.synthesis.replay import answer_of, replay_all

_MOST_GIVE_UPS = 4
_REFUTED_BEFORE_LEAP = 4

_DELAYS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48)

# Bounds are tried in the order of a cost, which is counted in steps of delay. Chance adds to it.
_COST_OF_REACH = {Reach.BODY: 1.0, Reach.TRACK: 1.5, Reach.BLANK: 6.0}
_SHUFFLE = 3.0


class Solved(NamedTuple):
    """What came of some tasks. Only if the verdict is `SOLVED` does `answer` hold anything new."""

    verdict: Verdict
    answer: Answer


class TaskSolver:
    """Solves tasks on top of an earlier answer, which it leaves as it is.

    Only tasks that have been seen to go wrong are put to the SAT solver. The others, such as the
    same scenario on a longer tape, often come out right by the same rules.
    """

    def __init__(
        self,
        problem: Problem,
        tasks: Sequence[Task],
        earlier: Answer,
        chance: random.Random,
        effort: Effort,
    ) -> None:
        self._problem = problem
        self._tasks = tasks
        self._earlier = earlier
        self._chance = chance
        self._effort = effort
        self._encoded: list[Task] = []

    def solve(self, allowance: int, reaches: Sequence[Reach] = REACHES) -> Solved:
        """Try wider and wider bounds, with `allowance` units of effort for each SAT problem.

        The verdict is `REFUTED` only if there is no solution within the widest bounds of all.
        """
        refuted: list[Bounds] = []
        too_hard: list[Bounds] = []
        for bounds in self._ladder(reaches):
            if any(bounds.is_within(other) for other in (*refuted, *too_hard)):
                continue
            solved = self._solve_within(bounds, allowance)
            if solved.verdict is Verdict.SOLVED:
                return solved
            if solved.verdict is Verdict.REFUTED:
                refuted.append(bounds)
            else:
                # Bounds that are only just too narrow are the hardest, so the next are well wider.
                too_hard.append(Bounds(bounds.reach, bounds.delay + 2))
            if len(too_hard) == _MOST_GIVE_UPS:
                break
            if solved.verdict is Verdict.REFUTED and len(refuted) == _REFUTED_BEFORE_LEAP:
                # A hopeless task is often refuted at once, which spares all the rungs between.
                widest = Bounds(reaches[-1], self._problem.max_delay)
                if self._solve_encoded(widest, allowance // 4).verdict is Verdict.REFUTED:
                    refuted.append(widest)
        if Bounds(REACHES[-1], self._problem.max_delay) in refuted:
            return Solved(Verdict.REFUTED, self._earlier)
        return Solved(Verdict.GAVE_UP, self._earlier)

    def _ladder(self, reaches: Sequence[Reach]) -> list[Bounds]:
        """Bounds in the order to try them. Narrow windows and short runs need fewer rules."""
        max_delay = self._problem.max_delay
        delays = [delay for delay in _DELAYS if delay < max_delay] + [max_delay]
        rank = {
            Bounds(reach, delay): _cost_of(reach) + delay + self._chance.uniform(0, _SHUFFLE)
            for reach in reaches
            for delay in delays
        }
        return sorted(rank, key=rank.__getitem__)

    def _solve_within(self, bounds: Bounds, allowance: int) -> Solved:
        while True:
            solved = self._solve_encoded(bounds, allowance)
            if solved.verdict is not Verdict.SOLVED:
                return solved
            result = replay_all(self._problem, self._tasks, solved.answer)
            if not isinstance(result, Task):
                found = answer_of(result, solved.answer.cells)
                return Solved(Verdict.SOLVED, self._earlier.joined(found))
            if result in self._encoded:
                # Exits are encoded only for locomotives that are sent in by a port.
                return Solved(Verdict.GAVE_UP, self._earlier)
            self._encoded.append(result)

    def _solve_encoded(self, bounds: Bounds, allowance: int) -> Solved:
        if not self._encoded:
            return Solved(Verdict.SOLVED, self._earlier)
        states = self._problem.table.states
        known = {**self._problem.fixed_rules, **self._earlier.rules}
        with Formula(self._problem.table, known, self._chance, self._effort) as formula:
            slots = {}
            for task in self._encoded:
                for unknown in task.unknowns:
                    if unknown not in slots:
                        choices = self._earlier.cells.get(unknown, states.quiescent + states.active)
                        slots[unknown] = formula.slot(choices)
                encode(formula, task, bounds, states, slots)
            verdict = formula.solve(allowance)
            if verdict is not Verdict.SOLVED:
                return Solved(verdict, self._earlier)
            cells = {unknown: formula.states[slot] for unknown, slot in slots.items()}
            return Solved(verdict, self._earlier.joined(Answer(formula.rules, cells)))


def _cost_of(reach: Reach) -> float:
    return sum(_COST_OF_REACH[part] for part in reach)
