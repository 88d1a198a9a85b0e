"""A scenario that runs until it meets undecided neighbourhoods, and can be resumed many ways."""

from collections.abc import Mapping
from functools import cache
from itertools import repeat
from operator import attrgetter
from typing import NamedTuple

from hepta_kit.checking.bench import Bench, Exit
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.cell import Cell

Choices = Mapping[str, str]
"""Next states for some minimal neighbourhoods that the table lacks."""


class Pause(NamedTuple):
    """A run in mid-step: it knows the `changes` so far, and waits on the `undecided` cells."""

    step: int
    cells: dict[Cell, str]
    exits: tuple[Exit, ...]
    changes: dict[Cell, str]
    undecided: dict[Cell, str]


class Prober:
    """Steps only where something has changed, which is what makes a search affordable."""

    def __init__(self, rules: RuleTable) -> None:
        self._blank = rules.states.quiescent
        self._around = cache(attrgetter("neighbours"))
        self._rules = rules
        self.work = 0
        """Roughly how many cells have been looked at."""
        self._known: dict[str, str] = {self._blank * 8: self._blank}

    def start(self, bench: Bench) -> Pause | bool:
        """Run until a choice is needed, or else say whether the scenario passes."""
        cells = dict(bench.start.cells)
        return self.resume(bench, Pause(0, cells, (), *self._look(cells, cells, {})), {})

    def resume(self, bench: Bench, pause: Pause, choices: Choices) -> Pause | bool:
        step, cells, exits, changes, undecided = pause
        self.work += 10
        if any(neighbourhood not in choices for neighbourhood in undecided.values()):
            return pause
        cells = dict(cells)
        changes = changes | {at: choices[x] for at, x in undecided.items() if choices[x] != x[0]}
        last_step, max_cells = bench.last_step, bench.max_cells
        while changes:
            gates = bench.approaching(cells.get)
            for place, state in changes.items():
                if state == self._blank:
                    del cells[place]
                else:
                    cells[place] = state
            step += 1
            if gates:
                exits += tuple(bench.leaving(gates, cells.get))
                if any(exits.count(left) > bench.exits.count(left) for left in exits):
                    return False
            if step == last_step:
                return bench.scenario.steps is not None and bench.is_met(cells, exits)
            if len(cells) > max_cells // 4:
                return False
            changes, undecided = self._look(cells, changes, choices)
            if undecided:
                return Pause(step, cells, exits, changes, undecided)
        return bench.is_met(cells, exits)

    def _look(
        self, cells: dict[Cell, str], changed: Mapping[Cell, str], choices: Choices
    ) -> tuple[dict[Cell, str], dict[Cell, str]]:
        around, state_at, blank, known = self._around, cells.get, self._blank, self._known
        blanks = repeat(blank)
        changes, undecided = {}, {}
        self.work += 5 * len(changed)
        for place in {near: None for at in changed for near in (at, *around(at))}:
            seen = state_at(place, blank) + "".join(map(state_at, around(place), blanks))
            result = known.get(seen) or self._learn(seen)
            if len(result) > 1:
                result = choices.get(result, result)
            if len(result) > 1:
                undecided[place] = result
            elif result != seen[0]:
                changes[place] = result
        return changes, undecided

    def _learn(self, seen: str) -> str:
        """The next state if the table has one, otherwise the minimal neighbourhood."""
        neighbourhood = self._rules.minimal(f"{seen[0]}-{seen[1:]}")
        rule = self._rules.by_neighbourhood.get(neighbourhood)
        result = self._known[seen] = rule.next_state if rule else neighbourhood
        return result
