"""Find the legs and the ring of each arch round one core."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.arches.arch import CLEARANCE, Arch, Leg, lowest_ring, straight_above
from hepta_kit.circuits.layout.convex_hull import PREVIOUS, RING_TURN, Hull, HullCell
from hepta_kit.circuits.layout.core import Core, TrackEnds
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.turns import backwards, mirrored, spell, turns_along
from hepta_kit.tiling.cell import SIDES, Cell
from hepta_kit.tiling.fibonacci_tree import FATHER, NEXT
from hepta_kit.tiling.rings import MOST_BITS_PER_RING

# The counts of descendants up to this ring take 70 MB, and grow as its square.
_HIGHEST_RING = 20_000

_TURN_TO_MIDDLE_SON = "3"

# The ways from the top of a leg's straight line onto a ring, each as the rings that it climbs and
# its turns, from the top's to the corner's. The corner is always a black cell, as a white one's
# father would touch both the cell before it and the cell after it. Those that climb two rings come
# first, in the order that makes the arc shortest. Each of them has three sharp turns in a row, if
# the arc's are counted, and some tables have no rules for that. The last way needs only two.
_RISING_BENDS = ((2, "545"), (2, "455"), (2, "355"), (2, "255"), (3, "545545"))
_FALLING_BENDS = ((2, "232"), (2, "322"), (2, "422"), (3, "232232"))

# Whether the rules allow a corner depends on this many turns before it, and as many after it.
# Milestones are seen from further off.
_TURNS_OF_CONTEXT = 4
_TURNS_OF_CONTEXT_WITH_MILESTONES = 16


class Span(NamedTuple):
    """Where the arch of a link stands.

    Attributes:
        low: The index in the first ring of the rising leg's root.
        high: The index of the falling leg's root.
        source: The link's source.
        is_reversed: Whether that source is at `high`.
    """

    low: int
    high: int
    source: End
    is_reversed: bool


class ArchFinder:
    """Finds the arches that join a core's stubs.

    Args:
        job: The circuit.
        core: Its core.
        hull: The core's convex hull.

    Attributes:
        spans: Where each arch stands, in the order of the first ring.
        directly_under: For the source of each arch, those of the arches directly under it.
    """

    def __init__(self, job: Job, core: Core, hull: Hull) -> None:
        self.core = core
        self.hull = hull
        self._job = job
        self._style = job.measurements.style
        self._context = (
            _TURNS_OF_CONTEXT_WITH_MILESTONES if self._style.milestones else _TURNS_OF_CONTEXT
        )
        self._stub_under: dict[int, list[Cell]] = {}
        self._legs: dict[tuple[int, int], Leg | None] = {}
        self.spans = sorted(
            self._span(source, ends) for source, ends in core.ends.items() if ends.tail
        )
        self.directly_under = _nesting(self.spans)

    def find(
        self, least_lengths: Mapping[End, int], only: Collection[End] | None = None
    ) -> dict[End, Arch]:
        """Find each arch, as low as those under it and its track's least length allow."""
        arches: dict[End, Arch] = {}
        # An arch starts after any that is over it, so this order takes the inner ones first.
        for span in reversed(self.spans):
            if only is not None and span.source not in only:
                continue
            stop_if_cancelled()
            inner_rings = [arches[inner].ring for inner in self.directly_under[span.source]]
            ring = lowest_ring(self._style, max(inner_rings, default=None))
            in_core = self.core.ends[span.source].track_cell_count
            least_length = least_lengths.get(span.source, 0) - in_core
            arches[span.source] = self._lowest_arch(span, ring, least_length)
        return arches

    def depths(self) -> dict[End, int]:
        """Count the arches that lie over each arch."""
        depths = dict.fromkeys(self.directly_under, 0)
        for span in self.spans:
            for inner in self.directly_under[span.source]:
                depths[inner] = depths[span.source] + 1
        return depths

    def _span(self, source: End, ends: TrackEnds) -> Span:
        # Only the last few cells of a stub matter here. Both are taken going outwards.
        head = ends.head[-self._context - 1 :]
        tail = ends.tail[: self._context + 1][::-1]
        head_roots = self.hull.first_ring.white_sons(head[-1])
        tail_roots = self.hull.first_ring.white_sons(tail[-1])
        if not head_roots or not tail_roots:
            raise CrowdedError(f"an end of the wire from {source} is shut in")
        is_reversed = head_roots[0] > tail_roots[0]
        head_root = self._choose_root(head, head_roots, is_low=not is_reversed)
        tail_root = self._choose_root(tail, tail_roots, is_low=is_reversed)
        return Span(min(head_root, tail_root), max(head_root, tail_root), source, is_reversed)

    def _choose_root(self, stub: list[Cell], roots: list[int], is_low: bool) -> int:
        """Choose the root that goes on straightest from a stub, and of two, the shorter arc's."""

        def bend(root: int) -> float:
            turn = turns_along([*stub[-2:], self.hull.first_ring[root]])
            return abs(int(turn) - SIDES / 2)

        root = min(sorted(roots, reverse=is_low), key=bend)
        self._stub_under[root] = stub
        return root

    def _lowest_arch(self, span: Span, ring: int, least_length: int) -> Arch:
        """Find the first arch, from some ring outwards, that can be built and is long enough."""
        while True:
            arch = self._arch(span, ring)
            if arch is None:
                ring += 1
            elif arch.length >= least_length:
                return arch
            else:
                # Skip the rings that are sure to be too short.
                missing_bits = least_length.bit_length() - arch.length.bit_length() - 1
                ring += max(int(missing_bits / MOST_BITS_PER_RING), 1)
            if ring > _HIGHEST_RING:
                raise LayoutError(
                    f"the wire from {span.source} would pass ring {_HIGHEST_RING:,}, the limit"
                )

    def _arch(self, span: Span, ring: int) -> Arch | None:
        """Build the arch on one ring, unless it is too narrow or needs a bend that is lacking."""
        rising = self._leg(span, span.low, ring)
        falling = self._leg(span, span.high, ring)
        if rising is None or falling is None:
            # This far out the stub has no more say, so no higher ring would do better.
            if ring > 2 * (CLEARANCE + self._style.reach):
                raise LayoutError(self._why_no_corner(span))
            return None
        first = self.hull.index(rising.corner)
        last = self.hull.index(falling.corner)
        # Corners that are closer than this would let one cell see both legs.
        if last - first <= SIDES * (1 + self._style.reach):
            return None
        return Arch(rising, falling, first, last, span.is_reversed)

    def _why_no_corner(self, span: Span) -> str:
        needed = {*"34", "2" if span.is_reversed else "5"}
        lacking = sorted(needed - set(spell(self._style.turns_on())))
        if lacking:
            return (
                f"the wire from {span.source} must follow a ring, which needs turns of "
                f"{' and '.join(lacking)}, but [track] does not allow them"
            )
        return f"the rule table has no bend that takes {span.source} onto a ring"

    def _leg(self, span: Span, root: int, ring: int) -> Leg | None:
        if (root, ring) not in self._legs:
            self._legs[root, ring] = self._find_leg(span, root, ring)
        return self._legs[root, ring]

    def _find_leg(self, span: Span, root: int, ring: int) -> Leg | None:
        """Find the leg with the first corner that the track and the rules allow."""
        is_rising = root == span.low
        is_travelled_outwards = is_rising != span.is_reversed
        colours = self._job.links[span.source].colours or self._style.colours
        locomotives = self._job.locomotives(span.source, colours)
        to_first_ring = turns_along([*self._stub_under[root], self.hull.first_ring[root]])
        for top, turns in _bends(ring, is_rising):
            to_top = _TURN_TO_MIDDLE_SON * (top - 1)
            bend = self._walk(straight_above(root, top), turns[:-1])
            context = (to_first_ring + to_top)[-self._context :]
            tried = context + turns + self._arc_turns(bend[-1], is_rising)
            if not is_travelled_outwards:
                tried = backwards(tried)
            if self._job.measurements.simulators.tracks.allows(tried, locomotives):
                return Leg(root, bend, to_first_ring[-1] + to_top + turns)
        return None

    def _walk(self, cell: HullCell, turns: str) -> tuple[HullCell, ...]:
        """List the cells after one on a path that comes from its father and takes these turns."""
        cells = []
        side_back = FATHER
        for turn in turns:
            cell, side_back = self.hull.across(cell, (side_back + int(turn)) % SIDES)
            cells.append(cell)
        return tuple(cells)

    def _arc_turns(self, corner: HullCell, counter_clockwise: bool) -> str:
        """Return the first few turns along a ring after a corner."""
        turns = ""
        cell = corner
        for _ in range(self._context):
            side = NEXT if counter_clockwise else PREVIOUS[self.hull.is_black(cell)]
            cell, _ = self.hull.across(cell, side)
            turns += RING_TURN[self.hull.is_black(cell)]
        return turns if counter_clockwise else mirrored(turns)


def _bends(ring: int, is_rising: bool) -> Iterator[tuple[int, str]]:
    """Yield the ring at which each way onto a ring leaves the straight line, with its turns."""
    for climb, turns in _RISING_BENDS if is_rising else _FALLING_BENDS:
        if climb < ring:
            yield ring - climb, turns


def _nesting(spans: list[Span]) -> dict[End, list[End]]:
    """Find the arches directly under each arch. They must nest as brackets do."""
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
