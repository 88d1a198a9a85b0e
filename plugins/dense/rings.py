"""A disc as one array, ring after ring.

Along a ring, the father and the first son of successive cells only ever move forwards, by an
amount that depends on which cells are black. So one byte for each cell replaces a stored index for
each of its sides.

A cell's *index* is its position in `hepta_kit.disc`. Its *place* is its position in the arrays
here, where each ring has a spare place at either end for a copy of its other end.
"""

import numpy as np
from numpy.typing import NDArray

from hepta_kit import CENTER, Cell

Bytes = NDArray[np.uint8]
Indices = NDArray[np.int64]

SIDES = CENTER.tiling.sides
_TREE = CENTER.tiling.tree
# A first son is black, and no other son is.
_BLACK = _TREE.son_kinds[0][0]
_SON_COUNTS = np.array([len(sons) for sons in _TREE.son_sides], np.int32)
WHITE_SONS = len(_TREE.son_sides[0])

# The columns of `Rings.chunks`. FIRST_SON is 0 in the outer ring, whose sons are not held.
START, END, FATHER, FIRST_SON = range(4)
_CHUNK_LENGTH = 2048


class Rings:
    """The geometry of a disc round cell 0.

    Attributes:
        sizes: How many cells each ring has.
        starts: The place of each ring's first cell.
        black: For each place, 1 if its cell is black and 0 if it is white.
        chunks: A row for each stretch of work: its first place, its end, and the places of its
            first cell's father and first son. Rings 0 and 1 have no chunks.
    """

    def __init__(self, radius: int) -> None:
        kinds = [np.zeros(1, np.uint8)]
        # For each ring but the last, how far along the next ring each cell's first son lies.
        first_sons = [np.zeros(1, np.int32)]
        if radius:
            kinds.append(np.zeros(SIDES, np.uint8))
        while len(kinds) <= radius:
            son_counts = _SON_COUNTS[kinds[-1]]
            first_sons.append(np.cumsum(son_counts, dtype=np.int32) - son_counts)
            next_ring = np.zeros(son_counts.sum(), np.uint8)
            next_ring[first_sons[-1]] = _BLACK
            kinds.append(next_ring)
        self.sizes = np.array([len(ring) for ring in kinds], np.int64)
        self._first_indices = np.cumsum(self.sizes) - self.sizes
        spare_places_before = 2 * np.arange(len(kinds)) + 1
        self.starts = self._first_indices + spare_places_before
        self.black = _with_spare_places(kinds)
        self.chunks = self._cut_into_chunks(first_sons)

    @property
    def radius(self) -> int:
        """The number of the outer ring."""
        return len(self.sizes) - 1

    def _cut_into_chunks(self, first_sons: list[NDArray[np.int32]]) -> Indices:
        rows = [np.zeros((0, 4), np.int64)]
        angles = [np.zeros(0)]
        for level in range(2, self.radius + 1):
            size = self.sizes[level]
            begins = np.arange(0, size, _CHUNK_LENGTH)
            ends = np.minimum(begins + _CHUNK_LENGTH, size)
            fathers = np.searchsorted(first_sons[level - 1], begins, "right") - 1
            chunks = np.zeros((len(begins), 4), np.int64)
            chunks[:, START] = self.starts[level] + begins
            chunks[:, END] = self.starts[level] + ends
            chunks[:, FATHER] = self.starts[level - 1] + fathers
            if level < self.radius:
                chunks[:, FIRST_SON] = self.starts[level + 1] + first_sons[level][begins]
            rows.append(chunks)
            angles.append((begins + ends) / size)
        # In order of angle, a run of chunks is a wedge: it has its share of every ring, and the
        # thread that takes it finds most fathers and sons in its own cache.
        by_angle = np.argsort(np.concatenate(angles), kind="stable")
        return np.concatenate(rows)[by_angle]

    def spread(self, values: Bytes) -> Bytes:
        """Values by index, put in their places."""
        return _with_spare_places(np.split(values, self._first_indices[1:]))

    def gather(self, places: Bytes) -> Bytes:
        """Values by place, listed by index. This is the inverse of `spread`."""
        extents = zip(self.starts, self.sizes, strict=True)
        return np.concatenate([places[start : start + size] for start, size in extents])

    def ring_of(self, index: int) -> int:
        """Return the ring that the cell of this index is on."""
        return int(np.searchsorted(self._first_indices, index, "right")) - 1

    def place_of(self, cell: Cell) -> int:
        """Return the place of a cell of the disc."""
        level = cell.level
        if level == 0:
            return int(self.starts[0])
        sector_length = self.sizes[level] // SIDES
        # Within a sector, the numbers of a ring follow those of all the rings inside it.
        first_number = 1 + self.sizes[1:level].sum() // SIDES
        along_ring = (cell.sector - 1) * sector_length + cell.number - first_number
        return int(self.starts[level] + along_ring)

    def neighbours(self) -> NDArray[np.int32]:
        """List the indices of each cell's neighbours, counter-clockwise from its father.

        A neighbour beyond the disc is given as the size of the disc.
        """
        total = int(self.sizes.sum())
        table = np.full((total, SIDES), total, np.int32)
        if self.radius:
            table[0] = np.arange(1, SIDES + 1)
        for level in range(1, self.radius + 1):
            first = self._first_indices[level]
            self._fill_neighbours(level, table[first : first + self.sizes[level]])
        return table

    def _fill_neighbours(self, level: int, rows: NDArray[np.int32]) -> None:
        first = self._first_indices[level]
        kinds = self.black[self.starts[level] :][: len(rows)]
        is_black = kinds == _BLACK
        own = np.arange(first, first + len(rows), dtype=np.int32)
        previous = np.roll(own, 1)
        # Each black cell starts a new family. The heads are all white, and have one father.
        families = np.maximum(np.cumsum(is_black, dtype=np.int32), 1)
        fathers = self._first_indices[level - 1] + families - 1

        if level < self.radius:
            # The sons are consecutive, and the nephew follows them. A black cell has one son
            # fewer, so its first column here is wrong until it is written again below.
            next_ring = self._first_indices[level + 1]
            nephews = next_ring + np.cumsum(_SON_COUNTS[kinds], dtype=np.int32)
            for column, step in enumerate(range(-WHITE_SONS, 1), _TREE.son_sides[0][0]):
                rows[:, column] = nephews + step
            rows[-1, -2] = next_ring  # The last nephew is where the ring closes.
        rows[:, 0] = fathers
        rows[:, 1] = np.where(is_black, np.roll(rows[:, 0], 1), previous)
        rows[:, 2] = np.where(is_black, previous, rows[:, 2])
        rows[:, -1] = np.roll(own, -1)


def _with_spare_places(rings: list[Bytes]) -> Bytes:
    return np.concatenate([np.pad(ring, 1, "wrap") for ring in rings])
