"""The arithmetic of the heptagrid's rings, which names and counts cells without making them.

A cell's *index* on its ring is how many cells come before it, counter-clockwise from the first
cell of sector 1. Ring n has about 2.6 ** n cells, so an index can be a very large number.

Each ring is made from the one before, by the tree that `fibonacci_tree` describes. A white cell
has the sons "black white white", and a black one has "black white":

    ring n        W        B      W
                / | \\     / \\    / | \\
    ring n + 1  B W W     B W    B W W

That holds for the rings round any convex region too, so layout counts with these functions as well.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from hepta_kit.tiling.address import Coordinates, cells_at, tile_numbers
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.fibonacci_tree import BLACK, SIDES, TREE, WHITE
from hepta_kit.tiling.numbering import father_number

RingCell = tuple[int, int]
"""A cell, given as its ring and its index on that ring."""

# Each ring is 2 ** 1.388 times as long as the one before. These are safe bounds on that.
LEAST_BITS_PER_RING = 1.38
MOST_BITS_PER_RING = 1.4


def ring_length(ring: int) -> int:
    """Count the cells of a ring."""
    return SIDES * TREE.descendants(ring - 1)[WHITE] if ring else 1


def is_on_ring(ring: int, index: int) -> bool:
    """Tell whether a ring is long enough to have a cell with this index."""
    # The first test spares working out the length of a far ring for a short number.
    return index.bit_length() < LEAST_BITS_PER_RING * ring or index < ring_length(ring)


def ring_cells_of(cells: Iterable[Cell]) -> dict[Cell, RingCell]:
    """Return the ring and the index of each of some cells."""
    return {
        cell: (cell.level, _index(cell.level, cell.sector, number))
        for cell, number in tile_numbers(cells).items()
    }


def cells_on_rings(ring_cells: Collection[RingCell]) -> dict[RingCell, Cell]:
    """Make the cells that have some rings and indices."""
    coordinates = {each: _coordinates(*each) for each in ring_cells}
    cells = cells_at(coordinates.values())
    return {each: cells[found] for each, found in coordinates.items()}


def are_neighbours(first: RingCell, second: RingCell) -> bool:
    """Tell whether two cells share a side."""
    (inner_ring, inner), (outer_ring, outer) = sorted([first, second])
    if inner_ring == outer_ring:
        return inner != outer and outer - inner in (1, ring_length(outer_ring) - 1)
    if outer_ring != inner_ring + 1:
        return False
    if inner == _father(outer_ring, outer):
        return True
    # A first son also touches the father of the cell before it.
    return inner == _father(outer_ring, (outer - 1) % ring_length(outer_ring))


def _father(ring: int, index: int) -> int:
    sector, number = _coordinates(ring, index)
    return _index(ring - 1, sector, father_number(number))


def _index(ring: int, sector: int, number: int) -> int:
    if ring == 0:
        return 0
    # A sector's first number on a ring is also how many descendants a black cell has so far down.
    counts = TREE.descendants(ring - 1)
    return (sector - 1) * counts[WHITE] + number - counts[BLACK]


def _coordinates(ring: int, index: int) -> Coordinates:
    if ring == 0:
        return 0, 0
    counts = TREE.descendants(ring - 1)
    sectors_before, offset = divmod(index, counts[WHITE])
    return sectors_before + 1, counts[BLACK] + offset


class Before(NamedTuple):
    """How many cells come before some cell on its ring, and how many of those are black."""

    cells: int
    blacks: int


def count_before(ancestor: Before, ranks: Iterable[int]) -> Before:
    """Count the cells before a descendant, given those before its ancestor.

    Each rank says which son is taken on the way down, from 0 for the first.
    """
    cells, blacks = ancestor
    for rank in ranks:
        # Each cell has one black son. A white cell has three sons in all, and a black one two.
        cells, blacks = 3 * cells - blacks + rank, cells + 1 if rank else cells
    return Before(cells, blacks)


def ranks_of_descendant(depth: int, offset: int) -> list[int]:
    """Find the way down to a descendant `depth` rings out, which has `offset` others before it."""
    ranks = []
    for below in reversed(range(depth)):
        of_white, of_black = descendants(below)
        if offset < of_black:
            ranks.append(0)
        else:
            whites_before, offset = divmod(offset - of_black, of_white)
            ranks.append(1 + whites_before)
    return ranks


_DESCENDANTS_BY_DEPTH = {0: (1, 1)}


def descendants(depth: int) -> tuple[int, int]:
    """Count the descendants of a white cell and of a black one, `depth` rings further out.

    Every lesser depth is remembered, which suits a caller that goes ring by ring.
    """
    for known in range(len(_DESCENDANTS_BY_DEPTH) - 1, depth):
        white, black = _DESCENDANTS_BY_DEPTH[known]
        _DESCENDANTS_BY_DEPTH[known + 1] = black + 2 * white, black + white
    return _DESCENDANTS_BY_DEPTH[depth]


def carry_outwards(inner: int, outer: int, rings: int) -> tuple[int, int]:
    """Carry a pair of indices on neighbouring rings outwards, by two rings or more.

    With each ring, `inner` becomes `outer`, and `outer` becomes 3 * outer - inner. That takes a
    father and its first son to that son and its own first son.
    """
    # The number of a white cell's descendants grows in the same way.
    least, middle, most = (descendants(rings - back)[WHITE] for back in (2, 1, 0))
    return middle * outer - least * inner, most * outer - middle * inner


def count_fathers(row: Before) -> tuple[int, int]:
    """Count the white and the black fathers of a row of cells that is made of whole families."""
    return row.cells - 2 * row.blacks, 3 * row.blacks - row.cells
