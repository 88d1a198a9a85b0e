"""A cell of the heptagrid, and how it finds its neighbours. `fibonacci_tree` names the sides."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable, Iterable

import attrs

from hepta_kit.tiling.digits import to_digits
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
from hepta_kit.tiling.interface import Tiling

SIDES = Heptagrid.sides

# Only a white cell has a son behind the first of these sides.
_EXTRA_SON, _MIDDLE_SON, _ = TREE.son_sides[WHITE]
_SON_SLOTS = {_EXTRA_SON: "_extra_son", _MIDDLE_SON: "_middle_son", LAST_SON: "_last_son"}

# Two threads must never make two objects for one cell.
_MAKING_A_CELL = threading.Lock()


@attrs.define(eq=False, repr=False)
class Cell:
    """One tile of the plane.

    Get cells from `cell`, or from other cells; never construct one. There is one object for each
    cell, so cells can be compared with `is` and used as keys. A cell is a node of its sector's
    tree, not a number, so it costs the same memory and time however far out it lies.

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
    _black: bool
    # The cell beside this one that has another father. It is kept because finding it can mean a
    # climb all the way to the centre.
    _cousin: Cell | None = None
    # Sons are held weakly, so that a region is freed when nothing uses it. Three slots take far
    # less memory than a list.
    _extra_son: weakref.ref[Cell] | None = None
    _middle_son: weakref.ref[Cell] | None = None
    _last_son: weakref.ref[Cell] | None = None

    @property
    def tiling(self) -> Tiling[Cell]:
        """The tiling that the cell belongs to, which knows its number of sides and its tree."""
        return HEPTAGRID

    @property
    def level(self) -> int:
        """The ring that the cell is on: its distance from cell 0."""
        return self._level

    @property
    def sector(self) -> int:
        """The sector that the cell is in, counting from 1. It is 0 for cell 0."""
        return self._sector

    @property
    def is_black(self) -> bool:
        """Whether the cell is a first son, and so has two sons instead of three."""
        return self._black

    @property
    def kind(self) -> int:
        """The cell's kind in `tiling.tree`: 1 if it is black, and 0 if it is white."""
        return BLACK if self._black else WHITE

    @property
    def father(self) -> Cell:
        """The neighbour towards the centre. Cell 0 is its own father."""
        return self._father

    @property
    def sons(self) -> tuple[Cell, ...]:
        """The cells whose father this is, counter-clockwise."""
        if not self._level:
            return _HEADS
        if self._black:
            return self._son(_MIDDLE_SON), self._son(LAST_SON)
        return self._son(_EXTRA_SON), self._son(_MIDDLE_SON), self._son(LAST_SON)

    @property
    def number(self) -> int:
        """The tile number within the sector. The further out the cell, the longer this takes."""
        if not self._level:
            return 0
        return self.tiling.tile_number(self.route[1:])

    @property
    def route(self) -> bytes:
        """The indices into `neighbours` that lead from cell 0 down the tree to this cell."""
        sides = bytearray()
        cell = self
        while cell._level:
            sides.append(cell._side)
            cell = cell._father
        return bytes(reversed(sides))

    @property
    def neighbours(self) -> tuple[Cell, ...]:
        """All the neighbours, counter-clockwise from the father (from 1(1) for cell 0)."""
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
        """For each neighbour, the index of this cell among that neighbour's own neighbours."""
        if not self._level:
            return (FATHER,) * SIDES
        next_is_black = self._side == LAST_SON and self._level > 1
        return _FACING_SIDES[self._side, self._black, next_is_black]

    def neighbour(self, side: int) -> Cell:
        """One of `neighbours`, without making the others. `side` wraps round, either way."""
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

    def _son(self, side: int) -> Cell:
        if side == LAST_SON:
            reference = self._last_son
        elif side == _MIDDLE_SON:
            reference = self._middle_son
        else:
            reference = self._extra_son
        son = None if reference is None else reference()
        return self._make_son(side) if son is None else son

    def _make_son(self, side: int) -> Cell:
        slot = _SON_SLOTS[side]
        with _MAKING_A_CELL:
            # Another thread may have made it while this one waited.
            reference = getattr(self, slot)
            son: Cell | None = None if reference is None else reference()
            if son is None:
                is_black = side == FIRST_SON[self._black]
                son = Cell(self, side, self._level + 1, self._sector, is_black)
                setattr(self, slot, weakref.ref(son))
            return son

    def _first_son(self) -> Cell:
        return self._son(FIRST_SON[self._black])

    def _next(self) -> Cell:
        """The cell counter-clockwise from this one on its ring."""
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
        return _link_cousins(line, top._next(), Cell._first_son)

    def _previous(self) -> Cell:
        """The cell clockwise from this one on its ring. It mirrors `_next`."""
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

    def __str__(self) -> str:
        return spell(self._sector, self.number)

    def __repr__(self) -> str:
        return f"cell({str(self)!r})"

    def __reduce__(self) -> tuple[Callable[[bytes], Cell], tuple[bytes]]:
        return follow, (self.route,)


def _link_cousins(line: list[Cell], beside: Cell, descend: Callable[[Cell], Cell]) -> Cell:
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
    """The side at which each neighbour of a cell sees that cell."""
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

CENTER: Cell = Cell(None, 0, 0, 0, False)  # type: ignore[arg-type]
"""Cell 0, the centre of the heptagrid."""
CENTER._father = CENTER
_HEADS = tuple(Cell(CENTER, side, 1, side + 1, False) for side in range(SIDES))

HEPTAGRID: Tiling[Cell] = Heptagrid(CENTER)


def spell(sector: int, number: int) -> str:
    """An address as it is written: `0` or `n(s)`."""
    return f"{to_digits(number)}({sector})" if sector else "0"


def follow(sides: Iterable[int], start: Cell = CENTER) -> Cell:
    """The cell that is reached from `start` by crossing these sides in turn."""
    cell = start
    for side in sides:
        cell = cell.neighbour(side)
    return cell
