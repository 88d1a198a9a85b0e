"""The rings round a convex region, in coordinates that need no cell to be listed.

Once no outside cell touches more than two of a region's cells, the outside is arranged just as it
is round cell 0. It is made of rings of white cells, which have one neighbour further in and three
sons, and of black cells, which have two and two. Only the first ring has no regular pattern, and
`convex_region` finds it. In this module, rings are counted from the region.

Sides are counted counter-clockwise from the father's:

    side    0       1         2         3    4    5       6
    white   father  previous  son       son  son  nephew  next
    black   father  uncle     previous  son  son  nephew  next

The nephew is the next cell's first son, and the uncle is the cell before the father.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from hepta_kit.circuits.layout.convex_region import FirstRing, convex_closure
from hepta_kit.tiling.cell import SIDES, Cell
from hepta_kit.tiling.fibonacci_tree import FATHER, UNCLE

WHITE = False
BLACK = True

PREVIOUS = {WHITE: 1, BLACK: 2}
FIRST_SON = {WHITE: 2, BLACK: 3}
NEPHEW = SIDES - 2
NEXT = SIDES - 1

RING_TURN = {WHITE: "5", BLACK: "4"}
"""The turn that a track takes at a cell, going counter-clockwise along a ring."""

# A son's rank is its place among its brothers. The first, of rank 0, is the black one.
_LAST_RANK = {WHITE: 2, BLACK: 1}

# The turns along a ring are put together from those below cells at most so many rings further in.
_DEEPEST_TURNS_REMEMBERED = 10


class Spot(NamedTuple):
    """A cell outside a hull.

    Attributes:
        root: The index in the first ring of the cell that it descends from.
        ranks: The rank of the son to take at each ring after the first.
    """

    root: int
    ranks: tuple[int, ...] = ()

    @property
    def ring(self) -> int:
        return len(self.ranks) + 1

    def son(self, rank: int) -> "Spot":
        return Spot(self.root, (*self.ranks, rank))


class Hull:
    """The convex hull of some cells and cell 0, and the rings round it.

    The first ring starts beside `tip`, a cell that must stick out, and goes counter-clockwise.
    """

    def __init__(self, cells: Iterable[Cell], tip: Cell) -> None:
        self.inside = convex_closure(cells)
        self.first_ring = FirstRing(self.inside, tip)
        self._blacks_before = array("q", accumulate(self.first_ring.is_black, initial=0))

    def is_black(self, spot: Spot) -> bool:
        if spot.ranks:
            return spot.ranks[-1] == 0
        return self.first_ring.is_black[spot.root]

    def across(self, spot: Spot, side: int) -> tuple[Spot, int]:
        """The neighbour behind a side, and the side by which that neighbour sees back.

        From the first ring, the side must not lead inside.
        """
        colour = self.is_black(spot)
        if side == NEXT:
            following = self._along_ring(spot, 1)
            return following, PREVIOUS[self.is_black(following)]
        if side == NEPHEW:
            return self._along_ring(spot, 1).son(0), UNCLE
        if side >= FIRST_SON[colour]:
            return spot.son(side - FIRST_SON[colour]), FATHER
        if side == PREVIOUS[colour]:
            return self._along_ring(spot, -1), NEXT
        father = Spot(spot.root, spot.ranks[:-1])
        if side == UNCLE:
            return self._along_ring(father, -1), NEPHEW
        return father, FIRST_SON[self.is_black(father)] + spot.ranks[-1]

    def _along_ring(self, spot: Spot, step: int) -> Spot:
        """The next cell of the same ring if `step` is 1, or the previous one if it is -1."""
        branch = self._nearest_branch(spot, step)
        missing = spot.ring - branch.ring
        if not missing:
            return branch
        if step > 0:
            descent = (0,) * missing
        else:
            # A last son is always white, so only the first step down depends on a colour.
            descent = (_LAST_RANK[self.is_black(branch)],) + (_LAST_RANK[WHITE],) * (missing - 1)
        return Spot(branch.root, branch.ranks + descent)

    def _nearest_branch(self, spot: Spot, step: int) -> Spot:
        """The brother on one side of a cell, or else of its nearest ancestor that has one."""
        root, ranks = spot
        for depth in reversed(range(len(ranks))):
            father_is_black = ranks[depth - 1] == 0 if depth else self.first_ring.is_black[root]
            rank = ranks[depth] + step
            if 0 <= rank <= _LAST_RANK[father_is_black]:
                return Spot(root, (*ranks[:depth], rank))
        return Spot((root + step) % len(self.first_ring))

    def index(self, spot: Spot) -> int:
        """How many cells come before a spot on its ring."""
        before = spot.root
        blacks_before = self._blacks_before[spot.root]
        for rank in spot.ranks:
            # Each cell has one black son. A white cell has three sons in all, and a black one two.
            sons_before = 3 * before - blacks_before
            blacks_before = before + 1 if rank else before
            before = sons_before + rank
        return before

    def spot(self, ring: int, index: int) -> Spot:
        """The spot that has this index on this ring."""
        below_root = _descendants(ring - 1)

        def first_index_below(root: int) -> int:
            blacks = self._blacks_before[root]
            return blacks * below_root.of_black + (root - blacks) * below_root.of_white

        root = bisect_right(range(len(self.first_ring)), index, key=first_index_below) - 1
        offset = index - first_index_below(root)
        ranks = []
        for depth in reversed(range(ring - 1)):
            below_son = _descendants(depth)
            if offset < below_son.of_black:
                ranks.append(0)
            else:
                whites_before, offset = divmod(offset - below_son.of_black, below_son.of_white)
                ranks.append(1 + whites_before)
        return Spot(root, tuple(ranks))

    def turns(self, first: Spot, count: int) -> str:
        """The turns at `count` cells of a ring, counter-clockwise from `first`."""
        # Go in far enough that a few ancestors have all these cells among their descendants.
        enough = max(count.bit_length() * 2 // 3, 1)
        depth = min(enough, len(first.ranks), _DEEPEST_TURNS_REMEMBERED)
        ancestor = Spot(first.root, first.ranks[: len(first.ranks) - depth])
        eldest = Spot(ancestor.root, ancestor.ranks + (0,) * depth)
        skipped = self.index(first) - self.index(eldest)
        pieces = []
        length = 0
        while length < skipped + count:
            pieces.append(_turns_below(self.is_black(ancestor), depth))
            length += len(pieces[-1])
            ancestor = self._along_ring(ancestor, 1)
        return "".join(pieces)[skipped : skipped + count]

    def cell(self, spot: Spot) -> Cell:
        """The cell at a spot."""
        cell = self.first_ring[spot.root]
        father_side = self.first_ring.father_side(spot.root)
        colour = self.first_ring.is_black[spot.root]
        for rank in spot.ranks:
            side = (father_side + FIRST_SON[colour] + rank) % SIDES
            father_side = cell.facing_sides[side]
            cell = cell.neighbour(side)
            colour = rank == 0
        return cell

    def spots(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, Spot]]:
        """Those of some cells that are outside the hull, with their spots."""
        # For each cell met so far: its spot, and its side towards its father round the hull.
        known: dict[Cell, tuple[Spot, int]] = {}
        for cell in cells:
            if cell in self.inside:
                continue
            # The hull holds cell 0, so the way to cell 0 is sure to meet the first ring.
            climbed = []
            ancestor = cell
            while ancestor not in known and ancestor.father not in self.inside:
                climbed.append(ancestor)
                ancestor = ancestor.father
            if ancestor not in known:
                root = self.first_ring.root_behind(ancestor.father, ancestor.facing_sides[FATHER])
                known[ancestor] = Spot(root), self.first_ring.father_side(root)
            spot, father_side = known[ancestor]
            for son in reversed(climbed):
                side = (son.facing_sides[0] - father_side) % SIDES
                spot, side_back = self.across(spot, side)
                father_side = -side_back % SIDES
                known[son] = spot, father_side
            yield cell, spot


class _Descendants(NamedTuple):
    of_white: int
    of_black: int


_DESCENDANTS_BY_DEPTH = [_Descendants(1, 1)]


def _descendants(depth: int) -> _Descendants:
    """How many cells descend from a white cell and from a black one, `depth` rings further out."""
    while len(_DESCENDANTS_BY_DEPTH) <= depth:
        white, black = _DESCENDANTS_BY_DEPTH[-1]
        _DESCENDANTS_BY_DEPTH.append(_Descendants(black + 2 * white, black + white))
    return _DESCENDANTS_BY_DEPTH[depth]


@cache
def _turns_below(is_black: bool, depth: int) -> str:
    """The turns along the descendants of one cell, `depth` rings further out."""
    if depth == 0:
        return RING_TURN[is_black]
    white_sons = _LAST_RANK[is_black]
    return _turns_below(BLACK, depth - 1) + _turns_below(WHITE, depth - 1) * white_sons
