"""From a planar circuit and the least length of each track, to exact places for everything."""

from collections.abc import Mapping

import attrs

from hepta_kit.circuits.circuit import End, Leaf, Link
from hepta_kit.circuits.layout.convex_hull import Hull
from hepta_kit.circuits.layout.errors import CrowdedError
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.place.core import Core, TrackEnds
from hepta_kit.circuits.layout.place.placer import Connector, place
from hepta_kit.circuits.layout.route.arch import CLEARANCE, Arch, straight_above
from hepta_kit.circuits.layout.route.router import Router
from hepta_kit.circuits.layout.route.track import Track

_MOST_ROUNDS_TAKING_IN = 3
_MOST_CELLS_TAKEN_IN = 20_000

# How many cells of the first ring are kept free of arches on either side of a cone's tip.
_CONE_MARGIN = 2 * CLEARANCE


@attrs.frozen(eq=False)
class Geometry:
    """Where every part and every track is. `tracks` goes by the source of each link."""

    leaves: Mapping[str, Leaf]
    core: Core
    hull: Hull
    tracks: Mapping[End, Track]

    @property
    def track_lengths(self) -> dict[End, int]:
        return {source: track.length for source, track in self.tracks.items()}


class GeometryBuilder:
    """Builds geometries of one circuit. The core is placed again only when a connector changes.

    With `minimise_size`, the deepest arches are listed and taken into the core, round after
    round. The arches over them then follow their shape, instead of keeping to one ring all the way.
    """

    def __init__(
        self,
        leaves: Mapping[str, Leaf],
        links: Mapping[End, Link],
        measurements: Measurements,
        minimise_size: bool,
    ) -> None:
        self._leaves = leaves
        self._links = links
        self._minimise_size = minimise_size
        self._shapes = {name: measurements.shape(leaf) for name, leaf in leaves.items()}
        self._checker = measurements.simulators.tracks
        any_colour = measurements.catalogue.style.colours
        self._colours = {source: link.colours or any_colour for source, link in links.items()}
        self._connectors: Mapping[End, Connector] = {}
        self._router: Router | None = None
        self._routers_round_arches: dict[tuple[Router, tuple[tuple[End, Arch], ...]], Router] = {}

    def build(
        self, connectors: Mapping[End, Connector], least_lengths: Mapping[End, int]
    ) -> Geometry:
        """Place and route. Only a track that has an arch is held to its least length."""
        if self._router is None or connectors != self._connectors:
            self._router = self._router_round(place(self._shapes, self._links, connectors))
            self._connectors = dict(connectors)
            self._routers_round_arches.clear()
        router = self._router
        if self._minimise_size:
            router = self._with_inner_arches_taken_in(router, least_lengths)
        arches = router.route(least_lengths)
        tracks = {
            source: Track(link, router.core.ends[source], arches.get(source), router.hull)
            for source, link in self._links.items()
        }
        return Geometry(self._leaves, router.core, router.hull, tracks)

    def _router_round(self, core: Core) -> Router:
        """The router for a core, which must leave every cone open to the outside."""
        cone_tips = {
            part: core.motions[part](shape.cone_tip)
            for part, shape in self._shapes.items()
            if shape.cone_tip is not None
        }
        # No arch passes over a cone, so the first ring can start at one. Every terminal has one.
        hull = Hull(core.cells(), next(iter(cone_tips.values())))
        router = Router(core, hull, self._colours, self._checker)
        for part, tip in cone_tips.items():
            roots = hull.first_ring.white_sons(tip)
            if not roots:
                raise CrowdedError(f"{part} is shut in")
            for span in router.spans:
                if span.low - _CONE_MARGIN < roots[0] < span.high + _CONE_MARGIN:
                    raise CrowdedError(f"a wire would pass over {part}, which needs a way out")
        return router

    def _with_inner_arches_taken_in(
        self, router: Router, least_lengths: Mapping[End, int]
    ) -> Router:
        allowance = _MOST_CELLS_TAKEN_IN
        for _ in range(_MOST_ROUNDS_TAKING_IN):
            # The rings of the longest arches are set by those that lie deepest.
            depths = router.depths()
            greatest = max(depths.values(), default=0)
            deepest = {source for source, depth in depths.items() if depth == greatest}
            arches = router.route(least_lengths, only=deepest)
            allowance -= sum(arch.length for arch in arches.values())
            if greatest == 0 or allowance < 0:
                break
            key = router, tuple(arches.items())
            if key not in self._routers_round_arches:
                self._routers_round_arches[key] = self._router_round(
                    self._core_with(arches, router)
                )
            router = self._routers_round_arches[key]
        return router

    def _core_with(self, arches: Mapping[End, Arch], router: Router) -> Core:
        """The router's core, with some arches listed as part of it."""
        core = router.core.copy()
        hull = router.hull
        rings = range(1, max(arch.ring for arch in arches.values()) + 1)
        for span in router.spans:
            ends = core.ends[span.source]
            if span.source in arches:
                cells = Track(self._links[span.source], ends, arches[span.source], hull).cells()
                core.ends[span.source] = TrackEnds([ends.head[0], *cells, ends.tail[-1]])
                continue
            # The other stubs grow as far out, or the new hull would bury them.
            head_root = span.high if span.is_reversed else span.low
            tail_root = span.low if span.is_reversed else span.high
            ends.head += [hull.cell(straight_above(head_root, ring)) for ring in rings]
            ends.tail[:0] = [hull.cell(straight_above(tail_root, ring)) for ring in reversed(rings)]
        return core
