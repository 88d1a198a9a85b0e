"""The half-plane and the band: two conformal pictures of the plane, made from the Poincaré disc.

Both are built on one *axis*. A strip of cells, each entered by its side 0 and left by the side
after the opposite corner, keeps a constant distance from a straight line. That line is the axis,
for the strip through the middle cell. So such a strip is straight in both pictures.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

from hepta_kit.drawing.poincare import MIDDLE_TILE, across
from hepta_kit.tiling.cell import SIDES

_STRIP_TURN = (SIDES + 1) // 2


def _ends_of_axis() -> tuple[complex, complex]:
    """The points of the horizon behind and ahead: those that a step along the strip fixes."""
    a, b = across(_STRIP_TURN)
    root = math.sqrt(a.real**2 - 1)
    ends = [MIDDLE_TILE.frame((1j * a.imag + sign * root) / b.conjugate()) for sign in (1, -1)]
    # Side 0 of the middle cell is at the top of the disc.
    ahead, behind = sorted(ends, key=lambda end: end.imag)
    return behind, ahead


_BEHIND, _AHEAD = _ends_of_axis()
# Of the two square roots that turn the horizon onto the real line, this one puts 0 above it.
_TURN = cmath.sqrt(_BEHIND / _AHEAD)
if (_TURN * _AHEAD / _BEHIND).imag < 0:
    _TURN = -_TURN


def to_half_plane(z: complex) -> complex:
    """A point of the disc in the upper half-plane. The axis runs down the imaginary axis."""
    return _TURN * (z - _AHEAD) / (z - _BEHIND)


def to_band(z: complex) -> complex:
    """A point of the disc in the band of height π. The axis runs to the right along its middle."""
    return -cmath.log(to_half_plane(z) / 1j)


class Projection(NamedTuple):
    """A map from the disc, and the rectangle of its image that a picture shows."""

    image: Callable[[complex], complex]
    left: float
    bottom: float
    width: float
    height: float


RECTANGULAR = {
    "half-plane": Projection(to_half_plane, left=-2.5, bottom=0.0, width=5.0, height=3.0),
    "band": Projection(to_band, left=-6.5, bottom=-math.pi / 2, width=13.0, height=math.pi),
}
PROJECTIONS = ("disc", *RECTANGULAR)
