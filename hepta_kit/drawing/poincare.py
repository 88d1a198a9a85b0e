"""A tiling in the Poincaré disc, near cell 0.

Floats stop telling cells apart near ring 35, so nothing far is ever computed here: a picture
of a far cell looks up the states there through an exact `Motion`.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from hepta_kit.tiling.cell import CENTER, HEPTAGRID, Cell
from hepta_kit.tiling.interface import Tiling

_NEARLY_STRAIGHT = 1e-9


class Isometry(NamedTuple):
    """A rigid motion of the disc: the Möbius map z → (az + b) / (b̄z + ā), with |a|² - |b|² = 1."""

    a: complex
    b: complex

    @classmethod
    def rotation(cls, angle: float) -> Isometry:
        """Make a counter-clockwise turn about 0."""
        return cls(cmath.rect(1, angle / 2), 0j)

    @classmethod
    def translation(cls, distance: float) -> Isometry:
        """Make a slide along the real axis, by a hyperbolic distance."""
        return cls(math.cosh(distance / 2), math.sinh(distance / 2))

    def __call__(self, z: complex) -> complex:
        return (self.a * z + self.b) / (self.b.conjugate() * z + self.a.conjugate())

    def after(self, first: Isometry) -> Isometry:
        """Return the motion that is `first`, then this one."""
        return Isometry(
            self.a * first.a + self.b * first.b.conjugate(),
            self.a * first.b + self.b * first.a.conjugate(),
        )


class StandardTile:
    """A tile that is centred on 0, with the middle of its side 0 on the positive real axis.

    Attributes:
        to_corner: How far its corners are from 0, in the disc.
        roundness: How far the middles of its sides are, as a share of that.
        corners: Its corners, counter-clockwise. Side i runs from corner i to corner i + 1.
        midpoints: The middle of each side.
        across: For each side, the motion that takes the tile over it, with side 0 facing back.
    """

    def __init__(self, sides: int, tiles_at_a_corner: int) -> None:
        half_corner_angle = math.pi / tiles_at_a_corner
        angle_per_side = math.tau / sides
        # The hyperbolic distances from the centre to the middle of a side, and to a corner.
        inradius = math.acosh(math.cos(half_corner_angle) / math.sin(math.pi / sides))
        circumradius = math.acosh(1 / math.tan(half_corner_angle) / math.tan(math.pi / sides))
        # A point at hyperbolic distance d from 0 is at tanh(d / 2) in the disc.
        to_midpoint = math.tanh(inradius / 2)
        self.to_corner = math.tanh(circumradius / 2)
        self.roundness = to_midpoint / self.to_corner
        self.corners = [
            cmath.rect(self.to_corner, (side - 0.5) * angle_per_side) for side in range(sides)
        ]
        self.midpoints = [cmath.rect(to_midpoint, side * angle_per_side) for side in range(sides)]
        across_side_0 = Isometry.translation(2 * inradius).after(Isometry.rotation(math.pi))
        self.across = [
            Isometry.rotation(side * angle_per_side).after(across_side_0) for side in range(sides)
        ]


@cache
def standard_tile(tiling: Tiling) -> StandardTile:
    """Return the standard tile of a tiling."""
    return StandardTile(tiling.sides, tiling.cells_at_vertex)


def across(side: int, tiling: Tiling = HEPTAGRID) -> Isometry:
    """Return the motion that takes the standard tile over one side, with side 0 facing back."""
    return standard_tile(tiling).across[side]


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
        return standard_tile(self.cell.tiling).to_corner / abs(self.frame.a) ** 2

    @property
    def corners(self) -> list[complex]:
        """Its corners, counter-clockwise. Side i runs from corner i to corner i + 1."""
        return [self.frame(corner) for corner in standard_tile(self.cell.tiling).corners]

    def midpoint(self, side: int) -> complex:
        """Return the middle of one of the tile's sides."""
        midpoints = standard_tile(self.cell.tiling).midpoints
        return self.frame(midpoints[side % len(midpoints)])

    def sons(self) -> Iterator[Tile]:
        """Return the tiles of the cell's sons."""
        for son in self.cell.sons:
            side_of_father = son.facing_sides[0]
            yield Tile(son, self.frame.after(across(side_of_father, son.tiling)))


MIDDLE_TILE = Tile(CENTER, Isometry.rotation(math.pi / 2))


def middle_tile(tiling: Tiling) -> Tile:
    """Cell 0 of a tiling, with 1(1) straight above it."""
    return Tile(tiling.center, MIDDLE_TILE.frame)


def tiles(smallest: float, radius: int | None = None, tiling: Tiling = HEPTAGRID) -> Iterator[Tile]:
    """List the tiles of at least a given size, ring by ring, with 1(1) straight above cell 0."""
    ring = [middle_tile(tiling)]
    while ring and (radius is None or ring[0].cell.level <= radius):
        yield from ring
        ring = [son for father in ring for son in father.sons() if son.size >= smallest]


def geodesic_radius(start: complex, end: complex) -> float:
    """Return the radius of the geodesic through two points.

    It is 0 for a diameter, and positive if the arc runs clockwise.
    """
    cross = (start.conjugate() * end).imag
    if abs(cross) < _NEARLY_STRAIGHT * abs(end - start):
        return 0.0
    # The circle meets the horizon at right angles, so its centre c has 2 p·c = |p|² + 1.
    center = ((abs(end) ** 2 + 1) * start - (abs(start) ** 2 + 1) * end) * 0.5j / cross
    return math.copysign(abs(center - start), cross)


def horizon(start: complex, through: complex) -> complex:
    """Find where the ray from `start` through another point meets the horizon."""
    # Slide `start` to 0, where rays are straight; follow the ray to the horizon; slide back.
    direction = (through - start) / (1 - start.conjugate() * through)
    direction /= abs(direction)
    return (direction + start) / (1 + start.conjugate() * direction)
