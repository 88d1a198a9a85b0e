"""Running a scenario on a table with holes: it pauses at one, and can be resumed in many ways."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from hepta_kit.checking.bench import Bench, Exit
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.changes import ChangeStepper, NextStep
from hepta_kit.tiling.cell import Cell

Choices = Mapping[str, str]
"""Next states for some minimal neighbourhoods that the table lacks."""

# Work is counted in units of about one cell looked at.
_WORK_TO_RESUME = 10
_WORK_PER_CHANGE = 5

# A scenario's cell limit counts the quiescent border too, which is about three times the pattern.
_CELLS_WITH_BORDER = 4

# Searches reach the same patterns again and again, so steps are remembered. A large pattern takes
# longer to look up than to step.
_STEPS_REMEMBERED = 2**14
_LARGEST_PATTERN_REMEMBERED = 200


class Pause(NamedTuple):
    """A run in the middle of a step.

    `changes` holds the new states that are known already. `undecided` holds the minimal
    neighbourhood of each cell that waits for a choice.
    """

    step: int
    cells: dict[Cell, str]
    exits: tuple[Exit, ...]
    changes: dict[Cell, str]
    undecided: dict[Cell, str]


class PartialRunner:
    """Runs scenarios as far as a table and some choices allow.

    A run gives a `Pause` if it needs another choice, and otherwise whether the scenario passes.
    `work` measures all that has been done so far, in the same way on every machine.
    """

    def __init__(self, rules: RuleTable) -> None:
        self._rules = rules
        self._minimal = cache(rules.minimal)
        self._stepper = ChangeStepper(rules.states.quiescent, cache(self._next_state))
        self._remembered_step = lru_cache(_STEPS_REMEMBERED)(self._step_of_listed)
        self.work = 0

    def start(self, bench: Bench) -> Pause | bool:
        """Run a scenario from its beginning, with no choices made."""
        cells = dict(bench.start.cells)
        changes, undecided = self._next_step(bench, cells, cells, {})
        return self.resume(bench, Pause(0, cells, (), changes, undecided), {})

    def resume(self, bench: Bench, pause: Pause, choices: Choices) -> Pause | bool:
        """Carry on from a pause, which is left as it is so that it can be used again."""
        self.work += _WORK_TO_RESUME
        changes = dict(pause.changes)
        for cell, neighbourhood in pause.undecided.items():
            if neighbourhood not in choices:
                return pause
            if choices[neighbourhood] != neighbourhood[0]:
                changes[cell] = choices[neighbourhood]

        step = pause.step
        cells = dict(pause.cells)
        exits = pause.exits
        last_step = bench.last_step
        most_cells = bench.max_cells // _CELLS_WITH_BORDER
        while changes:
            gates = bench.approaching(cells.get)
            self._stepper.apply(cells, changes)
            step += 1
            if gates:
                exits += tuple(bench.leaving(gates, cells.get))
                if _has_unexpected(exits, bench.exits):
                    return False
            if step == last_step:
                # A scenario with no fixed length should have gone quiet by now.
                return bench.scenario.steps is not None and bench.is_met(cells, exits)
            if len(cells) > most_cells:
                return False
            changes, undecided = self._next_step(bench, cells, changes, choices)
            if undecided:
                return Pause(step, cells, exits, changes, undecided)
        return bench.is_met(cells, exits)

    def _next_step(
        self, bench: Bench, cells: dict[Cell, str], changed: dict[Cell, str], choices: Choices
    ) -> tuple[dict[Cell, str], dict[Cell, str]]:
        """Return what the table and the choices decide, and the cells that neither does."""
        self.work += _WORK_PER_CHANGE * len(changed)
        if len(cells) <= _LARGEST_PATTERN_REMEMBERED:
            by_table = self._remembered_step(tuple(cells), "".join(cells.values()), tuple(changed))
        else:
            by_table = self._stepper.next_step(cells, changed)
        by_table = bench.ends.amend(cells, by_table)
        changes = dict(by_table.changes)
        undecided = {}
        for cell, seen in by_table.missing.items():
            neighbourhood = self._minimal(seen)
            state = choices.get(neighbourhood)
            if state is None:
                undecided[cell] = neighbourhood
            elif state != seen[0]:
                changes[cell] = state
        return changes, undecided

    def _step_of_listed(
        self, cells: tuple[Cell, ...], states: str, changed: tuple[Cell, ...]
    ) -> NextStep:
        """Take the table's step, for a pattern in a form that can be a cache's key."""
        return self._stepper.next_step(dict(zip(cells, states, strict=True)), changed)

    def _next_state(self, neighbourhood: str) -> str | None:
        """Ask the table. Even where a cell with no rule keeps its state, that is a choice."""
        if neighbourhood == self._rules.quiescent_neighbourhood:
            return self._rules.states.quiescent
        rule = self._rules.by_neighbourhood.get(self._minimal(neighbourhood))
        return rule.next_state if rule else None


def _has_unexpected(exits: Iterable[Exit], expected: list[Exit]) -> bool:
    """Tell whether a locomotive has left that should not have. No later step can mend that."""
    allowed = list(expected)
    for left in exits:
        if left not in allowed:
            return True
        allowed.remove(left)
    return False
