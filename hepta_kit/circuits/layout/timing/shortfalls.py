"""Static timing analysis: which deadlines are missed with tracks of given lengths."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.measure.gadget_simulator import APPROACH_LENGTH
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.races import Deadline
from hepta_kit.circuits.routes import Fold, Hop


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
    deadlines: Iterable[Deadline], lengths: Mapping[End, int], measurements: Measurements
) -> list[Shortfall]:
    """For each deadline that is missed, the least lengthening that would meet it."""

    def after_hop(time: int | None, hop: Hop) -> int | None:
        # A port that is left open has no track, and nothing goes on from it.
        if time is None or hop.source not in lengths:
            return None
        on_first_cell = time + measurements.timing(hop.visit).exits[hop.source.port]
        return on_first_cell + lengths[hop.source] - 1

    arrival = Fold[int | None](0, after_hop)
    missed = []
    for deadline in deadlines:
        first = arrival(deadline.first)
        second = arrival(deadline.second)
        if first is None or second is None:
            continue
        # A gadget must be still before the next locomotive enters the approach of its port.
        free_at = first + measurements.timing(deadline.visit).end + APPROACH_LENGTH
        shortfall = Shortfall(deadline.second.hop.source, free_at - second, deadline.part)
        if deadline.second_visit and deadline.first:
            # Either may come first, and it may be cheaper to hold the other one back.
            free_at = second + measurements.timing(deadline.second_visit).end + APPROACH_LENGTH
            if free_at - first < shortfall.steps:
                shortfall = Shortfall(deadline.first.hop.source, free_at - first, deadline.part)
        if shortfall.steps > 0:
            missed.append(shortfall)
    return missed
