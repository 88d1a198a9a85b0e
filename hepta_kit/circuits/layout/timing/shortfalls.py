"""Find the deadlines that are missed with tracks of given lengths: a static timing analysis.

A *deadline* says that one locomotive must not reach a gadget until another has finished there. Each
has come by a known route from a common start, so its time is a sum of tracks and passages.
"""

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.races import Deadline
from hepta_kit.circuits.routes import Fold, Hop, Route, sources_on


class Shortfall(NamedTuple):
    """A locomotive could come `steps` too early for `part`, unless a track is made longer."""

    source: End
    steps: int
    part: str

    def __str__(self) -> str:
        return (
            f"the track from {self.source} is {self.steps:,} cells too short "
            f"to wait for {self.part}"
        )


def shortfalls(
    deadlines: Iterable[Deadline],
    lengths: Mapping[End, int],
    measurements: Measurements,
    preferred: Container[End] = (),
) -> list[Shortfall]:
    """Find, for each deadline that is missed, the least lengthening that would meet it.

    It falls on the last of the `preferred` tracks that will do, or else on the route's last track.
    """

    def after_hop(time: int | None, hop: Hop) -> int | None:
        # A port that is left open has no track, and nothing goes on from it.
        if time is None or hop.source not in lengths:
            return None
        on_first_cell = time + measurements.timing(hop.visit).exits[hop.source.port]
        return on_first_cell + lengths[hop.source] - 1

    approach = measurements.simulators.approach_length
    arrival = Fold[int | None](0, after_hop)
    missed = []
    for deadline in deadlines:
        first = arrival(deadline.first)
        second = arrival(deadline.second)
        if first is None or second is None:
            continue
        # A gadget must be still before the next locomotive enters the approach of its port.
        free_at = first + measurements.timing(deadline.visit).end + approach
        steps = free_at - second
        held_back = deadline.second
        other = deadline.first
        if deadline.second_visit and deadline.first:
            # Either may come first, and it may be cheaper to hold the other one back.
            free_at = second + measurements.timing(deadline.second_visit).end + approach
            if free_at - first < steps:
                steps = free_at - first
                held_back = deadline.first
                other = deadline.second
        if steps > 0:
            source = _track_to_lengthen(held_back, other, preferred)
            missed.append(Shortfall(source, steps, deadline.part))
    return missed


def _track_to_lengthen(held_back: Route, other: Route | None, preferred: Container[End]) -> End:
    route: Route | None = held_back
    while route is not None:
        source = route.hop.source
        # A track that both locomotives take would hold both back.
        if source in preferred and (route is held_back or source not in sources_on([other])):
            return source
        route = route.before
    return held_back.hop.source
