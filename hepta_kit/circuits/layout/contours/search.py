"""Find the path of one wire: along a contour, with the turns that a track may take.

A contour is the shortest way round, but it may bend more sharply than the rules allow, or leave no
room for a milestone. A track also needs room to swing onto it, and off it again. So the contour
only guides a weighted A* search, which keeps to it where it can. Most cells of the path then cost
the search one step each.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count, islice, pairwise

import attrs

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.layout.contours.room import Room
from hepta_kit.circuits.layout.measure.track_verifier import Sample, longest_stretch
from hepta_kit.circuits.layout.turns import backwards, spell, turns_along
from hepta_kit.model.bends import furthest_round
from hepta_kit.model.track import TrackStyle
from hepta_kit.tiling.cell import Cell
from hepta_kit.tiling.regions import side_towards

# With a weight of 1 the path would be the shortest, but after each detour the search would try
# again every choice since the start. With 4 it also presses on beside the contour, where a path
# is up to four times as long.
_WEIGHT = 4
# The hardest swing of a bundled track takes a few thousand steps to find. After this many without
# progress, there is no way nearby.
_PATIENCE = 10_000
# Paths that reach a cell by the same last turns have nearly always the same ways on.
_TURNS_COMPARED = 2
# A swing may come full circle, back to its own track. The tightest circle on {8,3} takes five
# stretches, which is the most that was seen.
_STRETCHES_IN_SWING = 8


@attrs.define(eq=False)
class _Step:
    """The last cell of a path that is being tried.

    Attributes:
        cell: The cell.
        before: The step that led to it.
        turns: The path's last turns, as far back as one cell may see.
        length: How many turns the path has taken.
        to_go: How many steps are left. Far from the contour, each is taken to lead further off.
        astray: How many steps ago the path was within two cells of the contour.
        viewers: The cell and its neighbours. They are looked up only if the step is taken.
    """

    cell: Cell
    before: "_Step | None" = None
    turns: str = ""
    length: int = 0
    to_go: int = 0
    astray: int = 0
    viewers: tuple[Cell, ...] = ()

    def history(self) -> Iterator["_Step"]:
        """Yield this step, and then those before it."""
        step: _Step | None = self
        while step is not None:
            yield step
            step = step.before


@attrs.frozen
class Bending:
    """How one wire's track may bend.

    Attributes:
        style: The style of the track.
        allows: Says whether the rules carry the wire's locomotives through a sample of it.
    """

    style: TrackStyle
    allows: Callable[[Sample], bool]


def find_path(
    room: Room, bending: Bending, head: list[Cell], contour: list[Cell], tail: list[Cell]
) -> list[Cell] | None:
    """Return a wire's whole path, or None if there is none near the contour.

    Args:
        room: What has been laid, without the wire's own stubs.
        bending: How the track may bend.
        head: The path from the source's gadget to the first cell that has room.
        contour: The contour, from the last cell of the head to the first of the tail.
        tail: The path from the last cell that has room to the target's gadget.
    """
    # A swing off the contour must begin long before the tail, where nothing would guide a search
    # to it. Backwards it is a swing onto the contour, which is soon found.
    search = _Search(room, bending, tail[::-1], contour[::-1], head[::-1], is_reversed=True)
    backwards_from_target = search.run(until_settled=True)
    if backwards_from_target is None:
        return None
    landing = backwards_from_target[::-1]
    if landing[0] is head[0]:
        return landing
    to_landing = contour[: contour.index(landing[0]) + 1]
    return _Search(room, bending, head, to_landing, landing, is_reversed=False).run()


class _Search:
    """A search from a head to a tail. If it `is_reversed`, the traffic runs the other way."""

    def __init__(
        self,
        room: Room,
        bending: Bending,
        head: Sequence[Cell],
        contour: Sequence[Cell],
        tail: Sequence[Cell],
        *,
        is_reversed: bool,
    ) -> None:
        self._room = room
        self._style = bending.style
        self._bending = bending
        self._is_reversed = is_reversed
        self._head = head
        self._goal = tail[-1]
        self._next_on_tail = dict(pairwise(tail))
        self._on_stub = set(tail[1:])
        self._to_go = _steps_to_end([*contour, *tail[1:]])
        self._beside = cache(self._steps_from_beside)
        self._tiling = head[0].tiling
        self._sides = self._tiling.sides
        turns = self._style.turns_on(self._tiling)
        if is_reversed:
            turns = tuple(self._sides - turn for turn in turns)
        self._turns = {turn: spell([turn]) for turn in turns}
        self._stretch = longest_stretch(self._tiling)
        self._furthest_round = furthest_round(self._tiling)
        self._memory = self._stretch + 4 * self._style.reach
        self._turns_compared = _TURNS_COMPARED + 2 * self._style.reach

    def run(self, *, until_settled: bool = False) -> list[Cell] | None:
        """Find a path to the end of the tail, or only until it has settled on the contour."""
        first = self._first_step()
        nearest = first.to_go
        patience = _PATIENCE
        for step in self._best_first(first):
            if step.cell is self._goal or (until_settled and self._has_settled(step)):
                return [each.cell for each in step.history()][::-1]
            if step.to_go < nearest:
                nearest = step.to_go
                patience = _PATIENCE
            patience -= 1
            if not patience:
                break
        return None

    def _best_first(self, first: _Step) -> Iterator[_Step]:
        """Yield the steps that the track may take, the most promising first."""
        # Among equal steps the earliest offered is taken, so the path is the same every time.
        order = count()
        waiting = [(0, next(order), first)]
        taken = set()
        while waiting:
            stop_if_cancelled()
            *_, step = heapq.heappop(waiting)
            assert step.before is not None
            state = step.before.cell, step.cell, step.turns[-self._turns_compared :]
            if step is first or (state not in taken and self._take(step, step.before)):
                taken.add(state)
                yield step
                for onward in self._steps_from(step):
                    priority = onward.length + _WEIGHT * onward.to_go
                    heapq.heappush(waiting, (priority, next(order), onward))

    def _has_settled(self, step: _Step) -> bool:
        """Whether a path has just followed the contour for a whole stretch, short of the tail."""
        if step.length < len(self._head) + self._stretch or step.cell in self._next_on_tail:
            return False
        recent = islice(step.history(), self._stretch + 1)
        on_contour = enumerate(recent, step.to_go)
        return all(self._to_go.get(each.cell) == to_go for to_go, each in on_contour)

    def _first_step(self) -> _Step:
        """Return the head's last step but one, as the turn there may be chosen to suit a swing."""
        step = None
        for cell in self._head[:-1]:
            step = _Step(cell, step, viewers=(cell, *cell.neighbours))
        assert step is not None
        step.turns = turns_along(self._head[:-1])[-self._memory :]
        step.length = len(self._head) - 3
        step.to_go = self._to_go[self._head[-1]] + 1
        return step

    def _steps_from(self, step: _Step) -> Iterator[_Step]:
        """Offer every turn. Most are never taken, so they are checked only when they come up."""
        assert step.before is not None
        entry = side_towards(step.cell, step.before.cell)
        remembered = step.turns[1 - self._memory :]
        for turn, letter in self._turns.items():
            cell = step.viewers[1 + (entry + turn) % self._sides]
            to_go = self._to_go.get(cell, step.to_go + 1)
            yield _Step(cell, step, remembered + letter, step.length + 1, to_go)

    def _take(self, step: _Step, last: _Step) -> bool:
        """Fill in a step that has come up, and say whether the track may take it."""
        if not self._bending.allows(self._sample(step)):
            return False
        step.viewers = (step.cell, *step.cell.neighbours)
        if step.cell not in self._to_go:
            by_contour = [steps + 1 for near in step.viewers for steps in self._beside(near)]
            step.to_go = min([step.to_go, *by_contour])
            step.astray = 0 if by_contour else last.astray + 1
        # Further off, the choices multiply as the plane grows.
        is_near_contour = step.astray <= self._stretch // 2
        return is_near_contour and self._has_room(step, last) and not self._meets_itself(step)

    def _sample(self, step: _Step) -> Sample:
        """Return a step's last turns as the traffic meets them. Only a start of 0 has a meaning."""
        is_at_head = step.length == len(step.turns)
        is_at_tail = step.cell is self._goal
        if self._is_reversed:
            return Sample(int(not is_at_tail), backwards(step.turns, self._tiling), is_at_head)
        return Sample(int(not is_at_head), step.turns, is_at_tail)

    def _steps_from_beside(self, cell: Cell) -> list[int]:
        """Count the steps to go from a cell on the contour, or by each neighbour that is on it."""
        if cell in self._to_go:
            return [self._to_go[cell]]
        return [self._to_go[near] + 1 for near in cell.neighbours if near in self._to_go]

    def _has_room(self, step: _Step, last: _Step) -> bool:
        """Whether a step, and the milestones of the turn before it, keep clear of other things."""
        follows_tail = step.cell is self._next_on_tail.get(last.cell)
        if last.cell in self._on_stub:
            return follows_tail
        if step.cell is self._head[-1] and last.cell is self._head[-2]:
            return True
        if not follows_tail and not self._room.has_room_for_track(step.cell):
            return False
        assert last.before is not None
        bend = [last.before.cell, last.cell, step.cell]
        milestones = self._style.milestones_along(bend[::-1] if self._is_reversed else bend)
        return all(map(self._room.is_free, milestones))

    def _meets_itself(self, step: _Step) -> bool:
        """Whether some cell would see a track go further round it than `bends` ever tries."""
        viewers = set(step.viewers)
        earlier = islice(
            step.history(), self._furthest_round + 1, _STRETCHES_IN_SWING * self._stretch
        )
        return not all(viewers.isdisjoint(each.viewers) for each in earlier)


def _steps_to_end(walk: Sequence[Cell]) -> dict[Cell, int]:
    """Count the steps from each cell of a walk to its end, leaving out the loops that it makes."""
    to_go: dict[Cell, int] = {}
    steps = -1
    for cell in reversed(walk):
        steps = to_go.setdefault(cell, steps + 1)
    return to_go
