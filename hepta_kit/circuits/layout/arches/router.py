"""Place and route one planar circuit with arches, further and further apart until it fits."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import cycle, islice, product

from hepta_kit.cancelling import stop_if_cancelled
from hepta_kit.circuits.circuit import Bulge, End
from hepta_kit.circuits.layout.arches.geometry import GeometryBuilder
from hepta_kit.circuits.layout.blueprint import Blueprint
from hepta_kit.circuits.layout.errors import CrowdedError, LayoutError
from hepta_kit.circuits.layout.finishing import finish
from hepta_kit.circuits.layout.geometry import Geometry
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.placer import Connector
from hepta_kit.circuits.layout.planarise.arch_chooser import LONGEST_CURVED_DELAY
from hepta_kit.circuits.layout.turns import mirrored, spell, straight
from hepta_kit.errors import AutomatonError
from hepta_kit.tiling.cell import HEPTAGRID

# A shorter delay is left straight, as a curve would save next to nothing.
_SHORTEST_CURVED_DELAY = 8
# A detour needs this many cells of the track for its gap and for veering off on both sides of it.
_ROOM_FOR_DETOUR = 9


def route_with_arches(job: Job) -> Blueprint:
    """Lay out a circuit on the heptagrid, and verify the result. This is a `Router`."""
    attempts = _Attempts(job)
    failure = None
    for spacing in job.effort.spacings:
        connectors = {
            source: Connector(attempts.straight(spacing.stub if link.arch else spacing.track))
            for source, link in job.links.items()
        }
        try:
            blueprint = attempts.lay(connectors)
        except CrowdedError as error:
            failure = error
            continue
        return attempts.bend(connectors, blueprint) if _is_worth_bending(job) else blueprint
    raise LayoutError(str(failure))


def _is_worth_bending(job: Job) -> bool:
    has_arches = any(link.arch for link in job.links.values())
    # With deadlines, each trial would have to be timed afresh, which takes too long.
    return has_arches and not job.deadlines and len(job.leaves) <= job.effort.most_parts_bent


class _Attempts:
    """Lays one circuit out with one choice of connectors after another."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._style = job.measurements.style
        self._turns = spell(self._style.turns_on(HEPTAGRID))
        self._builder = GeometryBuilder(job)

    def straight(self, length: int) -> str:
        return straight(length, self._style, HEPTAGRID)

    def lay(self, connectors: Mapping[End, Connector]) -> Blueprint:
        """Lay the circuit out with these connectors, lengthened where a deadline needs it."""

        def build(least_lengths: Mapping[End, int]) -> Geometry:
            lengthened = {
                source: self._lengthened(source, connector, least_lengths.get(source, 0))
                for source, connector in connectors.items()
            }
            return self._builder.build(lengthened, least_lengths)

        return finish(self._job, build)

    def bend(self, connectors: dict[End, Connector], best: Blueprint) -> Blueprint:
        """Try every bend of each connector in turn, and keep those that save cells.

        A connector that bends towards an arch shortens it.
        """
        for source in self._job.links:
            for turns in product(self._turns, repeat=2):
                stop_if_cancelled()
                trial = connectors | {source: Connector("".join(turns))}
                # Most bends are crowded, or need rules that the table lacks.
                with suppress(AutomatonError):
                    unverified = self._builder.build(trial, least_lengths={})
                    if sum(unverified.track_lengths.values()) >= best.track_cell_count:
                        continue
                    blueprint = self.lay(trial)
                    if blueprint.cell_count < best.cell_count:
                        connectors = trial
                        best = blueprint
        return best

    def _lengthened(self, source: End, connector: Connector, least_length: int) -> Connector:
        """Return a connector with which a link can be as long as it must."""
        link = self._job.links[source]
        if link.arch:
            return connector
        # Placing a large core again is slow, so there every delay gets its detour from the start.
        expects_detour = bool(link.delays) and not self._job.effort.is_small
        if expects_detour or least_length > LONGEST_CURVED_DELAY:
            length = _ROOM_FOR_DETOUR + 2 * len(connector.turns)
            return Connector(self.straight(length), has_detour=True)
        if least_length <= len(connector.turns):
            return connector
        if link.bulge is not Bulge.EITHER and least_length >= _SHORTEST_CURVED_DELAY:
            curve = _curved_right(least_length)
            turns = curve if link.bulge is Bulge.LEFT else mirrored(curve)
            if set(turns) <= set(self._turns):
                return Connector(turns)
        return Connector(self.straight(least_length))


def _curved_right(length: int) -> str:
    """Return the turns of a track that curves to its right, but never so far as to meet itself.

    An arch that passes on that side is hardly the longer for it.
    """
    return "3" + "".join(islice(cycle("32"), length - 2)) + "3"
