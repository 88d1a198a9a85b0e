"""A run that can be wound forwards and back."""

from functools import lru_cache
from operator import attrgetter

from hepta_kit.limits import MAX_LEVEL
from hepta_kit.model.pattern import Pattern
from hepta_kit.model.rules.table import RuleTable
from hepta_kit.tiling.cell import Cell

_MOST_CHANGES_KEPT = 6_000_000


class Timeline:
    """Keeps only what each step changes, and looks only where the last one did.

    At every step, `pending` has the changes that the next will make, and `missing` has the cells
    with no rule. It does not go on while there are any, nor past `max_cells` non-quiescent cells.
    """

    def __init__(self, start: Pattern, rules: RuleTable, max_cells: int) -> None:
        self.cells, self.step = dict(start.cells), 0
        self._blank, self._max_cells = rules.states.quiescent, max_cells
        self._next_state = lru_cache(maxsize=2**16)(rules.next_state)
        self._around = lru_cache(maxsize=2**16)(attrgetter("neighbours"))
        # Each entry holds the states on the other side of one step, and is swapped as it is passed.
        self._log: list[dict[Cell, str]] = []
        self._kept = 0
        self._frontier, self._frontier_missing = self._look(self.cells)

    @property
    def known(self) -> int:
        """The furthest step reached so far."""
        return len(self._log)

    @property
    def pending(self) -> dict[Cell, str]:
        return self._log[self.step] if self.step < self.known else self._frontier

    @property
    def missing(self) -> dict[Cell, str]:
        return {} if self.step < self.known else self._frontier_missing

    @property
    def is_too_large(self) -> bool:
        return self.step == self.known and (
            len(self.cells) + len(self._frontier) > self._max_cells
            or self._kept > _MOST_CHANGES_KEPT
            or any(cell.level > MAX_LEVEL for cell in self._frontier)
        )

    def neighbourhood(self, cell: Cell) -> str:
        state_at, blank = self.cells.get, self._blank
        return (
            state_at(cell, blank) + "-" + "".join([state_at(n, blank) for n in self._around(cell)])
        )

    def forward(self) -> bool:
        """Take a step, unless a rule is missing, nothing moves, or the run has grown too large."""
        if self.step < self.known:
            self._swap(self.step)
        elif self.missing or not self.pending or self.is_too_large:
            return False
        else:
            self._log.append(self._frontier)
            self._kept += 3 + len(self._frontier)
            self._swap(self.step)
            self._frontier, self._frontier_missing = self._look(self._log[-1])
        self.step += 1
        return True

    def back(self) -> bool:
        if not self.step:
            return False
        self.step -= 1
        self._swap(self.step)
        return True

    def _swap(self, index: int) -> None:
        entry = self._log[index]
        for cell, state in entry.items():
            entry[cell] = self.cells.pop(cell, self._blank)
            if state != self._blank:
                self.cells[cell] = state

    def _look(self, changed: dict[Cell, str]) -> tuple[dict[Cell, str], dict[Cell, str]]:
        changes, missing = {}, {}
        for cell in {near: None for at in changed for near in (at, *self._around(at))}:
            seen = self.neighbourhood(cell)
            if (state := self._next_state(seen)) is None:
                missing[cell] = seen
            elif state != seen[0]:
                changes[cell] = state
        return changes, missing
