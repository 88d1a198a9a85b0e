"""What a tiling is: a central cell, sectors that are trees, and a numbering of their tiles."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from operator import mul
from typing import Generic, TypeVar

import attrs

CellT = TypeVar("CellT")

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
        """For a cell of each kind, how many of its descendants lie `depth` rings further out."""
        return tuple(map(sum, _descendants_by_kind(self.son_kinds, depth)))


@lru_cache(maxsize=512)
def _descendants_by_kind(son_kinds: _Matrix, depth: int) -> _Matrix:
    """A power of the substitution matrix, by repeated squaring."""
    kinds = range(len(son_kinds))
    if depth == 0:
        return tuple(tuple(int(row == column) for column in kinds) for row in kinds)
    if depth == 1:
        return tuple(tuple(sons.count(kind) for kind in kinds) for sons in son_kinds)
    upper = _descendants_by_kind(son_kinds, depth // 2)
    lower = _descendants_by_kind(son_kinds, depth - depth // 2)
    columns = list(zip(*lower, strict=True))
    return tuple(tuple(sum(map(mul, row, column)) for column in columns) for row in upper)


class Tiling(ABC, Generic[CellT]):
    """A regular tiling of a plane. `Cell.tiling` gives the one that a cell belongs to.

    One sector lies behind each side of the central cell. The tiles of a sector are numbered from 1,
    ring by ring and counter-clockwise. The cells themselves know their neighbours.

    Attributes:
        name: What the tiling is called.
        sides: How many sides a cell has.
        tree: The tree of each sector.
        center: Cell 0.

    Examples:
        >>> tiling = hk.cell("7(6)").tiling
        >>> tiling.name, tiling.sides
        ('heptagrid', 7)
        >>> list(tiling.sides_from_head(7))
        [3, 2]
    """

    name: str
    sides: int
    tree: Tree

    def __init__(self, center: CellT) -> None:
        self.center = center

    def ring_sizes(self) -> Iterator[int]:
        """How many cells each ring has, from ring 0 outwards and without end."""
        yield 1
        son_kinds = self.tree.son_kinds
        descendants = [1] * len(son_kinds)
        while True:
            yield self.sides * descendants[0]
            descendants = [sum(descendants[kind] for kind in sons) for sons in son_kinds]

    @abstractmethod
    def sides_from_head(self, number: int) -> bytes:
        """The sides that lead from the head of a sector down to the tile of this number."""

    @abstractmethod
    def tile_number(self, sides: bytes) -> int:
        """The number of the tile that these sides lead to, from the head of a sector."""

    @abstractmethod
    def father_number(self, number: int) -> int:
        """The number of a tile's father, or 0 for the head's."""

    @abstractmethod
    def son_number(self, number: int, father_number: int, side: int) -> int:
        """The number of the son behind `side`, given the numbers of a tile and of its father."""

    def __repr__(self) -> str:
        return f"<Tiling: {self.name}>"
