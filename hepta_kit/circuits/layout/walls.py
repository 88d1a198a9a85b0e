"""Walk along a wall with one hand on it, as one does in a maze. This works on any tiling."""

from collections.abc import Callable, Iterator

from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import side_towards


def follow_wall(
    wall: Cell, start: Cell, is_open: Callable[[Cell], bool], *, is_on_left: bool
) -> Iterator[Cell]:
    """Yield the open cells along a wall, once round it. A cell may come more than once.

    With the wall on the left, the walk goes counter-clockwise round it.

    Args:
        wall: A cell that is not open.
        start: An open cell that shares a side with it.
        is_open: Says whether the walk may enter a cell.
        is_on_left: Which hand is kept on the wall.
    """
    sides = start.tiling.sides
    sweep = range(-1, -sides - 1, -1) if is_on_left else range(1, sides + 1)
    here = start
    entry = side_towards(start, wall)
    first_step = None
    while True:
        yield here
        for turn in sweep:
            side = (entry + turn) % sides
            ahead = here.neighbour(side)
            if is_open(ahead):
                break
        else:
            return
        if (here, ahead) == first_step:
            return
        first_step = first_step or (here, ahead)
        entry = side_towards(ahead, here)
        here = ahead
