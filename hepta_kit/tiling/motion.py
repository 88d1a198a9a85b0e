"""Rigid motions of the heptagrid."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import attrs

from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import CENTER, SIDES, Cell

# The image of a cell, and how many sides its numbering is turned by.
_Image = tuple[Cell, int]


def _cross(source: Cell, side: int, image: _Image) -> _Image:
    """Given the image of `source`, the image of its neighbour behind `side`."""
    target, turn = image
    target_side = (side + turn) % SIDES
    turn = target.facing_sides[target_side] - source.facing_sides[side]
    return target.neighbour(target_side), turn % SIDES


def _image(source: Cell, images: dict[Cell, _Image]) -> _Image:
    line, top = [], source
    while top not in images:
        line.append(top)
        top = top.father
    for son in reversed(line):
        images[son] = _cross(son.father, son.facing_sides[0], images[son.father])
    return images[source]


def _sides(orientation: int) -> int:
    return orientation % SIDES


@attrs.frozen
class Motion:
    """The motion that takes cell 0 to `target`, and 1(1) to `target.neighbours[orientation]`.

    Every motion that keeps the tiling and its handedness is one of these.
    """

    target: Cell = attrs.field(default=CENTER, converter=cell)
    orientation: int = attrs.field(default=0, converter=_sides)

    @classmethod
    def taking(cls, source: Cell, source_side: int, target: Cell, target_side: int) -> Motion:
        """The motion that lays one side of `source` on one side of `target`."""
        image = target, target_side - source_side
        while source.level:
            source, image = source.father, _cross(source, 0, image)
        return cls(*image)

    def __call__(self, source: Cell | str) -> Cell:
        """Where a cell goes."""
        return self.mover()(cell(source))

    def map(self, cells: Iterable[Cell]) -> dict[Cell, Cell]:
        """Where each of many cells goes."""
        move = self.mover()
        return {source: move(source) for source in cells}

    def mover(self) -> Callable[[Cell], Cell]:
        """The motion as a function that remembers, and so shares the work for common ancestors."""
        images = {CENTER: (self.target, self.orientation)}
        return lambda source: _image(source, images)[0]

    def inverse(self) -> Motion:
        """The motion that undoes this one."""
        return Motion.taking(self.target, self.orientation, CENTER, 0)

    def then(self, other: Motion) -> Motion:
        """This motion followed by `other`."""
        target, turn = _image(self.target, {CENTER: (other.target, other.orientation)})
        return Motion(target, self.orientation + turn)
