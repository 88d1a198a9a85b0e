"""A step that looks only where the last step changed something.

A cell whose neighbourhood did not change will do what it did before, which was nothing. So a
step costs in proportion to what moves, however much stands still. The editor's timeline,
completion and the gadget simulator of layouts all step this way.
"""

from collections.abc import Callable, Container, Iterable, Mapping, MutableMapping
from functools import lru_cache
from itertools import repeat
from operator import attrgetter
from typing import NamedTuple

from hepta_kit.tiling.cell import Cell

_NEIGHBOURS_REMEMBERED = 2**16


class NextStep(NamedTuple):
    """What a step will do: the cells' new states, and what each cell with no rule sees."""

    changes: dict[Cell, str]
    missing: dict[Cell, str]


class ChangeStepper:
    """Works out steps for cells that its caller keeps.

    `next_state` takes a neighbourhood spelled from side 1, and returns None if no rule covers
    it. It is called for every cell looked at, so it should remember its answers.
    """

    def __init__(self, quiescent: str, next_state: Callable[[str], str | None]) -> None:
        self._quiescent = quiescent
        self._next_state = next_state
        self._neighbours = lru_cache(_NEIGHBOURS_REMEMBERED)(attrgetter("neighbours"))

    def neighbourhood(self, cells: Mapping[Cell, str], cell: Cell) -> str:
        """Spell what one cell sees, from its side 1."""
        around = map(cells.get, self._neighbours(cell), repeat(self._quiescent))
        return cells.get(cell, self._quiescent) + "-" + "".join(around)

    def next_step(
        self, cells: Mapping[Cell, str], changed: Iterable[Cell], ignoring: Container[Cell] = ()
    ) -> NextStep:
        """Work out the step that follows one in which the cells `changed` took new states.

        For a first step, give every cell as changed. The cells of `ignoring` are not looked at.
        """
        # A dictionary, as the order of a set of cells differs from run to run.
        affected = {near: None for cell in changed for near in (cell, *self._neighbours(cell))}
        step = NextStep({}, {})
        for cell in affected:
            if cell in ignoring:
                continue
            seen = self.neighbourhood(cells, cell)
            state = self._next_state(seen)
            if state is None:
                step.missing[cell] = seen
            elif state != seen[0]:
                step.changes[cell] = state
        return step

    def apply(self, cells: MutableMapping[Cell, str], changes: Mapping[Cell, str]) -> None:
        """Make the changes in place. Cells that go quiescent are removed."""
        for cell, state in changes.items():
            if state == self._quiescent:
                cells.pop(cell, None)
            else:
                cells[cell] = state

    def forget_cells(self) -> None:
        """Let go of the cells seen so far, so that their memory can be freed."""
        self._neighbours.cache_clear()
