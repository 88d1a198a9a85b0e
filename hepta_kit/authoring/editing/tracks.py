"""Finding a way for a new track, among the cells that are on the plane already."""

import heapq
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import count

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.errors import InputError
from hepta_kit.model.bends import is_clear
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.motion import Motion
from hepta_kit.tiling.regions import shortest_path

# A blank cell between two structures sees them both, and may have no rule for that. So a track
# would rather take this many cells more than have one cell so near.
_COST_OF_CROWDING = 6
# Almost all of a hyperbolic disc is its rim, so the search keeps this near to what it goes round.
_REACH = 3
_MOST_CELLS_SEARCHED = 20_000

TAIL_LENGTH = 4
"""How many cells of a path decide where it may go next. With one more they can curl or touch."""

_Tail = tuple[Cell, ...]


def clear_path(
    start: Cell,
    end: Cell,
    occupied: Collection[Cell],
    style: TrackStyle | None = None,
    *,
    behind: Sequence[Cell] = (),
    ahead: Sequence[Cell] = (),
) -> list[Cell]:
    """Find a short path between two cells that touches no occupied cell, except for those two.

    It leaves two blank cells beside it, and beside its milestones, where it can. The search is A*.

    Args:
        start: The first cell.
        end: The last cell.
        occupied: The cells to keep away from.
        style: The kind of track, which says what turns it may take and where its milestones go.
        behind: The last few cells of a track that leads to `start`, in the direction of travel.
        ahead: The first few cells of a track that goes on from `end`.

    Raises:
        InputError: If no such path is found.
    """
    straight = shortest_path(start, end)
    obstacles = {cell for cell in occupied if cell not in (start, end)}
    router = _Router(straight, obstacles, style, behind, ahead)
    if router.is_ideal(straight):
        return straight
    return router.search()


class _Router:
    def __init__(
        self,
        straight: list[Cell],
        obstacles: set[Cell],
        style: TrackStyle | None,
        behind: Sequence[Cell],
        ahead: Sequence[Cell],
    ) -> None:
        self._start = straight[0]
        self._end = straight[-1]
        self._obstacles = obstacles
        self._behind = tuple(behind)
        self._ahead = tuple(ahead)
        # A plain track may bend in any way that does not fold it back on itself.
        self._style = style if style and (style.milestones or style.turns is not None) else None
        self._width = style.reach if style else 0
        self._beside_line = {near for cell in straight for near in cell.neighbours}
        # The more cells meet at a vertex, the further out a way round a corner leads.
        self._reach = _REACH + self._width + self._end.tiling.cells_at_vertex // 2 - 1
        self._from_end = Motion(self._end).inverse().mover()
        self._is_within = cache(self._is_within_distance)

    def is_ideal(self, path: list[Cell]) -> bool:
        """Tell whether no other path could be clearer. Next to its ends, none has a choice."""
        if any(self._is_within(cell, 1) for cell in path[1:-1]):
            return False
        room = 2 + self._width
        if any(self._is_within(cell, room) for cell in path[room:-room]):
            return False
        return self._fits([*self._behind, *path, *self._ahead], path)

    def _fits(self, track: Sequence[Cell], new: Sequence[Cell]) -> bool:
        """Tell whether a stretch is in the style, with room for the milestones of its new cells."""
        if self._style is None:
            return True
        if not is_clear(track, self._style):
            return False
        bends = zip(track, track[1:], track[2:], strict=False)
        # At its ends a track meets what is drawn already, and that takes a milestone's place.
        inner = set(new) - {self._start, self._end}
        milestones = (self._style.milestones_along(bend) for bend in bends if bend[1] in inner)
        return all(self._obstacles.isdisjoint(cells) for cells in milestones)

    def search(self) -> list[Cell]:
        tickets = count()
        first: _Tail = (*self._behind, self._start)
        came_from: dict[_Tail, _Tail | None] = {}
        waiting: list[tuple[int, int, int, _Tail, _Tail | None]] = [(0, 0, 0, first, None)]
        # Only the last turn matters to a plain track, but a curl in another takes several.
        remembered = TAIL_LENGTH if self._style else 2
        while waiting and len(came_from) < _MOST_CELLS_SEARCHED:
            stop_if_cancelled()
            _, _, cost, tail, earlier = heapq.heappop(waiting)
            if tail in came_from:
                continue
            came_from[tail] = earlier
            if tail[-1] is self._end:
                return _traced_back(tail, came_from)
            for onward in self._ways_on(tail):
                total = cost + 1 + _COST_OF_CROWDING * self._crowding(onward)
                estimate = total + self._from_end(onward).level
                longer = (*tail, onward)[-remembered:]
                heapq.heappush(waiting, (estimate, next(tickets), total, longer, tail))
        needs = "keeps clear of the others"
        if self._style:
            turns = ", ".join(map(str, self._style.turns_on(self._end.tiling)))
            needs = f"turns only by {turns} and {needs}"
        raise InputError(
            f"no track was found between those cells that {needs}; "
            "lay it in shorter pieces, or paint it"
        )

    def _crowding(self, cell: Cell) -> int:
        """Count by how many cells a track here would be nearer to an obstacle than it likes."""
        return sum(self._is_within(cell, distance) for distance in range(2, 3 + self._width))

    def _ways_on(self, tail: _Tail) -> Iterator[Cell]:
        here = tail[-1]
        # A track goes from side to side, even where a vertex makes cells neighbours.
        sides = here.tiling.sides
        backwards = [near for cell in tail[-2:-1] for near in (cell, *cell.neighbours[:sides])]
        for onward in here.neighbours[:sides]:
            if onward in backwards:
                continue
            if onward is self._end:
                if self._fits([*tail, onward, *self._ahead], [here, onward]):
                    yield onward
                continue
            is_in_reach = onward in self._beside_line or self._is_within(onward, self._reach)
            if (
                is_in_reach
                and not self._is_within(onward, 1)
                and self._fits([*tail, onward], [here])
            ):
                yield onward

    def _is_within_distance(self, cell: Cell, distance: int) -> bool:
        """Tell whether an obstacle is so near to a cell."""
        if cell in self._obstacles:
            return True
        return distance > 0 and any(self._is_within(near, distance - 1) for near in cell.neighbours)


def _traced_back(last: _Tail, came_from: dict[_Tail, _Tail | None]) -> list[Cell]:
    path = []
    step: _Tail | None = last
    while step:
        path.append(step[-1])
        step = came_from[step]
    return path[::-1]
