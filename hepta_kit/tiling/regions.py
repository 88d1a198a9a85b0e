"""Distances, discs, rings and paths."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_CELLS
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import CENTER, HEPTAGRID, Cell
from hepta_kit.tiling.digits import to_digits
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.motion import Motion


def distance(start: Cell | str, end: Cell | str) -> int:
    """Count the fewest sides that must be crossed to get from one cell to another.

    Args:
        start: A cell, or its address.
        end: Another.

    Examples:
        >>> hk.distance("12(1)", "2(2)")
        2
    """
    to_center = Motion(start).inverse()
    return to_center(end).level


def shortest_path(start: Cell | str, end: Cell | str) -> list[Cell]:
    """Find a shortest path between two cells, with both its ends.

    Args:
        start: The first cell, or its address.
        end: The last.

    Examples:
        >>> print(*hk.shortest_path("3(1)", "1(4)"))
        3(1) 1(1) 0 1(4)
    """
    # With the start moved to the centre, the line of the end's ancestors is a shortest path.
    from_center = Motion(start)
    line = [from_center.inverse()(end)]
    while line[-1].level:
        line.append(line[-1].father)
    return list(from_center.map(reversed(line)).values())


def disc_size(radius: int, max_cells: int = MAX_CELLS, tiling: Tiling = HEPTAGRID) -> int:
    """Count the cells of a disc. A disc of more than `max_cells` is refused."""
    if radius < 0:
        raise InputError(f"a radius cannot be negative, got {shorten(to_digits(radius))}")
    ring_sizes = tiling.ring_sizes()
    size = next(ring_sizes)
    for largest_fitting in range(radius):
        size += next(ring_sizes)
        if size > max_cells:
            raise InputError(
                f"a disc of radius {shorten(to_digits(radius))} is past the limit of "
                f"{max_cells:,} cells; the largest radius within it is {largest_fitting} "
                "(--max-cells sets the limit)"
            )
    return size


def disc(radius: int, center: Cell | str = CENTER, *, max_cells: int = MAX_CELLS) -> list[Cell]:
    """List the cells within some distance of a cell, ring by ring and counter-clockwise.

    Args:
        radius: The greatest distance.
        center: The cell in the middle, which decides the tiling, or its address.
        max_cells: The most cells to list.

    Raises:
        InputError: If the disc has more than `max_cells` cells.

    Examples:
        >>> [len(hk.disc(radius)) for radius in range(5)]
        [1, 8, 29, 85, 232]
    """
    center = cell(center)
    tiling = center.tiling
    disc_size(radius, max_cells, tiling)
    cells = [tiling.center]
    outer_ring = [tiling.center]
    for _ in range(radius):
        outer_ring = [son for father in outer_ring for son in father.sons]
        cells += outer_ring
    if center is tiling.center:
        return cells
    return list(Motion(center).map(cells).values())


def ring(radius: int, center: Cell | str = CENTER, *, max_cells: int = MAX_CELLS) -> list[Cell]:
    """List the cells at exactly some distance from a cell, counter-clockwise.

    Args:
        radius: The distance.
        center: The cell in the middle, which decides the tiling, or its address.
        max_cells: The most cells that the ring and all inside it may have.

    Raises:
        InputError: If they have more.

    Examples:
        >>> print(*hk.ring(1))
        1(1) 1(2) 1(3) 1(4) 1(5) 1(6) 1(7)
    """
    cells = disc(radius, center, max_cells=max_cells)
    if radius == 0:
        return cells
    inside = disc_size(radius - 1, max_cells, cells[0].tiling)
    return cells[inside:]


def side_towards(start: Cell, neighbour: Cell) -> int:
    """Return the index of `neighbour` in `start.neighbours`. The two must share a side."""
    # These two cases spare making all the other neighbours.
    if start.level and start.father is neighbour:
        return 0
    if neighbour.level and neighbour.father is start:
        return neighbour.facing_sides[0]
    try:
        return start.neighbours.index(neighbour, 0, start.tiling.sides)
    except ValueError:
        fault = "share only a vertex" if neighbour in start.neighbours else "are not neighbours"
        raise InputError(f"{shorten(str(start))} and {shorten(str(neighbour))} {fault}") from None


def walk(previous: Cell | str, start: Cell | str, turns: Iterable[int]) -> list[Cell]:
    """List the cells of a path that takes given turns.

    A turn is the number of sides, counter-clockwise, from the cell before to the cell after.

    Args:
        previous: The cell that the path comes from.
        start: The neighbour of `previous` at which it takes the first turn.
        turns: The turn to take at each cell.

    Returns:
        The cells after `start`, one for each turn.

    Examples:
        >>> print(*hk.walk("1(3)", "0", [4, 4, 4]))
        1(7) 4(7) 12(7)
    """
    current = cell(start)
    tiling = current.tiling
    entry_side = side_towards(current, cell(previous, tiling))
    cells = []
    for turn in turns:
        exit_side = (entry_side + turn) % tiling.sides
        entry_side = current.facing_sides[exit_side]
        current = current.neighbour(exit_side)
        cells.append(current)
    return cells


def turns_of(path: Sequence[Cell]) -> list[int]:
    """List the turn that a path takes at each cell but its two ends. This is the inverse of `walk`.

    Args:
        path: Cells, each of which is a neighbour of the one before.

    Raises:
        InputError: If two cells in a row are not neighbours.

    Examples:
        >>> hk.turns_of([hk.cell("1(3)"), hk.CENTER, hk.cell("1(7)"), hk.cell("3(7)")])
        [4, 3]
    """
    exit_sides = [side_towards(here, there) for here, there in pairwise(path)]
    turns = []
    for index in range(1, len(exit_sides)):
        facing_sides = path[index - 1].facing_sides
        entry_side = facing_sides[exit_sides[index - 1]]
        turns.append((exit_sides[index] - entry_side) % path[0].tiling.sides)
    return turns
