"""A cell of the heptagrid and its seven neighbours."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable, Iterable

import attrs

from hepta_kit.tiling.numbering import LAST_SON, son_number, to_digits

SIDES = 7

# Two threads must never make two objects for one cell.
_BIRTH = threading.Lock()


@attrs.define(eq=False, repr=False)
class Cell:
    """One tile. Get cells from `cell("7(6)")` or from other cells; never construct one.

    A cell is a node of its sector's tree, not a number, so it costs the same memory and time
    however far out it lies. There is one object for each cell, so equality is identity. Fathers
    hold their sons weakly, so a region is freed when nothing uses it.
    """

    _father: Cell
    _side: int
    _level: int
    _sector: int
    _black: bool
    # The cell beside this one that has another father, kept because finding it can mean a
    # climb all the way to the centre.
    _cousin: Cell | None = None
    _son2: weakref.ref[Cell] | None = None
    _son3: weakref.ref[Cell] | None = None
    _son4: weakref.ref[Cell] | None = None

    @property
    def level(self) -> int:
        """The ring that the cell is on: its distance from cell 0."""
        return self._level

    @property
    def sector(self) -> int:
        """1 to 7, or 0 for cell 0."""
        return self._sector

    @property
    def is_black(self) -> bool:
        """Whether the cell is a first son, and so has two sons instead of three."""
        return self._black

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
            return self._son(3), self._son(4)
        return self._son(2), self._son(3), self._son(4)

    @property
    def number(self) -> int:
        """The tile number within the sector. Its cost grows with the level."""
        number, father = min(self._level, 1), 0
        for side in self.route[1:]:
            number, father = son_number(number, father, side), number
        return number

    @property
    def route(self) -> bytes:
        """Indices into `neighbours` that lead from cell 0 down the tree to this cell."""
        sides, cell = bytearray(), self
        while cell._level:
            sides.append(cell._side)
            cell = cell._father
        return bytes(reversed(sides))

    @property
    def neighbours(self) -> tuple[Cell, ...]:
        """The seven neighbours, counter-clockwise from the father (from 1(1) for cell 0)."""
        if not self._level:
            return _HEADS
        father, son, following = self._father, self._son, self._next()
        second, third = (
            (father._previous(), self._previous()) if self._black else (self._previous(), son(2))
        )
        return father, second, third, son(3), son(4), following._first_son(), following

    @property
    def facing_sides(self) -> tuple[int, ...]:
        """For each neighbour, the index of this cell among that neighbour's own neighbours."""
        if not self._level:
            return (0,) * SIDES
        next_is_black = self._side == LAST_SON and self._level > 1
        return _FACING_SIDES[self._side, self._black, next_is_black]

    def neighbour(self, side: int) -> Cell:
        """`neighbours[side % 7]`, without making the other six."""
        side %= SIDES
        if not self._level:
            return _HEADS[side]
        if side == 0:
            return self._father
        if side > LAST_SON:
            return self._next() if side == 6 else self._next()._first_son()
        if side >= 2 + self._black:
            return self._son(side)
        return self._father._previous() if self._black and side == 1 else self._previous()

    def _son(self, side: int) -> Cell:
        reference = self._son4 if side == 4 else self._son3 if side == 3 else self._son2
        return (reference and reference()) or self._bear(side)

    def _bear(self, side: int) -> Cell:
        slot = _SON_SLOTS[side]
        with _BIRTH:
            reference = getattr(self, slot)
            son: Cell | None = reference and reference()
            if son is None:
                son = Cell(self, side, self._level + 1, self._sector, side == 2 + self._black)
                setattr(self, slot, weakref.ref(son))
            return son

    def _first_son(self) -> Cell:
        return self._son(2 + self._black)

    def _next(self) -> Cell:
        if self._level == 1:
            return _HEADS[self._sector % SIDES]
        if self._side != LAST_SON:
            return self._father._son(self._side + 1)
        if self._cousin is not None:
            return self._cousin
        line, top = [], self
        while top._level > 1 and top._side == LAST_SON and top._cousin is None:
            line.append(top)
            top = top._father
        return _link_cousins(line, top._next(), Cell._first_son)

    def _previous(self) -> Cell:
        if self._level == 1:
            return _HEADS[self._sector - 2]
        if not self._black:
            return self._father._son(self._side - 1)
        if self._cousin is not None:
            return self._cousin
        line, top = [], self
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
    """Go down two lines of descent that run side by side, and introduce each pair."""
    for cell in reversed(line):
        beside = descend(beside)
        cell._cousin, beside._cousin = beside, cell
    return beside


def spell(sector: int, number: int) -> str:
    """An address as it is written: `0` or `n(s)`."""
    return f"{to_digits(number)}({sector})" if sector else "0"


def follow(sides: Iterable[int]) -> Cell:
    """The cell reached from cell 0 by crossing these sides in turn."""
    cell = CENTER
    for side in sides:
        cell = cell.neighbour(side)
    return cell


_SON_SLOTS = {2: "_son2", 3: "_son3", 4: "_son4"}
_FACING_SIDES = {
    (side, black, next_is_black): (side, *((5, 6) if black else (6, 0)), 0, 0, 1, 1 + next_is_black)
    for side in range(SIDES)
    for black in (False, True)
    for next_is_black in (False, True)
}

CENTER = Cell(None, 0, 0, 0, False)  # type: ignore[arg-type]
CENTER._father = CENTER
_HEADS = tuple(Cell(CENTER, side, 1, side + 1, False) for side in range(SIDES))
