"""The rings round a convex region, in coordinates that need no cell to be listed.

Outside a convex region, the tiling is arranged just as it is round cell 0. It is made of rings of
*white* cells, which have one neighbour further in and three sons, and of *black* cells, which have
two of each. Only the first ring has no regular pattern, and `convex_region` finds it. In this
module, rings are counted from the region, and each cell of the first ring is the *root* of a tree:

    ring 3     B W  B W W  B W W    B W  B W W
    ring 2      B     W      W       B     W
    ring 1            W                 B           roots
               ======== the region ========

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
from hepta_kit.tiling.fibonacci_tree import BLACK, FATHER, FIRST_SON, NEPHEW, NEXT, UNCLE, WHITE
from hepta_kit.tiling.rings import Before, count_before, descendants, ranks_of_descendant

PREVIOUS = {WHITE: 1, BLACK: 2}
"""The side behind which the previous cell of the ring lies, by colour."""

RING_TURN = {WHITE: "5", BLACK: "4"}
"""The turn that a track takes at a cell, going counter-clockwise along a ring."""

# A son's rank is its number among its brothers. The first, of rank 0, is the black one.
_LAST_RANK = {WHITE: 2, BLACK: 1}

# The turns along a ring are put together from those below cells at most so many rings further in.
# Each such piece then has at most 18,000 turns.
_DEEPEST_TURNS_REMEMBERED = 10


class HullCell(NamedTuple):
    """A cell outside a hull, given as the way down to it.

    Attributes:
        root: The index in the first ring of the cell that it descends from.
        ranks: The rank of the son to take at each ring after the first.
    """

    root: int
    ranks: tuple[int, ...] = ()

    @property
    def ring(self) -> int:
        """Its distance from the hull."""
        return len(self.ranks) + 1

    def son(self, rank: int) -> "HullCell":
        """Return one of its sons."""
        return HullCell(self.root, (*self.ranks, rank))


class Hull:
    """The convex hull of some cells and cell 0, and the rings round it.

    The first ring starts beside `tip`, a cell that must stick out, and goes counter-clockwise.
    """

    def __init__(self, cells: Iterable[Cell], tip: Cell) -> None:
        self.inside = convex_closure(cells)
        self.first_ring = FirstRing(self.inside, tip)
        self._blacks_before = array("q", accumulate(self.first_ring.is_black, initial=0))

    def is_black(self, cell: HullCell) -> bool:
        """Tell whether a cell has two neighbours further in."""
        if cell.ranks:
            return cell.ranks[-1] == 0
        return self.first_ring.is_black[cell.root]

    def across(self, cell: HullCell, side: int) -> tuple[HullCell, int]:
        """Return the neighbour behind a side, and the side by which that neighbour sees back.

        From the first ring, the side must not lead inside.
        """
        colour = self.is_black(cell)
        if side == NEXT:
            following = self._along_ring(cell, 1)
            return following, PREVIOUS[self.is_black(following)]
        if side == NEPHEW:
            return self._along_ring(cell, 1).son(0), UNCLE
        if side >= FIRST_SON[colour]:
            return cell.son(side - FIRST_SON[colour]), FATHER
        if side == PREVIOUS[colour]:
            return self._along_ring(cell, -1), NEXT
        father = HullCell(cell.root, cell.ranks[:-1])
        if side == UNCLE:
            return self._along_ring(father, -1), NEPHEW
        return father, FIRST_SON[self.is_black(father)] + cell.ranks[-1]

    def _along_ring(self, cell: HullCell, step: int) -> HullCell:
        """Return the next cell of the same ring if `step` is 1, or the previous one if it is -1."""
        branch = self._nearest_branch(cell, step)
        missing = cell.ring - branch.ring
        if not missing:
            return branch
        if step > 0:
            descent = (0,) * missing
        else:
            # A last son is always white, so only the first step down depends on a colour.
            descent = (_LAST_RANK[self.is_black(branch)],) + (_LAST_RANK[WHITE],) * (missing - 1)
        return HullCell(branch.root, branch.ranks + descent)

    def _nearest_branch(self, cell: HullCell, step: int) -> HullCell:
        """Find the brother on one side of a cell, or else of its nearest ancestor that has one."""
        root, ranks = cell
        for depth in reversed(range(len(ranks))):
            father_is_black = ranks[depth - 1] == 0 if depth else self.first_ring.is_black[root]
            rank = ranks[depth] + step
            if 0 <= rank <= _LAST_RANK[father_is_black]:
                return HullCell(root, (*ranks[:depth], rank))
        return HullCell((root + step) % len(self.first_ring))

    def count_before(self, cell: HullCell) -> Before:
        """Count the cells that come before one on its ring, and the black ones among them."""
        return count_before(Before(cell.root, self._blacks_before[cell.root]), cell.ranks)

    def index(self, cell: HullCell) -> int:
        """Count the cells that come before one on its ring."""
        return self.count_before(cell).cells

    def at(self, ring: int, index: int) -> HullCell:
        """Find the cell that has this index on this ring."""
        of_white, of_black = descendants(ring - 1)

        def first_index_below(root: int) -> int:
            blacks = self._blacks_before[root]
            return blacks * of_black + (root - blacks) * of_white

        root = bisect_right(range(len(self.first_ring)), index, key=first_index_below) - 1
        return HullCell(root, tuple(ranks_of_descendant(ring - 1, index - first_index_below(root))))

    def turns(self, first: HullCell, count: int) -> str:
        """Return the turns at `count` cells of a ring, counter-clockwise from `first`."""
        # Go in far enough that a few ancestors have all these cells among their descendants.
        enough = max(count.bit_length() * 2 // 3, 1)
        depth = min(enough, len(first.ranks), _DEEPEST_TURNS_REMEMBERED)
        ancestor = HullCell(first.root, first.ranks[: len(first.ranks) - depth])
        skipped = count_before(Before(0, 0), first.ranks[len(ancestor.ranks) :]).cells
        pieces = []
        length = 0
        while length < skipped + count:
            pieces.append(_turns_below(self.is_black(ancestor), depth))
            length += len(pieces[-1])
            ancestor = self._along_ring(ancestor, 1)
        return "".join(pieces)[skipped : skipped + count]

    def cell(self, wanted: HullCell) -> Cell:
        """Make the cell of the tiling that has these coordinates."""
        cell = self.first_ring[wanted.root]
        father_side = self.first_ring.father_side(wanted.root)
        colour = self.first_ring.is_black[wanted.root]
        for rank in wanted.ranks:
            side = (father_side + FIRST_SON[colour] + rank) % SIDES
            father_side = cell.facing_sides[side]
            cell = cell.neighbour(side)
            colour = rank == 0
        return cell

    def locate(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, HullCell]]:
        """Yield those of some cells that are outside the hull, with their coordinates."""
        # For each cell met so far: its coordinates, and its side towards its father round the hull.
        known: dict[Cell, tuple[HullCell, int]] = {}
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
                known[ancestor] = HullCell(root), self.first_ring.father_side(root)
            found, father_side = known[ancestor]
            for son in reversed(climbed):
                side = (son.facing_sides[0] - father_side) % SIDES
                found, side_back = self.across(found, side)
                father_side = -side_back % SIDES
                known[son] = found, father_side
            yield cell, found


@cache
def _turns_below(colour: int, depth: int) -> str:
    """Return the turns along the descendants of one cell, `depth` rings further out."""
    if depth == 0:
        return RING_TURN[colour]
    white_sons = _LAST_RANK[colour]
    return _turns_below(BLACK, depth - 1) + _turns_below(WHITE, depth - 1) * white_sons
