"""What a motion does if it is repeated: it turns about a point, or it slides along a line."""

import math

from hepta_kit.drawing.poincare import Isometry, across
from hepta_kit.tiling.motion import Motion

# Copies of a glider give speeds that differ by rounding errors, which this many digits hide.
_DIGITS = 6


def is_rotation(motion: Motion) -> bool:
    """Say whether a motion turns the plane about a point, or leaves it as it is.

    The point is the middle of a cell, the middle of a side, or a vertex. So p, 2 or q repeats of
    a rotation bring every cell back, and no number of repeats of any other motion does.
    """
    tiling = motion.target.tiling
    identity = Motion(tiling.center)
    repeated = motion
    for _ in range(max(tiling.sides, tiling.cells_at_vertex)):
        if repeated == identity:
            return True
        repeated = repeated.then(motion)
    return False


def slide_length(motion: Motion) -> float:
    """Return how far a motion slides the plane along its axis, at curvature -1.

    The motion must be no rotation. Points beside the axis go further, but they only follow it.
    """
    tiling = motion.target.tiling
    isometry = Isometry.rotation(0)
    for side in motion.target.route:
        isometry = isometry.after(across(side, tiling))
    isometry = isometry.after(Isometry.rotation(motion.orientation * math.tau / tiling.sides))
    # Half the trace of a Möbius map is the hyperbolic cosine of half this length.
    return round(2 * math.acosh(abs(isometry.a.real)), _DIGITS)
