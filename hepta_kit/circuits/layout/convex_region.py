"""Find the convex closure of some cells, and the first ring round it, from the inside alone.

A region is *convex* if no outside cell touches more than two of its cells, or two that are apart.
The ring round a region has over twice as many cells as the region, so its cells are made only
when they are asked for.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.tiling.cell import CENTER, SIDES, Cell
from hepta_kit.tiling.fibonacci_tree import FATHER, UNCLE

Region = dict[Cell, list[Cell | None]]
"""For each cell of a region, its neighbour behind each side, or None if that one is outside."""


def convex_closure(cells: Iterable[Cell]) -> Region:
    """Return the smallest convex region that holds cell 0 and some other cells."""
    region: Region = {CENTER: [None] * SIDES}
    waiting = list(cells)
    while waiting:
        cell = waiting.pop()
        if cell in region:
            continue
        # A convex region holds every shortest path to cell 0. Taking those first leaves no hole.
        father = cell.father
        last_inward = cell.neighbour(UNCLE) if cell.is_black else father
        if father in region and last_inward in region:
            waiting += _add(cell, father, last_inward, region)
        else:
            waiting += (cell, father, last_inward)
    return region


def _add(cell: Cell, father: Cell, last_inward: Cell, region: Region) -> list[Cell]:
    """Add a cell, and return those outside that now touch three cells of the region.

    No cell further out can be in the region yet, so the others that it touches are on its ring.
    """
    facing_sides = cell.facing_sides
    around: list[Cell | None] = [None] * SIDES
    region[cell] = around
    hollows = []
    last_side = FATHER if last_inward is father else UNCLE
    # Look one way round from the father, and the other way from the last neighbour further in.
    for inward, side, turn in ((father, FATHER, -1), (last_inward, last_side, 1)):
        around[side] = inward
        round_inward = region[inward]
        round_inward[facing_sides[side]] = cell
        beside = round_inward[(facing_sides[side] - turn) % SIDES]
        if beside is not None:
            side += turn
            around[side] = beside
            region[beside][facing_sides[side]] = cell
            round_inward = region[beside]
        if round_inward[(facing_sides[side] - 2 * turn) % SIDES] is not None:
            hollows.append(cell.neighbour(side + turn))
    return hollows


class FirstRing:
    """The cells beside a convex region, counter-clockwise. Each is known by its index, its *root*.

    A cell that touches two of the region's is *black*, and the later of the two is its father.
    Any other is *white*, and its father is the one that it touches.

    Args:
        region: The region, which has more than one cell.
        tip: A cell that sticks out of it. The ring starts at a white cell beside that one.

    Attributes:
        is_black: For each root, whether it is black.
    """

    def __init__(self, region: Region, tip: Cell) -> None:
        self._region = region
        self._fathers: list[Cell] = []
        self._sides = bytearray()
        self.is_black: list[bool] = []
        # For a cell at the region's edge, where each row of its sons starts.
        self._first_sons: dict[Cell, tuple[int, ...]] = defaultdict(tuple)
        white_sides = _white_sides(region[tip])
        if not white_sides:
            raise CrowdedError("a way out is shut in")
        self._walk(tip, white_sides[0])

    def _walk(self, start: Cell, start_side: int) -> None:
        """Go round the region's edge, listing the sons of each cell there."""
        father = start
        side = start_side
        is_black = False
        while True:
            around = self._region[father]
            self._first_sons[father] += (len(self._fathers),)
            # The last outside neighbour touches the next cell of the edge too, and is its son.
            while (following := around[(side + 1) % SIDES]) is None:
                if father is start and side == start_side and self._fathers:
                    return
                self._fathers.append(father)
                self._sides.append(side)
                self.is_black.append(is_black)
                is_black = False
                side = (side + 1) % SIDES
            side = (self._region[following].index(father) + 1) % SIDES
            father = following
            is_black = True

    def __len__(self) -> int:
        return len(self._fathers)

    def __getitem__(self, root: int) -> Cell:
        return self._fathers[root].neighbour(self._sides[root])

    def __iter__(self) -> Iterator[Cell]:
        return map(self.__getitem__, range(len(self)))

    def father_side(self, root: int) -> int:
        """Return the side of a cell of the ring behind which its father lies."""
        return self._fathers[root].facing_sides[self._sides[root]]

    def root_behind(self, inside: Cell, side: int) -> int:
        """Return the root of the cell behind a side that leads out of the region."""
        wanted = inside.neighbour(side)
        for first in self._first_sons[inside]:
            root = (first + (side - self._sides[first]) % SIDES) % len(self)
            if self[root] is wanted:
                return root
        raise ValueError("that side does not lead out of the region")

    def white_sons(self, inside: Cell) -> list[int]:
        """List the roots of the cells that touch one cell of the region alone."""
        return [self.root_behind(inside, side) for side in _white_sides(self._region[inside])]


def _white_sides(around: list[Cell | None]) -> list[int]:
    """List the sides that lead outside, as do those on either side of them."""
    return [
        side
        for side in range(SIDES)
        if not (around[side - 1] or around[side] or around[(side + 1) % SIDES])
    ]
