"""The half-plane and the band: two conformal pictures of the plane, made from the Poincaré disc.

Both are built on one *axis*: the line along which a strip of cells through the middle one slides
into itself. So such a strip is straight in both pictures. On the heptagrid, each cell of the strip
is entered by its side 0 and left by the side after the opposite corner. On other tilings the strip
is as straight as can be, as the lead of a port is.
"""

import cmath
import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from hepta_kit.drawing.poincare import MIDDLE_TILE, Isometry, across
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import Tiling


class _Axis(NamedTuple):
    """The points of the horizon behind and ahead, and a turn that lays the horizon level."""

    behind: complex
    ahead: complex
    turn: complex


def _slide_along_strip(tiling: Tiling) -> Isometry:
    left = across((tiling.sides + 1) // 2, tiling)
    if tiling is HEPTAGRID:
        return left
    return left.after(across(tiling.sides // 2, tiling))


@cache
def _axis(tiling: Tiling) -> _Axis:
    # The ends of the axis are the points that the slide leaves where they are.
    a, b = _slide_along_strip(tiling)
    root = math.sqrt(a.real**2 - 1)
    ends = [MIDDLE_TILE.frame((1j * a.imag + sign * root) / b.conjugate()) for sign in (1, -1)]
    # Side 0 of the middle cell is at the top of the disc.
    ahead, behind = sorted(ends, key=lambda end: end.imag)
    # Of the two square roots that turn the horizon onto the real line, one puts 0 above it.
    turn = cmath.sqrt(behind / ahead)
    if (turn * ahead / behind).imag < 0:
        turn = -turn
    return _Axis(behind, ahead, turn)


def to_half_plane(z: complex, tiling: Tiling = HEPTAGRID) -> complex:
    """Map a point of the disc to the upper half-plane. The axis runs down the imaginary axis."""
    behind, ahead, turn = _axis(tiling)
    return turn * (z - ahead) / (z - behind)


def to_band(z: complex, tiling: Tiling = HEPTAGRID) -> complex:
    """Map a point of the disc to the band of height π.

    The axis runs to the right along its middle.
    """
    return -cmath.log(to_half_plane(z, tiling) / 1j)


class Projection(NamedTuple):
    """A map from the disc, and the rectangle of its image that a picture shows."""

    image: Callable[[complex, Tiling], complex]
    left: float
    bottom: float
    width: float
    height: float


RECTANGULAR = {
    "half-plane": Projection(to_half_plane, left=-2.5, bottom=0.0, width=5.0, height=3.0),
    "band": Projection(to_band, left=-6.5, bottom=-math.pi / 2, width=13.0, height=math.pi),
}
PROJECTIONS = ("disc", *RECTANGULAR)
