"""The heptagrid in the Poincaré disc, near cell 0.

Floats stop telling cells apart near ring 35, so nothing far is ever computed here: a picture
of a far cell looks up the states there through an exact `Motion`.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from hepta_kit.tiling.cell import CENTER, SIDES, Cell

_TILES_AT_A_CORNER = 3
_HALF_CORNER_ANGLE = math.pi / _TILES_AT_A_CORNER
_ANGLE_PER_SIDE = math.tau / SIDES

# The hyperbolic distances from a tile's centre to the middle of a side, and to a corner.
_INRADIUS = math.acosh(math.cos(_HALF_CORNER_ANGLE) / math.sin(math.pi / SIDES))
_CIRCUMRADIUS = math.acosh(1 / math.tan(_HALF_CORNER_ANGLE) / math.tan(math.pi / SIDES))

# The standard tile is centred on 0, with the middle of its side 0 on the positive real axis.
# A point at hyperbolic distance d from 0 is at tanh(d / 2) in the disc.
_TO_MIDPOINT = math.tanh(_INRADIUS / 2)
_TO_CORNER = math.tanh(_CIRCUMRADIUS / 2)
_CORNERS = [cmath.rect(_TO_CORNER, (side - 0.5) * _ANGLE_PER_SIDE) for side in range(SIDES)]

_NEARLY_STRAIGHT = 1e-9


class Isometry(NamedTuple):
    """A rigid motion of the disc: the Möbius map z → (az + b) / (b̄z + ā), with |a|² - |b|² = 1."""

    a: complex
    b: complex

    @classmethod
    def rotation(cls, angle: float) -> Isometry:
        """A counter-clockwise turn about 0."""
        return cls(cmath.rect(1, angle / 2), 0j)

    @classmethod
    def translation(cls, distance: float) -> Isometry:
        """A slide along the real axis, by a hyperbolic distance."""
        return cls(math.cosh(distance / 2), math.sinh(distance / 2))

    def __call__(self, z: complex) -> complex:
        return (self.a * z + self.b) / (self.b.conjugate() * z + self.a.conjugate())

    def after(self, first: Isometry) -> Isometry:
        """The motion that is `first`, then this one."""
        return Isometry(
            self.a * first.a + self.b * first.b.conjugate(),
            self.a * first.b + self.b * first.a.conjugate(),
        )


# These take the standard tile to each of its neighbours, turned so that side 0 faces back.
_ACROSS_SIDE_0 = Isometry.translation(2 * _INRADIUS).after(Isometry.rotation(math.pi))
_ACROSS = [Isometry.rotation(side * _ANGLE_PER_SIDE).after(_ACROSS_SIDE_0) for side in range(SIDES)]


def across(side: int) -> Isometry:
    """The motion that takes the standard tile over one of its sides, with side 0 facing back."""
    return _ACROSS[side]


class Tile(NamedTuple):
    """A cell, and the isometry that takes the standard tile to it."""

    cell: Cell
    frame: Isometry

    @property
    def center(self) -> complex:
        """Its centre, in the unit disc."""
        return self.frame(0j)

    @property
    def size(self) -> float:
        """About the distance from centre to corner, in a disc of radius 1."""
        return _TO_CORNER / abs(self.frame.a) ** 2

    @property
    def corners(self) -> list[complex]:
        """Its corners, counter-clockwise. Side i runs from corner i to corner i + 1."""
        return [self.frame(corner) for corner in _CORNERS]

    def midpoint(self, side: int) -> complex:
        """The middle of one of its sides."""
        return self.frame(cmath.rect(_TO_MIDPOINT, side * _ANGLE_PER_SIDE))

    def sons(self) -> Iterator[Tile]:
        """The tiles of its cell's sons."""
        for son in self.cell.sons:
            side_of_father = son.facing_sides[0]
            yield Tile(son, self.frame.after(_ACROSS[side_of_father]))


MIDDLE_TILE = Tile(CENTER, Isometry.rotation(math.pi / 2))


def tiles(smallest: float, radius: int | None = None) -> Iterator[Tile]:
    """The tiles of at least a given size, ring by ring, with 1(1) straight above cell 0."""
    ring = [MIDDLE_TILE]
    while ring and (radius is None or ring[0].cell.level <= radius):
        yield from ring
        ring = [son for father in ring for son in father.sons() if son.size >= smallest]


def geodesic_radius(start: complex, end: complex) -> float:
    """The radius of the geodesic through two points: 0 for a diameter, positive if clockwise."""
    cross = (start.conjugate() * end).imag
    if abs(cross) < _NEARLY_STRAIGHT * abs(end - start):
        return 0.0
    # The circle meets the horizon at right angles, so its centre c has 2 p·c = |p|² + 1.
    center = ((abs(end) ** 2 + 1) * start - (abs(start) ** 2 + 1) * end) * 0.5j / cross
    return math.copysign(abs(center - start), cross)


def horizon(start: complex, through: complex) -> complex:
    """Where the ray from `start` through another point meets the horizon."""
    # Slide `start` to 0, where rays are straight; follow the ray to the horizon; slide back.
    direction = (through - start) / (1 - start.conjugate() * through)
    direction /= abs(direction)
    return (direction + start) / (1 + start.conjugate() * direction)
