"""A run that can be wound forwards and back."""

import copy
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Self

from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.simulation.changes import ChangeStepper, NextStep
from hepta_kit.tiling.cell import Cell

_NEIGHBOURHOODS_REMEMBERED = 2**16
_MOST_CHANGES_KEPT = 6_000_000
# Even an empty entry of the log takes about the memory of this many changes.
_ENTRY_OVERHEAD = 3

Amend = Callable[[Mapping[Cell, str], NextStep], NextStep]
"""Corrects the step that the rules would take from some cells, as a test bench does."""


class Timeline:
    """A run that keeps a log of what each step changed, so that it can go back as well as on.

    It does not go past a step at which a cell has no rule, nor past `max_cells` non-quiescent
    cells.

    Attributes:
        cells: The non-quiescent cells at the current step. They change in place.
        step: The current step.
    """

    def __init__(
        self, start: Pattern, rules: RuleTable, max_cells: int, amend: Amend = lambda _, step: step
    ) -> None:
        self._amend = amend
        self.cells = dict(start.on(rules.tiling).cells)
        self.step = 0
        self._quiescent = rules.states.quiescent
        self._max_cells = max_cells
        self._max_level = rules.tiling.max_level
        next_state = lru_cache(_NEIGHBOURHOODS_REMEMBERED)(rules.next_state)
        self._stepper = ChangeStepper(self._quiescent, next_state)
        # Entry i lies between steps i and i + 1. It holds the changed cells' states on the side
        # that we are not on, so one entry serves for both directions.
        self._log: list[dict[Cell, str]] = []
        self._log_size = 0
        self._beyond_log = self._step_after(self.cells)

    def copy(self) -> Self:
        """Return a timeline at the same step, which moves without moving this one."""
        twin = copy.copy(self)
        twin.cells = dict(self.cells)
        # The entries of the log are replaced, never changed, so they can be shared.
        twin._log = list(self._log)  # noqa: SLF001
        return twin

    @property
    def known(self) -> int:
        """The furthest step reached so far."""
        return len(self._log)

    @property
    def pending(self) -> Mapping[Cell, str]:
        """The changes that the next step will make."""
        if self.step < self.known:
            return self._log[self.step]
        return self._beyond_log.changes

    @property
    def missing(self) -> Mapping[Cell, str]:
        """The cells that have no rule at this step, each with its neighbourhood."""
        if self.step < self.known:
            return {}
        return self._beyond_log.missing

    @property
    def is_quiet(self) -> bool:
        """Whether every cell has a rule, and none will change."""
        return not self.pending and not self.missing

    @property
    def is_too_large(self) -> bool:
        """Whether the next step could pass a limit on cells, on the log or on distance."""
        if self.step < self.known:
            return False
        return (
            len(self.cells) + len(self.pending) > self._max_cells
            or self._log_size > _MOST_CHANGES_KEPT
            or any(cell.level > self._max_level for cell in self.pending)
        )

    def neighbourhood(self, cell: Cell) -> str:
        """Spell what a cell sees at this step, from its side 1."""
        return self._stepper.neighbourhood(self.cells, cell)

    def forward(self) -> bool:
        """Take a step, unless a rule is missing, nothing moves, or the run has grown too large."""
        if self.step < self.known:
            self._swap_with_log(self.step)
        elif self.missing or not self.pending or self.is_too_large:
            return False
        else:
            self._take_new_step()
        self.step += 1
        return True

    def back(self) -> bool:
        """Go back a step, unless this is step 0."""
        if self.step == 0:
            return False
        self.step -= 1
        self._swap_with_log(self.step)
        return True

    def _take_new_step(self) -> None:
        changes = self._beyond_log.changes
        self._log.append(changes)
        self._log_size += _ENTRY_OVERHEAD + len(changes)
        self._swap_with_log(self.step)
        self._beyond_log = self._step_after(changes)

    def _step_after(self, changed: Mapping[Cell, str]) -> NextStep:
        return self._amend(self.cells, self._stepper.next_step(self.cells, changed))

    def _swap_with_log(self, index: int) -> None:
        changes = self._log[index]
        self._log[index] = {cell: self.cells.get(cell, self._quiescent) for cell in changes}
        self._stepper.apply(self.cells, changes)
