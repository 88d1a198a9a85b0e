"""From a planar circuit and the least length of each wire, to exact places for everything."""

from collections.abc import Mapping
from itertools import pairwise

import attrs

from hepta_kit.circuits.circuit import End, Leaf, Link
from hepta_kit.circuits.layout.arches import CLEARANCE, Arch, Router
from hepta_kit.circuits.layout.core import (
    Core,
    CrowdedError,
    Ends,
    Join,
    place,
    require_clearance,
)
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.hull import Hull, Spot
from hepta_kit.circuits.layout.outlines import Outlines
from hepta_kit.circuits.layout.track import Track

_MOST_ROUNDS = 3
_MOST_CELLS_TAKEN_IN = 9000


@attrs.frozen(eq=False)
class Geometry:
    leaves: Mapping[str, Leaf]
    core: Core
    hull: Hull
    tracks: Mapping[End, Track]


class Builder:
    """Builds geometries of one circuit. The core is placed again only when a join changes.

    If `snug`, the innermost arches are listed and taken into the core, round after round. Those
    outside then hug them, where otherwise they would keep to one ring all the way.
    """

    def __init__(
        self, leaves: Mapping[str, Leaf], links: Mapping[End, Link], outlines: Outlines, snug: bool
    ) -> None:
        self._leaves, self._links, self._outlines, self._snug = leaves, links, outlines, snug
        self._placed: tuple[Mapping[End, Join], Core, Hull, Router] | None = None

    def build(self, joins: Mapping[End, Join], least: Mapping[End, int]) -> Geometry:
        if self._placed is None or self._placed[0] != joins:
            core = place(self._leaves, self._links, joins, self._outlines)
            self._placed = dict(joins), core, *self._surround(core)
        _, core, hull, router = self._placed
        for _ in range(_MOST_ROUNDS * self._snug):
            innermost = {source for source, inner in router.inside.items() if not inner}
            arches = router.route(least, innermost)
            if (
                len(innermost) == len(router.spans)
                or sum(a.length for a in arches.values()) > _MOST_CELLS_TAKEN_IN
            ):
                break
            core = self._take_in(core, hull, router, arches)
            hull, router = self._surround(core)
        arches = router.route(least)
        tracks = {
            source: Track(link, core.ends[source], arches.get(source), hull)
            for source, link in self._links.items()
        }
        return Geometry(self._leaves, core, hull, tracks)

    def _surround(self, core: Core) -> tuple[Hull, Router]:
        outlines = {name: self._outlines.of(leaf) for name, leaf in self._leaves.items()}
        tips = {name: core.motions[name](x.tip) for name, x in outlines.items() if x.tip}
        try:
            hull = Hull(core.cells(), next(iter(tips.values())))
        except StopIteration:
            raise CrowdedError("a way out is shut in") from None
        router = Router(
            core, hull, self._links, self._outlines.grammar, self._outlines.catalogue.style.colours
        )
        for name, tip in tips.items():
            if not (heads := hull.white_sons(tip)):
                raise CrowdedError(f"{name} is shut in")
            if any(s.low - 2 * CLEARANCE < heads[0] < s.high + 2 * CLEARANCE for s in router.spans):
                raise CrowdedError(f"a wire would pass over {name}, which needs a way out")
        return hull, router

    def _take_in(self, core: Core, hull: Hull, router: Router, arches: Mapping[End, Arch]) -> Core:
        core, reach = core.copy(), max(arch.ring for arch in arches.values())
        for span in router.spans:
            ends = core.ends[span.source]
            if span.source in arches:
                cells = Track(self._links[span.source], ends, arches[span.source], hull).cells()
                core.ends[span.source] = Ends([ends.head[0], *cells, ends.tail[-1]])
                continue
            # The other stubs grow as far out, or the new hull would bury them.
            low, high = (
                [hull.cell(Spot(head, (1,) * depth)) for depth in range(reach)] for head in span[:2]
            )
            ends.head += high if span.reversed else low
            ends.tail[:0] = (low if span.reversed else high)[::-1]
        return core


def require_room(geometry: Geometry) -> None:
    """Check the clearance of a whole geometry, without listing its arches.

    Up to the third ring, cells are listed and checked one by one. Further out, legs only draw
    apart, so it is enough that they are well apart there, and that each arc is three rings
    beyond all that it passes over.
    """
    core, hull, legs = geometry.core.copy(), geometry.hull, []
    for source, track in geometry.tracks.items():
        if (arch := track.arch) is None:
            continue
        ends, start = core.ends[source], len(track.ends.head) - 1
        near = CLEARANCE + 4 * (arch.ring == CLEARANCE)
        ends.head += map(track.cell, range(start, start + min(near, arch.length // 2 - 2)))
        ends.tail[:0] = map(
            track.cell,
            range(start + arch.length - min(near, arch.length // 2 - 2), start + arch.length),
        )
        legs += [(hull.index(leg.spot(CLEARANCE)), source, arch.ring) for leg in arch[:2]]
    require_clearance(core, {source: track.link for source, track in geometry.tracks.items()})
    over: list[tuple[End, int]] = []
    for (before, other, _), (index, source, ring) in pairwise(
        [(-(10**9), End("", ""), 0), *sorted(legs)]
    ):
        if other != source and index - before < 3 * CLEARANCE:
            raise CrowdedError(f"the wires from {other} and {source} come too close")
        if over and over[-1][0] == source:
            over.pop()
        elif over and over[-1][1] < ring + CLEARANCE:
            raise LayoutError(f"the wire from {over[-1][0]} does not clear that from {source}")
        else:
            over.append((source, ring))
