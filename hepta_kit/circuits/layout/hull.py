"""Rings round a convex region, in coordinates that need no cell to be listed.

Once no outside cell touches more than two of a region's, the outside is arranged just as it is
round cell 0: in rings of white cells, with one neighbour further in and three sons, and black
cells, with two and two. Only the first ring differs, and it is the only one that is listed.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from hepta_kit.tiling.cell import SIDES, Cell

NEPHEW, NEXT = 5, 6
_CONVEX = {1 << side: side for side in range(SIDES)}
_CONVEX |= {1 << side | 1 << (side + 1) % SIDES: side for side in range(SIDES)}


class Spot(NamedTuple):
    """A cell outside: one of the first ring, and the rank of the son taken at each ring after."""

    head: int
    path: tuple[int, ...] = ()

    @property
    def ring(self) -> int:
        return len(self.path) + 1


_SIZES = [(1, 1)]


def _descendants(depth: int) -> tuple[int, int]:
    """How many cells lie `depth` rings beyond a white and a black one."""
    while len(_SIZES) <= depth:
        white, black = _SIZES[-1]
        _SIZES.append((black + 2 * white, black + white))
    return _SIZES[depth]


@cache
def _turns_below(is_black: bool, depth: int) -> str:
    """Going counter-clockwise along a ring, a black cell is a turn of 4 and a white one of 5."""
    if depth == 0:
        return "4" if is_black else "5"
    return _turns_below(True, depth - 1) + _turns_below(False, depth - 1) * (2 - is_black)


class Hull:
    """The convex closure of some connected cells, cell 0 among them.

    The first ring starts beside `tip`, which must stick out, and goes counter-clockwise.
    """

    def __init__(self, cells: Iterable[Cell], tip: Cell) -> None:
        self.inside, touched = _closure(cells)
        self.first_ring = [next(n for n in tip.neighbours if touched.get(n, 0).bit_count() == 1)]
        self._fathers = [_CONVEX[touched[self.first_ring[0]]]]
        while (
            following := self.first_ring[-1].neighbour(self._fathers[-1] + NEXT)
        ) is not self.first_ring[0]:
            self.first_ring.append(following)
            self._fathers.append(_CONVEX[touched[following]])
        self.heads = {cell: index for index, cell in enumerate(self.first_ring)}
        self._black = [touched[cell].bit_count() == 2 for cell in self.first_ring]
        self._blacks_before = [0, *accumulate(self._black)]

    def white_sons(self, tip: Cell) -> list[int]:
        """The cells of the first ring that touch `tip` alone."""
        heads = (self.heads[n] for n in tip.neighbours if n in self.heads)
        return [head for head in heads if not self._black[head]]

    def is_black(self, spot: Spot) -> bool:
        return spot.path[-1] == 0 if spot.path else self._black[spot.head]

    def _sideways(self, spot: Spot, step: int) -> Spot:
        head, path = spot
        depth = len(path)
        while depth:
            father_is_black = path[depth - 2] == 0 if depth > 1 else self._black[head]
            if 0 <= path[depth - 1] + step <= 2 - father_is_black:
                top = Spot(head, (*path[: depth - 1], path[depth - 1] + step))
                break
            depth -= 1
        else:
            top = Spot((head + step) % len(self.first_ring))
        ranks = (0,) * len(path) if step > 0 else (2 - self.is_black(top),) + (2,) * len(path)
        return Spot(top.head, top.path + ranks[: len(path) - depth])

    def across(self, spot: Spot, side: int) -> tuple[Spot, int]:
        """The neighbour behind a side, counted from the father, and the side by which it sees back.

        From the first ring, the side must not lead inside.
        """
        is_black = self.is_black(spot)
        if side >= NEPHEW:
            following = self._sideways(spot, 1)
            if side == NEXT:
                return following, 1 + self.is_black(following)
            return Spot(following.head, (*following.path, 0)), 1
        if side >= 2 + is_black:
            return Spot(spot.head, (*spot.path, side - 2 - is_black)), 0
        if side == 1 + is_black:
            return self._sideways(spot, -1), NEXT
        father = Spot(spot.head, spot.path[:-1])
        if side == 1:
            return self._sideways(father, -1), NEPHEW
        return father, spot.path[-1] + 2 + self.is_black(father)

    def index(self, spot: Spot) -> int:
        """The spot's place along its ring."""
        index, blacks = spot.head, self._blacks_before[spot.head]
        for rank in spot.path:
            index, blacks = 3 * index - blacks + rank, index + bool(rank)
        return index

    def spot(self, ring: int, index: int) -> Spot:
        white, black = _descendants(ring - 1)

        def start(head: int) -> int:
            return head * white - self._blacks_before[head] * (white - black)

        head = bisect_right(range(len(self.first_ring)), index, key=start) - 1
        index, path = index - start(head), []
        for depth in reversed(range(ring - 1)):
            white, black = _descendants(depth)
            rank, index = (0, index) if index < black else divmod(index - black + white, white)
            path.append(rank)
        return Spot(head, tuple(path))

    def turns(self, first: Spot, count: int) -> str:
        """The turns at `count` cells of a ring, counter-clockwise from `first`."""
        depth = min(len(first.path), max(count.bit_length() * 2 // 3, 1), 10)
        above = Spot(first.head, first.path[: len(first.path) - depth])
        skip = self.index(first) - self.index(Spot(above.head, above.path + (0,) * depth))
        pieces, length = [], 0
        while length < skip + count:
            pieces.append(_turns_below(self.is_black(above), depth))
            length, above = length + len(pieces[-1]), self._sideways(above, 1)
        return "".join(pieces)[skip : skip + count]

    def cell(self, spot: Spot) -> Cell:
        cell, father, is_black = (
            self.first_ring[spot.head],
            self._fathers[spot.head],
            self._black[spot.head],
        )
        for rank in spot.path:
            side = (father + 2 + is_black + rank) % SIDES
            cell, father, is_black = cell.neighbour(side), cell.facing_sides[side], not rank
        return cell

    def spots(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, Spot]]:
        """The coordinates of those of some cells that are outside."""
        known: dict[Cell, tuple[Spot, int]] = {}
        for cell in (cell for cell in cells if cell not in self.inside):
            line, top = [], cell
            while top not in known and top not in self.heads:
                line.append(top)
                top = top.father
            spot, father = known.get(top) or (Spot(self.heads[top]), self._fathers[self.heads[top]])
            for son in reversed(line):
                spot, back = self.across(spot, (son.facing_sides[0] - father) % SIDES)
                father = -back % SIDES
                known[son] = spot, father
            yield cell, spot


def _closure(cells: Iterable[Cell]) -> tuple[set[Cell], dict[Cell, int]]:
    """The closure, and for each cell beside it a bit for each side on which it touches."""
    waiting = list(cells)
    inside, touched = set(waiting), dict[Cell, int]()
    while waiting:
        cell = waiting.pop()
        for neighbour, side in zip(cell.neighbours, cell.facing_sides, strict=True):
            if neighbour not in inside:
                sides = touched[neighbour] = touched.get(neighbour, 0) | 1 << side
                if sides not in _CONVEX:
                    del touched[neighbour]
                    inside.add(neighbour)
                    waiting.append(neighbour)
    return inside, touched
