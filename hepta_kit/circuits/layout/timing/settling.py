"""Keeping a locomotive from coming back to a gadget that is still settling after it has left."""

from collections.abc import Container, Mapping

from hepta_kit.circuits.circuit import End, Leaf
from hepta_kit.circuits.layout.measure.measurements import Measurements
from hepta_kit.circuits.layout.measure.terminal import TERMINAL

# No loop of tracks and gadgets takes fewer steps than this, so quicker gadgets need no care.
_SHORTEST_LOOP = 24


def settling_lengths(
    leaves: Mapping[str, Leaf], sources: Container[End], measurements: Measurements
) -> dict[End, int]:
    """The least length of each track that leaves a gadget which is slow to settle."""
    lengths: dict[End, int] = {}
    for part, leaf in leaves.items():
        if leaf == TERMINAL:
            continue
        for visit in measurements.catalogue.visits(leaf):
            timing = measurements.timing(visit)
            for port, departure in timing.exits.items():
                source = End(part, port)
                settling = timing.end - departure
                if settling > _SHORTEST_LOOP and source in sources:
                    lengths[source] = max(lengths.get(source, 0), settling)
    return lengths
