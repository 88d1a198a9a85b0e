"""The tree that spans a sector, and the numbering of tiles that follows from it."""

from __future__ import annotations

import threading
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import isqrt
from operator import mul

import attrs

# The most that the counts of one numbering may take. Their size is quadratic in the depth.
_MOST_BITS_OF_COUNTS = 2**30

_Matrix = tuple[tuple[int, ...], ...]


@attrs.frozen
class Tree:
    """The spanning tree of one sector, as a substitution: which sons each kind of cell has.

    Kinds are numbered from 0, and the head of a sector is of kind 0. Side 0 of a cell faces its
    father.

    Attributes:
        son_sides: For each kind, the consecutive sides behind which its sons lie.
        son_kinds: For each kind, the kinds of those sons.

    Examples:
        >>> tree = hk.CENTER.tiling.tree
        >>> tree.son_sides
        ((2, 3, 4), (3, 4))
        >>> [tree.descendants(depth) for depth in range(4)]
        [(1, 1), (3, 2), (8, 5), (21, 13)]
    """

    son_sides: tuple[tuple[int, ...], ...]
    son_kinds: tuple[tuple[int, ...], ...]

    def descendants(self, depth: int) -> tuple[int, ...]:
        """Count the descendants `depth` rings further out, for a cell of each kind."""
        return tuple(map(sum, _descendants_by_kind(self.son_kinds, depth)))


@lru_cache(maxsize=512)
def _descendants_by_kind(son_kinds: _Matrix, depth: int) -> _Matrix:
    """Compute a power of the substitution matrix, by repeated squaring."""
    kinds = range(len(son_kinds))
    if depth == 0:
        return tuple(tuple(int(row == column) for column in kinds) for row in kinds)
    if depth == 1:
        return tuple(tuple(sons.count(kind) for kind in kinds) for sons in son_kinds)
    upper = _descendants_by_kind(son_kinds, depth // 2)
    lower = _descendants_by_kind(son_kinds, depth - depth // 2)
    columns = list(zip(*lower, strict=True))
    return tuple(tuple(sum(map(mul, row, column)) for column in columns) for row in upper)


class TreeNumbering:
    """Numbers the tiles of any tree from 1, ring by ring, by counting descendants.

    A tile's *depth* is how many rings it lies beyond the head of its sector. Its *elders* are how
    many tiles of each kind come before a tile on its ring.

    Attributes:
        deepest: The greatest depth at which a tile can be found from its number.
    """

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        kinds = len(tree.son_kinds)
        bits_per_ring = max(map(len, tree.son_kinds)).bit_length()
        self.deepest = isqrt(2 * _MOST_BITS_OF_COUNTS // (kinds * bits_per_ring))
        # For each depth so far: how many descendants each kind has there, and the first number.
        self._descendants = [[1] * kinds]
        self._first_numbers = [1]
        self._growing = threading.Lock()

    def depth_of(self, number: int) -> int | None:
        """Return the depth of a tile, or None if that is past `deepest`."""
        with self._growing:
            while self._first_numbers[-1] <= number:
                if len(self._first_numbers) > self.deepest + 1:
                    return None
                above = self._descendants[-1]
                self._first_numbers.append(self._first_numbers[-1] + above[0])
                self._descendants.append(
                    [sum(above[kind] for kind in sons) for sons in self._tree.son_kinds]
                )
        return bisect_right(self._first_numbers, number) - 1

    def numbers_at(self, depth: int) -> range:
        """Return the numbers of the tiles at a depth that `depth_of` has returned."""
        return range(self._first_numbers[depth], self._first_numbers[depth + 1])

    def son_towards(self, number: int, kind: int, numbers: range, below: int) -> tuple[int, range]:
        """Find which son leads to a number, given the numbers `below` rings under the father.

        Returns the side that the son lies behind, and those of the numbers that lie under it.
        """
        sizes = self._descendants[below - 1]
        first = numbers.start
        for side, son in zip(self._tree.son_sides[kind], self._tree.son_kinds[kind], strict=True):
            end = first + sizes[son]
            if number < end:
                return side, range(first, end)
            first = end
        raise ValueError("the number does not lie under this tile")

    def sons_of(self, tiles: Sequence[int]) -> list[int]:
        """Count the sons of each kind, given how many fathers there are of each kind."""
        sons = [0] * len(tiles)
        for count, son_kinds in zip(tiles, self._tree.son_kinds, strict=True):
            if count:
                for kind in son_kinds:
                    sons[kind] += count
        return sons

    def elders_of_son(self, cousins: Iterable[int], father_kind: int, side: int) -> list[int]:
        """Count a son's elders, which are the tiles before it on its ring.

        They are the sons of the tiles before its father, and its elder brothers.
        """
        elders = list(cousins)
        rank = side - self._tree.son_sides[father_kind][0]
        for kind in self._tree.son_kinds[father_kind][:rank]:
            elders[kind] += 1
        return elders

    def ring_lengths(self) -> Iterator[int]:
        """Yield how many tiles lie at each depth, from the head outwards and without end."""
        son_kinds = self._tree.son_kinds
        descendants = [1] * len(son_kinds)
        while True:
            yield descendants[0]
            descendants = [sum(descendants[kind] for kind in sons) for sons in son_kinds]
