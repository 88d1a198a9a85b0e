"""Finding a way for a new track, among the cells that are on the plane already."""

import heapq
from collections.abc import Collection, Iterator
from functools import cache
from itertools import count

from hepta_kit.errors import InputError
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import shortest_path

# A blank cell between two structures sees them both, and may have no rule for that. So a track
# would rather take this many cells more than have one cell so near.
_COST_OF_CROWDING = 6
# Almost all of a hyperbolic disc is its rim, so the search keeps this near to what it goes round.
_REACH = 3
_MOST_CELLS_SEARCHED = 20_000

_Step = tuple[Cell | None, Cell]


def clear_path(start: Cell, end: Cell, occupied: Collection[Cell]) -> list[Cell]:
    """A short path between two cells that touches no occupied cell, except for those two.

    It leaves two blank cells beside it where it can. The search is A*.

    Raises:
        InputError: If no such path is found.
    """
    straight = shortest_path(start, end)
    router = _Router(straight, {cell for cell in occupied if cell not in (start, end)})
    if router.is_ideal(straight):
        return straight
    return router.search()


class _Router:
    def __init__(self, straight: list[Cell], obstacles: set[Cell]) -> None:
        self._start = straight[0]
        self._end = straight[-1]
        self._obstacles = obstacles
        self._beside_line = {near for cell in straight for near in cell.neighbours}
        # The more cells meet at a vertex, the further out a way round a corner leads.
        self._reach = _REACH + self._end.tiling.cells_at_vertex // 2 - 1
        self._from_end = Motion(self._end).inverse().mover()
        self._is_within = cache(self._is_within_distance)

    def is_ideal(self, path: list[Cell]) -> bool:
        """Whether no other path could be clearer. Next to its ends, none has a choice."""
        if any(self._is_within(cell, 1) for cell in path[1:-1]):
            return False
        return not any(self._is_within(cell, 2) for cell in path[2:-2])

    def search(self) -> list[Cell]:
        tickets = count()
        first: _Step = (None, self._start)
        came_from: dict[_Step, _Step | None] = {}
        waiting: list[tuple[int, int, int, _Step, _Step | None]] = [(0, 0, 0, first, None)]
        while waiting and len(came_from) < _MOST_CELLS_SEARCHED:
            _, _, cost, step, earlier = heapq.heappop(waiting)
            if step in came_from:
                continue
            came_from[step] = earlier
            _, here = step
            if here is self._end:
                return _traced_back(step, came_from)
            for onward in self._ways_on(step):
                total = cost + 1 + (_COST_OF_CROWDING if self._is_within(onward, 2) else 0)
                estimate = total + self._from_end(onward).level
                heapq.heappush(waiting, (estimate, next(tickets), total, (here, onward), step))
        raise InputError(
            "no track was found between those cells that keeps clear of the others; "
            "lay it in shorter pieces, or paint it"
        )

    def _ways_on(self, step: _Step) -> Iterator[Cell]:
        previous, here = step
        # A track goes from side to side, even where a vertex makes cells neighbours.
        sides = here.tiling.sides
        for onward in here.neighbours[:sides]:
            turns_back = previous and (onward is previous or onward in previous.neighbours[:sides])
            if turns_back:
                continue
            is_in_reach = onward in self._beside_line or self._is_within(onward, self._reach)
            if onward is self._end or (is_in_reach and not self._is_within(onward, 1)):
                yield onward

    def _is_within_distance(self, cell: Cell, distance: int) -> bool:
        """Whether an obstacle is so near to a cell."""
        if cell in self._obstacles:
            return True
        return distance > 0 and any(self._is_within(near, distance - 1) for near in cell.neighbours)


def _traced_back(last: _Step, came_from: dict[_Step, _Step | None]) -> list[Cell]:
    path = []
    step: _Step | None = last
    while step:
        path.append(step[1])
        step = came_from[step]
    return path[::-1]
