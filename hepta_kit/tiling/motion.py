"""Rigid motions of a tiling."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import attrs

from hepta_kit.errors import InputError
from hepta_kit.tiling.address import cell
from hepta_kit.tiling.cell import CENTER, Cell
from hepta_kit.tiling.interface import Tiling

# Where a motion takes a cell, and how far it turns it: side i lands on side i + turn.
# Under a reflection, whose `sense` is -1, it lands on side turn - i.
_Image = tuple[Cell, int]


@attrs.frozen
class Motion:
    """A way to slide and rotate the plane that lays every cell on a cell.

    Every such motion is one of these, unless it is a reflection.

    Attributes:
        target: Where cell 0 goes. An address will do on the heptagrid.
        orientation: Cell 1(1) goes to `target.neighbours[orientation]`.

    Examples:
        >>> motion = hk.Motion("7(6)", 2)
        >>> motion("0"), motion("1(1)")
        (cell('7(6)'), cell('6(6)'))
        >>> motion.then(motion.inverse()) == hk.Motion()
        True
    """

    target: Cell = attrs.field(default=CENTER, converter=cell)
    orientation: int = 0

    def __attrs_post_init__(self) -> None:
        # Motions that differ by a whole turn must be equal.
        object.__setattr__(self, "orientation", self.orientation % self.target.tiling.sides)

    @classmethod
    def taking(cls, source: Cell, source_side: int, target: Cell, target_side: int) -> Motion:
        """Find the motion that lays one side of `source` on one side of `target`."""
        image = cell(target, source.tiling), target_side - source_side
        sides = source.tiling.sides
        # Climb from the source to cell 0, whose image is what defines a motion.
        while source.level:
            image = _image_of_neighbour(source, 0, image, sides)
            source = source.father
        return cls(*image)

    def __call__(self, source: Cell | str) -> Cell:
        """Return where a cell goes."""
        return self.mover()(cell(source, self.target.tiling))

    def map(self, cells: Iterable[Cell]) -> dict[Cell, Cell]:
        """Return where each of many cells goes."""
        move = self.mover()
        return {source: move(source) for source in cells}

    def mover(self) -> Callable[[Cell], Cell]:
        """Return the motion as a function, which does the work for a common ancestor only once."""
        images = self._image_of_center()
        return lambda source: _image(source, images)[0]

    def inverse(self) -> Motion:
        """Return the motion that undoes this one."""
        return Motion.taking(self.target, self.orientation, self.target.tiling.center, 0)

    def then(self, other: Motion) -> Motion:
        """Return this motion followed by `other`."""
        target, turn = _image(self.target, other._image_of_center())
        return Motion(target, self.orientation + turn)

    def _image_of_center(self) -> dict[Cell, _Image]:
        return {self.target.tiling.center: (self.target, self.orientation)}


def mirror_images(cells: Iterable[Cell], tiling: Tiling) -> dict[Cell, Cell]:
    """Reflect cells in the line through the middles of cells 0 and 1(1)."""
    images = {tiling.center: (tiling.center, 0)}
    return {source: _image(source, images, sense=-1)[0] for source in cells}


def _image(source: Cell, images: dict[Cell, _Image], sense: int = 1) -> _Image:
    """Find a cell's image from that of its nearest ancestor in `images`, and add it there."""
    line = []
    top = source
    while top not in images:
        if not top.level:
            moved = next(iter(images)).tiling
            raise InputError(f"a motion of {moved} cannot move the cells of {top.tiling}")
        line.append(top)
        top = top.father
    sides = source.tiling.sides
    for son in reversed(line):
        father = son.father
        images[son] = _image_of_neighbour(father, son.facing_sides[0], images[father], sides, sense)
    return images[source]


def _image_of_neighbour(
    source: Cell, side: int, image: _Image, sides: int, sense: int = 1
) -> _Image:
    """Find the image of the neighbour behind one side of `source`, from the image of `source`."""
    target, turn = image
    facing_sides = target.facing_sides
    target_side = (sense * side + turn) % sides
    turn = facing_sides[target_side] - sense * source.facing_sides[side]
    return target.neighbour(target_side), turn % sides
