"""The canonical form of a pattern: one chosen copy, which is the same for all its moved copies.

A *flag* is a cell with one of its sides. One motion lays a given flag on side 1 of cell 0, so a
pattern has one copy for each flag of its own cells. The canonical form is the copy whose code
comes first. Only flags of one description are tried, which is chosen without regard to position.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.model.codes import spell_cells
from hepta_kit.model.pattern import Pattern
from hepta_kit.tiling.interface import Cell
from hepta_kit.tiling.motion import Motion

# In a description, this stands for the quiescent state. It sorts before every letter.
_BLANK = "."


class Form(NamedTuple):
    """A copy of a pattern, its spelling as in a code, and the motion that made it."""

    spelling: str
    pattern: Pattern
    motion: Motion

    def rank(self) -> tuple[int, str]:
        """Give the key by which forms are compared, so that codes are short."""
        return len(self.spelling), self.spelling


def canonical_form(pattern: Pattern) -> Form:
    """Choose the copy of a pattern that stands for all its moved copies. It must have a cell."""
    center = pattern.tiling.center
    motions = (Motion.taking(cell, side, center, 0) for cell, side in _rarest_flags(pattern))
    return min((moved_form(pattern, motion) for motion in motions), key=Form.rank)


def moved_form(pattern: Pattern, motion: Motion) -> Form:
    """Move a pattern, and spell it."""
    stop_if_cancelled()
    moved = pattern.moved(motion)
    return Form(spell_cells(moved), moved, motion)


def _rarest_flags(pattern: Pattern) -> Iterable[tuple[Cell, int]]:
    """Describe each flag by the states round its cell, and return those of the rarest kind.

    Among kinds that are as rare, the last in order has its neighbours first. That tends to put a
    crowded cell in the middle.
    """
    cells = pattern.cells
    sides = pattern.tiling.sides
    flags: dict[str, list[tuple[Cell, int]]] = defaultdict(list)
    for cell, state in cells.items():
        around = "".join([cells.get(cell.neighbour(side), _BLANK) for side in range(sides)])
        for side in range(sides):
            flags[around[side:] + around[:side] + state].append((cell, side))
    return flags[max(flags, key=lambda description: (-len(flags[description]), description))]
