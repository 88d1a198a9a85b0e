"""An arch: a track that goes straight out from the core, along a ring, and straight back in."""

from typing import NamedTuple

from hepta_kit.circuits.layout.convex_hull import Spot

CLEARANCE = 3
"""Two blank cells must lie between tracks, so each arch is three rings beyond those under it."""

_MIDDLE_RANK = 1


def straight_above(root: int, ring: int) -> Spot:
    """Where a line of middle sons, from a white cell of the first ring, meets another ring."""
    return Spot(root, (_MIDDLE_RANK,) * (ring - 1))


class Leg(NamedTuple):
    """The cells from the tip of a stub out to a ring, one on each ring.

    Attributes:
        root: The cell of the first ring from which it goes straight out.
        below_corner: Its last cell but one, which may be off that line.
        corner: Its last cell, where the track turns along the ring.
        turns: The turn at the stub's tip and at each of the leg's cells, going outwards.
    """

    root: int
    below_corner: Spot
    corner: Spot
    turns: str

    def spot(self, ring: int) -> Spot:
        """The leg's cell on a ring."""
        if ring == self.corner.ring:
            return self.corner
        if ring == self.below_corner.ring:
            return self.below_corner
        return straight_above(self.root, ring)


class Arch(NamedTuple):
    """Two legs, and the *arc* of a ring between their corners.

    Attributes:
        rising: The leg from which the arc goes counter-clockwise.
        falling: The leg at which the arc ends.
        first: The index on the ring of the rising leg's corner.
        last: That of the falling leg's corner.
        is_reversed: Whether locomotives go the other way: up `falling`, and down `rising`.
    """

    rising: Leg
    falling: Leg
    first: int
    last: int
    is_reversed: bool

    @property
    def legs(self) -> tuple[Leg, Leg]:
        return self.rising, self.falling

    @property
    def ring(self) -> int:
        return self.rising.corner.ring

    @property
    def arc_length(self) -> int:
        """How many cells lie between the two corners."""
        return self.last - self.first - 1

    @property
    def length(self) -> int:
        return 2 * self.ring + self.arc_length
