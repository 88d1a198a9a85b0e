"""Finding the legs and the ring of each arch round one core."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.convex_hull import (
    BLACK,
    FIRST_SON,
    NEPHEW,
    NEXT,
    PREVIOUS,
    RING_TURN,
    WHITE,
    Hull,
    Spot,
)
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.measure.track_checker import LONGEST_STRETCH, TrackChecker
from hepta_kit.circuits.layout.place.core import Core, TrackEnds
from hepta_kit.circuits.layout.route.arch import CLEARANCE, Arch, Leg, straight_above
from hepta_kit.circuits.layout.turns import backwards, mirrored, turns_along
from hepta_kit.tiling.cell import SIDES, Cell

_HIGHEST_RING = 20_000

# A ring is less than 2 ** 1.4 times as long as the one before.
_MOST_BITS_PER_RING = 1.4

_SON_SIDES = range(FIRST_SON[WHITE], NEPHEW)
_TURN_TO_MIDDLE_SON = str(FIRST_SON[WHITE] + 1)

# Whether the rules allow a corner depends on this many turns before it, and as many after it.
_TURNS_OF_CONTEXT = LONGEST_STRETCH - 1


class Span(NamedTuple):
    """Where the arch of a link stands.

    Attributes:
        low: The index in the first ring of the rising leg's root.
        high: That of the falling leg's root.
        source: The link's source.
        is_reversed: Whether that source is at `high`.
    """

    low: int
    high: int
    source: End
    is_reversed: bool


class _Corner(NamedTuple):
    """A way onto a ring: a leg's last two cells, its last three turns, and the arc's first few."""

    below: Spot
    spot: Spot
    turns: str
    arc_turns: str


class Router:
    """Routes the arches that join a core's stubs.

    Args:
        core: The core.
        hull: Its convex hull.
        colours: The colours that each link must carry, by source.
        checker: Says which bends the rules allow.

    Attributes:
        spans: Where each arch stands, in the order of the first ring.
        directly_under: For the source of each arch, those of the arches directly under it.
    """

    def __init__(
        self, core: Core, hull: Hull, colours: Mapping[End, str], checker: TrackChecker
    ) -> None:
        self.core = core
        self.hull = hull
        self._colours = colours
        self._checker = checker
        self._stub_under: dict[int, list[Cell]] = {}
        self._legs: dict[tuple[int, int], Leg | None] = {}
        self.spans = sorted(
            self._span(source, ends) for source, ends in core.ends.items() if ends.tail
        )
        self.directly_under = _nesting(self.spans)

    def route(
        self, least_lengths: Mapping[End, int], only: Collection[End] | None = None
    ) -> dict[End, Arch]:
        """Each arch, as low as those under it and its track's least length allow."""
        arches: dict[End, Arch] = {}
        # An arch starts after any that is over it, so this order takes the inner ones first.
        for span in reversed(self.spans):
            if only is not None and span.source not in only:
                continue
            inner_rings = [arches[inner].ring for inner in self.directly_under[span.source]]
            lowest_ring = max(inner_rings, default=0) + CLEARANCE
            in_core = self.core.ends[span.source].track_cell_count
            least_length = least_lengths.get(span.source, 0) - in_core
            arches[span.source] = self._lowest_arch(span, lowest_ring, least_length)
        return arches

    def depths(self) -> dict[End, int]:
        """How many arches lie over each."""
        depths = dict.fromkeys(self.directly_under, 0)
        for span in self.spans:
            for inner in self.directly_under[span.source]:
                depths[inner] = depths[span.source] + 1
        return depths

    def _span(self, source: End, ends: TrackEnds) -> Span:
        # Only the last few cells of a stub matter here. Both are taken going outwards.
        head = ends.head[-LONGEST_STRETCH:]
        tail = ends.tail[:LONGEST_STRETCH][::-1]
        head_roots = self.hull.first_ring.white_sons(head[-1])
        tail_roots = self.hull.first_ring.white_sons(tail[-1])
        if not head_roots or not tail_roots:
            raise CrowdedError(f"an end of the wire from {source} is shut in")
        is_reversed = head_roots[0] > tail_roots[0]
        head_root = self._choose_root(head, head_roots, is_low=not is_reversed)
        tail_root = self._choose_root(tail, tail_roots, is_low=is_reversed)
        return Span(min(head_root, tail_root), max(head_root, tail_root), source, is_reversed)

    def _choose_root(self, stub: list[Cell], roots: list[int], is_low: bool) -> int:
        """The root that goes on straightest from a stub, or of two, that nearer the other end."""

        def bend(root: int) -> float:
            turn = turns_along([*stub[-2:], self.hull.first_ring[root]])
            return abs(int(turn) - SIDES / 2)

        root = min(sorted(roots, reverse=is_low), key=bend)
        self._stub_under[root] = stub
        return root

    def _lowest_arch(self, span: Span, ring: int, least_length: int) -> Arch:
        """The first arch, from some ring outwards, that can be built and is long enough."""
        while True:
            arch = self._arch(span, ring)
            if arch is None:
                ring += 1
            elif arch.length >= least_length:
                return arch
            else:
                # Skip the rings that are sure to be too short.
                missing_bits = least_length.bit_length() - arch.length.bit_length() - 1
                ring += max(int(missing_bits / _MOST_BITS_PER_RING), 1)
            if ring > _HIGHEST_RING:
                raise LayoutError(
                    f"the wire from {span.source} would pass ring {_HIGHEST_RING:,}, the limit"
                )

    def _arch(self, span: Span, ring: int) -> Arch | None:
        """The arch on one ring, unless it needs a bend that the rules lack or is too narrow."""
        rising = self._leg(span, span.low, ring)
        falling = self._leg(span, span.high, ring)
        if rising is None or falling is None:
            # This far out the stub has no more say, so no higher ring would do better.
            if ring > 2 * CLEARANCE:
                raise LayoutError(
                    f"the rule table has no bend that takes {span.source} onto a ring"
                )
            return None
        first = self.hull.index(rising.corner)
        last = self.hull.index(falling.corner)
        if last - first <= SIDES:
            return None
        return Arch(rising, falling, first, last, span.is_reversed)

    def _leg(self, span: Span, root: int, ring: int) -> Leg | None:
        if (root, ring) not in self._legs:
            self._legs[root, ring] = self._find_leg(span, root, ring)
        return self._legs[root, ring]

    def _find_leg(self, span: Span, root: int, ring: int) -> Leg | None:
        """The leg with the first corner that the rules allow."""
        is_rising = root == span.low
        is_travelled_outwards = is_rising != span.is_reversed
        # The leg goes straight up to `top`; its last two cells are the corner's.
        top = straight_above(root, ring - 2)
        to_first_ring = turns_along([*self._stub_under[root], self.hull.first_ring[root]])
        to_top = _TURN_TO_MIDDLE_SON * (top.ring - 1)
        context = (to_first_ring + to_top)[-_TURNS_OF_CONTEXT:]
        for corner in self._corners(top, is_rising):
            bend = context + corner.turns + corner.arc_turns
            if not is_travelled_outwards:
                bend = backwards(bend)
            if self._checker.allows(bend, self._colours[span.source]):
                turns = to_first_ring[-1] + to_top + corner.turns
                return Leg(root, corner.below, corner.spot, turns)
        return None

    def _corners(self, top: Spot, is_rising: bool) -> Iterator[_Corner]:
        """The ways from `top` onto the ring two further out, those with the shortest arc first.

        Only a black cell can be the corner, as a white one's father touches both the cell before
        it and the cell after it.
        """
        hull = self.hull
        sides = (NEPHEW, *reversed(_SON_SIDES)) if is_rising else _SON_SIDES
        for side in sides:
            below, side_back = hull.across(top, side)
            side_onwards = NEPHEW if is_rising else FIRST_SON[hull.is_black(below)]
            corner, corner_side_back = hull.across(below, side_onwards)
            corner_side_onwards = NEXT if is_rising else PREVIOUS[BLACK]
            turns = f"{side}{side_onwards - side_back}{corner_side_onwards - corner_side_back}"
            yield _Corner(below, corner, turns, self._arc_turns(corner, is_rising))

    def _arc_turns(self, corner: Spot, counter_clockwise: bool) -> str:
        """The first few turns along a ring after a corner."""
        turns = ""
        spot = corner
        for _ in range(_TURNS_OF_CONTEXT):
            side = NEXT if counter_clockwise else PREVIOUS[self.hull.is_black(spot)]
            spot, _ = self.hull.across(spot, side)
            turns += RING_TURN[self.hull.is_black(spot)]
        return turns if counter_clockwise else mirrored(turns)


def _nesting(spans: list[Span]) -> dict[End, list[End]]:
    """The arches directly under each. They must nest as brackets do."""
    directly_under: dict[End, list[End]] = {span.source: [] for span in spans}
    overhead: list[Span] = []
    for span in spans:
        while overhead and overhead[-1].high < span.low:
            overhead.pop()
        if overhead:
            outer = overhead[-1]
            if outer.high < span.high:
                raise LayoutError(f"the wires from {outer.source} and {span.source} would cross")
            directly_under[outer.source].append(span.source)
        overhead.append(span)
    return directly_under
