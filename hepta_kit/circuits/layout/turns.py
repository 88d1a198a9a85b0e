"""The shape of a path as a string of turns, with one digit for each cell.

A turn is the number of sides, counter-clockwise, from the previous cell to the next. No turn goes
exactly straight on, so a straight track takes the two nearest by turns.
"""

from collections.abc import Sequence
from itertools import cycle, islice

from hepta_kit.tiling.cell import SIDES, Cell
from hepta_kit.tiling.regions import turns_of, walk

TRACK_TURNS = "2345"
"""The turns that a track can take. At a sharper one, the cells before and after would touch."""

_STRAIGHT = "34"
_CURVED_RIGHT = "32"
_MIRROR = str.maketrans({str(turn): str(SIDES - turn) for turn in range(1, SIDES)})


def straight(length: int) -> str:
    """The turns of a straight track."""
    return "".join(islice(cycle(_STRAIGHT), length))


def curved_right(length: int) -> str:
    """The turns of a track that curves to its right, but never so far as to meet itself.

    An arch that passes on that side is hardly the longer for it.
    """
    ends = "3"
    return ends + "".join(islice(cycle(_CURVED_RIGHT), length - 2)) + ends


def mirrored(turns: str) -> str:
    """The turns of a path's mirror image."""
    return turns.translate(_MIRROR)


def backwards(turns: str) -> str:
    """The turns of the same path, taken from its other end."""
    return mirrored(turns[::-1])


def turns_along(path: Sequence[Cell]) -> str:
    """The turn at each cell of a path, its two ends aside."""
    return "".join(map(str, turns_of(path)))


def cells_after(previous: Cell, start: Cell, turns: str) -> list[Cell]:
    """The cells after `start` on a path that comes from `previous` and takes these turns."""
    return walk(previous, start, map(int, turns))
