"""The shape of a path as a string of turns, with one character for each cell.

A cell's *turn* is the number of sides, counter-clockwise, from the cell before it to the cell
after it. A heptagon has no side straight ahead, so a straight track takes 3 and 4 in alternation,
as in "3434". Turns of 2 and 3 go to the right, and turns of 4 and 5 to the left.

Strings are quick to slice, search and hash, and a large layout has millions of turns.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import cycle, islice

from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.regions import turns_of, walk

# A turn past 9 is written with the characters that follow the digits.
_ZERO = ord("0")


def spell(turns: Iterable[int]) -> str:
    """Write turns as a string."""
    return "".join([chr(_ZERO + turn) for turn in turns])


def straight(length: int, style: TrackStyle, tiling: Tiling, *, is_reversed: bool = False) -> str:
    """Return the turns of a track that runs as straight as its style allows.

    With `is_reversed`, the turns are listed against the direction of travel.
    """
    pair = spell(style.straight_turns(tiling))
    if is_reversed:
        pair = backwards(pair, tiling)
    return "".join(islice(cycle(pair), length))


def mirrored(turns: str, tiling: Tiling = HEPTAGRID) -> str:
    """Return the turns of a path's mirror image."""
    return turns.translate(_mirror(tiling.sides))


@cache
def _mirror(sides: int) -> dict[int, int]:
    return {_ZERO + turn: _ZERO + sides - turn for turn in range(1, sides)}


def backwards(turns: str, tiling: Tiling = HEPTAGRID) -> str:
    """Return the turns of the same path, walked from its other end."""
    return mirrored(turns[::-1], tiling)


def turns_along(path: Sequence[Cell]) -> str:
    """Return the turn at each cell of a path but its two ends."""
    return spell(turns_of(path))


def cells_after(previous: Cell, start: Cell, turns: str) -> list[Cell]:
    """Walk a path that comes from `previous` to `start`, and return the cells after `start`."""
    return walk(previous, start, [ord(turn) - _ZERO for turn in turns])


def path_with(turns: str, tiling: Tiling = HEPTAGRID) -> list[Cell]:
    """Return a path that comes to cell 0 across its first side, and then takes these turns."""
    before = tiling.center.neighbour(0)
    return [before, tiling.center, *cells_after(before, tiling.center, turns)]
