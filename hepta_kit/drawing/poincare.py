"""The heptagrid in the Poincaré disc, near cell 0.

Floats stop telling cells apart near level 35, so nothing far is ever computed here: a picture
of a far cell looks up the states there through an exact `Motion`.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from hepta_kit.tiling.cell import CENTER, SIDES, Cell

_SLICE = math.tau / SIDES
_INRADIUS = math.acosh(math.cos(math.pi / 3) / math.sin(math.pi / SIDES))
_CIRCUMRADIUS = math.acosh(1 / math.tan(math.pi / 3) / math.tan(math.pi / SIDES))
_CORNER = math.tanh(_CIRCUMRADIUS / 2)
_CORNERS = [cmath.rect(_CORNER, (side - 0.5) * _SLICE) for side in range(SIDES)]


class Isometry(NamedTuple):
    """The map z → (az + b) / (b̄z + ā), with |a|² - |b|² = 1."""

    a: complex
    b: complex

    @classmethod
    def rotation(cls, angle: float) -> Isometry:
        return cls(cmath.rect(1, angle / 2), 0j)

    def __call__(self, z: complex) -> complex:
        return (self.a * z + self.b) / (self.b.conjugate() * z + self.a.conjugate())

    def after(self, first: Isometry) -> Isometry:
        return Isometry(
            self.a * first.a + self.b * first.b.conjugate(),
            self.a * first.b + self.b * first.a.conjugate(),
        )


_ACROSS = Isometry(math.cosh(_INRADIUS), math.sinh(_INRADIUS)).after(Isometry.rotation(math.pi))
_TO_SON = [Isometry.rotation(side * _SLICE).after(_ACROSS) for side in range(SIDES)]


class Tile(NamedTuple):
    """A cell, and the isometry that takes the standard heptagon to it."""

    cell: Cell
    frame: Isometry

    @property
    def center(self) -> complex:
        return self.frame(0j)

    @property
    def size(self) -> float:
        """About the distance from centre to corner, in a disc of radius 1."""
        return _CORNER / abs(self.frame.a) ** 2

    @property
    def corners(self) -> list[complex]:
        """Counter-clockwise; side i runs from corner i to corner i + 1."""
        return [self.frame(corner) for corner in _CORNERS]

    def midpoint(self, side: int) -> complex:
        return self.frame(cmath.rect(math.tanh(_INRADIUS / 2), side * _SLICE))


def tiles(smallest: float, radius: int | None = None) -> Iterator[Tile]:
    """The tiles of at least a given size, ring by ring, with 1(1) straight above cell 0."""
    ring = [Tile(CENTER, Isometry.rotation(math.pi / 2))]
    while ring and (radius is None or ring[0].cell.level <= radius):
        yield from ring
        sons = (
            Tile(son, father.frame.after(_TO_SON[son.facing_sides[0]]))
            for father in ring
            for son in father.cell.sons
        )
        ring = [tile for tile in sons if tile.size >= smallest]


def geodesic_radius(start: complex, end: complex) -> float:
    """The radius of the geodesic through two points: 0 for a diameter, positive if clockwise."""
    cross = (start.conjugate() * end).imag
    if abs(cross) < 1e-9 * abs(end - start):
        return 0.0
    # The circle meets the horizon at right angles, so its centre c has 2 p·c = |p|² + 1.
    center = ((abs(end) ** 2 + 1) * start - (abs(start) ** 2 + 1) * end) * 0.5j / cross
    return math.copysign(abs(center - start), cross)


def horizon(start: complex, through: complex) -> complex:
    """Where the ray from `start` through another point meets the horizon."""
    direction = (through - start) / (1 - start.conjugate() * through)
    direction /= abs(direction)
    return (direction + start) / (1 + start.conjugate() * direction)
