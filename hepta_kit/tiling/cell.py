"""A cell of the heptagrid, and how it finds its neighbours. `fibonacci_tree` names the sides."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable, Iterable

import attrs

from hepta_kit.tiling.fibonacci_tree import (
    BLACK,
    FATHER,
    FIRST_SON,
    LAST_SON,
    NEPHEW,
    NEXT,
    TREE,
    WHITE,
)
from hepta_kit.tiling.heptagrid import Heptagrid
from hepta_kit.tiling.interface import Cell as Cell
from hepta_kit.tiling.interface import Tiling
from hepta_kit.tiling.numbering import tile_number

SIDES = Heptagrid.sides

# Only a white cell has a son behind the first of these sides.
_EXTRA_SON, _MIDDLE_SON, _ = TREE.son_sides[WHITE]
_SON_SLOTS = {_EXTRA_SON: "_extra_son", _MIDDLE_SON: "_middle_son", LAST_SON: "_last_son"}

# Two threads must never make two objects for one cell.
_MAKING_A_CELL = threading.Lock()


@attrs.define(eq=False, repr=False)
class HeptagridCell(Cell):
    """One tile of the heptagrid."""

    _father: HeptagridCell
    _side: int
    _level: int
    _sector: int
    _black: bool
    # The cell beside this one that has another father. It is kept because finding it can mean a
    # climb all the way to the centre.
    _cousin: HeptagridCell | None = None
    # Sons are held weakly, so that a region is freed when nothing uses it. Three slots take far
    # less memory than a list.
    _extra_son: weakref.ref[HeptagridCell] | None = None
    _middle_son: weakref.ref[HeptagridCell] | None = None
    _last_son: weakref.ref[HeptagridCell] | None = None

    @property
    def tiling(self) -> Tiling:
        return HEPTAGRID

    @property
    def is_black(self) -> bool:
        return self._black

    @property
    def kind(self) -> int:
        return BLACK if self._black else WHITE

    @property
    def sons(self) -> tuple[Cell, ...]:
        if not self._level:
            return _HEADS
        if self._black:
            return self._son(_MIDDLE_SON), self._son(LAST_SON)
        return self._son(_EXTRA_SON), self._son(_MIDDLE_SON), self._son(LAST_SON)

    @property
    def number(self) -> int:
        if not self._level:
            return 0
        return tile_number(self.route[1:])

    @property
    def neighbours(self) -> tuple[Cell, ...]:
        if not self._level:
            return _HEADS
        if self._black:
            second = self._father._previous()
            third = self._previous()
        else:
            second = self._previous()
            third = self._son(_EXTRA_SON)
        following = self._next()
        return (
            self._father,
            second,
            third,
            self._son(_MIDDLE_SON),
            self._son(LAST_SON),
            following._first_son(),
            following,
        )

    @property
    def facing_sides(self) -> tuple[int, ...]:
        if not self._level:
            return (FATHER,) * SIDES
        next_is_black = self._side == LAST_SON and self._level > 1
        return _FACING_SIDES[self._side, self._black, next_is_black]

    def neighbour(self, side: int) -> Cell:
        side %= SIDES
        if not self._level:
            return _HEADS[side]
        if side == FATHER:
            return self._father
        if side == NEXT:
            return self._next()
        if side == NEPHEW:
            return self._next()._first_son()
        first_son = FIRST_SON[self._black]
        if side >= first_son:
            return self._son(side)
        if side == first_son - 1:
            return self._previous()
        return self._father._previous()

    def _son(self, side: int) -> HeptagridCell:
        if side == LAST_SON:
            reference = self._last_son
        elif side == _MIDDLE_SON:
            reference = self._middle_son
        else:
            reference = self._extra_son
        son = None if reference is None else reference()
        return self._make_son(side) if son is None else son

    def _make_son(self, side: int) -> HeptagridCell:
        slot = _SON_SLOTS[side]
        with _MAKING_A_CELL:
            # Another thread may have made it while this one waited.
            reference = getattr(self, slot)
            son: HeptagridCell | None = None if reference is None else reference()
            if son is None:
                is_black = side == FIRST_SON[self._black]
                son = HeptagridCell(self, side, self._level + 1, self._sector, is_black)
                setattr(self, slot, weakref.ref(son))
            return son

    def _first_son(self) -> HeptagridCell:
        return self._son(FIRST_SON[self._black])

    def _next(self) -> HeptagridCell:
        """Find the cell counter-clockwise from this one on its ring."""
        if self._level == 1:
            return _HEADS[(self._side + 1) % SIDES]
        if self._side != LAST_SON:
            return self._father._son(self._side + 1)
        if self._cousin is not None:
            return self._cousin
        # Climb to an ancestor whose next cell is known, then come down beside the same line.
        line = []
        top = self
        while top._level > 1 and top._side == LAST_SON and top._cousin is None:
            line.append(top)
            top = top._father
        return _link_cousins(line, top._next(), HeptagridCell._first_son)

    def _previous(self) -> HeptagridCell:
        """Find the cell clockwise from this one on its ring. It mirrors `_next`."""
        if self._level == 1:
            return _HEADS[self._side - 1]
        if not self._black:
            return self._father._son(self._side - 1)
        if self._cousin is not None:
            return self._cousin
        line = []
        top = self
        while top._black and top._cousin is None:
            line.append(top)
            top = top._father
        return _link_cousins(line, top._previous(), lambda cell: cell._son(LAST_SON))

    def __repr__(self) -> str:
        return f"cell({str(self)!r})"

    def __reduce__(self) -> tuple[Callable[[bytes], Cell], tuple[bytes]]:
        return follow, (self.route,)


def _link_cousins(
    line: list[HeptagridCell],
    beside: HeptagridCell,
    descend: Callable[[HeptagridCell], HeptagridCell],
) -> HeptagridCell:
    """Go down two lines of descent that run side by side, and record each pair as cousins.

    `line` is listed from the bottom up, and `beside` lies beside the father of its top cell.
    Returns the cell beside its bottom cell.
    """
    for cell in reversed(line):
        beside = descend(beside)
        cell._cousin = beside
        beside._cousin = cell
    return beside


def _facing_sides(side_of_father: int, is_black: bool, next_is_black: bool) -> tuple[int, ...]:
    """Find the side at which each neighbour of a cell sees that cell."""
    # A black cell is the nephew of its father's previous cell.
    behind = (NEPHEW, NEXT) if is_black else (NEXT,)
    sons = (FATHER,) * len(TREE.son_sides[is_black])
    # The nephew is black, and sees its father's previous cell at the side after its father.
    nephew = FATHER + 1
    following = FIRST_SON[next_is_black] - 1
    return (side_of_father, *behind, *sons, nephew, following)


_FACING_SIDES = {
    (side, is_black, next_is_black): _facing_sides(side, is_black, next_is_black)
    for side in range(SIDES)
    for is_black in (False, True)
    for next_is_black in (False, True)
}

_CENTER = HeptagridCell(None, 0, 0, 0, False)  # type: ignore[arg-type]
_CENTER._father = _CENTER
CENTER: Cell = _CENTER
"""Cell 0, the centre of the heptagrid."""
_HEADS = tuple(HeptagridCell(_CENTER, side, 1, side + 1, False) for side in range(SIDES))

HEPTAGRID: Tiling = Heptagrid(CENTER)
"""The tiling {7,3}, on which everything lies unless it names another."""


def follow(sides: Iterable[int], start: Cell = CENTER) -> Cell:
    """Return the cell that is reached from `start` by crossing these sides in turn."""
    cell = start
    for side in sides:
        cell = cell.neighbour(side)
    return cell
