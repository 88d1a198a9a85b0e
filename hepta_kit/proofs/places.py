"""Between our cells and the checker's, which we call places: a ring, and an index round it."""

from collections.abc import Iterable
from functools import cache

from hepta_kit.proofs import check
from hepta_kit.tiling.address import cells_at, tile_numbers
from hepta_kit.tiling.cell import CENTER, Cell

Place = check.Cell


@cache
def _first_number(ring: int) -> int:
    """The number of a sector's first tile on a ring. These are the odd Fibonacci numbers."""
    inner_width = check.sector_width(ring - 1) if ring > 1 else 0
    return check.sector_width(ring) - inner_width


def places_of(cells: Iterable[Cell]) -> dict[Cell, Place]:
    """The place of each of some cells."""
    places = {}
    for cell, number in tile_numbers(cells).items():
        ring = cell.level
        if ring == 0:
            places[cell] = (0, 0)
            continue
        in_earlier_sectors = (cell.sector - 1) * check.sector_width(ring)
        places[cell] = (ring, in_earlier_sectors + number - _first_number(ring))
    return places


def cell_at(place: Place) -> Cell:
    """The cell at a place."""
    ring, index = place
    if ring == 0:
        return CENTER
    earlier_sectors, offset = divmod(index, check.sector_width(ring))
    coordinates = (earlier_sectors + 1, _first_number(ring) + offset)
    return cells_at([coordinates])[coordinates]
