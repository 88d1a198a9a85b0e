"""A disc as one array, ring after ring.

Along a ring, the father and the first son of successive cells only ever move forwards, by an
amount that the cells' colours decide. So one byte for each cell replaces seven stored indices.
"""

import numpy as np
from numpy.typing import NDArray

_CHUNK = 2048


class Rings:
    """Each ring past the centre has a spare place at either end, for a copy of its other end.

    `chunks` has a row for each stretch of work: its first place, its end, the place of its first
    cell's father, and that of its first son, or 0 in the outer ring. Rings 0 and 1 have no chunks.
    """

    def __init__(self, radius: int) -> None:
        colours = [np.zeros(1, np.uint8), np.zeros(7, np.uint8)][: radius + 1]
        first_sons = []
        while len(colours) <= radius:
            sons = 3 - colours[-1].astype(np.int32)
            first_sons.append(np.cumsum(sons, dtype=np.int32) - sons)
            colours.append(np.zeros(sons.sum(), np.uint8))
            colours[-1][first_sons[-1]] = 1
        self.sizes = np.array([len(ring) for ring in colours])
        self.starts = np.cumsum(self.sizes + 2) - self.sizes - 1
        self.black = np.concatenate([np.pad(ring, 1, "wrap") for ring in colours])
        rows, angles = [np.zeros((0, 4), np.int64)], [np.zeros(0)]
        for level in range(2, radius + 1):
            offsets = np.arange(0, self.sizes[level], _CHUNK)
            ends = np.minimum(offsets + _CHUNK, self.sizes[level])
            fathers = np.searchsorted(first_sons[level - 2], offsets, "right") - 1
            son_places = (
                0 * offsets
                if level == radius
                else first_sons[level - 1][offsets] + self.starts[level + 1]
            )
            start = self.starts[level]
            angles.append((offsets + ends) / self.sizes[level])
            rows.append(
                np.stack(
                    [offsets + start, ends + start, fathers + self.starts[level - 1], son_places], 1
                )
            )
        # In order of angle, a run of chunks is a wedge: it has its share of every ring, and the
        # thread that takes it finds most fathers and sons in its own cache.
        self.chunks = np.concatenate(rows)[np.argsort(np.concatenate(angles), kind="stable")]

    def spread(self, values: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """Values in the order of `hepta_kit.disc`, put in their places."""
        rings = np.split(values, np.cumsum(self.sizes)[:-1])
        return np.concatenate([np.pad(ring, 1, "wrap") for ring in rings])

    def gather(self, places: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """The inverse of `spread`."""
        return np.concatenate(
            [places[a : a + n] for a, n in zip(self.starts, self.sizes, strict=True)]
        )

    def neighbours(self) -> NDArray[np.int32]:
        """Each cell's seven neighbours, counter-clockwise from its father.

        Cells are numbered as `hepta_kit.disc` lists them; one beyond the disc is the disc's size.
        """
        total, offsets = int(self.sizes.sum()), np.cumsum(self.sizes) - self.sizes
        table = np.full((total, 7), total, np.int32)
        if len(self.sizes) > 1:
            table[0] = np.arange(1, 8)
        for level in range(1, len(self.sizes)):
            size, rows = (
                self.sizes[level],
                table[offsets[level] : offsets[level] + self.sizes[level]],
            )
            black = self.black[self.starts[level] :][:size].astype(bool)
            own = np.arange(offsets[level], offsets[level] + size, dtype=np.int32)
            father = np.cumsum(black, dtype=np.int32) - np.int32(level > 1)
            rows[:, 0] = father + offsets[level - 1]
            rows[:, 1] = np.where(black, np.roll(rows[:, 0], 1), np.roll(own, 1))
            rows[:, 6] = np.roll(own, -1)
            if level + 1 < len(self.sizes):
                nephew = np.cumsum(3 - black.astype(np.int32), dtype=np.int32) + offsets[level + 1]
                rows[:, 2:6] = nephew[:, None] + np.arange(-3, 1, dtype=np.int32)
                rows[-1, 5] = offsets[level + 1]
            rows[:, 2] = np.where(black, np.roll(own, 1), rows[:, 2])
        return table
