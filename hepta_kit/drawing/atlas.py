"""Where some cells lie, told without coordinates, which floats could not hold for far cells.

Each cell is only linked to those that it touches. A viewer starts from the cell in the middle of
its picture, and follows the links outwards for as long as cells are large enough to see.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import Cell

MAX_ATLAS_CELLS = 250_000


class Link(NamedTuple):
    """The way from a cell to another that shares a corner. Side i starts at corner i.

    Attributes:
        corner: The shared corner, as the first cell numbers it.
        turns: How many cells further round that corner the other lies, clockwise.
        other_corner: The shared corner, as the other cell numbers it.
        other: The index of the other cell.
    """

    corner: int
    turns: int
    other_corner: int
    other: int


def require_few_cells(count: int) -> None:
    """Refuse more cells than a recording may hold."""
    if count > MAX_ATLAS_CELLS:
        raise InputError(
            f"a recording holds {MAX_ATLAS_CELLS:,} cells at most, with those that lead to "
            "cell 0; record fewer steps, or a smaller pattern"
        )


def with_ancestors(cells: Iterable[Cell]) -> dict[Cell, int]:
    """Number some cells, and every cell between them and cell 0.

    Two shortest paths to cell 0 that start near each other soon touch. So with their ancestors,
    any two nearby cells are joined by a short chain of links, whatever lies between them.
    """
    indices: dict[Cell, int] = {}
    for place in cells:
        while place not in indices:
            indices[place] = len(indices)
            place = place.father
        require_few_cells(len(indices))
    return indices


def links(place: Cell, indices: Mapping[Cell, int]) -> tuple[Link, ...]:
    """Link each corner of a cell to the next numbered cell round it, if there is one."""
    found = []
    for corner in range(place.tiling.sides):
        for turns, (other, other_corner) in enumerate(_round_corner(place, corner), 1):
            if other in indices:
                found.append(Link(corner, turns, other_corner, indices[other]))
                break
    return tuple(found)


def _round_corner(start: Cell, corner: int) -> Iterator[tuple[Cell, int]]:
    """Yield the other cells at a corner, clockwise, each with its own number for the corner."""
    sides = start.tiling.sides
    place = start
    while True:
        # The neighbour runs along the shared side the other way, so the corner ends its side.
        facing_side = place.facing_sides[corner]
        place = place.neighbour(corner)
        corner = (facing_side + 1) % sides
        if place is start:
            return
        yield place, corner
