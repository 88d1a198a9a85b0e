"""Lengthening and spacing the tracks of one planar circuit until it fits and keeps time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product

from hepta_kit.circuits.circuit import Circuit, End, flatten
from hepta_kit.circuits.layout.blueprint import Blueprint, terminal_name
from hepta_kit.circuits.layout.core import CrowdedError, Join, straight
from hepta_kit.circuits.layout.errors import LayoutError
from hepta_kit.circuits.layout.geometry import Builder, Geometry, require_room
from hepta_kit.circuits.layout.outlines import TERMINAL, Outlines
from hepta_kit.circuits.layout.timing import shortfalls
from hepta_kit.circuits.layout.verifying import verify
from hepta_kit.circuits.races import Deadline, RaceFinder
from hepta_kit.errors import AutomatonError, InputError
from hepta_kit.limits import MAX_PARTS

_MOST_POLISHED_PARTS = 9
_MOST_LENGTHENINGS = 12
_LONGEST_STRAIGHT_DELAY = 150
_HAIRPIN_LENGTH = 9
# A gadget may still be settling for so long after a locomotive has left; no loop is as short.
_SHORTEST_LOOP = 24


class Fitting:
    """Finds the joins and lengths that make one planar circuit fit and keep its deadlines."""

    def __init__(self, level: Circuit, outlines: Outlines, finder: RaceFinder, snug: bool) -> None:
        flat, self.outlines, self.snug = flatten(level), outlines, snug
        if len(flat.leaves) > MAX_PARTS:
            raise InputError(
                f"with its crossings, circuit {level.name!r} has {len(flat.leaves):,} gadgets; "
                f"the limit is {MAX_PARTS:,}"
            )
        self.deadlines: tuple[Deadline, ...] = tuple(finder.deadlines(level))

        def terminated(end: End) -> End:
            return end if end.part else End(terminal_name(end.port), TERMINAL.gadget)

        links = (
            x._replace(source=terminated(x.source), target=terminated(x.target))
            for x in flat.links.values()
        )
        self.links = {link.source: link for link in links}
        ends = {end.port: link for link in flat.links.values() for end in link[:2] if not end.part}
        for port in (port for port in level.ports if port not in ends):
            raise InputError(f"circuit {level.name!r}: its port {port} leads only to an open port")
        self.inputs = dict(level.inputs)
        self.outputs = {
            port: ends[port].colours or outlines.catalogue.style.colours for port in level.outputs
        }
        self.leaves = {terminal_name(port): TERMINAL for port in level.ports} | dict(flat.leaves)
        self.builder = Builder(self.leaves, self.links, outlines, snug)

    def solve(self) -> Blueprint:
        failure = None
        for spacing in (2, 3, 4, 6, 9)[2 * (not self.snug) :]:
            try:
                joins = dict.fromkeys(self.links, Join(straight(spacing)))
                layout = self.fit(joins)
                return (
                    self.polish(joins, layout)
                    if len(self.leaves) <= _MOST_POLISHED_PARTS
                    else layout
                )
            except CrowdedError as error:
                failure = error
        raise LayoutError(str(failure))

    def lingering(self) -> Iterator[tuple[End, int]]:
        for name, leaf in ((n, x) for n, x in self.leaves.items() if x != TERMINAL):
            for timing in map(self.outlines.timing, self.outlines.catalogue.visits(leaf)):
                for port, time in timing.exits.items():
                    if timing.end - time > _SHORTEST_LOOP and End(name, port) in self.links:
                        yield End(name, port), timing.end - time

    def fit(self, joins: Mapping[End, Join]) -> Blueprint:
        least = dict(sorted(self.lingering()))
        for _ in range(_MOST_LENGTHENINGS):
            geometry = self.builder.build(
                {s: self.join(s, j, least.get(s, 0)) for s, j in joins.items()}, least
            )
            lengths = {source: track.length for source, track in geometry.tracks.items()}
            short = list(shortfalls(self.deadlines, lengths, self.outlines))
            if not short:
                return self.finish(geometry)
            for source, steps, _ in short:
                least[source] = max(least.get(source, 0), lengths[source] + steps)
        raise LayoutError(f"lengthening tracks does not end its races: {short[0]}")

    def join(self, source: End, join: Join, least: int) -> Join:
        link = self.links[source]
        if link.arch:
            return join
        # Placing a large core again is slow, so there every delay gets its hairpin from the start.
        if least > _LONGEST_STRAIGHT_DELAY or (link.delays and not self.snug):
            return Join(straight(_HAIRPIN_LENGTH + 2 * len(join.turns)), hairpin=True)
        return join if least <= len(join.turns) else Join(straight(least))

    def finish(self, geometry: Geometry) -> Blueprint:
        require_room(geometry)
        layout = Blueprint(geometry, self.outlines, self.deadlines, self.inputs, self.outputs)
        verify(layout)
        return layout

    def polish(self, joins: dict[End, Join], best: Blueprint) -> Blueprint:
        """Bend each join in turn. One that bends towards an arch shortens it."""
        # With deadlines, each trial would have to be timed afresh, which takes too long.
        if self.deadlines or not any(link.arch for link in self.links.values()):
            return best
        for source in list(joins):
            for turns in map("".join, product("2345", repeat=2)):
                with suppress(AutomatonError):
                    trial = joins | {source: Join(turns)}
                    lengths = (
                        track.length for track in self.builder.build(trial, {}).tracks.values()
                    )
                    if (
                        sum(lengths) < sum(best.lengths.values())
                        and (layout := self.fit(trial)).cell_count < best.cell_count
                    ):
                        joins, best = trial, layout
        return best
