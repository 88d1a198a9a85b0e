"""Find the path of one wire: along a contour, with the turns that a track may take.

A contour is the shortest way round, but it may bend more sharply than the rules allow, or leave no
room for a milestone. So it only guides a weighted A* search (Pohl, 1970), which keeps to it where
it can. Each cell of the path then costs the search about one step.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.layout.contours.room import Room
from hepta_kit.circuits.layout.measure.track_verifier import longest_stretch
from hepta_kit.circuits.layout.turns import spell, turns_along
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import side_towards

# With a weight of 1 the path would be the shortest, but after each detour the search would try
# again every choice since the start. With 2 it goes back three cells for each cell of a detour.
_WEIGHT = 2
# A way round one bad bend is found in a few hundred steps. After this many, there is none nearby.
_PATIENCE = 20_000


class _Step(NamedTuple):
    """The last cell of a path that is being tried.

    Attributes:
        turns: The path's last turns, as far back as one cell may see.
        length: How many steps have led here.
        to_go: How many are left. Off the contour, this supposes that each step led further off.
    """

    cell: Cell
    before: "_Step | None"
    turns: str
    length: int
    to_go: int


class PathSearch:
    """The search for one wire.

    Args:
        room: What has been laid, without the wire's own stubs.
        style: The style of the track.
        allows: Says whether the rules carry the wire's locomotives through some turns.
        head: The path from the source's gadget to the first cell that has room.
        tail: The path from the last cell that has room to the target's gadget.
    """

    def __init__(
        self,
        room: Room,
        style: TrackStyle,
        allows: Callable[[str], bool],
        head: Sequence[Cell],
        tail: Sequence[Cell],
    ) -> None:
        self._room = room
        self._style = style
        self._allows = allows
        self._head = head
        self._tail = tail
        self._next_on_tail = dict(pairwise(tail))
        tiling = head[0].tiling
        self._sides = tiling.sides
        self._turns = {turn: spell([turn]) for turn in style.turns_on(tiling)}
        self._memory = longest_stretch(tiling) + 2 * style.reach

    def along(self, contour: Sequence[Cell]) -> list[Cell] | None:
        """Return a whole path near a contour from the head to the tail, if there is one."""
        to_go = _steps_to_end([*contour, *self._tail[1:]])
        before = _Step(self._head[-2], None, "", 0, 0)
        turns = turns_along(self._head)[-self._memory :]
        start = _Step(self._head[-1], before, turns, 0, to_go[self._head[-1]])
        # Among equal steps the earliest offered is taken, so the path is the same every time.
        order = count()
        waiting = [(0, next(order), start)]
        tried = set()
        nearest, patience = start.to_go, _PATIENCE
        while waiting and patience:
            stop_if_cancelled()
            *_, step = heapq.heappop(waiting)
            patience -= 1
            if (step.cell, step.turns) in tried or not (step is start or self._is_allowed(step)):
                continue
            tried.add((step.cell, step.turns))
            if step.cell is self._tail[-1]:
                return [*self._head[:-2], *_cells_up_to(step)]
            if step.to_go < nearest:
                nearest, patience = step.to_go, _PATIENCE
            for onward in self._steps_from(step, to_go):
                priority = onward.length + _WEIGHT * onward.to_go
                heapq.heappush(waiting, (priority, next(order), onward))
        return None

    def _steps_from(self, step: _Step, to_go: Mapping[Cell, int]) -> Iterator[_Step]:
        """Offer every turn. Most are never taken, so they are checked only when they are."""
        assert step.before is not None
        entry = side_towards(step.cell, step.before.cell)
        remembered = step.turns[1 - self._memory :]
        for turn, letter in self._turns.items():
            cell = step.cell.neighbour((entry + turn) % self._sides)
            left = to_go.get(cell, step.to_go + 1)
            yield _Step(cell, step, remembered + letter, step.length + 1, left)

    def _is_allowed(self, step: _Step) -> bool:
        last = step.before
        assert last is not None
        if last.cell in self._tail[1:]:
            return step.cell is self._next_on_tail[last.cell] and self._allows(step.turns)
        is_onto_tail = step.cell is self._next_on_tail.get(last.cell)
        if not is_onto_tail and not self._room.has_room_for_track(step.cell):
            return False
        return self._allows(step.turns) and self._has_room_for_milestones(step)

    def _has_room_for_milestones(self, step: _Step) -> bool:
        """Whether the milestones of the turn that led to a step are free."""
        if not self._style.milestones:
            return True
        last = step.before
        assert last is not None
        assert last.before is not None
        bend = [last.before.cell, last.cell, step.cell]
        return all(map(self._room.is_free, self._style.milestones_along(bend)))


def _steps_to_end(walk: Sequence[Cell]) -> dict[Cell, int]:
    """Count the steps from each cell of a walk to its end, leaving out the loops that it makes."""
    to_go: dict[Cell, int] = {}
    steps = -1
    for cell in reversed(walk):
        steps = to_go.setdefault(cell, steps + 1)
    return to_go


def _cells_up_to(last: _Step) -> list[Cell]:
    cells = []
    step: _Step | None = last
    while step is not None:
        cells.append(step.cell)
        step = step.before
    return cells[::-1]
