"""What a tiling is: a central cell, sectors that are trees, and cells with their neighbours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from math import log10

import attrs

from hepta_kit.errors import InputError, shorten
from hepta_kit.tiling.digits import to_digits
from hepta_kit.tiling.tree import Tree, TreeNumbering

Coordinates = tuple[int, int]
"""A sector and a tile number."""

NEIGHBOURS = ("sides", "vertices")
"""What a cell may have to share with another for the two to be neighbours."""

WITH_VERTICES = " with vertex neighbours"
"""How the full name of a tiling ends, if a vertex is enough."""


@attrs.define(eq=False, repr=False)
class Cell:
    """One tile of the plane.

    Get cells from `cell`, or from other cells. There is one object for each cell, so cells can be
    compared with `is` and used as keys. A cell is a node of its sector's tree, not a number, so it
    costs the same memory and time however far out it lies.

    Only a `Tiling` constructs cells, of its own subclass. That passes on the father (cell 0 is
    its own), the father's side that the cell lies behind, the ring and the sector. It defines
    `tiling`, `kind`, `neighbour`, `neighbours` and `facing_sides`.

    Examples:
        >>> here = hk.cell("2(6)")
        >>> here.sector, here.number, here.level
        (6, 2, 2)
        >>> here.father
        cell('1(6)')
        >>> print(*here.neighbours)
        1(6) 1(5) 4(5) 5(6) 6(6) 7(6) 3(6)
    """

    _father: Cell
    # The side of the father that this cell lies behind.
    _side: int
    _level: int
    _sector: int

    @property
    def tiling(self) -> Tiling:
        """The tiling that the cell belongs to."""
        raise NotImplementedError

    @property
    def kind(self) -> int:
        """The cell's kind in `tiling.tree`. On the heptagrid, 1 is black and 0 is white."""
        raise NotImplementedError

    @property
    def neighbours(self) -> tuple[Cell, ...]:
        """All the neighbours, counter-clockwise from the father (from 1(1) for cell 0).

        Any that share only a vertex come last, counter-clockwise from the end of the first side.
        """
        raise NotImplementedError

    @property
    def facing_sides(self) -> tuple[int, ...]:
        """For each neighbour, the index of this cell among that neighbour's own neighbours."""
        raise NotImplementedError

    def neighbour(self, side: int) -> Cell:
        """Return the neighbour behind one side, without making the others. `side` wraps round."""
        raise NotImplementedError

    @property
    def level(self) -> int:
        """The ring that the cell is on: how many sides lie between it and cell 0."""
        return self._level

    @property
    def sector(self) -> int:
        """The sector that the cell is in, counting from 1. It is 0 for cell 0."""
        return self._sector

    @property
    def father(self) -> Cell:
        """The neighbour towards the centre. Cell 0 is its own father."""
        return self._father

    @property
    def sons(self) -> tuple[Cell, ...]:
        """The cells whose father this is, counter-clockwise."""
        tiling = self.tiling
        sides = tiling.tree.son_sides[self.kind] if self._level else range(tiling.sides)
        return tuple(map(self.neighbour, sides))

    @property
    def is_black(self) -> bool:
        """Whether the cell is a first son. On the heptagrid, it then has two sons and not three."""
        return self._level > 1 and self._side == self.tiling.tree.son_sides[self._father.kind][0]

    @property
    def number(self) -> int:
        """The tile number within the sector. The further out the cell, the longer this takes."""
        return self.tiling.tile_numbers([self])[self]

    @property
    def route(self) -> bytes:
        """The indices into `neighbours` that lead from cell 0 down the tree to this cell."""
        sides = bytearray()
        cell = self
        while cell._level:
            sides.append(cell._side)
            cell = cell._father
        return bytes(reversed(sides))

    def __str__(self) -> str:
        return spell(self._sector, self.number)

    def __repr__(self) -> str:
        return f"<cell {self} of {self.tiling}>"

    def __reduce__(self) -> tuple[Callable[..., Cell], tuple[object, ...]]:
        return _cell_by_route, (self.tiling, self.route)


def spell(sector: int, number: int) -> str:
    """Write an address: `0` or `n(s)`."""
    return f"{to_digits(number)}({sector})" if sector else "0"


def _cell_by_route(tiling: Tiling, route: bytes) -> Cell:
    cell = tiling.center
    for side in route:
        cell = cell.neighbour(side)
    return cell


class Tiling:
    """A regular tiling of the hyperbolic plane, with a choice of which cells are neighbours.

    `find_tiling` gives one. There is one object for each, so tilings can be compared with `is`.
    One sector lies behind each side of the central cell. The tiles of a sector are numbered from 1,
    ring by ring and counter-clockwise.

    A plugin's subclass sets the attributes. Its `__reduce__` must lead back to the same object.

    Attributes:
        name: What files and `--tiling` call it.
        sides: How many sides a cell has: the p of {p,q}.
        cells_at_vertex: How many cells meet at a vertex: the q of {p,q}.
        neighbours: "sides" if neighbours share a side, or "vertices" if a vertex is enough.
        tree: The tree of each sector.
        center: Cell 0.

    Examples:
        >>> tiling = hk.find_tiling("5,4", "vertices")
        >>> tiling.name, tiling.sides, tiling.neighbour_count
        ('{5,4}', 5, 10)
        >>> hk.cell("7(6)").tiling is hk.HEPTAGRID
        True
    """

    name: str
    sides: int
    cells_at_vertex: int
    neighbours: str = "sides"
    tree: Tree

    def __init__(self, center: Cell) -> None:
        self.center = center

    @property
    def full_name(self) -> str:
        """The name with the choice of neighbours, as in `{5,4} with vertex neighbours`."""
        return self.name + WITH_VERTICES if self.neighbours == "vertices" else self.name

    @cached_property
    def neighbour_count(self) -> int:
        """How many neighbours a cell has."""
        if self.neighbours == "vertices":
            return self.sides * (self.cells_at_vertex - 2)
        return self.sides

    @cached_property
    def max_level(self) -> int:
        """The last ring that a run may reach. Every address up to it can be read back."""
        return self._numbering.deepest + 1

    @property
    def digits_per_ring(self) -> float:
        """At most how much longer tile numbers become with each ring."""
        return log10(max(map(len, self.tree.son_sides)))

    def ring_sizes(self) -> Iterator[int]:
        """Yield how many cells each ring has, from ring 0 outwards and without end."""
        yield 1
        for length in self._numbering.ring_lengths():
            yield self.sides * length

    def tile_numbers(self, cells: Collection[Cell]) -> dict[Cell, int]:
        """Compute the tile numbers of some cells, in no particular order."""
        numbering = self._numbering
        wanted = set(cells)
        numbers = dict.fromkeys(wanted, 0)
        elders = {head: [0] * len(self.tree.son_kinds) for head in self.center.sons}
        numbers.update((head, 1) for head in elders if head in wanted)
        first_number = 1
        rings = _with_ancestors(wanted)[2:]
        # Only one ring's counts are kept at a time, as all of them would take quadratic memory.
        for ring, length_above in zip(rings, numbering.ring_lengths(), strict=False):
            first_number += length_above
            cousins = {father: numbering.sons_of(counts) for father, counts in elders.items()}
            elders = {}
            for cell in ring:
                father = cell.father
                elders[cell] = numbering.elders_of_son(cousins[father], father.kind, cell._side)
                if cell in wanted:
                    numbers[cell] = first_number + sum(elders[cell])
        return numbers

    def cells_at(self, coordinates: Iterable[Coordinates]) -> dict[Coordinates, Cell]:
        """Find the cells that have some sectors and tile numbers.

        The result may also hold others.
        """
        found = {(0, 0): self.center}
        # From a head down to the cell found last, each cell with the numbers that lie under it
        # on that cell's ring. The next cell usually shares most of this line.
        line: list[tuple[Cell, range]] = []
        for sector, number in sorted(set(coordinates) - found.keys()):
            while line and (line[-1][0].sector != sector or number not in line[-1][1]):
                line.pop()
            depth = self._depth_of(sector, number)
            if not line:
                line.append((self.center.neighbour(sector - 1), self._numbering.numbers_at(depth)))
            for below in range(depth + 1 - len(line), 0, -1):
                father, numbers = line[-1]
                side, numbers = self._numbering.son_towards(number, father.kind, numbers, below)
                line.append((father.neighbour(side), numbers))
            found[sector, number] = line[-1][0]
        return found

    def _depth_of(self, sector: int, number: int) -> int:
        depth = self._numbering.depth_of(number)
        if depth is None:
            raise InputError(
                f"cell {shorten(spell(sector, number))} is past ring {self.max_level:,}, "
                f"which is the limit on {self}"
            )
        return depth

    @cached_property
    def _numbering(self) -> TreeNumbering:
        return TreeNumbering(self.tree)

    def __str__(self) -> str:
        """Name the tiling for use in a sentence: `the heptagrid`, or `{5,4}`."""
        return f"the {self.full_name}" if self.name[0].isalpha() else self.full_name

    def __repr__(self) -> str:
        return f"<Tiling: {self.full_name}>"


def _with_ancestors(cells: Iterable[Cell]) -> list[set[Cell]]:
    """Sort some cells and all their ancestors into rings."""
    by_level = defaultdict(set)
    for cell in cells:
        by_level[cell.level].add(cell)
    last_ring = max(by_level, default=0)
    for level in range(last_ring, 1, -1):
        by_level[level - 1].update(cell.father for cell in by_level[level])
    return [by_level[level] for level in range(last_ring + 1)]
