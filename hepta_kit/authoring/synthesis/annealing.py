"""Cutting down the rules that some runs need, by simulated annealing on their frames.

A move gives one new rule another result. The cells that see the change then have other
neighbourhoods. Each either has a rule already, which is followed, or gets a new rule that leaves
the run as it was. So the frames always follow from one table, and always end as they must.
"""

import heapq
import math
import random
from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from hepta_kit.authoring.synthesis.bounds import Reach, in_sight_of, window
from hepta_kit.authoring.synthesis.effort import Effort
from hepta_kit.authoring.synthesis.problem import SearchProblem
from hepta_kit.authoring.synthesis.replay import Run
from hepta_kit.tiling.cell import Cell

# Temperatures are in rules. One changed cell is seen by eight, so a move often costs several.
_HOTTEST = 1.6
_COLDEST = 0.3
_MOVES_AT_A_TEMPERATURE = 200
_COST_OF_PLACE = 4


class _Place(NamedTuple):
    """One use of a rule: what reads the slots that the cell sees, and the cell's next slot."""

    read: Callable[[list[str]], tuple[str, ...]]
    result: int


def anneal(
    problem: SearchProblem,
    runs: Sequence[Run],
    chance: random.Random,
    effort: Effort,
    allowance: int,
) -> dict[str, str]:
    """Look for fewer rules that do what the runs' rules do, for `allowance` units of effort."""
    frames = _Frames(problem, runs, effort)
    best = frames.rules()
    start = effort.spent
    while frames.free_slots and effort.spent < start + allowance:
        cooled = (effort.spent - start) / allowance
        temperature = _HOTTEST * (_COLDEST / _HOTTEST) ** cooled
        for _ in range(_MOVES_AT_A_TEMPERATURE):
            slot = chance.choice(frames.free_slots)
            state = chance.choice(problem.table.states.letters)
            # The Metropolis rule, with the dice thrown before the move.
            tolerated = -temperature * math.log(1 - chance.random())
            frames.try_move(slot, state, tolerated)
            if frames.rule_count < len(best):
                best = frames.rules()
        effort.spend(2 * _MOVES_AT_A_TEMPERATURE)
    return best


class _Frames:
    """The states of cells at each step, as numbered slots, and who uses which rule."""

    def __init__(self, problem: SearchProblem, runs: Sequence[Run], effort: Effort) -> None:
        self._table = problem.table
        self._effort = effort
        self._fixed = dict(problem.fixed_rules)
        self._pinned: dict[str, str] = {}
        """The new rules that are used where no move reaches, and so will stay."""
        self._minimal: dict[tuple[str, ...], str] = {}
        # The first slots are constants, one for each state.
        self._states = list(problem.table.states.letters)
        self._constants = {state: slot for slot, state in enumerate(self._states)}
        self._places: list[_Place] = []
        self._seen_by: dict[int, list[int]] = {}
        self._made_by: dict[int, int] = {}
        for run in runs:
            self._add_run(run)
        self._fixed.update(self._pinned)
        self.free_slots = list(self._made_by)
        self._users: dict[str, dict[int, None]] = {}
        self._neighbourhoods = [""] * len(self._places)
        for number, place in enumerate(self._places):
            self._assign(number, self._neighbourhood(place))

    @property
    def rule_count(self) -> int:
        return len(self._pinned) + len(self._users)

    def rules(self) -> dict[str, str]:
        return self._pinned | {seen: self._result_of(seen) for seen in self._users}

    def _add_run(self, run: Run) -> None:
        blank = self._constants[self._table.states.quiescent]
        track = set(run.task.track)
        changed = {cell: None for changes in run.changes for cell in changes}
        free = list(window(run.task, Reach.BODY | Reach.TRACK))
        free += [cell for cell in changed if cell not in track]
        frames = self._slots_of(run, free)
        neighbourhoods = in_sight_of([*run.start, *changed, *free], run.task.bench.ends.held)
        for before, after in pairwise(frames):
            for cells in neighbourhoods:
                self._add_place([before.get(c, blank) for c in cells], after.get(cells[0], blank))
        self._effort.spend(_COST_OF_PLACE * len(frames) * len(neighbourhoods))

    def _slots_of(self, run: Run, free: list[Cell]) -> list[dict[Cell, int]]:
        """Make a run's frames. Between the first and the last, each free cell has its own slots."""
        quiescent = self._table.states.quiescent
        fixed_length = run.task.bench.scenario.steps
        last = len(run.changes) if fixed_length is None else fixed_length
        cells = dict(run.start)
        frames = []
        for step in range(last + 1):
            frame = {cell: self._constants[state] for cell, state in cells.items()}
            if 0 < step < last:
                for cell in dict.fromkeys(free):
                    frame[cell] = len(self._states)
                    self._states.append(cells.get(cell, quiescent))
            frames.append(frame)
            if step < len(run.changes):
                cells.update(run.changes[step])
        if fixed_length is None:
            frames.append(frames[-1])
        return frames

    def _is_free(self, slot: int) -> bool:
        return slot >= len(self._constants)

    def _add_place(self, seen: list[int], result: int) -> None:
        place = _Place(itemgetter(*seen), result)
        if not self._is_free(max(*seen, result)):
            neighbourhood = self._neighbourhood(place)
            if neighbourhood not in self._fixed:
                self._pinned[neighbourhood] = self._states[result]
            return
        number = len(self._places)
        self._places.append(place)
        for slot in filter(self._is_free, seen):
            self._seen_by.setdefault(slot, []).append(number)
        if self._is_free(result):
            self._made_by[result] = number

    def _neighbourhood(self, place: _Place) -> str:
        seen = place.read(self._states)
        if seen not in self._minimal:
            self._minimal[seen] = self._table.minimal(seen[0] + "-" + "".join(seen[1:]))
        return self._minimal[seen]

    def _result_of(self, neighbourhood: str) -> str:
        some_user = next(iter(self._users[neighbourhood]))
        return self._states[self._places[some_user].result]

    def _assign(self, number: int, neighbourhood: str) -> None:
        """Note which neighbourhood a place sees now."""
        old = self._neighbourhoods[number]
        if old in self._users:
            del self._users[old][number]
            if not self._users[old]:
                del self._users[old]
        self._neighbourhoods[number] = neighbourhood
        if neighbourhood not in self._fixed:
            self._users.setdefault(neighbourhood, {})[number] = None

    def try_move(self, slot: int, state: str, tolerated: float) -> None:
        """Let the rule that fills a slot give `state`, unless that adds too many rules."""
        users = self._users.get(self._neighbourhoods[self._made_by[slot]])
        if users is None or self._states[slot] == state:
            return
        slots = [self._places[number].result for number in users]
        if not all(map(self._is_free, slots)):
            return
        most = self.rule_count + tolerated
        old_states: list[tuple[int, str]] = []
        old_neighbourhoods: list[tuple[int, str]] = []
        is_possible = self._spread(slots, state, old_states, old_neighbourhoods)
        self._effort.spend(_COST_OF_PLACE * len(old_neighbourhoods))
        if is_possible and self.rule_count <= most:
            return
        for changed, old_state in reversed(old_states):
            self._states[changed] = old_state
        for number, neighbourhood in reversed(old_neighbourhoods):
            self._assign(number, neighbourhood)

    def _spread(
        self,
        slots: list[int],
        state: str,
        old_states: list[tuple[int, str]],
        old_neighbourhoods: list[tuple[int, str]],
    ) -> bool:
        """Set some slots, and follow the change step by step. False if it reaches a fixed cell.

        What is overwritten is listed, so that the move can be taken back.
        """
        # Places are numbered in order of time, so the heap gives causes before their effects.
        waiting: list[int] = []

        def set_state(slot: int, new: str) -> None:
            old_states.append((slot, self._states[slot]))
            self._states[slot] = new
            for number in self._seen_by[slot]:
                heapq.heappush(waiting, number)

        for slot in slots:
            set_state(slot, state)
        while waiting:
            number = heapq.heappop(waiting)
            place = self._places[number]
            neighbourhood = self._neighbourhood(place)
            if neighbourhood == self._neighbourhoods[number]:
                continue
            result = self._fixed.get(neighbourhood)
            if neighbourhood in self._users:
                result = self._result_of(neighbourhood)
            if result is not None and result != self._states[place.result]:
                if not self._is_free(place.result):
                    return False
                set_state(place.result, result)
            old_neighbourhoods.append((number, self._neighbourhoods[number]))
            self._assign(number, neighbourhood)
        return True
