"""An arch: a track that goes straight out from the core, along a ring, and straight back in."""

from typing import NamedTuple

from hepta_kit.circuits.layout.convex_hull import HullCell
from hepta_kit.model.track import TrackStyle

CLEARANCE = 3
"""Things this many cells apart have two blank cells between them, so no cell sees both."""

# An arc takes turns of 4 and 5 counter-clockwise, and of 3 and 2 clockwise.
_RING_TURNS = (2, 3, 4, 5)

_MIDDLE_RANK = 1


def lowest_ring(style: TrackStyle, ring_under: int | None) -> int:
    """Return the first ring on which an arc clears another under it, or else clears the core."""
    # An arc curves round the hull, so its outside is the side that has more neighbours. That is
    # the side with the positions below the turn if the turn is 4 or more, and else the other.
    milestone_sides = {
        "outside" if (position < turn) == (turn >= 4) else "inside"
        for turn in _RING_TURNS
        for position in style.milestones_at(turn)
    }
    rings_above = int("outside" in milestone_sides)
    rings_below = int("inside" in milestone_sides)
    # The hull holds the core's paths, so their milestones may lie on its first ring.
    highest_under = style.reach if ring_under is None else ring_under + rings_above
    return highest_under + CLEARANCE + rings_below


def straight_above(root: int, ring: int) -> HullCell:
    """Follow the middle sons from a white cell of the first ring, out to another ring."""
    return HullCell(root, (_MIDDLE_RANK,) * (ring - 1))


class Leg(NamedTuple):
    """The cells from the tip of a stub out to a ring: a straight line, and then a short bend.

    Attributes:
        root: The cell of the first ring from which it goes straight out.
        bend: Its last few cells, which are off that line. The very last is the *corner*, from
            which the track follows the ring.
        turns: The turn at the stub's tip and at each of the leg's cells, going outwards.
    """

    root: int
    bend: tuple[HullCell, ...]
    turns: str

    @property
    def corner(self) -> HullCell:
        """The leg's last cell."""
        return self.bend[-1]

    @property
    def length(self) -> int:
        """How many cells it has, from its root to its corner."""
        return len(self.turns) - 1

    def cell(self, number: int) -> HullCell:
        """Return one of its cells, counted from 0 at its root."""
        straight = self.length - len(self.bend)
        if number < straight:
            return straight_above(self.root, number + 1)
        return self.bend[number - straight]

    def number_of(self, cell: HullCell) -> int | None:
        """Return how many of its cells come before one, or None if that is not on the leg."""
        straight = self.length - len(self.bend)
        if cell in self.bend:
            return straight + self.bend.index(cell)
        if cell.ring <= straight and cell == straight_above(self.root, cell.ring):
            return cell.ring - 1
        return None


class Arch(NamedTuple):
    """Two legs, and the *arc* of a ring between their corners.

    Attributes:
        rising: The leg from which the arc goes counter-clockwise.
        falling: The leg at which the arc ends.
        first: The index on the ring of the rising leg's corner.
        last: The index of the falling leg's corner.
        is_reversed: Whether locomotives go the other way: up `falling`, and down `rising`.
    """

    rising: Leg
    falling: Leg
    first: int
    last: int
    is_reversed: bool

    @property
    def legs(self) -> tuple[Leg, Leg]:
        """The two legs, in counter-clockwise order."""
        return self.rising, self.falling

    @property
    def ring(self) -> int:
        """The ring of the arc, counted from the hull."""
        return self.rising.corner.ring

    @property
    def arc_length(self) -> int:
        """How many cells lie between the two corners."""
        return self.last - self.first - 1

    @property
    def length(self) -> int:
        """How many cells the arch has, from one root to the other."""
        return self.rising.length + self.arc_length + self.falling.length
