"""Routing arches: out along a line of middle sons, along a ring, and back in."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End, Link
from hepta_kit.circuits.layout.core import Core, CrowdedError, Ends
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.grammar import Grammar, backwards
from hepta_kit.circuits.layout.hull import NEPHEW, NEXT, Hull, Spot
from hepta_kit.tiling.cell import SIDES, Cell
from hepta_kit.tiling.regions import turns_of

CLEARANCE = 3
"""Two blank cells must lie between tracks, so each arch is three rings beyond those under it."""

_MIDDLE_SON = 3
_HIGHEST_RING = 20_000


class Leg(NamedTuple):
    """From a stub out to a ring: middle sons from `head`, and two last cells that make the corner.

    `turns` has the turn at the stub's tip and at each cell up to the ring, where the track turns.
    """

    head: int
    corner: tuple[Spot, Spot]
    turns: str

    def spot(self, ring: int) -> Spot:
        back = self.corner[1].ring - ring
        return self.corner[1 - back] if back < 2 else Spot(self.head, (1,) * (ring - 1))


class Arch(NamedTuple):
    """Goes up `rising`, counter-clockwise along a ring from index `first` to `last`, and down.

    A locomotive goes that way too, unless the arch is `reversed`.
    """

    rising: Leg
    falling: Leg
    first: int
    last: int
    reversed: bool

    @property
    def ring(self) -> int:
        return self.rising.corner[1].ring

    @property
    def length(self) -> int:
        return self.last - self.first + 2 * self.ring - 1


class Span(NamedTuple):
    """The two heads that an arch stands on, in the order of the first ring."""

    low: int
    high: int
    source: End
    reversed: bool


class Router:
    def __init__(
        self, core: Core, hull: Hull, links: Mapping[End, Link], grammar: Grammar, colours: str
    ) -> None:
        self._core, self._hull, self._links, self._grammar, self._colours = (
            core,
            hull,
            links,
            grammar,
            colours,
        )
        self._legs: dict[tuple[int, int], Leg | None] = {}
        self._stubs: dict[int, list[Cell]] = {}
        self.spans = sorted(
            self._span(source, ends) for source, ends in core.ends.items() if ends.tail
        )
        self.inside = _nesting(self.spans)

    def _span(self, source: End, ends: Ends) -> Span:
        stubs = ends.head[-5:], ends.tail[:5][::-1]
        options = [self._hull.white_sons(stub[-1]) for stub in stubs]
        if not all(options):
            raise CrowdedError(f"an end of the wire from {source} is shut in")
        is_reversed, heads = options[0][0] > options[1][0], []
        for stub, choices, is_low in zip(
            stubs, options, (not is_reversed, is_reversed), strict=True
        ):
            # As straight as can be, and then leaning towards the other end.
            ranked = (
                (abs(self._turn_onto(stub, head) - 3.5), -head if is_low else head)
                for head in choices
            )
            heads.append(abs(min(ranked)[1]))
            self._stubs[heads[-1]] = stub
        return Span(min(heads), max(heads), source, is_reversed)

    def _turn_onto(self, stub: list[Cell], head: int) -> int:
        return turns_of([*stub[-2:], self._hull.first_ring[head]])[0]

    def route(self, least: Mapping[End, int], only: set[End] | None = None) -> dict[End, Arch]:
        """Each arch as low as those under it allow, yet making its link `least` cells long."""
        arches: dict[End, Arch] = {}
        for span in (s for s in reversed(self.spans) if only is None or s.source in only):
            ends = self._core.ends[span.source]
            wanted = least.get(span.source, 0) - len(ends.head) - len(ends.tail) + 2
            ring = CLEARANCE + max(
                (arches[inner].ring for inner in self.inside[span.source]), default=0
            )
            while (arch := self._arch(span, ring)) is None or arch.length < wanted:
                # A ring is less than 2 ** 1.4 times as long as the one before.
                ring += (
                    max(int((wanted.bit_length() - arch.length.bit_length() - 1) / 1.4), 1)
                    if arch
                    else 1
                )
                if ring > _HIGHEST_RING:
                    raise LayoutError(
                        f"the wire from {span.source} would pass ring {_HIGHEST_RING:,}, the limit"
                    )
            arches[span.source] = arch
        return arches

    def _arch(self, span: Span, ring: int) -> Arch | None:
        rising, falling = (self._leg(head, ring, head == span.low, span) for head in span[:2])
        if not (rising and falling):
            if ring > 2 * CLEARANCE:
                raise LayoutError(
                    f"the rule table has no bend that takes {span.source} onto a ring"
                )
            return None
        first, last = (self._hull.index(leg.corner[1]) for leg in (rising, falling))
        return Arch(rising, falling, first, last, span.reversed) if last - first > SIDES else None

    def _leg(self, head: int, ring: int, is_rising: bool, span: Span) -> Leg | None:
        if (head, ring) not in self._legs:
            stub, colours = self._stubs[head], self._links[span.source].colours or self._colours
            approach = "".join(map(str, turns_of(stub)))
            start = str(self._turn_onto(stub, head)) + str(_MIDDLE_SON) * (ring - 3)
            legs = (
                Leg(head, corner, start + turns)
                for corner, turns, onwards in self._corners(
                    Spot(head, (1,) * (ring - 3)), is_rising
                )
                for word in [(approach + start)[-4:] + turns + onwards]
                if self._grammar.allows(
                    word if is_rising != span.reversed else backwards(word), colours
                )
            )
            self._legs[head, ring] = next(legs, None)
        return self._legs[head, ring]

    def _corners(self, top: Spot, is_rising: bool) -> Iterator[tuple[tuple[Spot, Spot], str, str]]:
        """Ways onto a ring, the shortest first: two cells, their turns, and the next few turns.

        Only a black cell can be turned at, as a white one's father touches both its neighbours.
        """
        hull = self._hull
        for side in (NEPHEW, 4, 3, 2) if is_rising else (2, 3, 4):
            below, entry = hull.across(top, side)
            onto = NEPHEW if is_rising else 2 + hull.is_black(below)
            corner, _ = hull.across(below, onto)
            onwards, at = "", corner
            for _ in range(4):
                at, _ = hull.across(at, NEXT if is_rising else 1 + hull.is_black(at))
                onwards += str(5 - hull.is_black(at) if is_rising else 2 + hull.is_black(at))
            yield (below, corner), f"{side}{onto - entry}{5 if is_rising else 2}", onwards


def _nesting(spans: list[Span]) -> dict[End, list[End]]:
    """The arches directly under each. They must nest, and never cross."""
    inside: dict[End, list[End]] = {span.source: [] for span in spans}
    over: list[Span] = []
    for span in spans:
        while over and over[-1].high < span.low:
            over.pop()
        if over and over[-1].high < span.high:
            raise LayoutError(f"the wires from {over[-1].source} and {span.source} would cross")
        if over:
            inside[over[-1].source].append(span.source)
        over.append(span)
    return inside
