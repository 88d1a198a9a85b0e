"""Keep a locomotive from coming back to a gadget that is still settling after it has left."""

from hepta_kit.circuits.circuit import End
from hepta_kit.circuits.layout.job import Job
from hepta_kit.circuits.layout.measure.terminal import is_terminal

# No loop of tracks and gadgets takes fewer steps than this, so quicker gadgets need no care.
_SHORTEST_LOOP = 24


def settling_lengths(job: Job) -> dict[End, int]:
    """Return the least length of each track that leaves a gadget which is slow to settle."""
    lengths: dict[End, int] = {}
    for part, leaf in job.leaves.items():
        if is_terminal(leaf):
            continue
        for visit in job.measurements.catalogue.visits(leaf):
            if not job.measurements.is_one_way(visit, job.shapes[part]):
                continue
            timing = job.measurements.timing(visit)
            for port, departure in timing.exits.items():
                source = End(part, port)
                settling = timing.end - departure
                if settling > _SHORTEST_LOOP and source in job.links:
                    lengths[source] = max(lengths.get(source, 0), settling)
    return lengths
