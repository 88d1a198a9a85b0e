"""Placing and routing one planar circuit, again and again until it fits and keeps its deadlines."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from hepta_kit.circuits.circuit import Bulge, Circuit, End, Flat, Link, flatten
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.terminal import TERMINAL, terminal_name, terminated
from hepta_kit.circuits.layout.place.placer import Connector
from hepta_kit.circuits.layout.planarise.arch_chooser import LONGEST_CURVED_DELAY
from hepta_kit.circuits.layout.planarise.planner import Scale
from hepta_kit.circuits.layout.route.geometry import Geometry, GeometryBuilder
from hepta_kit.circuits.layout.timing.settling import settling_lengths
from hepta_kit.circuits.layout.timing.shortfalls import shortfalls
from hepta_kit.circuits.layout.turns import TRACK_TURNS, curved_right, mirrored, straight
from hepta_kit.circuits.layout.verify.clearance import require_clearance
from hepta_kit.circuits.layout.verify.rule_coverage import require_rule_coverage
from hepta_kit.circuits.races import RaceFinder
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.limits import MAX_PARTS


class _Spacing(NamedTuple):
    """The length of each track between two gadgets of the core, and of each stub of an arch."""

    track: int
    stub: int


# These are tried in turn.
_ROOMY_SPACINGS = (_Spacing(4, 4), _Spacing(6, 6), _Spacing(9, 9))
_TIGHT_SPACINGS = (_Spacing(2, 1), _Spacing(2, 2), _Spacing(3, 3), *_ROOMY_SPACINGS)

_MOST_PARTS_BENT = 9
_MOST_LENGTHENINGS = 12
_MOST_ATTEMPTS_SPARING_CORE = 4
_SHORTEST_CURVED_DELAY = 8
_ROOM_FOR_DETOUR = 9


def place_and_route(
    planar: Circuit, measurements: Measurements, races: RaceFinder, scale: Scale
) -> Blueprint:
    """Lay out a circuit that the planner has made planar, and verify the result."""
    flat = flatten(planar)
    if len(flat.leaves) > MAX_PARTS:
        raise InputError(
            f"with its crossings, circuit {planar.name!r} has {len(flat.leaves):,} gadgets; "
            f"the limit is {MAX_PARTS:,}"
        )
    return _Solver(flat, measurements, races, scale).solve()


class _Solver:
    """Finds the connectors and the lengths of track that one circuit needs."""

    def __init__(
        self, flat: Flat, measurements: Measurements, races: RaceFinder, scale: Scale
    ) -> None:
        self._measurements = measurements
        self._minimise_size = scale is Scale.SMALL
        self._is_huge = scale is Scale.HUGE
        self._deadlines = tuple(races.deadlines(flat.top))
        self._inputs = dict(flat.top.inputs)
        links_at_ports = _links_at_own_ports(flat)
        any_colour = measurements.catalogue.style.colours
        self._outputs = {
            port: links_at_ports[port].colours or any_colour for port in flat.top.outputs
        }
        terminals = {terminal_name(port): TERMINAL for port in flat.top.ports}
        self._leaves = {**terminals, **flat.leaves}
        self._links: dict[End, Link] = {}
        for link in flat.links.values():
            source = terminated(link.source)
            self._links[source] = link._replace(source=source, target=terminated(link.target))
        self._builder = GeometryBuilder(
            self._leaves, self._links, measurements, self._minimise_size
        )

    def solve(self) -> Blueprint:
        """Move the gadgets further apart until nothing is crowded."""
        spacings = _TIGHT_SPACINGS if self._minimise_size else _ROOMY_SPACINGS
        failure = None
        for spacing in spacings:
            connectors = {
                source: Connector(straight(spacing.stub if link.arch else spacing.track))
                for source, link in self._links.items()
            }
            try:
                blueprint = self._meet_deadlines(connectors)
            except CrowdedError as error:
                failure = error
                continue
            if self._is_worth_bending():
                return self._bend_connectors(connectors, blueprint)
            return blueprint
        raise LayoutError(str(failure))

    def _meet_deadlines(self, connectors: Mapping[End, Connector]) -> Blueprint:
        """Lengthen tracks until no deadline is missed. One longer track can push others out."""
        least_lengths = settling_lengths(self._leaves, self._links, self._measurements)
        for attempt in range(_MOST_LENGTHENINGS):
            lengthened = {
                source: self._lengthened(source, connector, least_lengths.get(source, 0))
                for source, connector in connectors.items()
            }
            geometry = self._builder.build(lengthened, least_lengths)
            lengths = geometry.track_lengths
            # To lengthen any other track, the whole core must be placed again. But a longer
            # arch can start new races, so that is not tried for long.
            preferred: set[End] = set()
            if self._is_huge and attempt < _MOST_ATTEMPTS_SPARING_CORE:
                preferred = {source for source, track in geometry.tracks.items() if track.arch}
            missed = shortfalls(self._deadlines, lengths, self._measurements, preferred)
            if not missed:
                return self._verified(geometry)
            for source, steps, _ in missed:
                least_lengths[source] = max(least_lengths.get(source, 0), lengths[source] + steps)
        raise LayoutError(f"lengthening tracks does not end its races: {missed[0]}")

    def _lengthened(self, source: End, connector: Connector, least_length: int) -> Connector:
        """A connector with which a link can be as long as it must."""
        link = self._links[source]
        if link.arch:
            return connector
        # Placing a large core again is slow, so there every delay gets its detour from the start.
        expects_detour = bool(link.delays) and not self._minimise_size
        if expects_detour or least_length > LONGEST_CURVED_DELAY:
            length = _ROOM_FOR_DETOUR + 2 * len(connector.turns)
            return Connector(straight(length), has_detour=True)
        if least_length <= len(connector.turns):
            return connector
        if link.bulge is Bulge.EITHER or least_length < _SHORTEST_CURVED_DELAY:
            return Connector(straight(least_length))
        turns = curved_right(least_length)
        return Connector(turns if link.bulge is Bulge.LEFT else mirrored(turns))

    def _verified(self, geometry: Geometry) -> Blueprint:
        require_clearance(geometry)
        blueprint = Blueprint(
            geometry, self._measurements, self._deadlines, self._inputs, self._outputs
        )
        require_rule_coverage(blueprint)
        return blueprint

    def _is_worth_bending(self) -> bool:
        has_arches = any(link.arch for link in self._links.values())
        # With deadlines, each trial would have to be timed afresh, which takes too long.
        return has_arches and not self._deadlines and len(self._leaves) <= _MOST_PARTS_BENT

    def _bend_connectors(self, connectors: dict[End, Connector], best: Blueprint) -> Blueprint:
        """Hill climbing: try every bend of each connector, as one towards an arch shortens it."""
        for source in self._links:
            for turns in product(TRACK_TURNS, repeat=2):
                trial = connectors | {source: Connector("".join(turns))}
                # Most bends are crowded, or need rules that the table lacks.
                with suppress(AutomatonError):
                    unverified = self._builder.build(trial, least_lengths={})
                    if sum(unverified.track_lengths.values()) >= best.track_cell_count:
                        continue
                    blueprint = self._meet_deadlines(trial)
                    if blueprint.cell_count < best.cell_count:
                        connectors = trial
                        best = blueprint
        return best


def _links_at_own_ports(flat: Flat) -> dict[str, Link]:
    """The link at each of a circuit's own ports, all of which must have one."""
    links = {end.port: link for link in flat.links.values() for end in link.ends if not end.part}
    unconnected = [port for port in flat.top.ports if port not in links]
    if unconnected:
        raise InputError(
            f"circuit {flat.top.name!r}: its port {unconnected[0]} leads only to an open port"
        )
    return links
