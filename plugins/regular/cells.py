"""A cell of {p,q}, and how it finds its neighbours. `kinds` says which lies behind which side."""

from __future__ import annotations

import threading
import weakref
from typing import TYPE_CHECKING

from hepta_kit import Cell

from .kinds import Kind, Role

if TYPE_CHECKING:
    from .tiling import RegularTiling

# Two threads must never make two objects for one cell.
_MAKING_A_CELL = threading.Lock()

# Looking a member up in its enumeration is slow.
_FATHER, _UNCLE, _PREVIOUS, _SON, _NEPHEW, _NEXT = Role

# A nephew sees his uncle at the side after his father.
_UNCLE_SIDE = 1


class RegularCell(Cell):
    """A cell whose neighbours are those that share a side with it."""

    __slots__ = (
        "_cousin_after",
        "_cousin_before",
        "_kind",
        "_parent",
        "_side_of_parent",
        "_sons",
        "_tiling",
    )

    def __init__(
        self, tiling: RegularTiling, kind: Kind, father: RegularCell | None = None, side: int = 0
    ) -> None:
        if father is None:
            super().__init__(self, 0, 0, 0)
        else:
            super().__init__(father, side, father.level + 1, father.sector or side + 1)
        # These two are read at every step from cell to cell, where a property would be too slow.
        self._parent: RegularCell = father or self
        self._side_of_parent = side
        self._tiling = tiling
        self._kind = kind
        # Sons are held weakly, by side, so that a region is freed when nothing uses it.
        self._sons: list[weakref.ref[RegularCell] | None] | None = None
        # The cells beside this one that have other fathers. They are kept because finding one can
        # mean a climb all the way to the centre.
        self._cousin_before: RegularCell | None = None
        self._cousin_after: RegularCell | None = None

    @property
    def tiling(self) -> RegularTiling:
        return self._tiling

    @property
    def kind(self) -> int:
        return self._kind.number

    @property
    def neighbours(self) -> tuple[RegularCell, ...]:
        return tuple(map(self.neighbour, range(self._tiling.sides)))

    @property
    def facing_sides(self) -> tuple[int, ...]:
        return tuple(map(self._facing_side, self._kind.roles))

    def neighbour(self, side: int) -> RegularCell:
        side %= self._tiling.sides
        role = self._kind.roles[side]
        if role is _SON:
            return self._son(side)
        if role is _FATHER:
            return self._parent
        if role is _NEPHEW:
            following = self._next()
            return following._son(following._kind.first_son)
        if role is _UNCLE:
            return self._parent._previous()
        return self._next() if role is _NEXT else self._previous()

    def _facing_side(self, role: Role) -> int:
        """Return the side at which the neighbour in some role sees this cell."""
        if role is _SON:
            return 0
        if role is _FATHER:
            return self._side_of_parent
        if role is _NEPHEW:
            return _UNCLE_SIDE
        if role is _UNCLE:
            return self._parent._previous()._kind.last_son + 1
        if role is _NEXT:
            return self._next()._kind.first_son - 1
        return self._tiling.sides - 1

    def _son(self, side: int) -> RegularCell:
        reference = None if self._sons is None else self._sons[side]
        son = None if reference is None else reference()
        return self._make_son(side) if son is None else son

    def _make_son(self, side: int) -> RegularCell:
        tiling = self._tiling
        with _MAKING_A_CELL:
            if self._sons is None:
                self._sons = [None] * tiling.sides
            # Another thread may have made it while this one waited.
            reference = self._sons[side]
            son = None if reference is None else reference()
            if son is None:
                kind = tiling.kinds[self._kind.son_kinds[side - self._kind.first_son]]
                son = type(self)(tiling, kind, self, side)
                self._sons[side] = weakref.ref(son)
            return son

    def _next(self) -> RegularCell:
        """Find the cell counter-clockwise from this one on its ring."""
        # Climb to an ancestor whose next cell is known, then come down beside the same line.
        line = []
        top = self
        while top._cousin_after is None and top._is_last_son():
            line.append(top)
            top = top._parent
        beside = top._cousin_after or top._parent.neighbour(top._side_of_parent + 1)
        for cell in reversed(line):
            beside = beside._son(beside._kind.first_son)
            cell._cousin_after = beside
            beside._cousin_before = cell
        return beside

    def _previous(self) -> RegularCell:
        """Find the cell clockwise from this one on its ring. It mirrors `_next`."""
        line = []
        top = self
        while top._cousin_before is None and top._is_first_son():
            line.append(top)
            top = top._parent
        beside = top._cousin_before or top._parent.neighbour(top._side_of_parent - 1)
        for cell in reversed(line):
            beside = beside._son(beside._kind.last_son)
            cell._cousin_before = beside
            beside._cousin_after = cell
        return beside

    # The heads stand in a circle, so none of them is first or last.

    def _is_first_son(self) -> bool:
        return self.level > 1 and self._side_of_parent == self._parent._kind.first_son

    def _is_last_son(self) -> bool:
        return self.level > 1 and self._side_of_parent == self._parent._kind.last_son


class VertexCell(RegularCell):
    """A cell whose neighbours are all those that share a vertex with it.

    Corner i lies between sides i and i + 1. The q - 3 cells that touch only there are listed
    together, corner after corner.
    """

    __slots__ = ()

    @property
    def neighbours(self) -> tuple[RegularCell, ...]:
        at_corners = (cell for cell, _ in self._round_corners())
        return (*super().neighbours, *at_corners)

    @property
    def facing_sides(self) -> tuple[int, ...]:
        at_corners = (index for _, index in self._round_corners())
        return (*super().facing_sides, *at_corners)

    def _round_corners(self) -> list[tuple[RegularCell, int]]:
        """Return each cell that shares only a corner, with the index at which it sees this one."""
        sides = self._tiling.sides
        per_corner = self._tiling.cells_at_vertex - 3
        found = []
        for side in range(sides):
            cell, corner = _over_side(self, side)
            # The further round the vertex a cell is from here, the sooner this one comes from it.
            for rank_there in reversed(range(per_corner)):
                cell, corner = _over_side(cell, corner)
                found.append((cell, sides + corner * per_corner + rank_there))
        return found


def _over_side(cell: RegularCell, side: int) -> tuple[RegularCell, int]:
    """Step round the corner that ends a side. Return the cell there, and its number for it."""
    entered_by = cell._facing_side(cell._kind.roles[side])
    return cell.neighbour(side), (entered_by - 1) % cell.tiling.sides
