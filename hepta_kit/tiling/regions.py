"""Distances, discs, rings and paths."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from hepta_kit.errors import InputError, shorten
from hepta_kit.limits import MAX_CELLS
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import CENTER, SIDES, Cell
from hepta_kit.tiling.motion import Motion


def distance(start: Cell | str, end: Cell | str) -> int:
    """The fewest sides to cross from one cell to another."""
    return Motion(start).inverse()(end).level


def shortest_path(start: Cell | str, end: Cell | str) -> list[Cell]:
    """A shortest path, both ends included."""
    motion = Motion(start)
    line = [motion.inverse()(end)]
    while line[-1].level:
        line.append(line[-1].father)
    return list(motion.map(reversed(line)).values())


def disc_size(radius: int, max_cells: int = MAX_CELLS) -> int:
    """How many cells a disc has. A disc of more than `max_cells` is refused."""
    if radius < 0:
        raise InputError(f"a radius cannot be negative, got {radius}")
    size, inner, outer = 1, 0, SIDES
    for fitting in range(radius):
        size, inner, outer = size + outer, outer, 3 * outer - inner
        if size > max_cells:
            raise InputError(
                f"a disc of radius {shorten(str(radius))} is past the limit of {max_cells:,} "
                f"cells; the largest radius within it is {fitting} (--max-cells sets the limit)"
            )
    return size


def disc(radius: int, center: Cell | str = CENTER, *, max_cells: int = MAX_CELLS) -> list[Cell]:
    """The cells within `radius` of `center`, ring by ring, each ring counter-clockwise."""
    disc_size(radius, max_cells)
    cells, outer = [CENTER], [CENTER]
    for _ in range(radius):
        outer = [son for father in outer for son in father.sons]
        cells += outer
    return cells if cell(center) is CENTER else list(Motion(center).map(cells).values())


def ring(radius: int, center: Cell | str = CENTER, *, max_cells: int = MAX_CELLS) -> list[Cell]:
    """The cells at exactly `radius` from `center`, counter-clockwise."""
    cells = disc(radius, center, max_cells=max_cells)
    return cells[disc_size(radius - 1, max_cells) :] if radius else cells


def side_towards(start: Cell, neighbour: Cell) -> int:
    """The index of `neighbour` in `start.neighbours`."""
    try:
        return start.neighbours.index(neighbour)
    except ValueError:
        raise InputError(
            f"{shorten(str(start))} and {shorten(str(neighbour))} are not neighbours"
        ) from None


def walk(previous: Cell | str, start: Cell | str, turns: Iterable[int]) -> list[Cell]:
    """The cells after `start` on a path that comes from `previous` and takes these turns.

    A turn is the number of sides, counter-clockwise, from the previous cell to the next.
    """
    current = cell(start)
    behind, cells = side_towards(current, cell(previous)), []
    for turn in turns:
        side = (behind + turn) % SIDES
        current, behind = current.neighbour(side), current.facing_sides[side]
        cells.append(current)
    return cells


def turns_of(path: Sequence[Cell]) -> list[int]:
    """The turn at each cell of a path, its two ends aside."""
    sides = [side_towards(here, there) for here, there in pairwise(path)]
    return [
        (leaving - previous.facing_sides[arriving]) % SIDES
        for previous, (arriving, leaving) in zip(path, pairwise(sides), strict=False)
    ]
